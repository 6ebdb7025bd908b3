"""What one iteration of Mifflin's method did."""

from enum import StrEnum
from typing import NamedTuple

from mifflin.algorithm.arithmetic import Number, Vector
from mifflin.algorithm.cholesky import Factors
from mifflin.algorithm.differences import Differences
from mifflin.algorithm.directions import Branch, Direction
from mifflin.algorithm.moves import Decrease
from mifflin.algorithm.points import Move, Point, SequencePoint, State


class Stop(StrEnum):
    """Why a run ended."""

    CONVERGED = "the step and the decrease are both below their limits"
    EVALUATIONS = "the limit on evaluations was exceeded"
    ITERATIONS = "the limit on iterations was reached"
    UNDERFLOW = "the square of the step underflows"
    STEP_LOST = "the step no longer changes x"


class Iteration(NamedTuple):
    """One pass through steps 1 to 9."""

    number: int  #: Counted from 1.
    x: Vector  #: The new base point.
    fun: Number  #: Its value.
    step: Number  #: The new step.
    nfev: int  #: Evaluations since the start of the run.
    before: State  #: The base point, step and latest sequence point before step 1.
    differences: Differences  #: Steps 1 and 2.
    explored: Point  #: The best exploratory move.
    factors: Factors  #: Step 3.
    branch: Branch  #: The case of step 4.
    candidates: tuple[Direction, ...]  #: The directions that step 4 compared.
    direction: Direction | None  #: The one that it chose.
    searched: Point | None  #: The search point, if step 5 found one.
    decrease: Decrease | None  #: The case of step 6, if step 6 was reached.
    move: Move  #: The kind of move that was made.
    sequence_point: SequencePoint | None  #: What step 8 recorded, if anything.
    stop: Stop | None = None  #: Set on the last iteration of a run.
