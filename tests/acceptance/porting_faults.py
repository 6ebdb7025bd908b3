"""Faults of the kinds that a programmer makes in porting a numerical method, to plant in plain.py.

Unlike those of `misreadings`, most of them give the right result on a small, well-scaled problem.
"""

from tests.acceptance.fragments import (
    BEST_MOVE,
    CANDIDATES,
    CHANGE,
    CHOOSE,
    CLIP,
    DIVISION,
    DOT,
    FACTOR_CALL,
    FIRST_DEFINITION,
    FIRST_THRESHOLD,
    LDL,
    LOOP_HEAD,
    MODEST_MOVE,
    NEWTON_DIRECTION,
    OWN_GAMMA,
    RETURN_FACTORS,
    RETURN_FOUND,
    RETURN_NOTHING,
    RETURN_UPDATE,
    SADDLE_DIRECTION,
    SEARCH_BOUND,
    SECOND_THRESHOLD,
    SIGMA,
    SMALL_GRADIENT,
    START,
    THIRD_TERM,
    TRIALS,
    Y2,
    Y3,
)
from tests.acceptance.variants import Fault


def with_counter(edits):
    """These edits, in a loop that counts its iterations in the variable k."""
    return {LOOP_HEAD: "    k = 0\n" + LOOP_HEAD + "        k += 1\n", **edits}


def with_globals(names, edits=None):
    """These edits, in an `iterate` whose variables of these names are global."""
    return {START: f"global {names}\n    {START}", **(edits or {})}


def skip_update(condition):
    """The edit with which `dfp_update` returns H unchanged if the condition holds."""
    return {RETURN_UPDATE: f"    if {condition}: return H\n{RETURN_UPDATE}"}


# A fixed tolerance or limit, which is wrong for numbers of another magnitude.
ABSOLUTE = [
    Fault(
        "step4.newton",
        "‖Δf‖ below 10⁻⁶ counts as small",
        {SMALL_GRADIENT: SMALL_GRADIENT + " or math.hypot(*g) < 1e-6"},
    ),
    Fault("step4.choice", "E below 10⁻⁸ counts as zero", {Y2: "[y2] * (max(E) > 1e-8)"}),
    Fault("step4.choice", "y³ needs a pivot below −10⁻³⁰", {Y3: "[y3] * (pivots[q] < -1e-30)"}),
    Fault(
        "step4.choice",
        "10⁻¹⁰⁰ is added to a divisor",
        {"/ math.hypot(*g)": "/ (math.hypot(*g) + 1e-100)"},
    ),
    Fault(
        "step4.saddle",
        "a search along z needs a pivot below −10⁻¹⁴",
        {SADDLE_DIRECTION: "z if pivots[q] < -1e-14 else None"},
    ),
    Fault(
        "step4.saddle", "zᵀΔf below 10⁻¹⁵ counts as zero", {"dot(z, g) >= 0": "dot(z, g) > 1e-15"}
    ),
    Fault(
        "step4.newton",
        "Δ²f is also clipped at 10³⁰",
        {CLIP: "max(-gamma, min(entry, gamma, 1e30))"},
    ),
    Fault(
        "step2.corners", "a slope below 10⁻²⁰ counts as zero", {SIGMA: "-1 if slope > 1e-20 else 1"}
    ),
    Fault(
        "step2.best-move",
        "the best value so far starts at 10³⁰",
        {BEST_MOVE: f"min({BEST_MOVE}, (1e30, moves[0][1]))"},
    ),
    Fault(
        "step5.test",
        "step 5's test has a slack of 10⁻¹⁶",
        {SEARCH_BOUND: SEARCH_BOUND + " + 1e-16"},
    ),
    Fault(
        "step5.newton-point",
        "y¹ is at most 10¹⁰ long",
        {"    y2 = [": "    y1 = [e * min(1, 1e10 / math.hypot(*y1)) for e in y1]\n    y2 = ["},
    ),
    Fault(
        "step6.sufficient-decrease",
        "a move must lower f by 10⁻²⁰⁰",
        {FIRST_THRESHOLD: f"min({FIRST_THRESHOLD}, -1e-200)", LOOP_HEAD: "    while True:\n"},
    ),
    Fault(
        "step6.same-step",
        "the second threshold has a slack of 10⁻¹⁸",
        {SECOND_THRESHOLD: SECOND_THRESHOLD + " + 1e-18"},
    ),
    Fault("step7.halving", "the halved step is at most 10⁶", {"s /= 2": "s = min(s / 2, 1e6)"}),
    Fault(
        "step1.stencil",
        "points are rounded to 14 decimals",
        {"fun(tuple(point)), point": "fun(tuple(round(e, 14) for e in point)), point"},
    ),
    Fault(
        "termination.not-early",
        "the run ends if f is beyond 10¹⁰⁰",
        {"(x)), s)\n": "(x)), s)\n        if abs(value) > 1e100: return\n"},
    ),
    Fault(
        "cholesky.three-terms",
        "a pivot is at least 10⁻²⁹⁰",
        {"abs(C[j][j]), theta": "abs(C[j][j]), 1e-290, theta"},
    ),
    Fault(
        "cholesky.three-terms",
        "the procedure's γ is at least the machine epsilon",
        {OWN_GAMMA: f"max(2.2e-16, {OWN_GAMMA})"},
    ),
    Fault(
        "cholesky.reconstructs",
        "an entry of C below 10⁻⁵⁰ counts as zero",
        {"C[i][j] / D[j]": "C[i][j] / D[j] * (abs(C[i][j]) > 1e-50)"},
    ),
    Fault(
        "differences.exact-floats",
        "s² is at least 10⁻²⁰⁰",
        {"mixed / s**2": "mixed / max(s**2, 1e-200)"},
    ),
    Fault("dfp.formula", "the update is skipped if σᵀy < 10⁻¹⁰", skip_update("a < 1e-10")),
    Fault("dfp.formula", "the update is skipped if yᵀHy < 10⁻¹⁰⁰", skip_update("b < 1e-100")),
]

