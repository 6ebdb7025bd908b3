"""The second implementation, using each freedom that the thesis leaves. None may be rejected."""

from tests.acceptance.faults import ESCAPE, FIRST, GENTLE, SCORE, SECOND, TURN, Y2, Y3
from tests.acceptance.porting import LDL, NEWTON, NO_POINT

SEARCH = """    for t in (0.3**k for k in range(8)):
        if found := trial(t):
            return found + trial(1.7 * t)
    return []
"""
R = "max(s / 5, min(0.9 * s, math.dist(x, point)))"
FLOOR = "while s > 1e-10:"
FORGETFUL = "functools.cache(fun)", "fun"

UNTIL_IT_PASSES = """    t = 1
    while not (found := trial(t)):
        t /= 2
    return found
"""
WHILE_IT_PASSES = """    t, found = 1, trial(1)
    while found and (longer := trial(t := 2 * t)):
        found += longer
    return found
"""
LINE_MINIMUM = """    from scipy.optimize import minimize_scalar
    along = lambda t: fun(tuple(a + t * b for a, b in zip(x, d)))
    best = minimize_scalar(along, bounds=(0, 3), options={"maxiter": 25}).x
    return trial(best) or trial(1)
"""
PARABOLA = """    behind, here, ahead = (fun(tuple(x + t * np.array(d))) for t in (-1, 0, 1))
    bend = behind + ahead - 2 * here
    return (bend > 0 and behind > ahead and trial((behind - ahead) / (2 * bend))) or trial(1)
"""
AT_RANDOM = """    found = trial(1) + trial(random.uniform(0.01, 4))
    return found if np.linalg.eigvalsh(H)[0] > 0 else found[-1:]
"""
GOLDEN = """    along = lambda t: fun(tuple(a + t * b for a, b in zip(x, d)))
    low, high = 0, 2
    while along(high) < along(high / 2):
        high *= 2
    for _ in range(12):
        left, right = high - 0.618 * (high - low), low + 0.618 * (high - low)
        low, high = (low, right) if along(left) < along(right) else (left, high)
    return trial(1) + trial((low + high) / 2)
"""
CUBIC = """    slope, here, t, last = dot(g, d), fun(tuple(x)), 1.0, None
    while not (found := trial(t)) and t > 1e-10:
        excess = (fun(tuple(a + t * b for a, b in zip(x, d))) - here - slope * t) / t**2
        shorter = -slope / (2 * excess) if excess else t / 2
        if last and (a := (excess - last[1]) / (t - last[0])):
            b = excess - a * t
            shorter = (math.sqrt(max(b**2 - 3 * a * slope, 0)) - b) / (3 * a)
        last, t = (t, excess), max(min(shorter, t / 2), t / 10)
    return found
"""
IN_ADVANCE = """
lazily = iterate
def iterate(*arguments, **parameters):
    return list(itertools.islice(lazily(*arguments, **parameters), 8))
"""
ONE_BUFFER = """
fresh = iterate
def iterate(fun, x0, step, **parameters):
    buffer, record = np.empty(len(x0)), Progress(np.empty(len(x0)), 0, 0)
    def through_buffer(point):
        buffer[:] = point
        return fun(buffer)
    for progress in fresh(through_buffer, x0, step, **parameters):
        record.x[:], record.fun, record.step = progress.x, progress.fun, progress.step
        yield record
"""
SQUARE_ROOTS = """
def modified_cholesky(H, delta):
    H = np.array(H)
    R, E, bound = np.zeros_like(H), np.zeros(len(H)), max(delta, abs(H).max())
    for j in range(len(H)):
        c = H[j:, j] - R[j:, :j] @ R[j, :j]
        R[j, j] = max(delta**0.5, abs(c[0]) ** 0.5, *abs(c[1:]) / bound**0.5)
        R[j + 1 :, j], E[j] = c[1:] / R[j, j], R[j, j] ** 2 - c[0]
    return R / np.diag(R), np.diag(R) ** 2, E
"""
PRODUCT_FORM = """
def dfp_update(H, sigma, y):
    P = np.eye(len(y)) - np.outer(H @ y, y) / (y @ H @ y)
    return P @ H @ P.T + np.outer(sigma, sigma / (sigma @ y))
"""
PROBES = "[at((i, sign))[0] for i in range(n)]"
THREADED = "[probe[0] for probe in pool.map(at, [(i, sign) for i in range(n)])]"
POOL = "import concurrent.futures; pool = concurrent.futures.ThreadPoolExecutor(2)"
E_FROM_THE_PRODUCT = """
factor = modified_cholesky
def modified_cholesky(H, delta):
    L, D, _ = factor(H, delta)
    return L, D, np.diag((np.array(L) * D) @ np.transpose(L) - H).tolist()
"""
RECIPROCALS = """
def modified_cholesky(H, delta):
    H = np.array(H)
    L, D, E, scale = np.eye(len(H)), [], [], 1 / max(delta, abs(H).max())
    for j in range(len(H)):
        c = H[j:, j] - (L[j:, :j] * (L[j, :j] * D))[:, ::-1].sum(axis=1)
        D.append(float(max(delta, abs(c[0]), *(c[1:] * scale * c[1:]))))
        E.append(float(D[j] - c[0]))
        L[j + 1 :, j] = c[1:] * (1 / D[j])
    return L.tolist(), D, E
"""
THROUGH_A_FACTOR = """
def dfp_update(H, sigma, y):
    R = np.linalg.cholesky(H)
    v = R.T @ y
    J = np.column_stack([R - np.outer(R @ v, v / (v @ v)), sigma / (sigma @ y) ** 0.5])
    return J @ J.T
"""
WITH_SOLVES = """
def dfp_update(H, sigma, y):
    Hy = np.linalg.solve(np.linalg.inv(H), y)
    return H - np.outer(Hy, Hy / (y @ Hy)) + np.outer(sigma, sigma / (sigma @ y))
"""
BY_QR = """
def by_qr(A, b):
    Q, R = np.linalg.qr(A)
    return np.linalg.solve(R, Q.T @ b).tolist()
"""

