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

EPS = 1e-8


def settle_beta(p: Parameters, n: int) -> Parameters:
    """56: β is 10⁻⁶ for every n, and nothing checks its condition."""
    return p._replace(beta=like(p.gamma, 1e-6)) if p.beta is None else p


def exploratory_move(differences: Differences, p: Parameters) -> Point:
    """100, 113: the hunt for the best corner starts from γ, so it misses any value above that.

    With no corner found, as for n = 1, statement 136 reads a value that this iteration has not
    set. We take the axis point.
    """
    corners = tuple(corner for corner in differences.corner_points if corner.fun < p.gamma)
    return lowest(differences.axis_points + corners)


def clip(hessian: Matrix, gamma: Number) -> Matrix:
    """149–156: only the lower triangle is clipped."""
    lower = np.tri(len(hessian), dtype=bool)
    return np.where(lower, directions.clip(hessian, gamma), hessian)


def entry_bound(H: Matrix, delta: Number) -> Number:
    """361: the largest entry of both triangles, with its sign, and not the largest magnitude."""
    return max(delta, *H.flat)


def descent_candidates(model: Model) -> tuple[Direction, ...]:
    """206: y³ is dropped if it is at right angles to Δf."""
    candidates = TEXT.descent_candidates(model)
    q, pivot = directions.weakest_pivot(model.factors)
    if pivot < 0 and directions.curvature_direction(model, q) @ model.gradient == 0:
        return tuple(y for y in candidates if y.name != "y3")
    return candidates


def score(model: Model, y: Vector) -> Number:
    """221: the ½ is on the linear term."""
    return y @ model.gradient / 2 + y @ reconstruct(model.factors) @ y


def search(f: Objective, state: State, model: Model, d: Vector, rho: Number) -> Point | None:
    """244–248, 407–438: the vertex of the parabola through t = 0, ½ and 1. ρ plays no part."""
    base = state.base
    require_finite("a trial point", base.x + d)
    half, whole = f(base.x + d / 2), f(base.x + d)
    secant = 2 * (half - base.fun)
    curvature = 2 * (whole - base.fun - secant)
    slope = secant - curvature / 2
    if curvature <= 0 or slope >= 0:
        return None  # and both values are thrown away, however low
    x = base.x + d * (-slope / (2 * curvature))
    require_finite("the search point", x)
    return Point(x, f(x), Move.SEARCH)


def judge_decrease(change: Number, gradient: Vector, s: Number, p: Parameters) -> Decrease:
    """258, 260: the minus signs are inside the squares, so both thresholds are positive."""
    if change > (-p.alpha * p.beta * s) * (-p.alpha * p.beta * s):
        return Decrease.INSUFFICIENT
    if change <= (-p.beta * gradient) @ (-p.beta * gradient):
        return Decrease.LARGE
    return Decrease.MODEST


def reduced_step(s: Number, move: Vector) -> Number:
    """61, 262: r is three quarters of s. The text allows that."""
    return 3 * s / 4


def record_sequence_point(state: State) -> SequencePoint | None:
    """270–274: x is recorded only if every one of its coordinates has changed."""
    if any(state.base.x == state.sequence.x):
        return None
    return SequencePoint(state.sequence.k + 1, state.base.x, state.base.fun, state.step)


def last_decrease(iteration: Iteration, p: Parameters) -> Number:
    """285: measured from TEMP, which holds f(x) only if step 6 ran (256).

    After the jump from step 4 to step 7, TEMP still holds the best corner value (114) or γ (100).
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
