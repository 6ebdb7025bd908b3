"""The thesis's cautions: about cost, about round-off, and about which minimum is found."""

import itertools
import statistics
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import numpy as np
from scipy.optimize import rosen, rosen_der

import mifflin
from mifflin.algorithm.arithmetic import Matrix, Objective, Vector, norm
from mifflin.algorithm.cholesky import reconstruct
from mifflin.algorithm.points import Point
from mifflin.claims.chapter_1 import DOUBLE_WELL
from mifflin.claims.claim import claim
from mifflin.claims.finding import Finding, experiment
from mifflin.claims.formatting import show
from mifflin.claims.runs import last_iteration
from mifflin.claims.sampling import samples
from mifflin.listing.reading import take_differences
from mifflin.problems import FUNCTION_2, x, y
from mifflin.sympy_objective import CompiledExpression

ON_COST = "Chapter III, paragraph “It should be noted”"
ON_ROUND_OFF = "Chapter III, paragraph “The Mifflin's algorithm also”"
LAST_CAUTION = "Chapter III, paragraph “One last caution”"
SIZES = (8, 16, 32, 64)


def grows_as(power: int, costs: list[float]) -> Finding:
    """Fit c·nᵖ to the costs at the `SIZES`, and test that p rounds to that power."""
    fitted = statistics.linear_regression(np.log(SIZES), np.log(costs)).slope
    return experiment(
        round(fitted) == power,
        f"On Rosenbrock's function with n = {show(SIZES)} variables, an iteration takes "
        f"{show(costs)} evaluations on average. That grows as n to the power {fitted:.2f}.",
    )


@claim("cost.mifflin", section="conclusions", source=ON_COST, recorded="holds")
def cost_of_mifflin() -> Finding:
    """An iteration of Mifflin's method costs on the order of n² evaluations."""
    iterations = 3
    costs = []
    for n in SIZES:
        last = last_iteration(mifflin.iterate(rosen, x0=[-1] * n, step=0.1, maxiter=iterations))
        costs.append(last.nfev / iterations)
    return grows_as(power=2, costs=costs)


@claim(
    "cost.dfp",
    section="conclusions",
    source=ON_COST,
    recorded="holds",
    proviso="if a gradient counts as n evaluations",
)
def cost_of_dfp() -> Finding:
    """An iteration of DFP costs on the order of n evaluations, if a gradient counts as n."""
    iterations = 10
    costs = []
    for n in SIZES:
        last = last_iteration(mifflin.iterate_dfp(rosen, [-1] * n, rosen_der, maxiter=iterations))
        costs.append((n + 1) * last.nfev / iterations)  # each call gives a value and a gradient
    return grows_as(power=1, costs=costs)


@claim("roundoff.small-step", section="conclusions", source=ON_ROUND_OFF, recorded="holds")
def small_step() -> Finding:
    """The step has no lower bound, which may lead to round-off errors, above all in the
    derivatives."""
    f = FUNCTION_2.fun
    last = last_iteration(mifflin.iterate(f, FUNCTION_2.x0, step=1, step_tol=1e-9, maxiter=200))
    minimum = Point(last.x, last.fun)
    moderate = take_differences(f, minimum, s=1e-4)
    tiny = take_differences(f, minimum, s=last.step)
    H = FUNCTION_2.hess(last.x)
    error_if_moderate = abs(moderate.hessian - H).max() / H.max()
    error_if_tiny = abs(tiny.hessian - H).max() / H.max()
    gradient_error = abs(tiny.gradient - FUNCTION_2.jac(last.x)).max()
    return experiment(
        error_if_moderate < 1e-6 and error_if_tiny > 0.01 and gradient_error < 0.01,
        f"At the minimum of Function 2 the step falls to {last.step:.0e}. The second differences "
        f"then have a relative error of {error_if_tiny:.0e}, against {error_if_moderate:.0e} with "
        f"a step of 1e-4. The first differences have an error of {gradient_error:.0e}.",
    )


def error_in_pivots(H: Matrix, delta: float) -> float:
    """The largest relative error of D in floats, against an exact run on the same numbers."""
    rounded = mifflin.modified_cholesky(H, delta)
    exact = mifflin.modified_cholesky(samples.exact(H), Fraction(delta))
    return float(max(abs(rounded.D / exact.D - 1)))


def error_in_product(H: Matrix, delta: float) -> float:
    """The error of LDLᵀ − E in floats, relative to the largest entry of H."""
    factors = mifflin.modified_cholesky(H, delta)
    return float(abs(reconstruct(factors) - H).max() / H.max())


@claim("roundoff.small-delta", section="conclusions", source=ON_ROUND_OFF, recorded="holds")
def small_delta() -> Finding:
    """If δ, the lower bound on the pivots, is chosen too small, errors of scale may occur in the
    Cholesky factors L and D."""
    vectors = [[rng.uniform(1, 2) for _ in range(4)] for rng, _ in samples.seeds_and_sizes(20)]
    matrices = [np.outer(v, v) for v in vectors]
    error_if_usual = max(error_in_pivots(H, delta=1e-5) for H in matrices)
    error_if_tiny = max(error_in_pivots(H, delta=1e-40) for H in matrices)
    product_error = max(error_in_product(H, delta=1e-40) for H in matrices)
    return experiment(
        error_if_usual < 1e-9 and error_if_tiny > 0.5,
        f"On {len(matrices)} matrices of rank one, the worst relative error in D is "
        f"{error_if_usual:.0e} with δ = 1e-5, and {error_if_tiny:.0e} with δ = 1e-40.",
        f"Even then LDLᵀ − E equals the matrix, to a relative error of {product_error:.0e}.",
    )


