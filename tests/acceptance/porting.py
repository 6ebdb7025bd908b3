"""Faults that porters make, by kind: the property that must catch each, and the edits."""

# ruff: noqa: E501
# A fault reads best on one line.

from tests.acceptance.faults import (  # fmt: skip
    BEST,
    BOUND,
    CLIP,
    ESCAPE,
    FIRST,
    GENTLE,
    SECOND,
    SIGMA,
    TEST,
    THIRD,
    Y2,
    Y3,
)

CHANGE = "change = value - fun(tuple(x))"
DOT = "return math.fsum(a * b for a, b in zip(u, v, strict=True))"
START = "fun, x, s = functools.cache(fun), [float(entry) for entry in x0], step"
LOOP = "    while s > 1e-10:\n"
UPDATE = "    return [\n        [H[i][j]"
NEWTON = "back_substitute(L, [w[i] / D[i] for i in range(len(g))])"
FACTORS = "    return L, D, E\n"
TOP = "@dataclass"


def counted(*edits):
    """The loop gets a counter, k."""
    return LOOP, "    k = 0\n" + LOOP + "        k += 1\n", *edits


def shared(names, *edits):
    """These variables of `iterate` belong to the module."""
    return START, f"global {names}\n    {START}", *edits


def skip_update(condition):
    return UPDATE, f"    if {condition}: return H\n{UPDATE}"


ABSOLUTE = [
    ("step4.newton", GENTLE, GENTLE + " or math.hypot(*g) < 1e-6"),
    ("step4.choice", Y2, "[y2] * (max(E) > 1e-8)"),
    ("step4.choice", Y3, "[y3] * (pivots[q] < -1e-30)"),
    ("step4.choice", "entry * math.hypot(*y1) / math.hypot(*g)", "entry * math.hypot(*y1) / (math.hypot(*g) + 1e-100)"),
    ("step4.saddle", ESCAPE, "z if pivots[q] < -1e-14 else None"),
    ("step4.saddle", "dot(z, g) >= 0", "dot(z, g) > 1e-15"),
    ("step4.newton", CLIP, "max(-gamma, min(entry, gamma, 1e30))"),
    ("step2.corners", SIGMA, "-1 if slope > 1e-20 else 1"),
    ("step2.best-move", BEST, f"min({BEST}, (1e30, moves[0][1]))"),
    ("step5.test", TEST, TEST + " + 1e-16"),
    ("step5.newton-point", "    y2 = [", "    y1 = [e * min(1, 1e10 / math.hypot(*y1)) for e in y1]\n    y2 = ["),
    ("step6.sufficient-decrease", FIRST, f"min({FIRST}, -1e-200)", LOOP, "    while True:\n"),
    ("step6.same-step", SECOND, SECOND + " + 1e-18"),
    ("step7.halving", "s /= 2", "s = min(s / 2, 1e6)"),
    ("step1.stencil", "return fun(tuple(point)), point", "return fun(tuple(round(e, 14) for e in point)), point"),
    ("termination.not-early", "(x)), s)\n", "(x)), s)\n        if abs(value) > 1e100: return\n"),
    ("cholesky.three-terms", "abs(C[j][j]), theta", "abs(C[j][j]), 1e-290, theta"),
    ("cholesky.three-terms", BOUND, f"max(2.2e-16, {BOUND})"),
    ("cholesky.reconstructs", "C[i][j] / D[j]", "C[i][j] / D[j] * (abs(C[i][j]) > 1e-50)"),
    ("differences.exact-floats", "twist / s**2", "twist / max(s**2, 1e-200)"),
    ("dfp.formula", *skip_update("a < 1e-10")),
    ("dfp.formula", *skip_update("b < 1e-100")),
]  # fmt: skip

