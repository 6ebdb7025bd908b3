"""One iteration: a search from the model's point, and a new model where the search ends.

Most iterations are quasi-Newton: n evaluations for the gradient, and a BFGS update. Now and then a
Newton iteration measures the whole Hessian, with n(n + 3)/2 evaluations.
"""

import math
from functools import cache
from itertools import islice
from typing import NamedTuple

import numpy as np
from scipy.linalg.blas import dnrm2

from mifflin.algorithm.arithmetic import Vector
from mifflin.algorithm.points import Point
from mifflin.solver.descent.continuation import SPAN, follow_valley, is_in_valley
from mifflin.solver.descent.direction import FIRST_RADIUS, Step, newton_step, shortened
from mifflin.solver.descent.line_search import SearchResult
from mifflin.solver.descent.search import SHORT, search
from mifflin.solver.evaluation.problem import Problem
from mifflin.solver.model.derivatives import newton_model, quasi_newton_model, values_on
from mifflin.solver.model.noise import SIGNIFICANT
from mifflin.solver.model.placement import stencil_at
from mifflin.solver.model.quadratic import Model
from mifflin.solver.model.scales import Scales
from mifflin.solver.model.start import first_stencil
from mifflin.solver.model.stencil import Extent, Stencil

# Differences resolve a decrease that no single value could show, so one below the noise is tried.
LEAST_DECREASE = 0.25  # as a share of the noise
LEAST_T = 1e-3  # a search that ends at a shorter step shows that the model is wrong
FAST = 0.25  # convergence is fast while each decrease is at most this share of the last
EXACT = 1e-6  # a relative misfit that rounding may cause, and hardly any true third derivative


class DescentState(NamedTuple):
    """What one iteration hands to the next."""

    model: Model
    scales: Scales
    size: Vector  # the typical size of each variable at the model's point
    updates: int = 0  # the BFGS updates since the Hessian was last measured
    recent: tuple[Point, ...] = ()  # the latest iterates
    radius: float = FIRST_RADIUS  # of the trust region for the next search


def state_at(model: Model, scales: Scales) -> DescentState:
    """The state that begins with this model."""
    return DescentState(model, scales, scales.size(model.x))


def iterate(problem: Problem, state: DescentState, newton: Step) -> DescentState | None:
    """The state after one iteration, or None if the search finds no real decrease."""
    model = state.model
    extent = next_extent(problem, state, newton)
    found = search(problem, state.scales, model, newton, extent, state.radius)
    found = with_exploratory_move(problem, state.scales, found)
    stopped_at_boundary = found.left_domain and found.t > 0
    if found.t < LEAST_T and not stopped_at_boundary:
        return None
    if model.fun - found.fun <= LEAST_DECREASE * model.noise:
        return None
    return move_to(problem, state, found, extent)


def next_radius(state: DescentState, found: SearchResult) -> float:
    """The radius of the next trust region: twice the length of this move, if that is larger.

    If the search had to backtrack, the radius may also shrink to that, but by no more than half.
    """
    radius = state.radius if state.radius < math.inf else FIRST_RADIUS
    least = radius if found.t > SHORT else radius / 2
    length: float = dnrm2((found.x - state.model.x) / state.size)
    return max(2 * length, least)


def next_extent(problem: Problem, state: DescentState, newton: Step) -> Extent:
    """Whether the next iteration measures the Hessian, or only the gradient.

    A Hessian that is due is put off while the quasi-Newton iterations converge fast.
    """
    if problem.has_hessian:
        return Extent.FULL
    due = updates_between_hessians(len(problem.free), problem.batch, problem.has_gradient)
    if due == 0:
        return Extent.FULL
    if state.updates < due:
        return Extent.FORWARD
    last_decrease = state.recent[-2].fun - state.model.fun if len(state.recent) > 1 else 0
    return Extent.FORWARD if newton.predicted_decrease < FAST * last_decrease else Extent.FULL


@cache
def updates_between_hessians(n: int, batch: int, has_gradient: bool) -> int:
    """How many quasi-Newton iterations come between two measurements of the Hessian.

    Without `jac`, they take about twice as many rounds of evaluations as one Hessian. There are
    none if a batch makes the Hessian cost no more than a gradient.
    """
    if has_gradient:
        return n + 3
    hessian_rounds, gradient_rounds = math.ceil(Extent.FULL.count(n) / batch), math.ceil(n / batch)
    return 0 if hessian_rounds == gradient_rounds else 2 * hessian_rounds // gradient_rounds + 1


def with_exploratory_move(problem: Problem, scales: Scales, found: SearchResult) -> SearchResult:
    """The search's result, or a point of a stencil if that is lower (Robison 1977, step 5)."""
    if found.stencil is not None or problem.evaluator.lowest >= found.fun:
        return found
    lowest = lowest_near(problem, scales, Point(found.x, found.fun))
    return found._replace(x=lowest.x, fun=lowest.fun)


def lowest_near(problem: Problem, scales: Scales, point: Point) -> Point:
    """The lowest point so far if it is within two typical sizes of this point, and else this one.

    A distant one comes from a first step that was far too long, and is often on a plateau.
    """
    best = problem.best()
    return best if (abs(best.x - point.x) <= 2 * scales.size(point.x)).all() else point