# A tolerance that is relative to some other quantity.
RELATIVE = [
    Fault(
        "dfp.formula",
        "the update is skipped if σ and y are nearly orthogonal",
        skip_update("a < 1e-8 * math.hypot(*sigma) * math.hypot(*y)"),
    ),
    Fault(
        "step2.corners",
        "a slope below 10⁻⁸ ‖Δf‖ counts as zero",
        {SIGMA: "-1 if slope > 1e-8 * math.hypot(*g) else 1"},
    ),
    Fault(
        "step4.saddle",
        "a negative pivot is ignored if it is small beside the largest",
        {SADDLE_DIRECTION: "z if pivots[q] < -1e-8 * max(D) else None"},
    ),
    Fault(
        "step6.sufficient-decrease",
        "a move must lower f by 10⁻¹¹ |f|",
        {FIRST_THRESHOLD: f"min({FIRST_THRESHOLD}, -1e-11 * abs(value))"},
    ),
    Fault(
        "step1.stencil",
        "the step is at least 10⁻⁸ times the largest entry of x",
        {"explore(fun, x, s)\n ": "explore(fun, x, max(s, 1e-8 * max(map(abs, x))))\n "},
    ),
    Fault(
        "cholesky.three-terms",
        "a pivot is at least the machine epsilon times γ",
        {"abs(C[j][j]), theta": "abs(C[j][j]), 2.2e-16 * bound, theta"},
    ),
]

