"""Leaps along a curved valley, where straight searches can only crawl.

A leap carries on the path that the last iterations took, lands on the valley's side, and slides
to its floor by cheap iterations that cannot go back along the path.
"""

import math
from collections import deque

import numpy as np
from scipy.linalg.blas import ddot, dnrm2

from mifflin.algorithm.arithmetic import Matrix, Vector
from mifflin.solver.descent import Descent
from mifflin.solver.layout import Layout
from mifflin.solver.measurement import updated_model
from mifflin.solver.model import Model, stiffened
from mifflin.solver.stencil import Extent
from mifflin.solver.steps import newton_step

SPAN = 3  # iterations in each of the two stretches that are compared
STRAIGHT = 0.98  # the least cosine between them
STEADY = 0.6  # the least ratio of their decreases
USUAL_SLIDES = 6  # a leap that took fewer is followed by a longer one, up to twice as long
MOST_SLIDES = 8
PATIENCE = 5.0  # sliding ends once the goal is this many of its last decreases away, either way
MOST_LEAPS = 20


class Trail:
    """The latest base points."""

    def __init__(self) -> None:
        self.points: deque[tuple[Vector, float]] = deque(maxlen=2 * SPAN + 1)

    def crawls(self, layout: Layout, x: Vector, fun: float) -> bool:
        """Add the point. Does the path hold its course, with no sign of nearing a minimum?"""
        self.points.append((x, fun))
        if len(self.points) <= 2 * SPAN or len(x) == 1:
            return False
        (first, highest), (middle, between) = self.points[0], self.points[SPAN]
        if between - fun <= STEADY * (highest - between):
            return False
        size = layout.size(x)
        earlier, later = (middle - first) / size, (x - middle) / size
        return bool(ddot(earlier, later) > STRAIGHT * dnrm2(earlier) * dnrm2(later))

    def follow(self, layout: Layout, model: Model) -> bool:
        """Leap for as long as each leap ends lower than the last. Is there a new best point?"""
        oracle, lowest = layout.oracle, layout.oracle.best()[1]
        path, (x, fun), t = [self.points[0][0]], self.points[-1], 1.0
        self.points.clear()
        for _ in range(MOST_LEAPS):
            path, size = [*path[-2:], x], layout.size(x)
            leap, tangent = extrapolated(path, t, size)
            if not 0 < (length := dnrm2(leap / size)) < math.inf:
                break
            model = model._replace(x=oracle.inside(x + leap), R=pinned(model.R, tangent, size))
            model, x, lower, slides = slide(Descent(layout, length), model, fun)
            if not lower < fun:
                break
            layout.refuse_divergence(x, lower)
            fun, t = lower, USUAL_SLIDES / max(slides, USUAL_SLIDES / 2)
        return oracle.best()[1] < lowest


def extrapolated(path: list[Vector], t: float, size: Vector) -> tuple[Vector, Vector]:
    """The move of t last chords along the parabola through the path, and the tangent there."""
    chord = path[-1] - path[-2]
    if len(path) == 2:
        return t * chord, chord
    before = path[-2] - path[-3]
    ratio = np.divide(dnrm2(before / size), dnrm2(chord / size))
    bend = (chord - before / ratio) / (1 + ratio)
    return t * chord + t * (t + 1) * bend, chord + (2 * t + 1) * bend


def pinned(R: Matrix, tangent: Vector, size: Vector) -> Matrix:
    """R, with the valley made as stiff along its length as it is across."""
    normal = tangent / size / size
    stiffness = dnrm2((R * tangent).ravel())
    return stiffened(R, normal[None] * (stiffness / (normal @ tangent)))


def slide(descent: Descent, model: Model, goal: float) -> tuple[Model, Vector, float, int]:
    """Cheap iterations from model.x, until it is plain whether they end below the goal.

    Returns the last model, the point reached, its value, and the number of iterations.
    """
    layout, oracle = descent.layout, descent.oracle
    x, fun = model.x, oracle.value(model.x)
    decrease, slides = abs(fun - goal), 0
    while slides < MOST_SLIDES and fun < math.inf and PATIENCE * decrease >= abs(fun - goal) > 0:
        stencil = layout.around(x, model, Extent.FORWARD, decrease)
        if (updated := updated_model(oracle, model, stencil, fun)) is None:
            break
        model = updated
        x, fun, *_ = descent.search(model, newton_step(oracle, model, layout.size(x)))
        decrease, slides = model.fun - fun, slides + 1
    return model, x, fun, slides