RELATIVE = [
    ("dfp.formula", *skip_update("a < 1e-8 * math.hypot(*sigma) * math.hypot(*y)")),
    ("step2.corners", SIGMA, "-1 if slope > 1e-8 * math.hypot(*g) else 1"),
    ("step4.saddle", ESCAPE, "z if pivots[q] < -1e-8 * max(D) else None"),
    ("step6.sufficient-decrease", FIRST, f"min({FIRST}, -1e-11 * abs(value))"),
    ("step1.stencil", "survey(fun, x, s)\n ", "survey(fun, x, max(s, 1e-8 * max(map(abs, x))))\n "),
    ("cholesky.three-terms", "abs(C[j][j]), theta", "abs(C[j][j]), 2.2e-16 * bound, theta"),
]  # fmt: skip

PRECISION = [
    ("step6.sufficient-decrease", CHANGE, "change = float(np.float32(value) - np.float32(fun(tuple(x))))"),
    ("step6.sufficient-decrease", CHANGE, "change = digits(value, 12) - digits(fun(tuple(x)), 12)"),
    ("step6.sufficient-decrease", FIRST, "-((alpha * digits(beta, 7) * s) ** 2)"),
    ("step6.same-step", SECOND, f"digits({SECOND}, 7)"),
    ("step5.test", TEST, "float(np.float32(rho)) * predicted(g, H, move)"),
    ("step5.test", "value - fun(tuple(x)) <=", "digits(value, 7) - digits(fun(tuple(x)), 7) <="),
    ("step4.newton", NEWTON, f"np.float32({NEWTON}).tolist()"),
    ("step4.newton", NEWTON, f"[digits(e, 9) for e in {NEWTON}]"),
    ("step4.saddle", "    z = [-entry", "    z = np.float32(z).tolist()\n    z = [-entry"),
    ("step4.choice", "key=lambda y: predicted(g, H, y)", "key=lambda y: digits(predicted(g, H, y), 7)"),
    ("step4.small-gradient", GENTLE, "alpha * s > digits(math.hypot(*g), 7)"),
    ("step2.best-move", BEST, BEST[:-1] + ", key=lambda move: digits(move[0], 7))"),
    ("step7.halving", "s /= 2", "s = digits(s / 2, 12)"),
    ("step9.new-base", "Progress(x, fun(tuple(x)), s)", "Progress(x, digits(fun(tuple(x)), 13), s)"),
    ("cholesky.three-terms", THIRD, f"digits({THIRD}, 12)"),
    ("dfp.formula", "dot(sigma, y), dot", "digits(dot(sigma, y), 11), dot"),
]  # fmt: skip

SIZE = [
    ("range.sizes", DOT, "return math.fsum(u[i] * v[i] for i in range(len(u) - (len(u) == 7)))"),
    ("range.sizes", SECOND, "-(beta**2) * dot(g[:12], g[:12])"),
    ("range.sizes", GENTLE, "alpha * s > math.hypot(*g[: len(g) - (len(g) == 11)])"),
    ("range.sizes", "moves.append(corner)", "moves += [corner] * (len(moves) < 128)"),
    ("range.sizes", "return g, H, moves", "return g, H, moves[: n - (n == 13)] + moves[n:]"),
    ("range.sizes", "reversed(range(len(g))), key", "reversed(range(min(len(g), 16))), key"),
    ("range.sizes", "for row in raw]", "for row in raw[:9]] + raw[9:]"),
    ("range.sizes", Y3, Y3 + " * (len(g) != 6)"),
    ("range.sizes", Y2, Y2 + " * (len(g) != 14)"),
    ("range.sizes", "math.hypot(*y1) / math.hypot(*z)", "math.hypot(*y1[:8]) / math.hypot(*z)"),
    ("range.sizes", TEST, f"{TEST} * (len(x) != 10)"),
    ("range.sizes", "dot(z, g) >= 0", "dot(z[:15], g[:15]) >= 0"),
    ("differences.formulas", f"{SIGMA} for slope in g", "-1 if g[i] > 0 and i < 32 else 1 for i in range(n)"),
    ("cholesky.three-terms", "for row in C for entry in row", "for row in C[: n - (n == 9)] for entry in row[: n - (n == 9)]"),
    ("cholesky.three-terms", "for i in range(j + 1, n)), default", "for i in range(j + 1, n - (n == 15))), default"),
    ("cholesky.reconstructs", "range(j + 1, i + 1)", "range(j + 1 + (n == 12), i + 1)"),
    ("dfp.formula", "dot(y, Hy)", "dot(y[: n - (n == 14)], Hy[: n - (n == 14)])"),
]  # fmt: skip