# A number that is rounded to fewer digits than a double has.
PRECISION = [
    Fault(
        "step6.sufficient-decrease",
        "the change in f is in single precision",
        {CHANGE: "change = float(np.float32(value) - np.float32(fun(tuple(x))))"},
    ),
    Fault(
        "step6.sufficient-decrease",
        "values of f have 12 digits in step 6",
        {CHANGE: "change = digits(value, 12) - digits(fun(tuple(x)), 12)"},
    ),
    Fault(
        "step6.sufficient-decrease",
        "β has 7 digits",
        {FIRST_THRESHOLD: "-((alpha * digits(beta, 7) * s) ** 2)"},
    ),
    Fault(
        "step6.same-step",
        "the second threshold has 7 digits",
        {SECOND_THRESHOLD: f"digits({SECOND_THRESHOLD}, 7)"},
    ),
    Fault(
        "step5.test",
        "ρ is in single precision",
        {SEARCH_BOUND: "float(np.float32(rho)) * predicted(g, H, move)"},
    ),
    Fault(
        "step5.test",
        "values of f have 7 digits in step 5",
        {"value - fun(tuple(x)) <=": "digits(value, 7) - digits(fun(tuple(x)), 7) <="},
    ),
    Fault(
        "step4.newton",
        "y¹ is in single precision",
        {NEWTON_DIRECTION: f"np.float32({NEWTON_DIRECTION}).tolist()"},
    ),
    Fault(
        "step4.newton",
        "y¹ has 9 digits",
        {NEWTON_DIRECTION: f"[digits(e, 9) for e in {NEWTON_DIRECTION}]"},
    ),
    Fault(
        "step4.saddle",
        "z is in single precision",
        {"    z = [-entry": "    z = np.float32(z).tolist()\n    z = [-entry"},
    ),
    Fault(
        "step4.choice",
        "predicted changes have 7 digits",
        {"key=lambda y: predicted(g, H, y)": "key=lambda y: digits(predicted(g, H, y), 7)"},
    ),
    Fault(
        "step4.small-gradient",
        "‖Δf‖ has 7 digits",
        {SMALL_GRADIENT: "alpha * s > digits(math.hypot(*g), 7)"},
    ),
    Fault(
        "step2.best-move",
        "moves are compared to 7 digits",
        {BEST_MOVE: BEST_MOVE[:-1] + ", key=lambda move: digits(move[0], 7))"},
    ),
    Fault("step7.halving", "the halved step has 12 digits", {"s /= 2": "s = digits(s / 2, 12)"}),
    Fault(
        "step9.new-base",
        "the yielded value has 13 digits",
        {"Progress(x, fun(tuple(x)), s)": "Progress(x, digits(fun(tuple(x)), 13), s)"},
    ),
    Fault(
        "cholesky.three-terms",
        "the third term has 12 digits",
        {THIRD_TERM: f"digits({THIRD_TERM}, 12)"},
    ),
    Fault("dfp.formula", "σᵀy has 11 digits", {"dot(sigma, y)": "digits(dot(sigma, y), 11)"}),
]

