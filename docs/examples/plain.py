"""Mifflin's method on lists of floats: a complete target that shares no code with the package.

It differs from the package in several ways that the thesis allows:

- The Cholesky procedure updates the remaining columns after each pivot, as elimination does.
- Every value of f is cached.
- The search tries t = 1, 0.3, 0.09, … until one passes, and then tries 1.7 t as well.
- The reduced step r is the length of the move, kept between s/5 and 0.9 s.

Below, g is the thesis's Δf and H is its Δ²f. A move is a pair (value, point), so that `min` finds
the lowest.
"""

import functools
import math
from dataclasses import dataclass


@dataclass
class Progress:
    """What `iterate` yields: the new base point, the value of f there, and the new step."""

    x: list[float]
    fun: float
    step: float


def dot(u, v):
    return math.fsum(a * b for a, b in zip(u, v, strict=True))


def times(M, v):
    """The product of a matrix and a vector."""
    return [dot(row, v) for row in M]


def modified_cholesky(H, delta):
    """L, D and E with LDLᵀ = H + E. D and E are given as their diagonals."""
    C = [[float(entry) for entry in row] for row in H]
    n = len(C)
    # The thesis calls this γ, but it is not the parameter γ of step 3.
    bound = max(delta, *(abs(entry) for row in C for entry in row))
    L = [[float(i == j) for j in range(n)] for i in range(n)]
    D, E = [], []
    for j in range(n):
        theta = max((abs(C[i][j]) for i in range(j + 1, n)), default=0)
        D.append(max(delta, abs(C[j][j]), theta**2 / bound))
        E.append(D[j] - C[j][j])
        for i in range(j + 1, n):
            L[i][j] = C[i][j] / D[j]
            for k in range(j + 1, i + 1):
                C[i][k] -= L[i][j] * C[k][j]
    return L, D, E


def explore(fun, x, s):
    """Steps 1 and 2: return g, H and the list of exploratory moves."""

    def at(*shifts):
        """The move from x by s along each given axis, where a shift is (axis, sign)."""
        point = [float(entry) for entry in x]
        for axis, sign in shifts:
            point[axis] += sign * s
        return fun(tuple(point)), point

    n = len(x)
    center, _ = at()
    behind, ahead = ([at((i, sign))[0] for i in range(n)] for sign in (-1, 1))
    g = [(ahead[i] - behind[i]) / (2 * s) for i in range(n)]
    sigma = [-1 if slope > 0 else 1 for slope in g]
    moves = [at((i, sigma[i])) for i in range(n)]
    H = [[0.0] * n for _ in range(n)]
    for i in reversed(range(n)):
        H[i][i] = ((ahead[i] - center) + (behind[i] - center)) / s**2
        for j in range(i):
            corner = at((i, sigma[i]), (j, sigma[j]))
            mixed = (corner[0] - moves[i][0]) - (moves[j][0] - center)
            H[i][j] = H[j][i] = sigma[i] * sigma[j] * mixed / s**2
            moves.append(corner)
    return g, H, moves


def differences(fun, x, step):
    """g and H alone."""
    return explore(functools.cache(fun), x, float(step))[:2]


def back_substitute(L, b):
    """The y with Lᵀy = b."""
    y = list(b)
    for i in reversed(range(len(y))):
        y[i] -= sum(L[k][i] * y[k] for k in range(i + 1, len(y)))
    return y


def predicted(g, H, y):
    """The change in f that the quadratic model predicts for a move by y."""
    return dot(y, g) + dot(y, times(H, y)) / 2


def direction(g, H, s, alpha, delta):
    """Factor the clipped H, and do step 4: return d, or None if the method goes to step 7."""
    L, D, E = modified_cholesky(H, delta)
    pivots = [d - e for d, e in zip(D, E, strict=True)]
    # z solves Lᵀz = e_q at the least pivot. If that is negative, so is the curvature along z.
    q = min(reversed(range(len(g))), key=lambda i: pivots[i])
    z = back_substitute(L, [float(i == q) for i in range(len(g))])
    z = [-entry for entry in z] if dot(z, g) >= 0 else z
    if alpha * s > math.hypot(*g):
        return z if pivots[q] < 0 else None
    # y1 is the Newton direction: solve Lw = −g, and then Lᵀy1 = w/D.
    w = []
    for i, row in enumerate(L):
        w.append(-g[i] - dot(row[:i], w))
    y1 = back_substitute(L, [w[i] / D[i] for i in range(len(g))])
    # y2 is along −g and y3 is along z, each as long as y1.
    y2 = [-entry * math.hypot(*y1) / math.hypot(*g) for entry in g]
    y3 = [entry * math.hypot(*y1) / math.hypot(*z) for entry in z]
    candidates = [y3] if pivots[q] < 0 else []
    candidates += [y2] if any(E) else []
    candidates += [y1]
    return min(candidates, key=lambda y: predicted(g, H, y))


def search(fun, x, d, g, H, rho):
    """Step 5: return the list of trials that pass the test, as moves."""

    def trial(t):
        """A list that holds the move to x + t d if that passes the test, and else is empty."""
        move = [t * entry for entry in d]
        point = [a + b for a, b in zip(x, move, strict=True)]
        value = fun(tuple(point))
        return [(value, point)] if value - fun(tuple(x)) <= rho * predicted(g, H, move) else []

    for t in (0.3**k for k in range(8)):
        if found := trial(t):
            return found + trial(1.7 * t)
    return []


def iterate(fun, x0, step, *, alpha, beta, gamma, delta, rho):
    """Yield the progress after each pass through steps 1 to 9."""
    fun = functools.cache(fun)
    x = [float(entry) for entry in x0]
    s = step
    while s > 1e-10:
        g, raw, moves = explore(fun, x, s)
        # Step 3 clips the entries of Δ²f.
        H = [[max(-gamma, min(entry, gamma)) for entry in row] for row in raw]
        d = direction(g, H, s, alpha, delta)
        value, point = min(moves + (search(fun, x, d, g, H, rho) if d else []))
        change = value - fun(tuple(x))
        # Steps 6 to 9: halve the step; or move and reduce it; or move and keep it.
        if d is None or change > -((alpha * beta * s) ** 2):
            s /= 2
        elif change <= -(beta**2) * dot(g, g):
            s = max(s / 5, min(0.9 * s, math.dist(x, point)))
            x = point
        else:
            x = point
        yield Progress(x, fun(tuple(x)), s)


def dfp_update(H, sigma, y):
    """H + σσᵀ/(σᵀy) − HyyᵀH/(yᵀHy)."""
    n = len(y)
    Hy = times(H, y)
    a = dot(sigma, y)
    b = dot(y, Hy)
    return [
        [H[i][j] - Hy[i] / b * Hy[j] + sigma[i] / a * sigma[j] for j in range(n)] for i in range(n)
    ]
