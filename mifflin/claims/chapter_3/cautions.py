"""The claims about cost, round-off, and which minimum is found."""

import itertools
import statistics
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import numpy as np
import scipy.optimize

import mifflin
from mifflin.algorithm.arithmetic import Matrix, Objective, Vector, norm
from mifflin.algorithm.cholesky import reconstruct
from mifflin.algorithm.points import Point
from mifflin.claims.chapter_1 import TWO_WELLS
from mifflin.claims.claim import claim
from mifflin.claims.comparing.comparison import last_iteration
from mifflin.claims.finding import Finding, trial
from mifflin.claims.formatting import show
from mifflin.claims.sampling import samples
from mifflin.listing.reading import take_differences
from mifflin.problems import FUNCTION_2, x, y
from mifflin.sympy_objective import CompiledExpression

COST = "Chapter III, paragraph “It should be noted”"
ROUND_OFF = "Chapter III, paragraph “The Mifflin's algorithm also”"
LAST_CAUTION = "Chapter III, paragraph “One last caution”"
SIZES = (8, 16, 32, 64)
rosen, rosen_der = scipy.optimize.rosen, scipy.optimize.rosen_der


def grows_as(power: int, costs: list[float]) -> Finding:
    """Whether that is the nearest whole p to the best fit of nᵖ to the costs."""
    fitted = statistics.linear_regression(np.log(SIZES), np.log(costs)).slope
    return trial(
        round(fitted) == power,
        f"On Rosenbrock's function in {show(SIZES)} variables, an iteration takes {show(costs)} "
        f"evaluations on average. That grows as n to the power {fitted:.2f}.",
    )


@claim("cost.mifflin", "conclusions", COST, "holds")
def cost_of_mifflin() -> Finding:
    """An iteration of Mifflin's method costs on the order of n² evaluations."""
    costs = [
        last_iteration(mifflin.iterate(rosen, [-1] * n, 0.1, maxiter=3)).nfev / 3 for n in SIZES
    ]
    return grows_as(2, costs)


@claim(
    "cost.dfp",
    "conclusions",
    COST,
    "holds",
    proviso="if a gradient counts as n evaluations",
)
def cost_of_dfp() -> Finding:
    """An iteration of DFP costs on the order of n evaluations, if a gradient counts as n."""
    runs = [mifflin.iterate_dfp(rosen, [-1] * n, rosen_der, maxiter=10) for n in SIZES]
    costs = [(n + 1) * last_iteration(run).nfev / 10 for n, run in zip(SIZES, runs, strict=True)]
    return grows_as(1, costs)


@claim("roundoff.small-step", "conclusions", ROUND_OFF, "holds")
def small_step() -> Finding:
    """The step has no lower bound, which may lead to round-off errors, above all in the
    derivatives."""
    f = FUNCTION_2.fun
    end = last_iteration(mifflin.iterate(f, FUNCTION_2.x0, 1, step_tol=1e-9, maxiter=200))
    H = FUNCTION_2.hess(end.x)
    taken = [take_differences(f, Point(end.x, end.fun), s) for s in (1e-4, end.step)]
    errors = [abs(differences.hessian - H).max() / H.max() for differences in taken]
    first = abs(taken[1].gradient - FUNCTION_2.jac(end.x)).max()
    return trial(
        errors[0] < 1e-6 and errors[1] > 0.01 > first,
        f"At the minimum of Function 2 the step sinks to {end.step:.0e}. The second differences "
        f"then have a relative error of {errors[1]:.0e}, against {errors[0]:.0e} with a step of "
        f"1e-4. The first differences are off by {first:.0e}.",
    )


def factor_errors(H: Matrix, delta: float) -> tuple[float, float]:
    """The relative errors of D, against an exact run on the same numbers, and of LDLᵀ − E."""
    rounded = mifflin.modified_cholesky(H, delta)
    exact = mifflin.modified_cholesky(samples.exact(H), Fraction(delta))
    return float(max(abs(rounded.D / exact.D - 1))), abs(reconstruct(rounded) - H).max() / H.max()


@claim("roundoff.small-delta", "conclusions", ROUND_OFF, "holds")
def small_delta() -> Finding:
    """If the least pivot δ is chosen too small, errors of scale may occur in the Cholesky factors
    L and D."""
    roots = [np.array([rng.uniform(1, 2) for _ in range(4)]) for rng, _ in samples.sizes(20)]
    usual, tiny = (
        np.max([factor_errors(np.outer(v, v), delta) for v in roots], axis=0)
        for delta in (1e-5, 1e-40)
    )
    return trial(
        usual[0] < 1e-9 and tiny[0] > 0.5,
        f"On {len(roots)} matrices of rank one, the worst relative error in D is {usual[0]:.0e} "
        f"with δ = 1e-5, and {tiny[0]:.0e} with δ = 1e-40.",
        f"Even then the factors give back the matrix, to a relative error of {tiny[1]:.0e}.",
    )