# A loop bound or a buffer that is wrong only for some n.
SIZE = [
    Fault(
        "range.sizes",
        "a dot product of length 7 misses its last term",
        {DOT: "return math.fsum(u[i] * v[i] for i in range(len(u) - (len(u) == 7)))"},
    ),
    Fault(
        "range.sizes",
        "the second threshold uses only 12 entries of Δf",
        {SECOND_THRESHOLD: "-(beta**2) * dot(g[:12], g[:12])"},
    ),
    Fault(
        "range.sizes",
        "‖Δf‖ misses its last term if n = 11",
        {SMALL_GRADIENT: "alpha * s > math.hypot(*g[: len(g) - (len(g) == 11)])"},
    ),
    Fault(
        "range.sizes",
        "only 128 exploratory moves are kept",
        {"moves.append(corner)": "moves += [corner] * (len(moves) < 128)"},
    ),
    Fault(
        "range.sizes",
        "the last axis point is lost if n = 13",
        {"return g, H, moves": "return g, H, moves[: n - (n == 13)] + moves[n:]"},
    ),
    Fault(
        "range.sizes",
        "only 16 pivots are searched for q",
        {"reversed(range(len(g))), key": "reversed(range(min(len(g), 16))), key"},
    ),
    Fault(
        "range.sizes",
        "only 9 rows are clipped",
        {"for row in raw]": "for row in raw[:9]] + raw[9:]"},
    ),
    Fault("range.sizes", "there is no y³ if n = 6", {Y3: "[y3] * (pivots[q] < 0 and len(g) != 6)"}),
    Fault("range.sizes", "there is no y² if n = 14", {Y2: "[y2] * (any(E) and len(g) != 14)"}),
    Fault(
        "range.sizes",
        "y³ is scaled by only 8 entries of y¹",
        {"math.hypot(*y1) / math.hypot(*z)": "math.hypot(*y1[:8]) / math.hypot(*z)"},
    ),
    Fault(
        "range.sizes",
        "the bound of step 5 is zero if n = 10",
        {SEARCH_BOUND: f"{SEARCH_BOUND} * (len(x) != 10)"},
    ),
    Fault("range.sizes", "zᵀΔf has only 15 terms", {"dot(z, g) >= 0": "dot(z[:15], g[:15]) >= 0"}),
    Fault(
        "differences.formulas",
        "σᵢ is +1 from the 33rd variable on",
        {f"{SIGMA} for slope in g": "-1 if g[i] > 0 and i < 32 else 1 for i in range(n)"},
    ),
    Fault(
        "cholesky.three-terms",
        "γ misses the last row and column if n = 9",
        {
            "for row in C for entry in row": "for row in C[: n - (n == 9)] "
            "for entry in row[: n - (n == 9)]"
        },
    ),
    Fault(
        "cholesky.three-terms",
        "θ misses the last row if n = 15",
        {"for i in range(j + 1, n)), default": "for i in range(j + 1, n - (n == 15))), default"},
    ),
    Fault(
        "cholesky.reconstructs",
        "the elimination misses a column if n = 12",
        {"range(j + 1, i + 1)": "range(j + 1 + (n == 12), i + 1)"},
    ),
    Fault(
        "dfp.formula",
        "yᵀHy misses its last term if n = 14",
        {"dot(y, Hy)": "dot(y[: n - (n == 14)], Hy[: n - (n == 14)])"},
    ),
]

# A fault that appears only late in a run. k counts the iterations.
LONG = [
    Fault(
        "range.long-runs",
        "the step is not halved after iteration 30",
        with_counter({"s /= 2": "s = s / 2 if k < 31 else s"}),
    ),
    Fault(
        "range.long-runs",
        "the step is quartered from iteration 200",
        with_counter({"s /= 2": "s = s / 2 if k < 200 else s / 4"}),
    ),
    Fault(
        "range.long-runs",
        "Δ²f is not renewed after iteration 64",
        with_counter({"d = direction(": "H = old if k > 64 else H; old = H; d = direction("}),
    ),
    Fault(
        "range.long-runs",
        "the step is reset in iteration 100",
        with_counter({"        yield": "        s = step if k == 100 else s\n        yield"}),
    ),
    Fault(
        "range.long-runs",
        "an array for 128 iterations overflows",
        with_counter({"        yield": "        ([0] * 128)[k]\n        yield"}),
    ),
    Fault(
        "range.long-runs",
        "in every 50th iteration, a modest decrease halves the step",
        with_counter({MODEST_MOVE: MODEST_MOVE + "; s = s / 2 if k % 50 == 0 else s"}),
    ),
    Fault(
        "range.long-runs",
        "there is no search from iteration 100",
        with_counter({"rho) if d": "rho) if d and k < 100"}),
    ),
    Fault(
        "range.long-runs",
        "ρ is zero from iteration 80",
        with_counter({"H, rho) if d": "H, rho * (k < 80)) if d"}),
    ),
    Fault(
        "range.long-runs",
        "the first threshold is zero from iteration 40",
        with_counter({FIRST_THRESHOLD: f"{FIRST_THRESHOLD} * (k < 40)"}),
    ),
    Fault(
        "range.long-runs",
        "δ is doubled after iteration 90",
        with_counter({"s, alpha, delta)\n ": "s, alpha, delta * (1 + (k > 90)))\n "}),
    ),
    Fault(
        "range.long-runs",
        "corners are ignored after 1000 evaluations",
        {"min(moves + ": "min(moves[: len(x) if fun.cache_info().misses > 1000 else None] + "},
    ),
]