LONG = [
    ("range.long-runs", *counted("s /= 2", "s = s / 2 if k < 31 else s")),
    ("range.long-runs", *counted("s /= 2", "s = s / 2 if k < 200 else s / 4")),
    ("range.long-runs", *counted("        d = direction(", "        H = old if k > 64 else H; old = H\n        d = direction(")),
    ("range.long-runs", *counted("        yield", "        s = step if k == 100 else s\n        yield")),
    ("range.long-runs", *counted("        yield", "        ([0] * 128)[k]\n        yield")),
    ("range.long-runs", *counted("    x = point", "    x, s = point, s / 2 if k % 50 == 0 else s")),
    ("range.long-runs", *counted("rho) if d", "rho) if d and k < 100")),
    ("range.long-runs", *counted("H, rho) if d", "H, rho * (k < 80)) if d")),
    ("range.long-runs", *counted(FIRST, f"{FIRST} * (k < 40)")),
    ("range.long-runs", *counted("s, alpha, delta)\n ", "s, alpha, delta * (1 + (k > 90)))\n ")),
    ("range.long-runs", "min(moves + ", "min(moves[: len(x) if fun.cache_info().misses > 1000 else None] + "),
]  # fmt: skip

STATE = [
    ("state.interleaved-runs", *shared("x, s")),
    ("state.interleaved-runs", *shared("s")),
    ("state.interleaved-runs", *shared("B", LOOP, "    B = beta\n" + LOOP, FIRST, "-((alpha * B * s) ** 2)")),
    ("state.interleaved-runs", *shared("R", LOOP, "    R = rho\n" + LOOP, "H, rho) if d", "H, R) if d")),
    ("state.interleaved-runs", *shared("D", LOOP, "    D = delta\n" + LOOP, "s, alpha, delta)\n ", "s, alpha, D)\n ")),
    ("state.interleaved-runs", *shared("G", LOOP, "    G = gamma\n" + LOOP, CLIP, CLIP.replace("gamma", "G"))),
    ("state.interleaved-runs", *shared("fx", LOOP, "    fx = fun(tuple(x))\n" + LOOP, CHANGE, "change = value - fx", "        yield", "        fx = fun(tuple(x))\n        yield")),
    ("state.interleaved-runs", TOP, "KNOWN = {}\n" + TOP, "fun, x, s = functools.cache(fun),", "KNOWN.clear(); f = fun\n    fun, x, s = lambda p: KNOWN[p] if p in KNOWN else KNOWN.setdefault(p, f(p)),"),
    ("state.cholesky", TOP, "KEPT = {}\n" + TOP, FACTORS, "    return KEPT.setdefault(str(H), (L, D, E))\n"),
    ("state.cholesky", TOP, "KEPT = []\n" + TOP, FACTORS, "    KEPT[:] = D\n    return L, KEPT, E\n"),
    ("state.differences", TOP, "KEPT = []\n" + TOP, "return g, H, moves", "KEPT[:] = g; return KEPT, H, moves"),
    ("state.cholesky", TOP, "WORK = [0]\n" + TOP, "    L, D, E = [[", "    bound, WORK[0] = max(bound, WORK[0]), bound\n    L, D, E = [["),
    ("state.differences", TOP, "WORK = [0.0] * 64\n" + TOP, "    sigma = [-1", "    g, WORK[0] = [g[0] + WORK[0], *g[1:]], g[-1]\n    sigma = [-1"),
    ("state.differences", TOP, "KEPT = {}\n" + TOP, "return survey(functools.cache(fun), x, float(step))[:2]", "return KEPT.setdefault((x.tobytes(), step), survey(fun, x, float(step))[:2])"),
    ("state.dfp", TOP, "KEPT = {}\n" + TOP, "times(H, y), len", "KEPT.setdefault(y.tobytes(), times(H, y)), len"),
]  # fmt: skip

