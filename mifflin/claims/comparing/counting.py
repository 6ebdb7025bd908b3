"""Counts the evaluations of f that a method needs to solve a problem."""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from mifflin.algorithm.arithmetic import Vector
from mifflin.problems import Problem
from mifflin.problems.suite import suite

TOLERANCE = 1e-7  # on f − f*, relative to its value at the start; f* is the minimum value
BUDGET = 400  # a method may use this many evaluations, times n + 1
LARGEST_VALUE = 1e100
WHAT_SOLVED_MEANS = (
    "A problem counts as solved if the gap between f and its minimum value falls to "
    f"{TOLERANCE:g} of the gap at the start, within {BUDGET}(n + 1) evaluations."
)


class Finished(Exception):
    """Ends a run from inside the objective: the problem is solved, or the budget is spent."""


class CountedProblem:
    """A problem that counts its evaluations, and raises `Finished` when the run should end."""

    def __init__(self, problem: Problem, tolerance: float) -> None:
        self.problem = problem
        self.x0 = np.array(problem.x0, dtype=float)
        self.target = problem.least + tolerance * (problem.fun(self.x0) - problem.least)
        self.evaluations = 0
        self.solved = False

    def fun(self, x: Vector) -> float:
        """The value at x, which counts as one evaluation."""
        self.evaluations += 1
        value = float(self.problem.formula(*x))
        self.solved = value <= self.target
        if self.solved or self.evaluations >= BUDGET * (len(x) + 1):
            raise Finished
        # The thesis assumes finite values, so every method gets a large one in place of inf or NaN.
        return value if value < LARGEST_VALUE else LARGEST_VALUE

    def jac(self, x: Vector) -> Vector:
        """The exact gradient. As in Table I, it is not counted."""
        return np.nan_to_num(self.problem.jac(x)).clip(-LARGEST_VALUE, LARGEST_VALUE)


# A method is run only for the evaluations that it makes. What it returns is ignored.
Method = Callable[[CountedProblem], Any]


def cost(method: Method, problem: Problem, tolerance: float = TOLERANCE) -> float:
    """The evaluations that the method needs to solve the problem, or infinity if it fails to."""
    counted = CountedProblem(problem, tolerance)
    with suppress(Finished), np.errstate(all="ignore"):
        method(counted)
    return counted.evaluations if counted.solved else math.inf


def costs(
    method: Method, problems: Sequence[Problem] = (), tolerance: float = TOLERANCE
) -> list[float]:
    """The method's cost on each problem. By default the problems are those of the suite."""
    return [cost(method, problem, tolerance) for problem in problems or suite()]


def count_solved(costs: Iterable[float]) -> int:
    """How many problems were solved, given the cost of each."""
    return sum(map(math.isfinite, costs))