def end_of_run(f: Objective, x0: Iterable[float]) -> Vector:
    end: Vector = last_iteration(mifflin.iterate(f, list(x0), 0.1, step_tol=1e-4, maxiter=99)).x
    return end


@claim("minimum.local", "conclusions", LAST_CAUTION, "holds")
def local_minimum() -> Finding:
    """Unless the objective is restricted, the most that can be guaranteed of the method is that it
    finds a local minimum."""
    f = CompiledExpression(TWO_WELLS).fun
    left, right = (end_of_run(f, [x0]) for x0 in (-2, 3))
    return trial(
        abs(left[0] + 1) < 1e-3 and f(right) < f(left),
        f"3x⁴ − 4x³ − 12x² has local minima at −1 and 2. From −2 the run ends at {left[0]:.3f}, "
        f"with f = {f(left):.3g}, and never finds the value {f(right):.3g} at {right[0]:.3f}. So a "
        "global minimum cannot be guaranteed.",
        "The thesis sets an upper limit, and does not promise that it is reached: see "
        "minimum.saddle.",
    )


@claim(
    "minimum.saddle",
    "conclusions",
    LAST_CAUTION,
    "holds",
    kind="remark",
    headline="The method can miss the way down from a saddle point: started exactly on one, it may "
    "stay there.",
)
def stays_at_saddle() -> Finding:
    """Even a local minimum is not guaranteed. Started exactly at a saddle or an inflection, the
    method can stay there."""
    cases = (
        (CompiledExpression(x**3 + x**4), [-0.5]),
        (CompiledExpression(x * y + y**2 / 2 + x**4 + y**4), [0.2, -0.2]),
    )
    runs = [mifflin.iterate(f.fun, [0] * len(lower), Fraction(1, 10)) for f, lower in cases]
    ends = [next(i for i in run if any(i.x) or i.number == 40) for run in runs]
    nearby = [f.fun(samples.exact(lower) / 10**6) for f, lower in cases]
    return trial(
        not any(any(end.x) for end in ends) and all(value < 0 for value in nearby),
        "For x³ + x⁴ at 0, the first difference is s² and the second 2s². Step 4 sees too little "
        "slope and no negative curvature, so it only halves s, although f is lower to the left.",
        "At the saddle of xy + y²/2 + x⁴ + y⁴, the least entry of D − E is 0 for every small s, "
        "which hides the negative curvature.",
        f"From the origin, exact runs of {ends[0].number} iterations end at {show(ends[0].x)} and "
        f"{show(ends[1].x)}.",
    )


def ends_at_nearest(f: Objective, minima: list[Vector], starts: Iterable[Any]) -> list[bool]:
    """For each start, whether the run ends at the minimum that is nearest to it."""
    return [
        norm(end_of_run(f, x0) - minima[np.argmin([norm(m - x0) for m in minima])]) < 0.01
        for x0 in starts
    ]


@claim(
    "minimum.nearest",
    "conclusions",
    LAST_CAUTION,
    "holds",
    proviso="if “in general” means three times in four",
)
def nearest_minimum() -> Finding:
    """In general, the local minimum that is found is the one nearest to the start."""
    line = ends_at_nearest(
        CompiledExpression(TWO_WELLS).fun,
        [np.array([-1]), np.array([2])],
        np.linspace([-3.05], [3.95], 36),
    )
    plane = ends_at_nearest(
        CompiledExpression((x**2 + y - 11) ** 2 + (x + y**2 - 7) ** 2).fun,
        [*np.array([(3, 2), (-2.805, 3.131), (-3.779, -3.283), (3.584, -1.848)])],
        itertools.product(np.linspace(-5, 5, 8), repeat=2),
    )
    return trial(
        min(np.mean(line), np.mean(plane)) >= 3 / 4,
        "We take “in general” to mean from at least three starts in four, evenly spaced.",
        f"On 3x⁴ − 4x³ − 12x², which has two minima, it is so from {sum(line)} of {len(line)}.",
        f"On Himmelblau's function, which has four, it is so from {sum(plane)} of {len(plane)}.",
    )