# State that is shared between runs, or kept from one call to the next.
STATE = [
    Fault("state.interleaved-runs", "runs share x and s", with_globals("x, s")),
    Fault("state.interleaved-runs", "runs share s", with_globals("s")),
    Fault(
        "state.interleaved-runs",
        "runs share β",
        with_globals(
            "B",
            {LOOP_HEAD: "    B = beta\n" + LOOP_HEAD, FIRST_THRESHOLD: "-((alpha * B * s) ** 2)"},
        ),
    ),
    Fault(
        "state.interleaved-runs",
        "runs share ρ",
        with_globals("R", {LOOP_HEAD: "    R = rho\n" + LOOP_HEAD, "H, rho) if d": "H, R) if d"}),
    ),
    Fault(
        "state.interleaved-runs",
        "runs share δ",
        with_globals(
            "D",
            {LOOP_HEAD: "    D = delta\n" + LOOP_HEAD, "s, alpha, delta)\n ": "s, alpha, D)\n "},
        ),
    ),
    Fault(
        "state.interleaved-runs",
        "runs share γ",
        with_globals(
            "G", {LOOP_HEAD: "    G = gamma\n" + LOOP_HEAD, CLIP: CLIP.replace("gamma", "G")}
        ),
    ),
    Fault(
        "state.interleaved-runs",
        "runs share f(x)",
        with_globals(
            "fx",
            {
                LOOP_HEAD: "    fx = fun(tuple(x))\n" + LOOP_HEAD,
                CHANGE: "change = value - fx",
                "        yield": "        fx = fun(tuple(x))\n        yield",
            },
        ),
    ),
    Fault(
        "state.interleaved-runs",
        "runs share a cache of values of f",
        {
            FIRST_DEFINITION: "KNOWN = {}\n" + FIRST_DEFINITION,
            START: "KNOWN.clear(); f = fun\n"
            "    fun = lambda p: KNOWN[p] if p in KNOWN else KNOWN.setdefault(p, f(p))",
        },
    ),
    Fault(
        "state.cholesky",
        "the factors are cached by H, without δ",
        {
            FIRST_DEFINITION: "KEPT = {}\n" + FIRST_DEFINITION,
            RETURN_FACTORS: "    return KEPT.setdefault(str(H), (L, D, E))\n",
        },
    ),
    Fault(
        "state.cholesky",
        "every call returns the same list for D",
        {
            FIRST_DEFINITION: "KEPT = []\n" + FIRST_DEFINITION,
            RETURN_FACTORS: "    KEPT[:] = D\n    return L, KEPT, E\n",
        },
    ),
    Fault(
        "state.differences",
        "every call returns the same list for Δf",
        {
            FIRST_DEFINITION: "KEPT = []\n" + FIRST_DEFINITION,
            "return g, H, moves": "KEPT[:] = g; return KEPT, H, moves",
        },
    ),
    Fault(
        "state.cholesky",
        "the procedure's γ is at least that of the previous call",
        {
            FIRST_DEFINITION: "WORK = [0]\n" + FIRST_DEFINITION,
            "    L = [[": "    bound, WORK[0] = max(bound, WORK[0]), bound\n    L = [[",
        },
    ),
    Fault(
        "state.differences",
        "a work vector is not cleared",
        {
            FIRST_DEFINITION: "WORK = [0.0] * 64\n" + FIRST_DEFINITION,
            "    sigma = [-1": "    g, WORK[0] = [g[0] + WORK[0], *g[1:]], g[-1]\n    sigma = [-1",
        },
    ),
    Fault(
        "state.differences",
        "the differences are cached by x and s, without f",
        {
            FIRST_DEFINITION: "KEPT = {}\n" + FIRST_DEFINITION,
            "explore(functools.cache(fun), x, float(step))[:2]": (
                "KEPT.setdefault((x.tobytes(), step), explore(fun, x, float(step))[:2])"
            ),
        },
    ),
    Fault(
        "state.dfp",
        "Hy is cached by y, without H",
        {
            FIRST_DEFINITION: "KEPT = {}\n" + FIRST_DEFINITION,
            "Hy = times(H, y)": "Hy = KEPT.setdefault(y.tobytes(), times(H, y))",
        },
    ),
]

