"""Predictor–corrector continuation along a curved valley, where line searches make slow progress.

The predictor extrapolates the path of the last iterates, and so lands on the valley's side. The
corrector minimises from there, by quasi-Newton iterations that may not move along the path.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg.blas import ddot, dnrm2

from mifflin.algorithm.arithmetic import Matrix, Vector
from mifflin.algorithm.points import Point
from mifflin.solver.descent.direction import newton_step
from mifflin.solver.descent.search import search
from mifflin.solver.evaluation.problem import Problem
from mifflin.solver.model.derivatives import quasi_newton_model
from mifflin.solver.model.placement import stencil_at
from mifflin.solver.model.quadratic import Model, with_rows_added
from mifflin.solver.model.scales import Scales
from mifflin.solver.model.stencil import Extent

# These were chosen by experiment. The benchmark of departures measures what they gain together.
SPAN = 3  # the iterations in each of the two stretches of the path that are compared
LEAST_COSINE = 0.98  # between the two stretches
LEAST_DECREASE_RATIO = 0.6  # of the second stretch to the first
USUAL_CORRECTIONS = 6  # a prediction that needed fewer is followed by one up to twice as long
MOST_CORRECTIONS = 8  # beyond this, the prediction was too long
# The corrector stops once f differs from the goal by more than this many times its last decrease.
MOST_DECREASES_TO_GOAL = 5.0
MOST_PREDICTIONS = 20  # then the Hessian is measured again


class Correction(NamedTuple):
    """The corrector's last model, the point that it reached, and its number of iterations."""

    model: Model
    point: Point
    iterations: int


def is_in_valley(path: Sequence[Point], size: Vector) -> bool:
    """Whether the latest iterates keep their direction, and their decrease is not dying away."""
    if len(path) <= 2 * SPAN or len(path[0].x) == 1:
        return False
    first, middle, last = path[-2 * SPAN - 1 :: SPAN]
    if middle.fun - last.fun <= LEAST_DECREASE_RATIO * (first.fun - middle.fun):
        return False
    earlier, later = (middle.x - first.x) / size, (last.x - middle.x) / size
    return bool(ddot(earlier, later) > LEAST_COSINE * dnrm2(earlier) * dnrm2(later))


def follow_valley(
    problem: Problem, scales: Scales, model: Model, behind: Vector, point: Point
) -> Point:
    """Go on from `behind` through the point while each prediction ends lower; return the last."""
    path, t = [behind], 1.0
    for _ in range(MOST_PREDICTIONS):
        path = [*path[-2:], point.x]
        size = scales.size(point.x)
        move, tangent = predict(path, t, size)
        length = dnrm2(move / size)
        if not 0 < length < math.inf:
            break
        R = with_penalty_along(model.R, tangent, size, moves=tangent)
        predicted = model._replace(x=problem.inside(point.x + move), R=R)
        model, reached, iterations = correct(problem, scales, predicted, length, goal=point.fun)
        if not reached.fun < point.fun:
            break
        point = reached
        t = USUAL_CORRECTIONS / max(iterations, USUAL_CORRECTIONS / 2)
    return point


def predict(path: list[Vector], t: float, size: Vector) -> tuple[Vector, Vector]:
    """A move along the parabola through the path's three points, and the tangent at its end.

    t is its length, as a multiple of the path's last chord. With two points, the path is a line.
    """
    chord = path[-1] - path[-2]
    if len(path) == 2:
        return t * chord, chord
    earlier_chord = path[-2] - path[-3]
    ratio = np.divide(dnrm2(earlier_chord / size), dnrm2(chord / size))
    bend = (chord - earlier_chord / ratio) / (1 + ratio)
    return t * chord + t * (t + 1) * bend, chord + (2 * t + 1) * bend


def with_penalty_along(R: Matrix, tangent: Vector, size: Vector, moves: Vector) -> Matrix:
    """R with a quadratic penalty on motion along the tangent.

    The penalty for one whole tangent is what the model charges for `moves`, made one variable at
    a time. Those climb the valley's sides, so the penalty is as steep as they are.
    """
    normal = tangent / size / size
    weight = dnrm2((R * moves).ravel())
    return with_rows_added(R, normal[None] * (weight / (normal @ tangent)))


def correct(
    problem: Problem, scales: Scales, model: Model, length: float, goal: float
) -> Correction:
    """Quasi-Newton iterations from model.x, until it is plain whether they end below the goal."""
    point = Point(model.x, problem.value(model.x))
    decrease = abs(point.fun - goal)
    for count in range(MOST_CORRECTIONS):
        is_in_doubt = 0 < abs(point.fun - goal) <= MOST_DECREASES_TO_GOAL * decrease < math.inf
        if not is_in_doubt:
            return Correction(model, point, count)
        size = scales.size(point.x)
        stencil = stencil_at(problem, scales, model, point.x, size, decrease, Extent.FORWARD)
        updated = quasi_newton_model(problem, scales, model, stencil, point.fun)
        if updated is None:
            return Correction(model, point, count)
        model = updated
        newton = newton_step(problem, model, size)
        found = search(problem, scales, model, newton, extent=None, radius=length)
        point, decrease = Point(found.x, found.fun), model.fun - found.fun
    return Correction(model, point, MOST_CORRECTIONS)
