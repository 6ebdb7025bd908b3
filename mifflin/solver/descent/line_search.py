"""A line search on f(x + td) by safeguarded quadratic interpolation, one evaluation at a time.

A trial costs one evaluation and a gradient costs n, so it pays to end near the lowest point of the
line, and not at the first that gives a sufficient decrease.
"""

import math
from bisect import insort
from collections.abc import Sequence
from typing import NamedTuple

from mifflin.algorithm.arithmetic import Vector
from mifflin.solver.descent.direction import Step
from mifflin.solver.evaluation.problem import Problem
from mifflin.solver.model.quadratic import Model
from mifflin.solver.model.stencil import HUGE_RISE, Stencil

# These were chosen by experiment.
CLOSE_ENOUGH = 0.2  # no trial is made within this share of the best t: it would gain 4% more
MOST_GROWTH, MOST_SHRINKAGE = 5.0, 10.0  # of t, from one trial to the next
STEEP_RISE = 10.0  # a trial that rises by this many times the best decrease is not interpolated
MOST_REFINEMENTS = 6  # trials, once the minimum is bracketed
MOST_TRIALS = 14  # enough to shrink t by 10¹⁴, which is nearly all the digits of x

Trial = tuple[float, float]  # t, and the change in f there


class SearchResult(NamedTuple):
    """The lowest point of a search. Its t is 0 if no point was lower than the model's own."""

    x: Vector
    fun: float
    t: float
    left_domain: bool = False  # whether t = 1 was outside f's domain
    trials: Sequence[Trial] = ()
    stencil: Stencil | None = None  # the one around x, if it has been evaluated already


def line_search(problem: Problem, model: Model, step: Step) -> SearchResult:
    """Try t = 1, and then the minima of parabolas, until one is close to the best t so far."""
    trials = [(0.0, 0.0)]  # in the order of t
    best_x, best_value, best_t = model.x, model.fun, 0.0
    t, x = 1.0, model.x + step.vector
    left_domain = False
    for count in range(MOST_TRIALS):
        if problem.bounded:
            x = problem.inside(x)
            if (x == best_x).all():
                break
        value = problem.value(x)
        insort(trials, (t, value - model.fun))
        if value < best_value:
            best_x, best_value, best_t = x, value, t
        elif count == 0:
            left_domain = value > highest_in_domain(model, step)
        if best_t == 0:
            t = backtracked(trials[1], step.slope)  # from the shortest trial so far
            if t * step.predicted_decrease <= model.noise:
                break
        else:
            t = interpolated(trials, trials.index((best_t, best_value - model.fun)), step)
            is_refined = count >= MOST_REFINEMENTS and t < trials[-1][0]
            if is_refined or not abs(t - best_t) > CLOSE_ENOUGH * best_t:
                break
        x = model.x + t * step.vector
    return SearchResult(best_x, best_value, best_t, left_domain, trials[1:])


def highest_in_domain(model: Model, step: Step) -> float:
    """A value of f above this is taken to mean that f is undefined."""
    return model.fun + HUGE_RISE * (abs(model.fun) + step.predicted_decrease)


def backtracked(trial: Trial, slope: float) -> float:
    """The next t after a trial that did not lower f."""
    t, _ = trial
    return min(max(minimum_from_slope(trial, slope), t / MOST_SHRINKAGE), t / 2)


def interpolated(trials: list[Trial], best: int, step: Step) -> float:
    """The next t once f has fallen: the minimum of a parabola through the best trial."""
    t, change = trials[best]
    if best == len(trials) - 1:  # the minimum is not bracketed yet
        farthest = MOST_GROWTH * t
        if best == 1:
            return min(minimum_from_slope(trials[1], step.slope), farthest)
        return min(minimum_through(*trials[-3:]), farthest)
    next_t, next_change = trials[best + 1]
    halfway = (t + next_t) / 2
    if best == 1 and next_change > -STEEP_RISE * change:
        return min(minimum_from_slope(trials[1], step.slope), halfway)
    if next_change == math.inf:
        return t
    return min(minimum_through(*trials[best - 1 : best + 2]), halfway)


def minimum_from_slope(trial: Trial, slope: float) -> float:
    """The lowest t of the parabola through the trial with this slope at 0; inf if it has none."""
    t, change = trial
    above_tangent = change - slope * t
    return -slope * t / above_tangent * t / 2 if above_tangent > 0 else math.inf


def minimum_through(first: Trial, second: Trial, third: Trial) -> float:
    """The lowest t of the parabola through three trials; inf if it has none."""
    (a, fa), (b, fb), (c, fc) = first, second, third
    slope = (fb - fa) / (b - a)
    curvature = ((fc - fb) / (c - b) - slope) / (c - a)
    return (a + b - slope / curvature) / 2 if curvature > 0 else math.inf
