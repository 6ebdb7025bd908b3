"""The two evaluators: a direct one with no overhead, and one that works in rounds."""

import math
from collections.abc import Iterable
from itertools import islice

from mifflin.algorithm.arithmetic import Vector
from mifflin.solver.evaluation.failure import Failure
from mifflin.solver.evaluation.log import Log
from mifflin.solver.evaluation.objective import (
    Objective,
    Outcome,
    Round,
    ValueAndGradient,
    as_scalar,
)
from mifflin.solver.evaluation.recognition import could_have_logged
from mifflin.solver.evaluation.workers import Dispatch

# The most points held at once. A stencil has n²/2 points of n numbers, too much for a large n.
POINTS_AT_ONCE = 2048


class Evaluator:
    """Calls the objective in this process.

    `best` is the (x, value) with the lowest finite value so far, and `lowest` is that value.
    """

    def __init__(self, objective: Objective) -> None:
        self.best: tuple[Vector, float] | None = None
        self.lowest = math.inf
        self._objective = objective
        self._fun = objective.fun
        self._args = objective.args

    def one(self, x: Vector) -> float:
        """The value at x."""
        value = self._fun(x.copy(), *self._args) if self._args else self._fun(x.copy())
        number = float(value) if isinstance(value, float) else as_scalar(value)
        if number < self.lowest and number != -math.inf:
            self.best, self.lowest = (x.copy(), number), number
        return number

    def many(self, points: Iterable[Vector]) -> list[float]:
        """The values at points that do not depend on each other, in their order."""
        # Not a loop over `one`: for a cheap objective, its call is much of the solver's own time.
        fun, args, values = self._fun, self._args, []
        for x in points:
            value = fun(x.copy(), *args) if args else fun(x.copy())
            number = float(value) if isinstance(value, float) else as_scalar(value)
            if number < self.lowest and number != -math.inf:
                self.best, self.lowest = (x.copy(), number), number
            values.append(number)
        return values

    def probe(self, points: Iterable[Vector]) -> list[float]:
        """As `many`, but a point at which the objective raises an Exception has the value NaN."""
        values = []
        for x in points:
            try:
                values.append(self.one(x))
            except Exception:
                values.append(math.nan)
        return values

    def reset_best(self, x: Vector, value: float) -> None:
        """Make this the best point, in place of a lower value that proved to be noise."""
        self.best, self.lowest = (x.copy(), value), value
        if isinstance(self._fun, ValueAndGradient):
            self._fun.forget_lowest(value)

    def _consider(self, x: Vector, value: float) -> None:
        if -math.inf < value < self.lowest:
            self.best, self.lowest = (x.copy(), float(value)), value


class RoundEvaluator(Evaluator):
    """Takes values from the log while it has them, and dispatches the other points together."""

    def __init__(self, objective: Objective, dispatch: Dispatch, log: Log | None = None) -> None:
        super().__init__(objective)
        self._dispatch = dispatch
        self._log = log
        self._log_is_checked = False

    def one(self, x: Vector) -> float:
        return self._round([x.copy()], tolerant=False)[0]

    def many(self, points: Iterable[Vector]) -> list[float]:
        return self._rounds(points, tolerant=False)

    def probe(self, points: Iterable[Vector]) -> list[float]:
        return self._rounds(points, tolerant=True)

    def _rounds(self, points: Iterable[Vector], tolerant: bool) -> list[float]:
        copies = (x.copy() for x in points)  # the caller may fill one array again and again
        values: list[float] = []
        while chunk := list(islice(copies, POINTS_AT_ONCE)):
            values += self._round(chunk, tolerant)
        return values

    def _round(self, points: list[Vector], tolerant: bool) -> list[float]:
        if self._log and not self._log_is_checked:
            self._check(self._log)
        replayed = [self._log.replay(x) if self._log else None for x in points]
        missing = [index for index, value in enumerate(replayed) if value is None]
        values = [math.nan if value is None else value for value in replayed]

        def finish(position: int, outcome: Outcome) -> None:
            index = missing[position]
            values[index] = _value_of(outcome, tolerant)
            if self._log:
                self._log.append(points[index], float(values[index]))

        try:
            if missing:
                self._dispatch(Round([points[index] for index in missing], finish, tolerant))
        finally:
            # In the order of the points, so that a tie does not go to the fastest worker.
            for x, value in zip(points, values, strict=True):
                self._consider(x, value)
                if isinstance(self._fun, ValueAndGradient):
                    self._fun.remember(x, value)
        return list(map(float, values))

    def _check(self, log: Log) -> None:
        if log.needs_check and not could_have_logged(self._unrecorded, log.earlier):
            raise log.refusal("is of another problem: fun or args now give other values")
        self._log_is_checked = True

    def _unrecorded(self, points: list[Vector]) -> list[float]:
        """Values that leave no trace in the log or in `best`."""
        values = [math.nan] * len(points)

        def finish(position: int, outcome: Outcome) -> None:
            values[position] = _value_of(outcome, tolerant=False)

        self._dispatch(Round(points, finish, tolerant=False))
        return values


def _value_of(outcome: Outcome, tolerant: bool) -> float:
    if not isinstance(outcome, Failure):
        return outcome
    if tolerant:
        return math.nan
    raise outcome.error
