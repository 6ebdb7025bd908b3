"""Kinds of problem that trip minimisers, each with the right outcome."""

import math
import zlib
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq, rosen

import mifflin
from mifflin.solver.status import Status

ROSEN = [-1.2, 1.0]  # the usual start for Rosenbrock's function
# The gradient of xy + y²/2 + x⁴ + y⁴ vanishes where y = −4x³ and 1 − 4x² − 256x⁸ = 0.
ROOT = brentq(lambda x: 1 - 4 * x**2 - 256 * x**8, 0, 1)
BESIDE_SADDLE = [ROOT, 4 * ROOT**3]


def scatter(x):
    """Repeatable noise between −1 and 1."""
    return zlib.crc32(np.asarray(x, dtype=float).tobytes()) / 2**31 - 1


def recording(fun, points):
    """`fun`, which now also appends each point to the list `points`, as a tuple."""

    def recorded(x):
        points.append(tuple(x))
        return fun(x)

    return recorded


def bowl(x):
    return (x[0] - 1) ** 2 + (x[1] + 2) ** 2


def barrier(weight, outside):
    return lambda x: x[0] - weight * math.log(x[0]) + (x[1] - 1) ** 2 if x[0] > 0 else outside


def pareto(p):
    """Less the log-likelihood of a generalised Pareto law. It is mostly rounding near ξ = 0."""
    (scale, shape), y = p, np.array([1, 2, 2, 3, 4, 6, 9, 30])
    if scale <= 0 or shape * y.max() <= -scale:
        return math.inf
    return (np.log(scale) + (1 + 1 / shape) * np.log(1 + shape * y / scale)).sum()


class Case(NamedTuple):
    """The outcome is the failure's status, or the minimiser up to the signs of its entries."""

    fun: Callable
    x0: list
    outcome: Status | list
    error: float | list = 1e-6
    bounds: list | None = None

    def solve(self, **options):
        with np.errstate(all="ignore"):
            return mifflin.minimize(self.guarded, self.x0, bounds=self.bounds, **options)

    def guarded(self, x):
        if self.bounds is not None:
            assert all(low <= v <= high for v, (low, high) in zip(x, self.bounds, strict=True))
        return self.fun(x)

    def is_met_by(self, result):
        if isinstance(self.outcome, Status):
            return not result.success and result.status == self.outcome
        return result.success and bool(np.all(abs(abs(result.x) - self.outcome) <= self.error))