DIVISION = "w[i] / D[i]"
LDL = "(np.array(L) * D) @ np.transpose(L)"
OWN_DELTA = "modified_cholesky(H, delta)\n"
LARGEST = "float(np.abs(H).max())"
CANDIDATES = "    candidates = ["
STEEPEST = "    if {}: return [-e for e in g]\n" + CANDIDATES


def after_the_update(change):
    """The next H is computed rightly, and then becomes this expression in H."""
    return (
        "def dfp_update(",
        f"def dfp_update(*given):\n    H = np.array(right(*given))\n    return {change}\ndef right(",
    )


CONDITIONING = [
    *(("step4.newton", DIVISION, f"{DIVISION} * (D[i] > {cutoff} * max(D))") for cutoff in (1e-3, 1e-8, 1e-12, 2.2e-16)),
    *(("step4.newton", DIVISION, f"w[i] / max(D[i], {floor} * max(D))") for floor in (1e-6, 1e-10, 1e-15)),
    ("step4.newton", DIVISION, "w[i] / (D[i] + 1e-16 * max(D))"),
    ("step4.newton", DIVISION, "w[i] / max(D[i], 1e-9 * abs(H[i][i]))"),
    ("step4.newton", OWN_DELTA, f"modified_cholesky(H, max(delta, 2.2e-16 * {LARGEST}))\n"),
    ("step4.newton", NEWTON, f"(np.linalg.pinv({LDL}) @ -np.array(g)).tolist()"),
    ("step4.newton", CANDIDATES, STEEPEST.format("max(D) > 1e14 * min(D)")),
    ("step4.newton", CANDIDATES, STEEPEST.format("-dot(y1, g) < 1e-8 * math.hypot(*g) * math.hypot(*y1)")),
    ("step4.newton", CANDIDATES, f"    if min(D) < 1e-13 * max(D): return None\n{CANDIDATES}"),
    ("step4.newton", CLIP, f"{CLIP} * bool(abs(entry) > 1e-15 * np.abs(raw).max())"),
    ("step4.newton", DIVISION, f"{DIVISION} * (len(g) < 5 or D[i] > 1e-8 * max(D))"),
    ("step4.choice", Y2, "[y2] * (max(E) > 1e-8 * max(D))"),
    ("step4.choice", Y3, "[y3] * (pivots[q] < -1e-14 * max(D))"),
    ("step4.saddle", ESCAPE, "z if pivots[q] < -1e-16 * max(D) else None"),
    ("step4.small-gradient", ESCAPE, "z if pivots[q] < 1e-15 * max(D) else None"),
    ("step5.newton-point", "    y2 = [", "    y1 = [e * min(1, 1e7 * s / math.hypot(*y1)) for e in y1]\n    y2 = ["),
    ("dfp.formula", *skip_update(f"b < 1e-9 * {LARGEST} * dot(y, y)")),
    ("dfp.formula", *skip_update(f"b < 1e-16 * {LARGEST} * dot(y, y)")),
    ("dfp.formula", "dot(y, Hy)", f"dot(y, Hy) + 1e-17 * {LARGEST} * dot(y, y)"),
    ("dfp.formula", *skip_update("np.linalg.cond(H) > 1e8")),
    ("dfp.formula", *after_the_update("H + np.eye(len(H)) * 1e-16 * np.trace(H)")),
    ("dfp.formula", *after_the_update("H * (abs(H) > 1e-16 * abs(H).max())")),
    ("dfp.positive-definite", " + sigma[i] / a * sigma[j]", ""),
]  # fmt: skip