def final_point(f: Objective, x0: Iterable[float]) -> Vector:
    """Where a run of Mifflin's method from x0 ends."""
    run = mifflin.iterate(f, list(x0), step=0.1, step_tol=1e-4, maxiter=99)
    point: Vector = last_iteration(run).x
    return point


@claim("minimum.local", section="conclusions", source=LAST_CAUTION, recorded="holds")
def local_minimum() -> Finding:
    """Unless the objective is restricted, the most that can be guaranteed of the method is that it
    finds a local minimum."""
    f = CompiledExpression(DOUBLE_WELL).fun
    left = final_point(f, x0=[-2])
    right = final_point(f, x0=[3])
    return experiment(
        abs(left[0] + 1) < 1e-3 and f(right) < f(left),
        f"3x⁴ − 4x³ − 12x² has local minima at −1 and 2. From −2 the run ends at {left[0]:.3f}, "
        f"with f = {f(left):.3g}, and never finds the value {f(right):.3g} at {right[0]:.3f}. So "
        "a global minimum cannot be guaranteed.",
        "The thesis says that no more than a local minimum can be guaranteed. It does not say "
        "that a local minimum is guaranteed: see minimum.saddle.",
    )


@claim(
    "minimum.saddle",
    section="conclusions",
    source=LAST_CAUTION,
    recorded="holds",
    kind="remark",
    headline="The method can fail to detect the negative curvature at a saddle point: started "
    "exactly on one, it may stay there.",
)
def stays_at_saddle() -> Finding:
    """Even a local minimum is not guaranteed. Started exactly at a saddle point or a point of
    inflection, the method can stay there."""
    # Each function has f(0) = 0, and is negative near 0 along the direction that is given with it.
    cases = {x**3 + x**4: [-0.5], x * y + y**2 / 2 + x**4 + y**4: [0.2, -0.2]}
    ends = []
    nearby_values = []
    for expression, downhill in cases.items():
        f = CompiledExpression(expression).fun
        run = mifflin.iterate(f, x0=[0] * len(downhill), step=Fraction(1, 10))
        # Follow the run until it leaves the origin, or for 40 iterations.
        ends.append(next(record for record in run if any(record.x) or record.number == 40))
        nearby_values.append(f(samples.exact(downhill) / 10**6))
    some_run_moved = any(any(end.x) for end in ends)
    return experiment(
        not some_run_moved and all(value < 0 for value in nearby_values),
        "For x³ + x⁴ at 0, Δf is s² and Δ²f is 2s². So αs > ‖Δf‖, and there is no negative "
        "curvature. Step 4 therefore goes to step 7, which only halves s, although f is lower to "
        "the left.",
        "At the saddle point of xy + y²/2 + x⁴ + y⁴, the least entry of D − E is 0 for every "
        "small s. So step 4 does not detect the negative curvature.",
        f"From the origin, exact runs of {ends[0].number} iterations end at {show(ends[0].x)} and "
        f"{show(ends[1].x)}.",
    )


def ends_at_nearest(f: Objective, minimizers: Matrix, starts: Iterable[Any]) -> list[bool]:
    """For each start, whether the run ends at the minimiser that is nearest to that start."""
    outcomes = []
    for x0 in starts:
        nearest = minimizers[np.argmin([norm(minimizer - x0) for minimizer in minimizers])]
        outcomes.append(norm(final_point(f, x0) - nearest) < 0.01)
    return outcomes


@claim(
    "minimum.nearest",
    section="conclusions",
    source=LAST_CAUTION,
    recorded="holds",
    proviso="if “in general” means three times in four",
)
def nearest_minimum() -> Finding:
    """In general, the local minimum that is found is the one nearest to the start."""
    double_well = ends_at_nearest(
        CompiledExpression(DOUBLE_WELL).fun,
        minimizers=np.array([[-1], [2]]),
        starts=np.linspace([-3.05], [3.95], 36),
    )
    himmelblau = ends_at_nearest(
        CompiledExpression((x**2 + y - 11) ** 2 + (x + y**2 - 7) ** 2).fun,
        minimizers=np.array([(3, 2), (-2.805, 3.131), (-3.779, -3.283), (3.584, -1.848)]),
        starts=itertools.product(np.linspace(-5, 5, 8), repeat=2),
    )
    return experiment(
        min(np.mean(double_well), np.mean(himmelblau)) >= 3 / 4,
        "We take “in general” to mean from at least three quarters of the starts on an even grid.",
        "On 3x⁴ − 4x³ − 12x², which has two minima, the run ends at the nearest one from "
        f"{sum(double_well)} of {len(double_well)} starts.",
        f"On Himmelblau's function, which has four, it does so from {sum(himmelblau)} of "
        f"{len(himmelblau)}.",
    )
