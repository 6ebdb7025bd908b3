"""The pieces of docs/examples/plain.py that its variants replace, each under a name."""

FIRST_DEFINITION = "@dataclass"  # a variant can put a global variable before this
DOT = "return math.fsum(a * b for a, b in zip(u, v, strict=True))"

# The Cholesky procedure
OWN_GAMMA = "max(delta, *(abs(entry) for row in C for entry in row))"
THIRD_TERM = "theta**2 / bound"
RETURN_FACTORS = "    return L, D, E\n"

# Step 0, and the loop
START = "fun = functools.cache(fun)"
LOOP_CONDITION = "while s > 1e-10:"
LOOP_HEAD = f"    {LOOP_CONDITION}\n"

# Steps 1 to 3
AXIS_EVALUATIONS = "[at((i, sign))[0] for i in range(n)]"
SIGMA = "-1 if slope > 0 else 1"
CLIP = "max(-gamma, min(entry, gamma))"
FACTOR_CALL = "modified_cholesky(H, delta)\n"

# Step 4
TURN_Z_DOWNHILL = "z = [-entry for entry in z] if dot(z, g) >= 0 else z"
SMALL_GRADIENT = "alpha * s > math.hypot(*g)"
SADDLE_DIRECTION = "z if pivots[q] < 0 else None"
DIVISION = "w[i] / D[i]"
NEWTON_DIRECTION = f"back_substitute(L, [{DIVISION} for i in range(len(g))])"
CANDIDATES = "    candidates = ["
Y2 = "[y2] if any(E) else []"
Y3 = "[y3] if pivots[q] < 0 else []"
CHOICE_KEY = "key=lambda y: predicted(g, H, y)"

# Step 5
SEARCH_CALL = "search(fun, x, d, g, H, rho) if d"
SEARCH_BOUND = "rho * predicted(g, H, move)"
TRIALS = "for t in (0.3**k for k in range(8)):"
RETURN_FOUND = "return found + trial(1.7 * t)"
RETURN_NOTHING = "    return []\n"
SEARCH_LOOP = f"""    {TRIALS}
        if found := trial(t):
            {RETURN_FOUND}
{RETURN_NOTHING}"""
BEST_MOVE = f"min(moves + ({SEARCH_CALL} else []))"
CHOOSE = "value, point = min("

# Step 6
CHANGE = "change = value - fun(tuple(x))"
FIRST_THRESHOLD = "-((alpha * beta * s) ** 2)"
SECOND_THRESHOLD = "-(beta**2) * dot(g, g)"
REDUCED_STEP = "max(s / 5, min(0.9 * s, math.dist(x, point)))"
MODEST_MOVE = "else:\n            x = point"

# DFP
RETURN_UPDATE = "    return [\n        [H[i][j]"

# This is not in plain.py, but several variants use it: the product LDLᵀ.
LDL = "(np.array(L) * D) @ np.transpose(L)"
