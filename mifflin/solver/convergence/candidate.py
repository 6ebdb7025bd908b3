"""The point to be tested, and the comparison of f there with f elsewhere.

The noise in f can differ from place to place, by many orders of magnitude if f suffers from
cancellation. So a distant value counts as lower or higher only against the noise at its own place.
"""

import math
from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from mifflin.algorithm.arithmetic import Vector
from mifflin.algorithm.points import Point
from mifflin.solver.descent.iteration import restart
from mifflin.solver.evaluation.problem import Problem
from mifflin.solver.model.noise import DIFFERENT_NOISE, RESOLVED, SIGNIFICANT, sample_noise
from mifflin.solver.model.quadratic import EPSILON, Model
from mifflin.solver.model.scales import Scales

NEAR = 0.01  # within this many units of x, the noise is taken to be that at x
MUCH_NOISIER = 100.0  # a value with this many times the noise of another cannot be compared to it
# A run has diverged if x has moved this many times its first size, to where the noise is this share
# of the range of f. Both were chosen by experiment: at a true minimum so far off, the share is ε.
ENORMOUS_MOVE, NOISY_SHARE = 1e10, 1e-6


class Candidate(NamedTuple):
    """The point that the convergence test examines, and what is known about it."""

    model: Model  # its x and fun are the candidate's
    scales: Scales
    unit: Vector  # of each variable, as `Scales.unit` gives it here
    noise: float
    # The point that another must beat to count as lower: the lowest before the test, or before its
    # present diagnosis, began. It is usually the candidate, or one that noise put a little below.
    earlier_best: Point
    ran_into_noise: Vector  # the mask of the variables that led the run to where f is mostly noise

    def is_near(self, x: Vector) -> bool:
        """Whether the noise at x is taken to be the same as here."""
        return bool((abs(x - self.model.x) <= NEAR * self.unit).all())

    def with_noise(self, noise: float) -> "Candidate":
        """The candidate with its noise raised to this, also in the scales that the descent uses."""
        if noise <= self.noise:
            return self
        return self._replace(noise=noise, scales=self.scales._replace(noise=noise))


class Ordering(Enum):
    """How a value of f compares with the candidate's."""

    LOWER = auto()
    EQUAL = auto()  # as far as the noise can tell
    HIGHER = auto()


def select_candidate(
    problem: Problem, scales: Scales, model: Model, path: Sequence[Point]
) -> Candidate:
    """The end of the descent, with the noise measured there.

    If the descent has come to where f is mostly noise, its last decreases were chance. Then the
    candidate is the earlier iterate where the noise was small, and that becomes the best point.
    """
    end = problem.best()
    if end.fun >= model.fun - 2 * SIGNIFICANT * model.noise:  # it may be lower only by chance
        end = Point(model.x, model.fun)
    point, noise = last_reliable_point(problem, scales, model, end, path)
    scales = scales._replace(noise=noise, fun_at_noise=point.fun)
    ran_into_noise = variables_diverged_into_noise(problem, scales, point)
    has_gone_back = point is not end
    if has_gone_back:
        unbounded_ahead = problem.is_open_towards(end.x - point.x)
        ran_into_noise |= moved_variables(scales, point.x, end.x) & unbounded_ahead
        model = restart(problem, scales, point).model
        problem.reset_best(point)
    model = scales.with_noise(model._replace(x=point.x, fun=point.fun))
    # As f tends to zero, so does its rounding. At a minimum like that of x⁴, each decrease would
    # then stand above the noise, and the run would not end. So the noise has a floor.
    least_noise = math.sqrt(EPSILON) * scales.hidden_rounding(point.fun)
    return Candidate(
        model=model,
        scales=scales,
        unit=scales.unit(point.x),
        noise=max(scales.error_in_value(point.fun), least_noise),
        earlier_best=problem.best(),
        ran_into_noise=ran_into_noise,
    )