def move_to(
    problem: Problem, state: DescentState, found: SearchResult, extent: Extent
) -> DescentState:
    """The state with a new model at the point that was found."""
    model, scales = state.model, state.scales
    point = Point(found.x, found.fun)
    recent = (*state.recent[-2 * SPAN :], point)
    size = scales.size(found.x)
    radius = next_radius(state, found)
    if is_in_valley(recent, size):
        reached = follow_valley(problem, scales, model, recent[0].x, point)
        if reached.fun < point.fun:
            return remeasure(problem, state._replace(recent=(), radius=radius), reached)
        recent = ()  # the valley led no lower, so wait for a new stretch of path
    decrease = model.fun - found.fun
    stencil = found.stencil or stencil_at(problem, scales, model, found.x, size, decrease, extent)
    if extent is Extent.FULL:
        measured = newton_model(problem, scales, stencil, found.fun)
        scales = scales.with_magnitudes_from(measured)
        return DescentState(measured, scales, size, recent=recent, radius=radius)
    updated = quasi_newton_model(problem, scales, model, stencil, found.fun)
    if updated is None:
        return remeasure(problem, state._replace(radius=radius), point)
    return DescentState(
        updated, scales, size, updates=state.updates + 1, recent=recent, radius=radius
    )


def remeasure(problem: Problem, state: DescentState, point: Point) -> DescentState:
    """The state with the Hessian measured at the point, or at a lower one nearby."""
    model, scales = state.model, state.scales
    point = lowest_near(problem, scales, point)
    size, decrease = scales.size(point.x), model.fun - point.fun
    stencil = stencil_at(problem, scales, model, point.x, size, decrease, Extent.FULL)
    measured = newton_model(problem, scales, stencil, point.fun)
    scales = scales.with_magnitudes_from(measured)
    return DescentState(measured, scales, size, recent=state.recent, radius=state.radius)


def restart(problem: Problem, scales: Scales, point: Point) -> DescentState:
    """A state at the point that uses nothing of the earlier models."""
    stencil = first_stencil(problem, point.x, scales.size(point.x))
    return state_at(newton_model(problem, scales, stencil, point.fun), scales)


def take_last_step(problem: Problem, state: DescentState, newton: Step) -> DescentState:
    """Take the Newton step without a search, unless f is then significantly higher.

    Near the minimum, differences locate it better than a comparison of values can.
    """
    model = state.model
    step = shortened(newton, FIRST_RADIUS)
    x = problem.inside(model.x + step.vector)
    if not newton.length < math.inf or (x == model.x).all():
        return state
    fun = problem.value(x)
    if fun < model.fun + 2 * SIGNIFICANT * model.noise:
        return state._replace(model=model._replace(x=x, fun=fun))
    return state


def first_iteration(problem: Problem, state: DescentState, stencil: Stencil) -> DescentState:
    """As `iterate`, for a model from a stencil without corners.

    If f is an exact parabola along the search, it is probably quadratic. Then the stencil gets its
    corners, and the next iteration ends at the minimum. They are not needed if the diagonal model
    has predicted the decrease exactly. In a case that `iterate` can handle, the state is returned
    unchanged.
    """
    model, scales = state.model, state.scales
    newton = newton_step(problem, model, state.size)
    lacks_corners = model.hessian is None and len(model.x) > 1
    if not (lacks_corners and newton.predicted_decrease > model.noise):
        return state
    found = search(problem, scales, model, newton, Extent.FORWARD)
    if found.t < LEAST_T:
        return remeasure(problem, state, Point(found.x, found.fun))
    misfit = abs(model.fun - found.fun - newton.predicted_decrease)
    model_is_wrong = misfit > EXACT * newton.predicted_decrease
    if model_is_wrong and probe_for_parabola(problem, model, found):
        whole = newton_model(problem, scales, add_corners(problem, stencil), model.fun)
        radius = math.inf if whole.negative_curvature is None else FIRST_RADIUS
        return state_at(whole, scales)._replace(radius=radius)
    found = with_exploratory_move(problem, scales, found)
    return move_to(problem, state, found, Extent.FORWARD)


def probe_for_parabola(problem: Problem, model: Model, found: SearchResult) -> bool:
    """Whether a second point of the line, evaluated if need be, is on the search's parabola."""
    move, change = found.x - model.x, found.fun - model.fun
    # Here t is a share of the move. The parabola has the model's slope at 0, and the change at 1.
    others = [(t / found.t, other) for t, other in found.trials if t != found.t]
    t, actual = others[0] if others else (0.5, problem.value(model.x + move / 2) - model.fun)
    slope = model.gradient @ move
    predicted = slope * t + (change - slope) * t * t
    return bool(abs(predicted - actual) < EXACT * max(-change, abs(actual)))


def add_corners(problem: Problem, stencil: Stencil) -> Stencil:
    """The full stencil with its values, from one whose axes have been evaluated."""
    full, known = stencil._replace(extent=Extent.FULL), values_on(problem, stencil)
    missing = Extent.FULL.count(len(full.x)) - len(known)
    corners = problem.values(islice(full.points(), len(known), None), missing)
    return full._replace(values=np.concatenate([known, corners]))
