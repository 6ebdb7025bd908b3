"""Correct the first difference steps where |x0| is a bad guide to the features of f.

A step may be far too long, as for a date. It shows that by what f does at its ends: f does not
change like a straight line, and changes more than it falls along any other axis. The step is then
cut tenfold at a time, until the parabola through one step's values predicts those of the next.
A step may also be far too short, if a tiny x0 was meant as zero.
"""

from typing import NamedTuple

import numpy as np

from mifflin.algorithm.arithmetic import Matrix, Vector
from mifflin.solver.evaluation.problem import Problem
from mifflin.solver.model.derivatives import VALUES_IN_A_DIFFERENCE, values_on
from mifflin.solver.model.placement import FULL_MARGIN, on_axes
from mifflin.solver.model.quadratic import EPSILON
from mifflin.solver.model.stencil import Extent, Stencil

FIRST_STEP = 0.1  # as a share of the variable's size, as in two of the thesis's three runs
MAY_MEAN_ZERO = 1e-9  # a start this small is often chosen only to avoid dividing by zero
REDUCTION = 0.1
MOST_REDUCTIONS = 20
SHORTEST_STEP = 1e-12  # relative to |x0|
# These were chosen by experiment.
# The first two are changes in f over a step, as multiples of `Ends.decrease`.
SUSPECT_CHANGE = 10.0  # beyond this, the step is checked
MOST_CHANGE = 1e4  # beyond this, it is too long even on an exact parabola
MOST_MISFIT = 0.5  # of the parabola, relative to the change that it predicts
FAR_LESS = 1e-3  # a shorter step reduces the change in f so much only for a power above 3


class Ends(NamedTuple):
    """f at the two ends of a step along each axis, and what follows from that."""

    values: Matrix  # forward in the first row, and backward in the second
    first: Vector  # the first difference
    second: Vector  # the second difference
    change: Vector  # the larger of the two changes in f, in magnitude

    def is_linear(self) -> Vector:
        """The mask of the axes on which f changes nearly like a straight line."""
        return abs(self.second) < abs(self.first)

    def decrease(self) -> float:
        """The largest decrease in f on those axes."""
        return float(abs(self.first[self.is_linear()]).max(initial=0))


def ends_from(stencil: Stencil, fun: float, values: Matrix) -> Ends:
    """The ends of the stencil's steps, from f at its forward and backward points."""
    first, H = stencil.differences(fun, values.ravel())
    return Ends(values, first, H.diagonal(), change=abs(values - fun).max(axis=0))


def axis_ends(problem: Problem, stencil: Stencil, fun: float) -> Ends:
    """The ends of the stencil's steps, from the stencil's own values."""
    n = len(stencil.x)
    return ends_from(stencil, fun, values_on(problem, stencil)[: 2 * n].reshape(2, n))


def lengthen_steps(
    problem: Problem, size: Vector, stencil: Stencil, fun: float
) -> tuple[Vector, Stencil]:
    """The sizes with 1 for each tiny variable that stands for zero, and the stencil for them.

    A variable stands for zero if f shows no curvature over its tiny step, or if the step for the
    size 1 is a good one.
    """
    is_tiny = size <= MAY_MEAN_ZERO
    if not is_tiny.any():
        return size, stencil
    short = axis_ends(problem, stencil, fun)
    larger = on_axes(problem, stencil.x, FIRST_STEP * np.where(is_tiny, 1, size), Extent.CENTRAL)
    with problem.checking():
        long = ends_from(larger, fun, evaluate_axes(problem, larger, is_tiny, short))
        tenth = larger.scaled(np.full(len(size), REDUCTION))
        medium = ends_from(tenth, fun, evaluate_axes(problem, tenth, is_tiny, short))
    is_good = predicts(long, medium) & (long.change < MOST_CHANGE * short.change.max())
    rounding = VALUES_IN_A_DIFFERENCE * EPSILON * (abs(fun) + abs(short.values[0]))
    has_no_curvature = abs(short.second) <= rounding
    means_zero = is_tiny & (long.change < np.inf) & (has_no_curvature | is_good)
    if not means_zero.any():
        return size, stencil
    size, values = np.where(means_zero, 1, size), np.where(means_zero, long.values, short.values)
    stencil = on_axes(problem, stencil.x, FIRST_STEP * size, Extent.CENTRAL)
    return size, stencil._replace(values=values.ravel())