def last_reliable_point(
    problem: Problem, scales: Scales, model: Model, end: Point, path: Sequence[Point]
) -> tuple[Point, float]:
    """The point to test, and the noise there.

    It is the end of the path, unless an earlier iterate has far less noise and is as low, as far
    as the larger noise can tell. An iterate around which f is constant has no measurable noise,
    and so is not known to have less.
    """
    point, last_sampled = end, end
    noise = sample_noise(problem, scales, end, model.R).noise
    for earlier in reversed(path):
        is_as_low = earlier.fun <= point.fun + RESOLVED * noise
        if is_as_low and moved_variables(scales, earlier.x, last_sampled.x).any():
            last_sampled = earlier
            best = problem.best()
            noise_there = sample_noise(problem, scales, earlier, model.R).noise
            problem.reset_best(best)  # the sample's own values do not count
            if 0 < noise_there < noise / MUCH_NOISIER:
                point, noise = earlier, noise_there
    return point, noise


def variables_diverged_into_noise(problem: Problem, scales: Scales, point: Point) -> Vector:
    """The mask of the variables that have come an enormous way, if f is noisy at the point.

    Where f falls as slowly as −log x, the run goes on until the rounding of x hides the slope.
    """
    move = point.x - scales.start
    is_noisy = scales.noise > NOISY_SHARE * scales.range(point.fun)
    is_far = abs(move) > ENORMOUS_MOVE * scales.first_size
    return np.asarray(is_noisy & is_far & problem.is_open_towards(move))


def moved_variables(scales: Scales, start: Vector, end: Vector) -> Vector:
    """The mask of the variables that have gone far enough for the noise to have changed."""
    moved: Vector = abs(end - start) > 10 * NEAR * scales.unit(end)
    return moved


def sample_and_compare(problem: Problem, candidate: Candidate, point: Point) -> Ordering:
    """Compare the point with the candidate. If it is far and seems to differ, sample f there."""
    noise = candidate.noise
    seems_equal = compare(candidate, point.fun, noise, margin=SIGNIFICANT / 2) is Ordering.EQUAL
    if seems_equal or candidate.is_near(point.x):
        return compare(candidate, point.fun, noise, margin=SIGNIFICANT)
    average, noise_there = sample_noise(problem, candidate.scales, point, candidate.model.R)
    # If f was constant on the candidate's own sample, no noise was measured, and none has grown.
    has_grown = candidate.scales.noise > 0 and noise_there > DIFFERENT_NOISE * noise
    # For an average, half the usual margin will do. But noise that has grown so much comes from
    # cancellation, which also biases f.
    margin = RESOLVED if has_grown else SIGNIFICANT / 2
    return compare(candidate, average, max(noise, noise_there), margin)


def compare(candidate: Candidate, value: float, noise: float, margin: float) -> Ordering:
    """Compare the value with the candidate's, allowing at least `margin` times the noise."""
    # Chance alone can move each of two values by SIGNIFICANT times the noise. A decrease that this
    # could explain is ignored, unless it is a noticeable share of the range of f.
    ignored = min(2 * SIGNIFICANT * noise, math.sqrt(EPSILON) * candidate.scales.range(value))
    if value < candidate.earlier_best.fun - max(margin * noise, ignored):
        return Ordering.LOWER
    # The candidate was chosen for its low value, so chance makes larger rises than falls.
    if value > candidate.model.fun + max(margin, 2 * SIGNIFICANT) * noise:
        return Ordering.HIGHER
    return Ordering.EQUAL


def confirm_best_point(problem: Problem, candidate: Candidate) -> float:
    """Return how much lower than the candidate the best point is, or 0 if noise explains that.

    In the second case the problem's best point is reset, unless it can stand for the candidate by
    being near it and on the same bounds.
    """
    model, best, earlier = candidate.model, problem.best(), candidate.earlier_best
    if sample_and_compare(problem, candidate, best) is Ordering.LOWER:
        return float(model.fun - best.fun)
    # Nothing beats the earlier best point, but its own lead may be more than noise explains.
    if earlier.fun < model.fun - RESOLVED * candidate.noise:
        return float(model.fun - earlier.fun)
    if not candidate.is_near(best.x):
        problem.reset_best(earlier)
    if not problem.on_same_bounds(problem.best().x, model.x):
        problem.reset_best(Point(model.x, model.fun))
    return 0.0