TRIALS = "for t in (0.3**k for k in range(8)):"
FOUND_ONE = "return found + trial(1.7 * t)"
NO_POINT = "    return []\n"


def warm_start(first_t, accepted="t"):
    """Each run keeps the t that it last accepted, and begins its next search at `first_t`."""
    return (
        *(LOOP, "    fun.last = 1\n" + LOOP),
        *(TRIALS, f"for t in ({first_t} * 0.3**k for k in range(8)):"),
        *(FOUND_ONE, f"fun.last = {accepted}\n            {FOUND_ONE}"),
    )


def away_from_one(bound, where="t != 1"):
    return TEST, f"({bound} if {where} else {TEST})"


SEARCH = [
    ("step5.test", TEST, "rho * predicted(g, H, d)"),
    ("step5.test", *away_from_one("rho * dot(move, g)", "t > 1")),
    ("step5.test", *away_from_one("rho * t * predicted(g, H, d)", "t > 1")),
    ("step5.test", *away_from_one("rho * t * predicted(g, H, d)", "t < 1")),
    ("step5.test", *away_from_one("rho * t**2 * predicted(g, H, d)", "t < 1")),
    ("step5.test", *away_from_one(f"0.999 * 0.999 * {TEST}", "t > 1")),
    ("step5.test", *away_from_one(f"0.999 * 0.999 * {TEST}", "t < 0.1")),
    ("step5.test", *away_from_one("0", "t < 0.001")),
    ("step5.test", NO_POINT, "    rho = 0\n    return trial(t)\n"),
    ("step5.test", FOUND_ONE, "rho *= 0.9\n            " + FOUND_ONE),
    ("step5.newton-point", *warm_start("fun.last")),
    ("step5.newton-point", *warm_start("min(1, 2 * fun.last)")),
    ("step5.newton-point", *warm_start("min(1, 10 * fun.last)")),
    ("step5.newton-point", *warm_start("fun.last", accepted="max(1, 1.7 * t)")),
    ("step5.newton-point", *warm_start("fun.last", accepted="1"), NO_POINT, "    fun.last /= 2\n" + NO_POINT),
]  # fmt: skip

CHOOSE = "value, point = min("


def running_best(is_unset, order=""):
    """The best move is found by a loop, which takes some value for "none yet"."""
    loop = f"""def choose(moves):
    best = None
    for move in moves{order}:
        if best is None or {is_unset} or move < best: best = move
    return best
"""
    return TOP, loop + TOP, CHOOSE, "value, point = choose("


SENTINEL = [
    ("step2.best-move", *running_best("not best[0]")),
    ("step2.best-move", *running_best("not best[0]", order="[::-1]")),
    ("step2.best-move", *running_best("best[0] == -1")),
    ("step2.best-move", "moves.append(corner)", "moves += [corner] * bool(corner[0])"),
    ("step2.best-move", "return g, H, moves", "return g, H, [m for m in moves[:n] if m[0]] + moves[n:] or moves"),
    ("step5.search-point", "return [(value, point)] if", "return [(value, point)] if value and"),
    ("step6.sufficient-decrease", "d is None or change", "d is None or not value or change"),
    ("step4.saddle", ESCAPE, "z if q and pivots[q] < 0 else None"),
    ("step5.newton-point", FOUND_ONE, "return [m for m in found + trial(1.7 * t) if any(m[1])]"),
    ("step6.sufficient-decrease", "d is None or change", "d is None or not any(point) or change"),
]  # fmt: skip

KINDS = {
    "absolute": ABSOLUTE,
    "relative": RELATIVE,
    "precision": PRECISION,
    "size": SIZE,
    "long": LONG,
    "state": STATE,
    "conditioning": CONDITIONING,
    "search": SEARCH,
    "sentinel": SENTINEL,
}
DIGITS = 'def digits(number, count): return float(f"{number:.{count}g}")'
