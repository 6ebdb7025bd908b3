"""The methods to compare: Mifflin's and its variants, DFP and its variants, and SciPy's.

Each is a `counting.Method`, or a function that makes one.
"""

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
from mifflin.claims.comparing.counting import CountedProblem, Method
from mifflin.claims.runs import last_iteration
from mifflin.dfp.method import Iteration
from mifflin.dfp.samples import Sampler
from mifflin.listing import appendix_b
from mifflin.listing.reading import TEXT, Reading


def mifflin_as(reading: str | Reading) -> Method:
    """Mifflin's method in that reading, with its default parameters."""

    def method(counted: CountedProblem) -> None:
        step = counted.problem.step
        last_iteration(mifflin.iterate(counted.fun, counted.x0, step, reading=reading))

    return method


# Chapter II as written, with our choices where it leaves something open.
chapter_2 = mifflin_as("text")


def with_derivatives(hessian: Callable[[CountedProblem, Vector], Matrix]) -> Method:
    """Chapter II with the exact gradient and that Hessian in place of steps 1 and 2.

    The derivatives are taken only once at each point. The gradient counts as one evaluation.
    """

    def method(counted: CountedProblem) -> None:
        @cache
        def derivatives(*point: float) -> tuple[Vector, Matrix]:
            counted.evaluations += 1
            return counted.jac(np.array(point)), hessian(counted, np.array(point))

        def take_differences(f: Objective, base: Point, s: Number) -> Differences:
            gradient, H = derivatives(*base.x)
            sigma = np.where(gradient <= 0, 1, -1)
            return Differences(gradient, H, sigma, axis_points=(base,), corner_points=())

        mifflin_as(replace(TEXT, take_differences=take_differences))(counted)

    return method


def evaluate_exact_hessian(counted: CountedProblem, x: Vector) -> Matrix:
    """The Hessian from its formula. It counts as one evaluation."""
    counted.evaluations += 1
    return counted.problem.hess(x)


def evaluate_hessian_from_gradients(counted: CountedProblem, x: Vector) -> Matrix:
    """The Hessian from differences of n further gradients. Each counts as one evaluation."""
    counted.evaluations += len(x)
    half = np.atleast_2d(scipy.optimize.approx_fprime(x, counted.jac)) / 2
    return np.asarray(half + half.T)


def always_along(name: str) -> Method:
    """Chapter II, but step 4 takes the candidate of that name, or else its last candidate."""

    def only_that_candidate(model: Model) -> tuple[Direction, ...]:
        candidates = TEXT.descent_candidates(model)
        by_name = {candidate.name: candidate for candidate in candidates}
        return (by_name.get(name, candidates[-1]),)

    return mifflin_as(replace(TEXT, descent_candidates=only_that_candidate))


def without_exploration(reading: Reading) -> Reading:
    """The reading with no exploratory moves, so that only its search can change x."""

    def take_differences(f: Objective, base: Point, s: Number) -> Differences:
        differences = TEXT.take_differences(f, base, s)
        return differences._replace(axis_points=(base,), corner_points=())

    return replace(reading, take_differences=take_differences)


def chapter_3_dfp(counted: CountedProblem) -> None:
    """DFP as Chapter III states it, with an exact search. Its gradients are not counted."""
    last_iteration(mifflin.iterate_dfp(counted.fun, counted.x0, counted.jac))


def dfp_program(counted: CountedProblem) -> None:
    """The DFP program of Appendix B. Its gradients are exact, and are not counted."""
    last_iteration(mifflin.iterate_dfp(counted.fun, counted.x0, counted.jac, reading="listing"))


def corrected_dfp(
    fun: Objective, x0: Vector, jac: Callable[[Vector], Vector]
) -> Iterator[Iteration]:
    """A run of Appendix B's program, but with the right divisor σᵀy in its update.

    This is the best DFP that the thesis offers: the program's economical search, with the update of
    Chapter III.
    """

    def right_divisor(number: int, sigma: Vector, y: Vector, z: Number) -> Number:
        return sigma @ y

    return appendix_b.run(Sampler(fun, jac), x0, np.eye(len(x0)), right_divisor)


def dfp_with_exact_gradients(counted: CountedProblem) -> None:
    """The corrected program. Its gradients are not counted."""
    last_iteration(corrected_dfp(counted.fun, counted.x0, counted.jac))


def forward_differences(f: Objective, x: Vector) -> Vector:
    steps = np.sqrt(np.finfo(float).eps) * np.maximum(1, abs(x))
    return np.ravel(scipy.optimize.approx_fprime(x, f, steps))


def dfp_with_differences(counted: CountedProblem) -> None:
    """The corrected program, with forward differences. Each gradient counts as n evaluations."""

    def jac(x: Vector) -> Vector:
        counted.evaluations -= 1  # SciPy evaluates f(x) again, which DFP already has
        return forward_differences(counted.fun, x)

    last_iteration(corrected_dfp(counted.fun, counted.x0, jac))


def dfp_with_uncounted_differences(counted: CountedProblem) -> None:
    """As `dfp_with_differences`, but the gradients are free, so that only their error matters."""

    def jac(x: Vector) -> Vector:
        return forward_differences(counted.problem.fun, x)

    last_iteration(corrected_dfp(counted.fun, counted.x0, jac))


def scipy_method(name: str) -> Method:
    """One of SciPy's minimisers, with its default settings."""
    return lambda counted: scipy.optimize.minimize(counted.fun, counted.x0, method=name)
