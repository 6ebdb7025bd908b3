"""Appendix A: the program's version of each step in which it departs from Chapter II."""

import numpy as np

from mifflin.algorithm import directions
from mifflin.algorithm.arithmetic import Matrix, Number, Objective, Vector, like
from mifflin.algorithm.cholesky import reconstruct
from mifflin.algorithm.differences import Differences
from mifflin.algorithm.directions import Branch, Direction, Model
from mifflin.algorithm.moves import Decrease
from mifflin.algorithm.overflow import require_finite
from mifflin.algorithm.parameters import Parameters
from mifflin.algorithm.points import Move, Point, SequencePoint, State, lowest
from mifflin.algorithm.record import Iteration
from mifflin.algorithm.termination import Limits
from mifflin.listing.reading import TEXT, Reading

EPS = 1e-8  # the program's tolerance, for both the step and the decrease


def settle_beta(p: Parameters, n: int) -> Parameters:
    """Statement 56: β is 10⁻⁶ for every n. The program never checks that β² < ρ/(2n²γ)."""
    return p._replace(beta=like(p.gamma, 1e-6)) if p.beta is None else p


def exploratory_move(differences: Differences, p: Parameters) -> Point:
    """Statements 100 and 113: a corner point is considered only if its value is below γ.

    The program looks for the lowest corner with γ as the best value so far. If it finds none, as
    for n = 1, statement 136 reads a variable that this iteration has not set. In that case we take
    the best axis point.
    """
    corners = tuple(corner for corner in differences.corner_points if corner.fun < p.gamma)
    return lowest(differences.axis_points + corners)


def clip(hessian: Matrix, gamma: Number) -> Matrix:
    """Statements 149–156: only the lower triangle is clipped."""
    lower = np.tri(len(hessian), dtype=bool)
    return np.where(lower, directions.clip(hessian, gamma), hessian)


def entry_bound(H: Matrix, delta: Number) -> Number:
    """Statement 361: the largest signed entry of H, where the text has the largest magnitude."""
    return max(delta, *H.flat)


def descent_candidates(model: Model) -> tuple[Direction, ...]:
    """Statement 206: y³ is left out if it is orthogonal to Δf."""
    candidates = TEXT.descent_candidates(model)
    q, pivot = directions.weakest_pivot(model.factors)
    if pivot < 0 and directions.curvature_direction(model, q) @ model.gradient == 0:
        return tuple(y for y in candidates if y.name != "y3")
    return candidates


def score(model: Model, y: Vector) -> Number:
    """Statement 221: the factor ½ is on the linear term, and not on the quadratic term."""
    return y @ model.gradient / 2 + y @ reconstruct(model.factors) @ y


def search(f: Objective, state: State, model: Model, d: Vector, rho: Number) -> Point | None:
    """Statements 244–248 and 407–438: go to the minimum of the parabola that interpolates
    f(x + td) at t = 0, ½ and 1. There is no test of sufficient decrease, so ρ is not used."""
    base = state.base
    require_finite("a trial point", base.x + d)
    at_half_step = f(base.x + d / 2)
    at_full_step = f(base.x + d)
    # The parabola is f(x) + slope·t + curvature·t².
    secant = 2 * (at_half_step - base.fun)
    curvature = 2 * (at_full_step - base.fun - secant)
    slope = secant - curvature / 2
    if curvature <= 0 or slope >= 0:
        return None  # the two trial points are discarded, even if f is lower there
    x = base.x + d * (-slope / (2 * curvature))
    require_finite("the search point", x)
    return Point(x, f(x), Move.SEARCH)


def judge_decrease(change: Number, gradient: Vector, s: Number, p: Parameters) -> Decrease:
    """Statements 258 and 260: each minus sign is inside a square, so each threshold is positive."""
    if change > (-p.alpha * p.beta * s) * (-p.alpha * p.beta * s):
        return Decrease.INSUFFICIENT
    if change <= (-p.beta * gradient) @ (-p.beta * gradient):
        return Decrease.LARGE
    return Decrease.MODEST


def reduced_step(s: Number, move: Vector) -> Number:
    """Statements 61 and 262: r is three quarters of s. The text allows that."""
    return 3 * s / 4


def record_sequence_point(state: State) -> SequencePoint | None:
    """Statements 270–274: x is recorded only if every one of its coordinates has changed."""
    if any(state.base.x == state.sequence.x):
        return None
    return SequencePoint(state.sequence.k + 1, state.base.x, state.base.fun, state.step)


def last_decrease(iteration: Iteration, p: Parameters) -> Number:
    """Statement 285: the decrease is measured from the variable TEMP, which need not be f(x).

    TEMP is set to f(x) only in step 6 (statement 256). After a jump from step 4 to step 7, it still
    holds the value at the best corner (statement 114), or γ (statement 100).
    """
    if iteration.branch is Branch.REFINE:
        corners = iteration.differences.corner_points
        return min([p.gamma, *(corner.fun for corner in corners)]) - iteration.fun
    return iteration.before.base.fun - iteration.fun


APPENDIX_A = Reading(
    settle_beta=settle_beta,
    exploratory_move=exploratory_move,
    clip=clip,
    entry_bound=entry_bound,
    descent_candidates=descent_candidates,
    score=score,
    search=search,
    judge_decrease=judge_decrease,
    reduced_step=reduced_step,
    record_sequence_point=record_sequence_point,
    last_decrease=last_decrease,
    limits=Limits(step_tol=EPS, fun_tol=EPS),
)
