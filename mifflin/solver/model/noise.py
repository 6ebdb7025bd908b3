"""The noise in f: the standard deviation of closely spaced values about a parabola.

The idea is that of Moré and Wild's program ECnoise, with a least-squares fit in place of its table
of differences. As they advise, the spacing is changed if it proves too short or too long.
"""

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.linalg.blas import dnrm2

from mifflin.algorithm.arithmetic import Matrix, Vector
from mifflin.algorithm.points import Point
from mifflin.solver.evaluation.problem import Problem
from mifflin.solver.model.quadratic import EPSILON
from mifflin.solver.model.scales import Scales
from mifflin.solver.model.stencil import HUGE_RISE

# Multiples of the noise.
SIGNIFICANT = 5.0  # noise alone seldom makes so large a change in f
RESOLVED = 50.0  # a second difference of this size is good to a tenth
DIFFERENT_NOISE = 10.0  # two estimates of one noise, with 5 degrees of freedom, seldom differ so

# Unevenly spaced positions on a segment, so that no period in f or in its rounding matches them.
POSITIONS = np.sqrt([0.02, 0.07, 0.13, 0.23, 0.37, 0.53, 0.71, 0.97])
# The rows of RESIDUALS are an orthonormal basis of what no parabola at those positions can fit. So
# its product with eight values has the norm of their least-squares residual.
RESIDUALS = np.linalg.svd(np.vander(POSITIONS, 3)).U[:, 3:].T
QUARTIC_RESIDUALS = np.linalg.svd(np.vander(POSITIONS, 5)).U[:, 5:].T  # likewise for a quartic
INTERCEPT = np.linalg.pinv(np.vander(POSITIONS, 3))[-1]  # gives the fitted parabola's value at 0

SHORTEST = 1000 * EPSILON  # relative to |x|: any shorter, and the points themselves are rounded
# Lengths of the segment, relative to the unit of x. One is tried if f was constant on the last.
LENGTHS = (0, 1e-9, 1e-7, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1)
LONGEST_FIRST = 1e-7  # the limit on the first length that is tried
# Neither noise nor a smooth f makes one increment, from a value to the next, so many times larger
# than all the others.
JUMP = 1e3


class NoiseSample(NamedTuple):
    """The value of f at a point as estimated from its neighbours, and the noise there."""

    fun: float
    noise: float


def sample_noise(problem: Problem, scales: Scales, point: Point, R: Matrix) -> NoiseSample:
    """Sample f on the shortest segment from the point on which its value changes.

    The first try is the length over which the model with the factor R changes by one rounding.
    """
    weights = uneven_weights(len(point.x))
    if problem.bounded:
        weights[problem.upper - point.x < point.x - problem.lower] *= -1
    direction = weights * scales.unit(point.x)
    shortest = weights * SHORTEST * scales.magnitude(point.x)

    def changes_from(first: float) -> Vector:
        """The changes in f on a segment of this length, or a longer one if f hardly varies."""
        lengths = [first, *(length for length in LENGTHS if length > first)]
        return first_varying(problem, point, (shortest + t * direction for t in lengths))

    rounding = EPSILON * abs(point.fun)
    first = min(LONGEST_FIRST, math.sqrt(rounding) / dnrm2(R.dot(direction)))
    changes = changes_from(first)
    if DIFFERENT_NOISE * rounding < scatter(changes) < np.ptp(changes) / SIGNIFICANT**2:
        # f varies far more than the model predicts, so the scatter may be its shape.
        changes = changes_from(0)
    return summary(point.fun, changes)


def summary(fun: float, changes: Vector) -> NoiseSample:
    """The value and the noise at a point, from f there and its changes along a segment.

    The value is the mean if f is level on the segment, and otherwise the parabola's intercept.
    """
    noise, intercept = scatter(changes), float(INTERCEPT.dot(changes))
    if abs(intercept) > SIGNIFICANT**2 * noise:  # the point stands apart, as at a jump or a pole
        return NoiseSample(fun + intercept, noise=0.0)
    mean = float(changes.sum()) / len(changes)
    is_level = abs(mean - intercept) < SIGNIFICANT * noise / 2
    return NoiseSample(fun + (mean if is_level else intercept), min(noise, most_noise(changes)))


def most_noise(changes: Vector) -> float:
    """An upper limit on the noise, so that a steep rise such as that of x⁶ is not taken for it.

    If the values rise or fall throughout, the noise cannot be far larger than the least increment
    from one to the next, or it would have put them out of order.
    """
    increments = [b - a for a, b in pairwise([0.0, *changes.tolist()]) if b != a]
    if increments and (min(increments) > 0 or max(increments) < 0):
        return SIGNIFICANT * float(min(map(abs, increments)))
    return math.inf


def scatter(values: Vector) -> float:
    """The standard deviation about a parabola of the values at POSITIONS."""
    return float(dnrm2(RESIDUALS.dot(values)) / math.sqrt(len(RESIDUALS)))


def is_smooth(values: Vector) -> bool:
    """Whether a quartic fits the values far better than a parabola, as it would not fit noise."""
    return bool(DIFFERENT_NOISE * dnrm2(QUARTIC_RESIDUALS.dot(values)) < scatter(values))


def first_varying(problem: Problem, point: Point, segments: Iterable[Vector]) -> Vector:
    """The changes in f on the first segment with three distinct values, or else on the last.

    If a segment meets a jump or leaves f's domain, its opposite is used. If that does too, the
    changes are zeros.
    """
    for segment in segments:
        changes: Vector = values_along(problem, point.x, segment) - point.fun
        if has_jump(point.fun, changes):
            changes = values_along(problem, point.x, -segment) - point.fun
        if has_jump(point.fun, changes):
            return np.zeros(len(POSITIONS))
        if len(set(changes.tolist())) > 2:
            break
    return changes


def has_jump(fun: float, changes: Vector) -> bool:
    """Whether f leaves its domain, or varies but with one increment that dwarfs all the others."""
    values = changes.tolist()
    if not max(values) < HUGE_RISE * max(abs(fun), 1):
        return True
    *_, second_largest, largest = sorted(abs(b - a) for a, b in pairwise([0.0, *values]))
    return bool(0 < JUMP * second_largest < largest)


def values_along(problem: Problem, start: Vector, segment: Vector) -> Vector:
    """f at POSITIONS along the segment."""
    return problem.values(start + POSITIONS[:, None] * segment, len(POSITIONS))


def uneven_weights(n: int) -> Vector:
    """Numbers up to 1 whose ratios are irrational, so that no symmetry of f cancels them."""
    weights: Vector = np.sqrt(np.arange(2, n + 2) / (n + 1))
    return weights
