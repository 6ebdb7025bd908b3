"""The record of the points at which an implementation evaluates f."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from mifflin.acceptance.examples.objectives import evaluate
from mifflin.acceptance.property import FatalViolation, Violation
from mifflin.acceptance.targets.calls import Interrupt
from mifflin.acceptance.targets.results import as_finite_array
from mifflin.algorithm.arithmetic import Matrix, Objective, Vector


@dataclass(frozen=True)
class Evaluations:
    """Points, one in each row, and their values."""

    points: Matrix
    values: Vector

    def __getitem__(self, index: Any) -> "Evaluations":
        return Evaluations(self.points[index], self.values[index])


class RecordedObjective:
    """The objective that is given to an implementation. It records every call.

    It also ends a run that evaluates f without end, or at something that is not a finite point.
    To do so it raises an `Interrupt`, which carries the violation out through the target's code.
    """

    def __init__(self, objective: Objective, n: int) -> None:
        self.n = n
        self.calls: list[tuple[Vector, float]] = []  # appending a pair is safe between threads
        self._objective = objective
        self._cached = Evaluations(np.empty((0, n)), np.empty(0))
        # The evaluations that are allowed between two yields. They suffice for a search that halves
        # t until it underflows, or for a whole run that is computed before its first yield.
        self._allowance = 5000 * (n + 3)
        self._most_calls = self._allowance

    def __call__(self, x: Any) -> float:
        if len(self.calls) >= self._most_calls:
            found = f"{self._allowance} evaluations of f without yielding or returning"
            raise Interrupt(FatalViolation(expected="a result", found=found))
        point = self._checked(x)
        result = evaluate(self._objective, point)
        self.calls.append((point, result))
        return result

    def _checked(self, x: Any) -> Vector:
        """A copy of x, which must be a finite vector of the right length."""
        # The usual argument needs less checking, and there are very many calls. A sum is finite
        # only if every term is.
        is_usual = type(x) is np.ndarray and x.dtype == float and x.shape == (self.n,)
        if is_usual and math.isfinite(sum(x.tolist())):
            return np.array(x)
        try:
            return as_finite_array("the argument of f", (self.n,), x)
        except Violation as violation:
            raise Interrupt(violation) from None

    def renew_allowance(self) -> None:
        """Allow the full number of evaluations again. Call this after each yield."""
        self._most_calls = len(self.calls) + self._allowance

    @property
    def evaluations(self) -> Evaluations:
        """All the calls so far, as arrays. The arrays are cached, and extended as calls come in."""
        cached = self._cached
        if new_calls := self.calls[len(cached.values) :]:
            points, values = zip(*new_calls, strict=True)
            self._cached = Evaluations(
                np.vstack([cached.points, points]), np.append(cached.values, values)
            )
        return self._cached
