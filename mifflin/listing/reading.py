"""A reading of the method: the function that it uses at each place where readings may differ.

Appendix A departs from Chapter II in parts of steps, such as the score of a direction in step 4.
So a reading names parts. Those of the text are taken from the ten step functions.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

from mifflin.algorithm import cholesky, directions, moves, termination
from mifflin.algorithm.arithmetic import Matrix, Number, Objective, Vector
from mifflin.algorithm.differences import (
    Differences,
    estimate_gradient,
    estimate_hessian,
    join_differences,
)
from mifflin.algorithm.directions import Direction, Model
from mifflin.algorithm.moves import Decrease
from mifflin.algorithm.parameters import Parameters, settle_beta
from mifflin.algorithm.points import Point, SequencePoint, State, lowest
from mifflin.algorithm.record import Iteration
from mifflin.algorithm.search import line_search
from mifflin.algorithm.termination import Limits


def take_differences(f: Objective, base: Point, s: Number) -> Differences:
    """Steps 1 and 2, without their choice of a move point."""
    first = estimate_gradient(f, base, s)
    return join_differences(first, estimate_hessian(f, base, s, first))


def exploratory_move(differences: Differences, p: Parameters) -> Point:
    """The move point that step 2 would choose."""
    return lowest(differences.axis_points + differences.corner_points)


def descent_candidates(model: Model) -> tuple[Direction, ...]:
    """The candidates of step 4 when it descends, as it does with a step of 0."""
    q, _ = directions.weakest_pivot(model.factors)
    return directions.choose_direction(model, q, s=0, alpha=1).candidates


def search(f: Objective, state: State, model: Model, d: Vector, rho: Number) -> Point | None:
    """The search point of step 5, if it finds one."""
    search_point, _ = line_search(f, state.base, state.step, model, d, state.base, rho)
    return search_point


def record_sequence_point(state: State) -> SequencePoint | None:
    """Step 8, which in the text always records a point."""
    return moves.record_sequence_point(state.base, state.step, state.sequence)


def last_decrease(iteration: Iteration, p: Parameters) -> Number:
    """The decrease that the termination criterion tests."""
    return termination.last_decrease(iteration)


@dataclass(frozen=True)
class Reading:
    """The defaults are Chapter II as written; another reading replaces some of them."""

    settle_beta: Callable[[Parameters, int], Parameters] = settle_beta
    take_differences: Callable[[Objective, Point, Number], Differences] = take_differences
    exploratory_move: Callable[[Differences, Parameters], Point] = exploratory_move
    clip: Callable[[Matrix, Number], Matrix] = directions.clip
    entry_bound: Callable[[Matrix, Number], Number] = cholesky.entry_bound
    descent_candidates: Callable[[Model], tuple[Direction, ...]] = descent_candidates
    score: Callable[[Model, Vector], Number] = directions.predicted_change
    search: Callable[[Objective, State, Model, Vector, Number], Point | None] = search
    judge_decrease: Callable[[Number, Vector, Number, Parameters], Decrease] = moves.judge_decrease
    reduced_step: Callable[[Number, Vector], Number] = moves.reduced_step
    record_sequence_point: Callable[[State], SequencePoint | None] = record_sequence_point
    last_decrease: Callable[[Iteration, Parameters], Number] = last_decrease
    limits: Limits = field(default_factory=Limits)


TEXT = Reading()
