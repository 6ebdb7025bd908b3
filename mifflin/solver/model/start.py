"""The first model, and the first difference step of each variable.

Unless the caller gives `step`, the first guess is a tenth of |x0|. It is only a guess: a date or a
map coordinate is large because of its origin, and may matter in its last digits. So the guess is
corrected from the values of f, by `first_steps`.
"""

import math
from itertools import chain

import numpy as np

from mifflin.algorithm.arithmetic import Vector
from mifflin.solver.evaluation.problem import Problem
from mifflin.solver.model.derivatives import newton_model, values_on
from mifflin.solver.model.first_steps import FIRST_STEP, lengthen_steps, shorten_steps
from mifflin.solver.model.placement import on_axes
from mifflin.solver.model.quadratic import Model
from mifflin.solver.model.scales import Scales
from mifflin.solver.model.stencil import Extent, Stencil
from mifflin.solver.status import Finished, Status

AS_GOOD_AS_ZERO = 1e-100  # the curvature at such a scale would overflow
SEARCH_DISTANCES = (0.25, 2.5, 25.0)  # in sizes: nearby, past zero, and far off


def first_model(problem: Problem) -> tuple[Scales, Stencil, Model]:
    """The scales that suit x0, the first stencil, and the model from it."""
    x, size = problem.start, guessed_sizes(problem)
    if not len(x):
        is_finite = problem.value(x) < math.inf
        fixed = Finished(Status.CONVERGED, "The bounds fix every variable.")
        raise fixed if is_finite else Finished(Status.NO_FINITE_VALUE)
    fun, stencil = first_values(problem, first_stencil(problem, x, size))
    if fun == math.inf:
        search_for_finite_value(problem, x, size)
        x, fun = problem.best().x, problem.best().fun
        stencil = first_stencil(problem, x, size)
        stencil = stencil._replace(values=values_on(problem, stencil))
    if problem.settings.step is None:
        size, stencil = lengthen_steps(problem, size, stencil, fun)
        factors, stencil = shorten_steps(problem, stencil, fun)
        size = size * factors
    scales = Scales(start=x, first_size=size, least_magnitude=np.minimum(size, 1))
    model = newton_model(problem, scales, stencil, fun)
    steps = FIRST_STEP * size
    rise = abs(model.gradient) @ steps + ((model.R * steps) ** 2).sum()
    return scales._replace(highest_fun=fun + float(rise)), stencil, model


def guessed_sizes(problem: Problem) -> Vector:
    """The size of each variable: what `step` implies, or else |x0|, with 1 in place of 0.

    A guess is reduced if its step would be wider than the bounds.
    """
    if problem.settings.step is not None:
        return problem.settings.step[problem.free] / FIRST_STEP
    size = np.where(abs(problem.start) < AS_GOOD_AS_ZERO, 1.0, abs(problem.start))
    within_box: Vector = np.minimum(size, (problem.upper - problem.lower) / FIRST_STEP)
    return within_box


def first_stencil(problem: Problem, x: Vector, size: Vector) -> Stencil:
    """Far from the minimum the corners are not worth their cost, unless a batch has room."""
    has_room = Extent.FULL.count(len(x)) < problem.batch
    return on_axes(problem, x, FIRST_STEP * size, Extent.FULL if has_room else Extent.CENTRAL)


def first_values(problem: Problem, stencil: Stencil) -> tuple[float, Stencil]:
    """f(x0), and the stencil with its values from the same round."""
    x = stencil.x
    values = problem.values(chain([x], stencil.points()), 1 + stencil.extent.count(len(x)))
    return float(values[0]), stencil._replace(values=values[1:])


def search_for_finite_value(problem: Problem, x: Vector, size: Vector) -> None:
    """Where f(x0) has no value, try ever farther along each axis and along all at once."""
    moves = np.vstack([np.diag(size), size]) if len(x) > 1 else np.diag(size)
    for distance in SEARCH_DISTANCES:
        if problem.evaluator.best is None:
            points = problem.inside(x + distance * np.vstack([moves, -moves]))
            problem.values(points, len(points))