UNDEFINED = {
    "always NaN": Case(lambda x: math.nan, [1, 2], Status.NO_FINITE_VALUE),
    "inf all around": Case(lambda x: 0 if x[0] == 1 else math.inf, [1], Status.NO_FINITE_VALUE),
    "NaN at x0": Case(lambda x: bowl(x) if x[0] > 0 else math.nan, [-1, 2], [1, 2]),
    "x0 on the edge": Case(lambda x: bowl(x) if x[0] >= 0 else math.nan, [0, 0], [1, 2]),
    "NaN region": Case(barrier(0.01, math.nan), [3, 0], [0.01, 1]),
    "inf region": Case(barrier(0.01, math.inf), [3, 0], [0.01, 1]),
    "huge region": Case(barrier(0.01, 1e300), [3, 0], [0.01, 1]),
    "close to a huge region": Case(barrier(1e-5, 1e20), [10, 5], [1e-5, 1], [1e-9, 1e-6]),
    "round domain": Case(lambda x: rosen(x) if x @ x < 2.5 else math.nan, ROSEN, [1, 1]),
    "lowest on the edge": Case(
        lambda x: bowl(x) if x[0] >= 2 else math.nan, [3, 0], Status.STALLED
    ),
}
STATIONARY = {
    "maximum": Case(lambda x: (x[0] ** 2 - 1) ** 2, [0], [1]),
    "near a maximum, n = 28": Case(lambda x: ((x**2 - 1) ** 2).sum(), [0.1] * 28, [1] * 28),
    "saddle": Case(lambda x: x[0] * x[1] + (x**4).sum(), [0, 0], [0.5, 0.5]),
    "saddle, flat on one axis": Case(
        lambda x: x[0] * x[1] + x[1] ** 2 / 2 + (x**4).sum(), [0, 0], BESIDE_SADDLE
    ),
    "flat saddle": Case(lambda x: x[0] ** 2 - x[1] ** 4 + x[1] ** 6, [1, 0], [0, (2 / 3) ** 0.5]),
    "saddle of third order": Case(lambda x: x.prod() + (x**4).sum(), [0, 0, 0], [0.25] * 3),
    "inflection": Case(lambda x: x[0] ** 3 + x[0] ** 4 + x[1] ** 2, [1, 1], [0.75, 0]),
    "minimum": Case(rosen, [1, 1], [1, 1]),
    "singular minimum": Case(lambda x: ((x - 1) ** 4).sum() + 5, [3, 2, 0], [1, 1, 1], 1e-3),
    "unused variable": Case(lambda x: (x[0] - 1) ** 2, [3, 2], [1, 2]),
    "edge of a level region": Case(
        lambda x: max(x[0], 0) ** 2 + (x[1] - 1) ** 2 + 1, [1, 3], [0, 1], [9, 1e-6]
    ),
    "constant": Case(lambda x: 1.0, [1, 2], [1, 2]),
}
NO_MINIMUM = {
    "slope": Case(lambda x: x[0] + x[1] ** 2, [1, 1], Status.UNBOUNDED),
    "oblique slope": Case(lambda x: x.sum() + (x[0] - x[1]) ** 2, [1, 2], Status.UNBOUNDED),
    "dome": Case(lambda x: -x @ x, [0, 0], Status.UNBOUNDED),
    "cubic": Case(lambda x: x[0] ** 3, [1], Status.UNBOUNDED),
    "logarithm": Case(lambda x: -np.log(x[0]), [1], Status.UNBOUNDED),
    "Peano's surface": Case(
        lambda x: (x[1] - x[0] ** 2) * (x[1] - 2 * x[0] ** 2), [0, 0], Status.UNBOUNDED
    ),
    "asymptote": Case(lambda x: np.exp(x[0]) + (x[1] - 1) ** 2, [1, 3], Status.UNBOUNDED),
    "pole": Case(lambda x: -1 / (x @ x), [1, 2], Status.STALLED),
}
SCALE = {
    "tiny x0": Case(lambda x: (x[0] - 3) ** 2, [1e-9], [3]),
    "tiny x0 where f is zero": Case(lambda x: 3 * x[0] + x[0] ** 2, [1e-85], [1.5]),
    "vanishing x0": Case(bowl, [1e-310, 1e-30], [1, 2]),
    "x0 in a cancellation": Case(pareto, [10, 1e-8], [5.2168, 0.2758], 1e-4),
    "x0 deep in a cancellation": Case(pareto, [10, 1e-12], [5.2168, 0.2758], 1e-4),
    "truly tiny x": Case(lambda x: rosen(x / 1e-9), [-1.2e-9, 1e-9], [1e-9, 1e-9], 1e-15),
    "mixed units": Case(
        lambda x: ((x / [3e-6, 2e8] - 1) ** 2).sum(), [1e-6, 1e8], [3e-6, 2e8], [3e-12, 200]
    ),
    "mixed units from zero": Case(
        lambda x: rosen(x / [1e-9, 1e9]), [0, 0], [1e-9, 1e9], [1e-15, 1e3]
    ),
    "far from the origin": Case(lambda x: rosen(x - 1e6), [1e6 - 1.2, 1e6 + 1], [1e6 + 1] * 2),
    "far from the minimum": Case(lambda x: np.cosh(x).sum(), [200, -50], [0, 0]),
    "tiny f": Case(lambda x: 1e-16 * rosen(x), ROSEN, [1, 1]),
    "huge f": Case(lambda x: 1e16 * rosen(x), ROSEN, [1, 1]),
    # An error of e in Rosenbrock's function hides 2√e of y. Here e is about 1e-8.
    "large constant": Case(lambda x: 1e8 + rosen(x), ROSEN, [1, 1], 1e-3),
}
ROUGH = {
    "noise": Case(lambda x: bowl(x) + 1e-4 * scatter(x), [3, 3], [1, 2], 0.05),
    "noisy valley": Case(lambda x: rosen(x) + 1e-6 * scatter(x), ROSEN, [1, 1], 0.01),
    "ripple": Case(lambda x: rosen(x) + 1e-5 * np.sin(1e6 * x).sum(), ROSEN, [1, 1], 0.03),
    "three decimals": Case(lambda x: round(bowl(x), 3), [3, 3], [1, 2], 0.05),
    "single precision": Case(lambda x: rosen(x.astype(np.float32)) + 1, ROSEN, [1, 1], 0.003),
    "zero of a norm": Case(lambda x: math.hypot(*(x - [1, 2])), [3, 3], [1, 2]),
    "slight kink": Case(lambda x: bowl(x) + 2.05 * abs(x[0]), [1, 3], Status.STALLED),
    "kink": Case(lambda x: abs(x - [1, 2]).sum() + 1, [3, 3], Status.STALLED),
}
BOUNDED = {
    "minimum on a bound": Case(lambda x: x @ x, [1, 2], [0, 0], bounds=[(0, np.inf), (-9, 9)]),
    "x0 on a bound": Case(lambda x: x[0] ** 2 - 3, [4], [0], bounds=[(0, 4)]),
    "narrow box": Case(bowl, [3 + 1e-9, 3], [3, 2], [0, 1e-6], [(3, 3 + 1e-9), (-9, 9)]),
    "fixed variable": Case(bowl, [3, 3], [3, 2], bounds=[(3, 3), (-9, 9)]),
    "all fixed": Case(bowl, [3, 3], [3, 3], 0, [(3, 3), (3, 3)]),
    "valley cut off": Case(rosen, ROSEN, [0.5, 0.25], bounds=[(-2, 0.5), (-1, 2)]),
    "saddle in a corner": Case(lambda x: -x[0] * x[1], [0, 0], [1, 1], 0, [(0, 1)] * 2),
    "plane": Case(np.sum, [1, 2, 3], [0, 0, 0], 0, [(0, 9)] * 3),
    "narrow dip beside a bound": Case(
        lambda x: 1e6 * x[0] - 3 * np.log(x[0]), [0.5], [3e-6], 1e-11, [(1e-12, 1)]
    ),
    "concave towards a bound": Case(
        lambda x: np.log(x[1]) + (1e-4 + x[0] ** 2) / x[1],
        [0.01, 1],
        [0, 1e-4],
        1e-8,
        [(-9, 9), (0, 9)],
    ),
    "infinite slope on a bound": Case(
        lambda x: np.sqrt(x[0]) + (x[1] - 1) ** 2, [1, 3], [0, 1], bounds=[(0, 9)] * 2
    ),
    "asymptote cut off": Case(
        lambda x: 1 + np.exp(x[0]) + (x[1] - 1) ** 2, [1, 3], [65, 1], [35, 1e-6], [(-100, 9)] * 2
    ),
    "NaN on the bound": Case(
        lambda x: x @ np.log(x), [3, 1e-3], [1 / np.e] * 2, 1e-6, [(0, 9)] * 2
    ),
}
CASES = UNDEFINED | STATIONARY | NO_MINIMUM | SCALE | ROUGH | BOUNDED