LARGEST_ENTRY = "float(np.abs(H).max())"
STEEPEST = "    if {}: return [-e for e in g]\n" + CANDIDATES


def after_the_update(expression):
    """The edit with which `dfp_update` returns this expression in the correct result, H."""
    wrapper = f"def dfp_update(*given):\n    H = np.array(right(*given))\n    return {expression}\n"
    return {"def dfp_update(": wrapper + "def right("}


# A small pivot or eigenvalue that is dropped, raised or avoided.
CONDITIONING = [
    *(
        Fault(
            "step4.newton",
            f"a pivot below {cutoff} times the largest is dropped",
            {DIVISION: f"{DIVISION} * (D[i] > {cutoff} * max(D))"},
        )
        for cutoff in (1e-3, 1e-8, 1e-12, 2.2e-16)
    ),
    *(
        Fault(
            "step4.newton",
            f"a pivot is at least {floor} times the largest",
            {DIVISION: f"w[i] / max(D[i], {floor} * max(D))"},
        )
        for floor in (1e-6, 1e-10, 1e-15)
    ),
    Fault(
        "step4.newton",
        "the pivots are at least 10⁻¹⁶ times the largest, by addition",
        {DIVISION: "w[i] / (D[i] + 1e-16 * max(D))"},
    ),
    Fault(
        "step4.newton",
        "a pivot is at least 10⁻⁹ times its diagonal entry",
        {DIVISION: "w[i] / max(D[i], 1e-9 * abs(H[i][i]))"},
    ),
    Fault(
        "step4.newton",
        "δ is at least the machine epsilon times the largest entry",
        {FACTOR_CALL: f"modified_cholesky(H, max(delta, 2.2e-16 * {LARGEST_ENTRY}))\n"},
    ),
    Fault(
        "step4.newton",
        "y¹ comes from a pseudo-inverse",
        {NEWTON_DIRECTION: f"(np.linalg.pinv({LDL}) @ -np.array(g)).tolist()"},
    ),
    Fault(
        "step4.newton",
        "steepest descent is used if the pivots differ by 10¹⁴",
        {CANDIDATES: STEEPEST.format("max(D) > 1e14 * min(D)")},
    ),
    Fault(
        "step4.newton",
        "steepest descent is used if y¹ is nearly orthogonal to Δf",
        {CANDIDATES: STEEPEST.format("-dot(y1, g) < 1e-8 * math.hypot(*g) * math.hypot(*y1)")},
    ),
    Fault(
        "step4.newton",
        "there is no search if the pivots differ by 10¹³",
        {CANDIDATES: f"    if min(D) < 1e-13 * max(D): return None\n{CANDIDATES}"},
    ),
    Fault(
        "step4.newton",
        "an entry below 10⁻¹⁵ times the largest counts as zero",
        {CLIP: f"{CLIP} * bool(abs(entry) > 1e-15 * np.abs(raw).max())"},
    ),
    Fault(
        "step4.newton",
        "small pivots are dropped if n ≥ 5",
        {DIVISION: f"{DIVISION} * (len(g) < 5 or D[i] > 1e-8 * max(D))"},
    ),
    Fault(
        "step4.choice",
        "E counts as zero if it is small beside D",
        {Y2: "[y2] * (max(E) > 1e-8 * max(D))"},
    ),
    Fault(
        "step4.choice",
        "y³ is dropped if its pivot is small beside the largest",
        {Y3: "[y3] * (pivots[q] < -1e-14 * max(D))"},
    ),
    Fault(
        "step4.saddle",
        "a negative pivot is ignored below 10⁻¹⁶ times the largest",
        {SADDLE_DIRECTION: "z if pivots[q] < -1e-16 * max(D) else None"},
    ),
    Fault(
        "step4.small-gradient",
        "a tiny positive pivot counts as negative",
        {SADDLE_DIRECTION: "z if pivots[q] < 1e-15 * max(D) else None"},
    ),
    Fault(
        "step5.newton-point",
        "y¹ is at most 10⁷ steps long",
        {"    y2 = [": "    y1 = [e * min(1, 1e7 * s / math.hypot(*y1)) for e in y1]\n    y2 = ["},
    ),
    Fault(
        "dfp.formula",
        "the update is skipped if yᵀHy is below 10⁻⁹ of its scale",
        skip_update(f"b < 1e-9 * {LARGEST_ENTRY} * dot(y, y)"),
    ),
    Fault(
        "dfp.formula",
        "the update is skipped if yᵀHy is below 10⁻¹⁶ of its scale",
        skip_update(f"b < 1e-16 * {LARGEST_ENTRY} * dot(y, y)"),
    ),
    Fault(
        "dfp.formula",
        "10⁻¹⁷ of its scale is added to yᵀHy",
        {"dot(y, Hy)": f"dot(y, Hy) + 1e-17 * {LARGEST_ENTRY} * dot(y, y)"},
    ),
    Fault(
        "dfp.formula",
        "the update is skipped if the condition number is above 10⁸",
        skip_update("np.linalg.cond(H) > 1e8"),
    ),
    Fault(
        "dfp.formula",
        "a tiny multiple of I is added to the result",
        after_the_update("H + np.eye(len(H)) * 1e-16 * np.trace(H)"),
    ),
    Fault(
        "dfp.formula",
        "tiny entries of the result are set to zero",
        after_the_update("H * (abs(H) > 1e-16 * abs(H).max())"),
    ),
    Fault("dfp.positive-definite", "A is left out", {" + sigma[i] / a * sigma[j]": ""}),
]