def shorten_steps(problem: Problem, stencil: Stencil, fun: float) -> tuple[Vector, Stencil]:
    """The factor for each step of a stencil on the axes, and the stencil with those steps."""
    ends = axis_ends(problem, stencil, fun)
    suspects = ~ends.is_linear() & (ends.change > SUSPECT_CHANGE * ends.decrease())
    if not suspects.any():
        return np.ones(len(suspects)), stencil
    central = stencil._replace(extent=Extent.CENTRAL)
    factors, values = find_good_steps(problem, central, fun, ends, suspects)
    if factors.min() >= REDUCTION:  # the descent copes with a step that is only ten times too long
        return np.ones(len(suspects)), stencil
    # Evidently |x0| is no guide, so the other steps may have looked linear only by chance.
    other_factors, other_values = find_good_steps(problem, central, fun, ends, ~suspects)
    factors, values = factors * other_factors, np.where(suspects, values, other_values)
    return factors, central.scaled(factors)._replace(values=values.ravel())


def find_good_steps(
    problem: Problem, stencil: Stencil, fun: float, ends: Ends, axes: Vector
) -> tuple[Vector, Matrix]:
    """The factor for each of the masked steps, and the values at the ends of the new steps.

    A step for which no shorter one proves good, as in noise, is left as it is.
    """
    n, pending = len(axes), axes.copy()
    factors, values = np.ones(n), ends.values.copy()
    decrease, least_change = ends.decrease(), FULL_MARGIN * EPSILON * abs(fun)
    for factor in REDUCTION ** np.arange(MOST_REDUCTIONS):
        next_stencil = stencil.scaled(np.full(n, REDUCTION * factor))
        pending &= abs(next_stencil.moves.diagonal()) > SHORTEST_STEP * abs(stencil.x)
        pending &= ends.change > least_change
        if not pending.any():
            break
        shorter = ends_from(stencil, fun, evaluate_axes(problem, next_stencil, pending, ends))
        decrease = max(decrease, shorter.decrease())
        is_moderate = ends.change < MOST_CHANGE * decrease
        # On the parabola, f can fall by first²/(2·second).
        is_at_minimum = ends.first**2 / 2 <= abs(ends.second) * least_change
        is_good = predicts(ends, shorter) & (is_moderate | is_at_minimum)
        # At a minimum like that of x⁴, no parabola ever fits.
        is_good |= is_moderate & (shorter.change < FAR_LESS * ends.change)
        factors[pending & is_good] = factor
        values[:, pending & is_good] = ends.values[:, pending & is_good]
        pending &= ~is_good
        ends = shorter
    return factors, values


def evaluate_axes(problem: Problem, stencil: Stencil, axes: Vector, earlier: Ends) -> Matrix:
    """f at the stencil's points on the masked axes, with the earlier values on the others."""
    points = np.array(list(stencil.points()))[np.tile(axes, 2)]
    values = earlier.values.copy()
    values[:, axes] = problem.values(points, len(points)).reshape(2, -1)
    return values


def predicts(ends: Ends, shorter: Ends) -> Vector:
    """The mask of the axes on which the step's parabola fits the values of the shorter step."""
    first, second = REDUCTION * ends.first, REDUCTION**2 * ends.second
    misfit = abs(shorter.first - first) + abs(shorter.second - second)
    fits: Vector = misfit < MOST_MISFIT * (abs(first) + abs(second))
    return fits
