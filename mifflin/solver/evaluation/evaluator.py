"""The two evaluators: a direct one with no overhead, and one that works in rounds."""

import math
from collections.abc import Iterable
from itertools import islice

from mifflin.algorithm.arithmetic import Vector
from mifflin.solver.evaluation.log import Log
from mifflin.solver.evaluation.objective import Objective, as_scalar
from mifflin.solver.evaluation.workers import Dispatch

# The most points held at once. A stencil has n²/2 points of n numbers, too much for a large n.
POINTS_AT_ONCE = 2048


class Evaluator:
    """Calls the objective in this process. `best` is the lowest finite (x, value) so far."""

    def __init__(self, objective: Objective) -> None:
        self.best: tuple[Vector, float] | None = None
        self._lowest = math.inf
        self._fun = objective.fun
        self._args = objective.args

    def one(self, x: Vector) -> float:
        """The value at x."""
        value = self._fun(x.copy(), *self._args)
        number = float(value) if isinstance(value, float) else as_scalar(value)
        if number < self._lowest:
            self._consider(x, number)
        return number

    def many(self, points: Iterable[Vector]) -> list[float]:
        """The values at points that do not depend on each other, in their order."""
        # Not a loop over `one`: for a cheap objective, its call is much of the solver's own time.
        fun, args, values = self._fun, self._args, []
        for x in points:
            value = fun(x.copy(), *args) if args else fun(x.copy())
            number = float(value) if isinstance(value, float) else as_scalar(value)
            if number < self._lowest and number != -math.inf:
                self.best, self._lowest = (x.copy(), number), number
            values.append(number)
        return values

    def _consider(self, x: Vector, value: float) -> None:
        if -math.inf < value < self._lowest:
            self.best, self._lowest = (x.copy(), value), value


class RoundEvaluator(Evaluator):
    """Takes values from the log while it has them, and dispatches the other points together."""

    def __init__(self, objective: Objective, dispatch: Dispatch, log: Log | None = None) -> None:
        super().__init__(objective)
        self._dispatch = dispatch
        self._log = log

    def one(self, x: Vector) -> float:
        return self._round([x])[0]

    def many(self, points: Iterable[Vector]) -> list[float]:
        copies = (x.copy() for x in points)  # the caller may fill one array again and again
        values: list[float] = []
        while chunk := list(islice(copies, POINTS_AT_ONCE)):
            values += self._round(chunk)
        return values

    def _round(self, points: list[Vector]) -> list[float]:
        replayed = [self._log.replay(x) if self._log else None for x in points]
        missing = [index for index, value in enumerate(replayed) if value is None]
        values = [math.nan if value is None else value for value in replayed]

        def finished(position: int, value: float) -> None:
            index = missing[position]
            values[index] = value
            if self._log:
                self._log.append(points[index], value)

        try:
            if missing:
                self._dispatch([points[index] for index in missing], finished)
        finally:
            # In the order of the points, so that a tie does not go to the fastest worker.
            for x, value in zip(points, values, strict=True):
                self._consider(x, value)
        return values
