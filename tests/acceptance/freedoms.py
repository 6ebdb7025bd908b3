"""Variants of plain.py that use the freedoms which the thesis leaves. All of them must conform.

Read docs/examples/plain.py first, since the source below is put into it and uses its names. The
imported constants are pieces of its text.
"""

from typing import NamedTuple

from tests.acceptance.fragments import (
    AXIS_EVALUATIONS,
    CHOICE_KEY,
    FIRST_THRESHOLD,
    LDL,
    LOOP_CONDITION,
    NEWTON_DIRECTION,
    REDUCED_STEP,
    RETURN_NOTHING,
    SADDLE_DIRECTION,
    SEARCH_LOOP,
    SECOND_THRESHOLD,
    SMALL_GRADIENT,
    TURN_Z_DOWNHILL,
    Y2,
    Y3,
)


class Freedom(NamedTuple):
    """The arguments of `variants.variant`: text of plain.py to replace, and source to append."""

    edits: dict[str, str] | None = None
    extra: str = ""


NO_CACHE = {"functools.cache(fun)": "fun"}

# Other line searches, each to replace SEARCH_LOOP. `trial(t)` is a list: it holds the move to
# x + t d if that passes step 5's test, and is otherwise empty. A search returns such moves.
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
# Backtracking to the minimum of a parabola at first, and of a cubic once two trials have failed.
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

# Source to append. Most of it defines one of the four functions again.
IN_ADVANCE = """
plain_iterate = iterate
def iterate(*arguments, **parameters):
    return list(itertools.islice(plain_iterate(*arguments, **parameters), 8))
"""
ONE_BUFFER = """
plain_iterate = iterate
def iterate(fun, x0, step, **parameters):
    buffer, record = np.empty(len(x0)), Progress(np.empty(len(x0)), 0, 0)
    def through_buffer(point):
        buffer[:] = point
        return fun(buffer)
    for progress in plain_iterate(through_buffer, x0, step, **parameters):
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
THREADED = "[probe[0] for probe in pool.map(at, [(i, sign) for i in range(n)])]"
POOL = "import concurrent.futures; pool = concurrent.futures.ThreadPoolExecutor(2)"
E_FROM_THE_PRODUCT = """
plain_cholesky = modified_cholesky
def modified_cholesky(H, delta):
    L, D, _ = plain_cholesky(H, delta)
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