# Each is the edits, and then source to append.
FREEDOMS = {
    "as it is": ((), ""),
    "only t = 1": ((SEARCH, "    return trial(1)\n", R, "s"), ""),
    "t halved until it passes": ((SEARCH, UNTIL_IT_PASSES, R, "s / 1000"), ""),
    "t doubled while it passes": ((SEARCH, WHILE_IT_PASSES, R, "0.999 * s"), ""),
    "t from a line minimiser": ((SEARCH, LINE_MINIMUM, R, "s / 2"), ""),
    "t from a parabola that looks behind": ((SEARCH, PARABOLA), ""),
    "t and r at random": ((SEARCH, AT_RANDOM, R, "s * random.uniform(0.01, 1)"), ""),
    "no value remembered, one buffer": (FORGETFUL, ONE_BUFFER),
    "the other side of each tie": (
        (
            *("min(reversed(range(len(g)))", "min((range(len(g)))"),
            *("dot(z, g) >= 0", "dot(z, g) > 0"),
            *("min(candidates", "min(candidates[::-1]"),
            *(GENTLE, GENTLE.replace(">", ">=")),
            *(ESCAPE, ESCAPE.replace("<", "<=")),
            *(Y3, "[y3] * int(pivots[q] <= 0 and dot(z, g) != 0)"),
            *(Y2, "[y2]"),
            *("(x)) <= rho", "(x)) < rho"),
            *(f"change > {FIRST}", f"change >= {FIRST}"),
            *(f"change <= {SECOND}", f"change < {SECOND}"),
            *("if d else []))", "if d else []), key=lambda move: move[0])"),
            *("return g, H, moves", "return g, H, moves[::-1]"),
        ),
        "",
    ),
    "other rounding": (
        (
            *(NEWTON, f"list(np.linalg.solve({LDL}, -np.array(g)))"),
            *(SCORE, f"key=lambda y: predicted(g, {LDL} - np.diag(E), y)"),
            *(Y3, "[y3] * int(pivots[q] < 0)"),
            *(TURN, "z = list(np.linalg.inv(L)[q]); " + TURN),
            *("point[axis] += sign * s", "point[axis] += s; point[axis] -= (1 - sign) * s"),
            *("/ (2 * s)", "/ ((x[i] + s) - (x[i] - s))"),
            *(f"change > {FIRST}", f"value > fun(tuple(x)) + {FIRST}"),
            *("value - fun(tuple(x)) <= rho", "value <= fun(tuple(x)) + rho"),
            *FORGETFUL,
        ),
        SQUARE_ROOTS + PRODUCT_FORM,
    ),
    "E from the product, DFP through a factor": ((), E_FROM_THE_PRODUCT + THROUGH_A_FACTOR),
    "reciprocals, and solves by QR or an inverse": (
        (NEWTON, f"by_qr({LDL}, -np.array(g))"),
        RECIPROCALS + BY_QR + WITH_SOLVES,
    ),
    "y¹ from an inverse": ((NEWTON, f"(np.linalg.inv({LDL}) @ -np.array(g)).tolist()"), ""),
    "t = 1 first, and then the last t that passed": (
        (
            *(FLOOR, "fun.last = 0.5\n    " + FLOOR),
            *(SEARCH, "    for t in (1, fun.last, fun.last / 3):\n        if found := trial(t):\n"
              "            fun.last = t\n            return found\n" + NO_POINT),
        ),
        "",
    ),
    "the axes probed by threads": ((PROBES, THREADED), POOL),
    "a run made in advance": ((), IN_ADVANCE),
    "one stencil ahead": (("yield Progress", "survey(fun, x, s); yield Progress"), ""),
    "t by golden section": ((SEARCH, GOLDEN, R, "0.75 * s"), ""),
    "t from a cubic, which squares values of f": ((SEARCH, CUBIC), ""),
    "squares that are not guarded, no floor under s": (
        (
            *("math.hypot(*g)", "math.sqrt(sum(entry**2 for entry in g))"),
            *("math.hypot(*y1)", "math.sqrt(sum(entry**2 for entry in y1))"),
            *("(alpha * beta * s) ** 2", "s**2 * beta**2 * alpha**2"),
            *(FLOOR, "while True:", R, "s / 10"),
        ),
        "",
    ),
    "a limit on s that is relative to x": ((FLOOR, "while s > 1e-6 * max(map(abs, x)):"), ""),
    "a limit on iterations": ((FLOOR, "for _ in range(20):"), ""),
    "a coarse tolerance, tested before the yield": (
        ("yield Progress", "if s < 1e-4 and change > -1e-8: return\n        yield Progress"),
        "",
    ),
}  # fmt: skip