def warm_start(first_t, accepted="t"):
    """The edits with which a search begins at `first_t`, and a success sets `fun.last`."""
    return {
        LOOP_HEAD: "    fun.last = 1\n" + LOOP_HEAD,
        TRIALS: f"for t in ({first_t} * 0.3**k for k in range(8)):",
        RETURN_FOUND: f"fun.last = {accepted}\n            {RETURN_FOUND}",
    }


def other_bound(bound, where):
    """The edit with which step 5's test has this bound, for the t that `where` selects."""
    return {SEARCH_BOUND: f"({bound} if {where} else {SEARCH_BOUND})"}


# A test that is wrong only for t ≠ 1, or a search that does not begin at t = 1.
SEARCH = [
    Fault(
        "step5.test",
        "the bound is always that of t = 1",
        {SEARCH_BOUND: "rho * predicted(g, H, d)"},
    ),
    Fault(
        "step5.test",
        "for t > 1, the bound has no quadratic term",
        other_bound("rho * dot(move, g)", "t > 1"),
    ),
    Fault(
        "step5.test",
        "for t > 1, the quadratic term has t in place of t²",
        other_bound("rho * t * predicted(g, H, d)", "t > 1"),
    ),
    Fault(
        "step5.test",
        "for t < 1, the quadratic term has t in place of t²",
        other_bound("rho * t * predicted(g, H, d)", "t < 1"),
    ),
    Fault(
        "step5.test",
        "for t < 1, the linear term has t² in place of t",
        other_bound("rho * t**2 * predicted(g, H, d)", "t < 1"),
    ),
    Fault(
        "step5.test",
        "for t > 1, the bound is slightly too loose",
        other_bound(f"0.999 * 0.999 * {SEARCH_BOUND}", "t > 1"),
    ),
    Fault(
        "step5.test",
        "for t < 0.1, the bound is slightly too loose",
        other_bound(f"0.999 * 0.999 * {SEARCH_BOUND}", "t < 0.1"),
    ),
    Fault("step5.test", "for t < 0.001, any decrease passes", other_bound("0", "t < 0.001")),
    Fault(
        "step5.test",
        "the last trial is taken if it gives any decrease",
        {RETURN_NOTHING: "    rho = 0\n    return trial(t)\n"},
    ),
    Fault(
        "step5.test",
        "a longer trial is tested with 0.9 ρ",
        {RETURN_FOUND: "rho *= 0.9\n            " + RETURN_FOUND},
    ),
    Fault("step5.newton-point", "a search begins at the last accepted t", warm_start("fun.last")),
    Fault(
        "step5.newton-point",
        "a search begins at twice the last accepted t, if that is below 1",
        warm_start("min(1, 2 * fun.last)"),
    ),
    Fault(
        "step5.newton-point",
        "a search begins at ten times the last accepted t, if that is below 1",
        warm_start("min(1, 10 * fun.last)"),
    ),
    Fault(
        "step5.newton-point",
        "a search begins above 1 after a success",
        warm_start("fun.last", accepted="max(1, 1.7 * t)"),
    ),
    Fault(
        "step5.newton-point",
        "a search begins at half the t after a failure",
        {
            **warm_start("fun.last", accepted="1"),
            RETURN_NOTHING: "    fun.last /= 2\n" + RETURN_NOTHING,
        },
    ),
]


