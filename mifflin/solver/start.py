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
    x = oracle.start
    if not len(x):
        fixed = Finished(Status.CONVERGED, "The bounds fix every variable.")
        raise fixed if oracle.value(x) < math.inf else Finished(Status.NO_FINITE_VALUE)
    layout = Layout(oracle, first_sizes(oracle))
    fun, stencil = first_values(layout, x)
    if fun == math.inf:
        look_for_finite_value(layout, x)
        model = fresh_model(layout)
    else:
        layout, stencil = with_smaller_guesses(layout, stencil, fun)
        model = measured_model(layout, stencil, fun)
    layout.noise.note_range(model, FIRST_STEP * layout.typical)
    return layout, model


def first_sizes(oracle: Oracle) -> Vector:
    """The typical size of each variable: what `step` implies, or else a guess from x0."""
    if oracle.settings.step is not None:
        return oracle.settings.step[oracle.free] / FIRST_STEP
    return np.where(abs(oracle.start) < AS_GOOD_AS_ZERO, 1.0, abs(oracle.start))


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


def with_smaller_guesses(layout: Layout, stencil: Stencil, fun: float) -> tuple[Layout, Stencil]:
    """Reduce the guessed size of each variable along which f dwarfs f(x0) on both sides."""
    oracle, x = layout.oracle, stencil.x
    if stencil.values is None or fun == 0 or oracle.settings.step is not None:
        return layout, stencil
    values = stencil.values
    for _ in range(MOST_GUESSES):
        rises = values[: 2 * len(x)].reshape(2, -1).min(axis=0) - fun
        too_large = (rises > FAR_TOO_HIGH * abs(fun)) & (layout.typical > SMALLEST * abs(x))
        if not too_large.any():
            break
        # The others change a little too, so that no point is evaluated twice.
        layout = Layout(oracle, layout.typical * np.where(too_large, 0.01, 0.9))
        stencil = first_stencil(layout, x)
        values = values_on(oracle, stencil)
    return layout, stencil._replace(values=values)


def look_for_finite_value(layout: Layout, x: Vector) -> None:
    """Where f(x0) has no value, try ever farther along each axis and along all at once."""
    oracle = layout.oracle
    moves = np.diag(layout.typical)
    moves = np.vstack([moves, layout.typical]) if len(x) > 1 else moves
    for distance in RESCUE_DISTANCES:
        if oracle.evaluator.best is None:
            points = oracle.inside(x + distance * np.vstack([moves, -moves]))
            oracle.values(points, len(points))
