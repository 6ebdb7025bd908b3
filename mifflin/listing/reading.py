"""A *reading* is one version of Mifflin's method: the text's, the program's, or a mixture.

Appendix A departs from Chapter II only in parts of steps, such as the score of a direction in
step 4. A `Reading` has a field for each such part, which holds the function that carries it out.
The functions in this module are the text's parts. Each one calls the text's step functions.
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
    """The candidates y¹, y² and y³ of step 4. Passing s = 0 makes its test αs ≤ ‖Δf‖ succeed."""
    q, _ = directions.weakest_pivot(model.factors)
    return directions.choose_direction(model, q, s=0, alpha=1).candidates


def search(f: Objective, state: State, model: Model, d: Vector, rho: Number) -> Point | None:
    """The search point of step 5, if it finds one."""
    search_point, _ = line_search(
        f, base=state.base, s=state.step, model=model, d=d, move_point=state.base, rho=rho
    )
    return search_point


def record_sequence_point(state: State) -> SequencePoint | None:
    """Step 8, which in the text always records a point."""
    return moves.record_sequence_point(state.base, state.step, state.sequence)


def last_decrease(iteration: Iteration, p: Parameters) -> Number:
    """The decrease that the termination criterion tests."""
    return termination.last_decrease(iteration)


@dataclass(frozen=True)
class Reading:
    """A function for each part of a step in which readings may differ. The defaults are the
    method as Chapter II states it. `limits` has the default termination criteria."""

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