FREEDOMS = {
    "as it is": Freedom(),
    "only t = 1": Freedom(edits={SEARCH_LOOP: "    return trial(1)\n", REDUCED_STEP: "s"}),
    "t halved until it passes": Freedom(
        edits={SEARCH_LOOP: UNTIL_IT_PASSES, REDUCED_STEP: "s / 1000"}
    ),
    "t doubled while it passes": Freedom(
        edits={SEARCH_LOOP: WHILE_IT_PASSES, REDUCED_STEP: "0.999 * s"}
    ),
    "t from a line minimiser": Freedom(edits={SEARCH_LOOP: LINE_MINIMUM, REDUCED_STEP: "s / 2"}),
    "t from a parabola through t = −1, 0 and 1": Freedom(edits={SEARCH_LOOP: PARABOLA}),
    "t and r at random": Freedom(
        edits={SEARCH_LOOP: AT_RANDOM, REDUCED_STEP: "s * random.uniform(0.01, 1)"}
    ),
    "no value remembered, one buffer": Freedom(edits=NO_CACHE, extra=ONE_BUFFER),
    "the other side of each tie": Freedom(
        edits={
            "min(reversed(range(len(g)))": "min((range(len(g)))",
            "dot(z, g) >= 0": "dot(z, g) > 0",
            "min(candidates": "min(candidates[::-1]",
            SMALL_GRADIENT: SMALL_GRADIENT.replace(">", ">="),
            SADDLE_DIRECTION: SADDLE_DIRECTION.replace("<", "<="),
            Y3: "[y3] * int(pivots[q] <= 0 and dot(z, g) != 0)",
            Y2: "[y2]",
            "(x)) <= rho": "(x)) < rho",
            f"change > {FIRST_THRESHOLD}": f"change >= {FIRST_THRESHOLD}",
            f"change <= {SECOND_THRESHOLD}": f"change < {SECOND_THRESHOLD}",
            "if d else []))": "if d else []), key=lambda move: move[0])",
            "return g, H, moves": "return g, H, moves[::-1]",
        }
    ),
    "other rounding": Freedom(
        edits={
            NEWTON_DIRECTION: f"list(np.linalg.solve({LDL}, -np.array(g)))",
            CHOICE_KEY: f"key=lambda y: predicted(g, {LDL} - np.diag(E), y)",
            Y3: "[y3] * int(pivots[q] < 0)",
            TURN_Z_DOWNHILL: "z = list(np.linalg.inv(L)[q]); " + TURN_Z_DOWNHILL,
            "point[axis] += sign * s": "point[axis] += s; point[axis] -= (1 - sign) * s",
            "/ (2 * s)": "/ ((x[i] + s) - (x[i] - s))",
            f"change > {FIRST_THRESHOLD}": f"value > fun(tuple(x)) + {FIRST_THRESHOLD}",
            "value - fun(tuple(x)) <= rho": "value <= fun(tuple(x)) + rho",
            **NO_CACHE,
        },
        extra=SQUARE_ROOTS + PRODUCT_FORM,
    ),
    "E from the product, DFP through a factor": Freedom(
        extra=E_FROM_THE_PRODUCT + THROUGH_A_FACTOR
    ),
    "reciprocals, and solves by QR or an inverse": Freedom(
        edits={NEWTON_DIRECTION: f"by_qr({LDL}, -np.array(g))"},
        extra=RECIPROCALS + BY_QR + WITH_SOLVES,
    ),
    "y¹ from an inverse": Freedom(
        edits={NEWTON_DIRECTION: f"(np.linalg.inv({LDL}) @ -np.array(g)).tolist()"}
    ),
    "t = 1 first, and then the last t that passed": Freedom(
        edits={
            LOOP_CONDITION: "fun.last = 0.5\n    " + LOOP_CONDITION,
            SEARCH_LOOP: "    for t in (1, fun.last, fun.last / 3):\n"
            "        if found := trial(t):\n"
            "            fun.last = t\n            return found\n" + RETURN_NOTHING,
        }
    ),
    "the axis points evaluated by threads": Freedom(edits={AXIS_EVALUATIONS: THREADED}, extra=POOL),
    "the whole run computed before the first yield": Freedom(extra=IN_ADVANCE),
    "the next stencil evaluated before the yield": Freedom(
        edits={"yield Progress": "explore(fun, x, s); yield Progress"}
    ),
    "t by golden section": Freedom(edits={SEARCH_LOOP: GOLDEN, REDUCED_STEP: "0.75 * s"}),
    "t from a cubic, which squares values of f": Freedom(edits={SEARCH_LOOP: CUBIC}),
    "squares that are not guarded, and no lower limit on s": Freedom(
        edits={
            "math.hypot(*g)": "math.sqrt(sum(entry**2 for entry in g))",
            "math.hypot(*y1)": "math.sqrt(sum(entry**2 for entry in y1))",
            "(alpha * beta * s) ** 2": "s**2 * beta**2 * alpha**2",
            LOOP_CONDITION: "while True:",
            REDUCED_STEP: "s / 10",
        }
    ),
    "a limit on s that is relative to x": Freedom(
        edits={LOOP_CONDITION: "while s > 1e-6 * max(map(abs, x)):"}
    ),
    "a limit on iterations": Freedom(edits={LOOP_CONDITION: "for _ in range(20):"}),
    "a coarse tolerance, tested before the yield": Freedom(
        edits={"yield Progress": "if s < 1e-4 and change > -1e-8: return\n        yield Progress"}
    ),
}