def running_best(is_unset, order=""):
    """The edits with which a loop finds the best move, and forgets it if `is_unset` holds."""
    loop = f"""def choose(moves):
    best = None
    for move in moves{order}:
        if best is None or {is_unset} or move < best: best = move
    return best
"""
    return {FIRST_DEFINITION: loop + FIRST_DEFINITION, CHOOSE: "value, point = choose("}


# A value of 0 or −1 that is taken to mean "none".
SENTINEL = [
    Fault("step2.best-move", "a best value of 0 is taken for none", running_best("not best[0]")),
    Fault(
        "step2.best-move",
        "a best value of 0 is taken for none, in the reverse order",
        running_best("not best[0]", order="[::-1]"),
    ),
    Fault("step2.best-move", "a best value of −1 is taken for none", running_best("best[0] == -1")),
    Fault(
        "step2.best-move",
        "a corner with the value 0 is dropped",
        {"moves.append(corner)": "moves += [corner] * bool(corner[0])"},
    ),
    Fault(
        "step2.best-move",
        "an axis point with the value 0 is dropped",
        {"return g, H, moves": "return g, H, [m for m in moves[:n] if m[0]] + moves[n:] or moves"},
    ),
    Fault(
        "step5.search-point",
        "a search point with the value 0 is dropped",
        {"return [(value, point)] if": "return [(value, point)] if value and"},
    ),
    Fault(
        "step6.sufficient-decrease",
        "a move to the value 0 is rejected",
        {"d is None or change": "d is None or not value or change"},
    ),
    Fault(
        "step4.saddle",
        "q = 0 is taken for no negative pivot",
        {SADDLE_DIRECTION: "z if q and pivots[q] < 0 else None"},
    ),
    Fault(
        "step5.newton-point",
        "a search point at the origin is dropped",
        {RETURN_FOUND: "return [m for m in found + trial(1.7 * t) if any(m[1])]"},
    ),
    Fault(
        "step6.sufficient-decrease",
        "a move to the origin is rejected",
        {"d is None or change": "d is None or not any(point) or change"},
    ),
]

PORTING_FAULTS = [
    *ABSOLUTE,
    *RELATIVE,
    *PRECISION,
    *SIZE,
    *LONG,
    *STATE,
    *CONDITIONING,
    *SEARCH,
    *SENTINEL,
]
# Source to append to a variant, for the faults that round a number to some digits.
DIGITS = 'def digits(number, count): return float(f"{number:.{count}g}")'
