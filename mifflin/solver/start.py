"""Step 0: the size of each variable, and a first model from a stencil on the axes."""

import math
from itertools import chain

import numpy as np

from mifflin.algorithm.arithmetic import Vector
from mifflin.solver.layout import Layout
from mifflin.solver.measurement import measured_model, values_on
from mifflin.solver.model import Model
from mifflin.solver.oracle import Oracle
from mifflin.solver.status import Finished, Status
from mifflin.solver.stencil import Extent, Stencil

FIRST_STEP = 0.1  # as a share of the variable's size
AS_GOOD_AS_ZERO = 1e-100  # the curvature at such a scale would overflow
FAR_TOO_HIGH = 1e4  # a rise of this many times f, both ways, shows a guessed size to be too large
MOST_GUESSES = 10
SMALLEST = 1e-9  # relative to x0: no guess goes far below this
RESCUE_DISTANCES = (0.25, 2.5, 25.0)  # relative to the size of x


def first_model(oracle: Oracle) -> tuple[Layout, Model]:
    """The layout that suits x0 and `step`, and the model at x0."""
    x, step = oracle.start, oracle.settings.step
    if not len(x):
        oracle.value(x)
        oracle.best()
        raise Finished(Status.CONVERGED, "The bounds fix every variable.")
    typical = (
        np.where(abs(x) < AS_GOOD_AS_ZERO, 1.0, abs(x))
        if step is None
        else step[oracle.free] / FIRST_STEP
    )
    layout = Layout(oracle, typical)
    fun, stencil = first_values(layout, x)
    if fun == math.inf:
        look_for_finite_value(layout, x)
        model = fresh_model(layout)
    else:
        for _ in range(MOST_GUESSES):
            too_large = rises_too_far(stencil, fun) & (layout.typical > SMALLEST * abs(x))
            if step is not None or not too_large.any():
                break
            layout = Layout(oracle, layout.typical * np.where(too_large, 0.01, 1))
            stencil = first_stencil(layout, x)
            stencil = stencil._replace(values=values_on(oracle, stencil))
        model = measured_model(layout, stencil, fun)
    layout.noise.note_range(model, FIRST_STEP * layout.typical)
    return layout, model


def fresh_model(layout: Layout) -> Model:
    """A model at the best point that owes nothing to earlier ones."""
    x, fun = layout.oracle.best()
    layout.refuse_divergence(x, fun)
    layout.enlarge_to(x)
    return measured_model(layout, first_stencil(layout, x), fun)


def first_stencil(layout: Layout, x: Vector) -> Stencil:
    """Far from the minimum the corners are not worth their cost, unless a batch has room."""
    has_room = Extent.FULL.count(len(x)) < layout.oracle.batch
    return layout.on_axes(
        x, FIRST_STEP * layout.typical, Extent.FULL if has_room else Extent.CENTRAL
    )


def first_values(layout: Layout, x: Vector) -> tuple[float, Stencil]:
    """f(x0), and the first stencil with its values from the same round if they will be needed."""
    oracle, stencil = layout.oracle, first_stencil(layout, x)
    if oracle.has_gradient:
        return oracle.value(x), stencil
    values = oracle.values(chain([x], stencil.points()), 1 + stencil.extent.count(len(x)))
    return float(values[0]), stencil._replace(values=values[1:])


def rises_too_far(stencil: Stencil, fun: float) -> Vector:
    """The mask of the axes along which f dwarfs its value at x, on both sides."""
    n = len(stencil.x)
    if stencil.values is None or fun == 0:
        return np.zeros(n, dtype=bool)
    rises: Vector = stencil.values[: 2 * n].reshape(2, n).min(axis=0) - fun
    return rises > FAR_TOO_HIGH * abs(fun)


def look_for_finite_value(layout: Layout, x: Vector) -> None:
    """Where f(x0) has no value, try ever farther along each axis and along all at once."""
    oracle = layout.oracle
    moves = np.diag(layout.typical)
    moves = np.vstack([moves, layout.typical]) if len(x) > 1 else moves
    for distance in RESCUE_DISTANCES:
        if oracle.evaluator.best is None:
            points = oracle.inside(x + distance * np.vstack([moves, -moves]))
            oracle.values(points, len(points))
