"""Mifflin's method on lists of floats, sharing no code with the package.

It differs from the package wherever the thesis lets it. It factors by eliminating, remembers
every value of f, lengthens a good search step and shortens a bad one by 0.3, and takes r from
the length of the move.
"""

import functools
import math
from dataclasses import dataclass


@dataclass
class Progress:
    x: list[float]
    fun: float
    step: float


def dot(u, v):
    return math.fsum(a * b for a, b in zip(u, v, strict=True))


def times(M, v):
    return [dot(row, v) for row in M]


def modified_cholesky(H, delta):
    C = [[float(entry) for entry in row] for row in H]
    n = len(C)
    bound = max(delta, *(abs(entry) for row in C for entry in row))
    L, D, E = [[float(i == j) for j in range(n)] for i in range(n)], [], []
    for j in range(n):
        theta = max((abs(C[i][j]) for i in range(j + 1, n)), default=0)
        D.append(max(delta, abs(C[j][j]), theta**2 / bound))
        E.append(D[j] - C[j][j])
        for i in range(j + 1, n):
            L[i][j] = C[i][j] / D[j]
            for k in range(j + 1, i + 1):
                C[i][k] -= L[i][j] * C[k][j]
    return L, D, E


def survey(fun, x, s):
    """Steps 1 and 2: the differences, and each exploratory move as (value, point)."""

    def at(*shifts):
        point = [float(entry) for entry in x]
        for axis, sign in shifts:
            point[axis] += sign * s
        return fun(tuple(point)), point

    n, center = len(x), at()[0]
    behind, ahead = ([at((i, sign))[0] for i in range(n)] for sign in (-1, 1))
    g = [(ahead[i] - behind[i]) / (2 * s) for i in range(n)]
    sigma = [-1 if slope > 0 else 1 for slope in g]
    moves = [at((i, sigma[i])) for i in range(n)]
    H = [[0.0] * n for _ in range(n)]
    for i in reversed(range(n)):
        H[i][i] = ((ahead[i] - center) + (behind[i] - center)) / s**2
        for j in range(i):
            corner = at((i, sigma[i]), (j, sigma[j]))
            twist = (corner[0] - moves[i][0]) - (moves[j][0] - center)
            H[i][j] = H[j][i] = sigma[i] * sigma[j] * twist / s**2
            moves.append(corner)
    return g, H, moves


def differences(fun, x, step):
    return survey(functools.cache(fun), x, float(step))[:2]


def back_substitute(L, b):
    y = list(b)
    for i in reversed(range(len(y))):
        y[i] -= sum(L[k][i] * y[k] for k in range(i + 1, len(y)))
    return y


def predicted(g, H, y):
    return dot(y, g) + dot(y, times(H, y)) / 2


def direction(g, H, s, alpha, delta):
    """Step 4: d, or None for the jump to step 7."""
    L, D, E = modified_cholesky(H, delta)
    pivots = [d - e for d, e in zip(D, E, strict=True)]
    q = min(reversed(range(len(g))), key=lambda i: pivots[i])
    z = back_substitute(L, [float(i == q) for i in range(len(g))])
    z = [-entry for entry in z] if dot(z, g) >= 0 else z
    if alpha * s > math.hypot(*g):
        return z if pivots[q] < 0 else None
    w = []
    for i, row in enumerate(L):
        w.append(-g[i] - dot(row[:i], w))
    y1 = back_substitute(L, [w[i] / D[i] for i in range(len(g))])
    y2 = [-entry * math.hypot(*y1) / math.hypot(*g) for entry in g]
    y3 = [entry * math.hypot(*y1) / math.hypot(*z) for entry in z]
    candidates = [y3] * (pivots[q] < 0) + [y2] * any(E) + [y1]
    return min(candidates, key=lambda y: predicted(g, H, y))


def search(fun, x, d, g, H, rho):
    """Step 5: each trial that passes, as (value, point)."""

    def trial(t):
        move = [t * entry for entry in d]
        point = [a + b for a, b in zip(x, move, strict=True)]
        value = fun(tuple(point))
        return [(value, point)] if value - fun(tuple(x)) <= rho * predicted(g, H, move) else []

    for t in (0.3**k for k in range(8)):
        if found := trial(t):
            return found + trial(1.7 * t)
    return []


def iterate(fun, x0, step, *, alpha, beta, gamma, delta, rho):
    fun, x, s = functools.cache(fun), [float(entry) for entry in x0], step
    while s > 1e-10:
        g, raw, moves = survey(fun, x, s)
        H = [[max(-gamma, min(entry, gamma)) for entry in row] for row in raw]
        d = direction(g, H, s, alpha, delta)
        value, point = min(moves + (search(fun, x, d, g, H, rho) if d else []))
        change = value - fun(tuple(x))
        if d is None or change > -((alpha * beta * s) ** 2):
            s /= 2
        elif change <= -(beta**2) * dot(g, g):
            x, s = point, max(s / 5, min(0.9 * s, math.dist(x, point)))
        else:
            x = point
        yield Progress(x, fun(tuple(x)), s)


def dfp_update(H, sigma, y):
    Hy, n = times(H, y), len(y)
    a, b = dot(sigma, y), dot(y, Hy)
    return [
        [H[i][j] - Hy[i] / b * Hy[j] + sigma[i] / a * sigma[j] for j in range(n)] for i in range(n)
    ]
