"""The methods to compare: DFP, SciPy's, and Mifflin's with the changes that are proposed."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache

import numpy as np
import scipy.optimize

import mifflin
from mifflin.algorithm.arithmetic import Matrix, Number, Objective, Vector
from mifflin.algorithm.differences import Differences
from mifflin.algorithm.directions import Direction, Model
from mifflin.algorithm.points import Point
from mifflin.claims.comparing.comparison import (
    CountedProblem,
    Minimizer,
    last_iteration,
    mifflin_as,
)
from mifflin.dfp.method import Iteration
from mifflin.dfp.samples import Sampler
from mifflin.listing.appendix_b import run as run_appendix_b
from mifflin.listing.reading import TEXT, Reading

text = mifflin_as("text")


def appendix_b(counted: CountedProblem) -> None:
    """The 1977 program, with exact gradients at no charge."""
    last_iteration(mifflin.iterate_dfp(counted.fun, counted.x0, counted.jac, reading="listing"))


def corrected_dfp(
    fun: Objective, x0: Vector, jac: Callable[[Vector], Vector]
) -> Iterator[Iteration]:
    """DFP at its best in the thesis: Appendix B's inexact search with Chapter III's update."""
    return run_appendix_b(Sampler(fun, jac), x0, np.eye(len(x0)), lambda _, s, y, z: s @ y)


def dfp(counted: CountedProblem) -> None:
    """Exact gradients, at no charge."""
    last_iteration(corrected_dfp(counted.fun, counted.x0, counted.jac))


def forward_gradient(f: Objective, x: Vector) -> Vector:
    steps = np.sqrt(np.finfo(float).eps) * np.maximum(1, abs(x))
    return np.ravel(scipy.optimize.approx_fprime(x, f, steps))


def dfp_by_differences(counted: CountedProblem) -> None:
    """Forward differences: each gradient costs n evaluations."""

    def jac(x: Vector) -> Vector:
        counted.spent -= 1  # SciPy evaluates f(x) again, which DFP already has
        return forward_gradient(counted.fun, x)

    last_iteration(corrected_dfp(counted.fun, counted.x0, jac))


def dfp_by_free_differences(counted: CountedProblem) -> None:
    """The same gradients at no charge, so that only their error counts against them."""
    last_iteration(
        corrected_dfp(counted.fun, counted.x0, lambda x: forward_gradient(counted.problem.fun, x))
    )


def scipy_method(name: str) -> Minimizer:
    """One of SciPy's minimisers, with its default settings."""
    return lambda counted: scipy.optimize.minimize(counted.fun, counted.x0, method=name)


def with_derivatives(hessian: Callable[[CountedProblem, Vector], Matrix]) -> Minimizer:
    """Steps 1 and 2 replaced by the exact gradient and that Hessian, taken once at each point."""

    def minimizer(counted: CountedProblem) -> None:
        @cache
        def derivatives(*point: float) -> tuple[Vector, Matrix]:
            counted.spent += 1
            return counted.jac(np.array(point)), hessian(counted, np.array(point))

        def take_differences(f: Objective, base: Point, s: Number) -> Differences:
            gradient, H = derivatives(*base.x)
            return Differences(gradient, H, np.where(gradient <= 0, 1, -1), (base,), ())

        mifflin_as(replace(TEXT, take_differences=take_differences))(counted)

    return minimizer


def exact_hessian(counted: CountedProblem, x: Vector) -> Matrix:
    """It costs one evaluation."""
    counted.spent += 1
    return counted.problem.hess(x)


def hessian_from_gradients(counted: CountedProblem, x: Vector) -> Matrix:
    """Each of its n further gradients costs one evaluation."""
    counted.spent += len(x)
    half = np.atleast_2d(scipy.optimize.approx_fprime(x, counted.jac)) / 2
    return np.asarray(half + half.T)


def always_along(name: str) -> Minimizer:
    """Chapter II with a fixed choice in step 4: that candidate, or else the last on offer."""

    def only_that(model: Model) -> tuple[Direction, ...]:
        candidates = TEXT.descent_candidates(model)
        return (next((y for y in candidates if y.name == name), candidates[-1]),)

    return mifflin_as(replace(TEXT, descent_candidates=only_that))


def without_exploration(reading: Reading) -> Reading:
    """The reading with only its search to move it."""

    def take_differences(f: Objective, base: Point, s: Number) -> Differences:
        taken = TEXT.take_differences(f, base, s)
        return taken._replace(axis_points=(base,), corner_points=())

    return replace(reading, take_differences=take_differences)
