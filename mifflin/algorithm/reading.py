"""A reading of the method: the function that it uses at each place where readings may differ."""

from collections.abc import Callable
from dataclasses import dataclass, field

from mifflin.algorithm import cholesky, differences, directions, moves, search, termination
from mifflin.algorithm.arithmetic import Matrix, Number, Objective, Vector
from mifflin.algorithm.differences import Differences
from mifflin.algorithm.directions import Direction, Model
from mifflin.algorithm.moves import Decrease
from mifflin.algorithm.parameters import Parameters, settle_beta
from mifflin.algorithm.points import Point, SequencePoint, State
from mifflin.algorithm.record import Iteration
from mifflin.algorithm.termination import Limits


@dataclass(frozen=True)
class Reading:
    """The defaults are Chapter II as written; another reading replaces some of them."""

    settle_beta: Callable[[Parameters, int], Parameters] = settle_beta
    take_differences: Callable[[Objective, Point, Number], Differences] = (
        differences.take_differences
    )
    exploratory_move: Callable[[Differences, Parameters], Point] = differences.exploratory_move
    clip: Callable[[Matrix, Number], Matrix] = directions.clip
    entry_bound: Callable[[Matrix, Number], Number] = cholesky.entry_bound
    descent_candidates: Callable[[Model], tuple[Direction, ...]] = directions.descent_candidates
    score: Callable[[Model, Vector], Number] = directions.predicted_change
    search: Callable[[Objective, State, Model, Vector, Number], Point | None] = search.search
    judge_decrease: Callable[[Number, Vector, Number, Parameters], Decrease] = moves.judge_decrease
    reduced_step: Callable[[Number, Vector], Number] = moves.reduced_step
    record_sequence_point: Callable[[State], SequencePoint | None] = moves.record_sequence_point
    last_decrease: Callable[[Iteration, Parameters], Number] = termination.last_decrease
    limits: Limits = field(default_factory=Limits)


TEXT = Reading()
