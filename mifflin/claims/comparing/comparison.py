"""Compares two methods by the evaluations that each needs to solve each problem of the suite."""

import math
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

import mifflin
from mifflin.algorithm.arithmetic import Vector
from mifflin.listing.reading import Reading
from mifflin.problems import Problem
from mifflin.problems.suite import suite

REDUCTION = 1e-7  # of f − f*, from its value at the start
BUDGET = 400  # evaluations, times n + 1
LARGEST_VALUE = 1e100
MARGIN = 1.1  # two costs count as equal unless their ratio is above this
SIGNIFICANCE = 0.05
RULES = (
    f"A problem is solved if the gap between f and its least value shrinks to {REDUCTION:g} of its "
    f"first size, within {BUDGET}(n + 1) evaluations."
)
TIES = (
    f"Costs within {MARGIN - 1:.0%} of each other count as equal. A lead is called a tie unless a "
    f"sign test finds it significant at the {SIGNIFICANCE:.0%} level."
)


class Finished(Exception):
    """The problem is solved, or the budget is spent."""


class CountedProblem:
    """A problem that counts what is spent on it, and ends the run once it is solved."""

    def __init__(self, problem: Problem, reduction: float) -> None:
        self.problem = problem
        self.x0 = np.array(problem.x0, dtype=float)
        self.target = problem.least + reduction * (problem.fun(self.x0) - problem.least)
        self.spent = 0
        self.solved = False

    def fun(self, x: Vector) -> float:
        self.spent += 1
        value = float(self.problem.formula(*x))
        self.solved = value <= self.target
        if self.solved or self.spent >= BUDGET * (len(x) + 1):
            raise Finished
        # The thesis assumes finite values, so for every method we cap f in place of an overflow.
        return value if value < LARGEST_VALUE else LARGEST_VALUE

    def jac(self, x: Vector) -> Vector:
        """The exact gradient, free of charge as in Table I."""
        return np.nan_to_num(self.problem.jac(x)).clip(-LARGEST_VALUE, LARGEST_VALUE)


Minimizer = Callable[[CountedProblem], Any]


def last_iteration(run: Iterable[Any]) -> Any:
    """The last record of a run."""
    return deque(run, maxlen=1)[0]


def mifflin_as(reading: str | Reading) -> Minimizer:
    """Mifflin's method in that reading, with its default parameters."""
    return lambda counted: last_iteration(
        mifflin.iterate(counted.fun, counted.x0, counted.problem.step, reading=reading)
    )


def cost(minimizer: Minimizer, problem: Problem, reduction: float = REDUCTION) -> float:
    """The evaluations to solve the problem; infinite if it stays unsolved."""
    counted = CountedProblem(problem, reduction)
    with suppress(Finished), np.errstate(all="ignore"):
        minimizer(counted)
    return counted.spent if counted.solved else math.inf


def costs(
    minimizer: Minimizer, problems: Iterable[Problem] = (), reduction: float = REDUCTION
) -> list[float]:
    """Its cost on each problem; by default on those of the suite."""
    return [cost(minimizer, problem, reduction) for problem in list(problems) or suite()]


def solved_by(minimizer: Minimizer) -> int:
    """How many of the suite's problems it solves."""
    return sum(map(math.isfinite, costs(minimizer)))


class Comparison(NamedTuple):
    """The costs of two methods, problem by problem."""

    first: list[float]
    second: list[float]

    @property
    def wins(self) -> int:
        """The problems on which the first method is the cheaper, by more than the margin."""
        return sum(MARGIN * a < b for a, b in zip(*self, strict=True))

    @property
    def first_is_better(self) -> bool:
        """The rule for every comparison: a one-sided sign test on the problems that differ."""
        decided = self.wins + self.reversed().wins
        as_large = sum(math.comb(decided, wins) for wins in range(self.wins, decided + 1))
        return bool(as_large / 2**decided <= SIGNIFICANCE)

    @property
    def second_is_better(self) -> bool:
        return self.reversed().first_is_better

    @property
    def is_tie(self) -> bool:
        return not (self.first_is_better or self.second_is_better)

    def reversed(self) -> "Comparison":
        return Comparison(self.second, self.first)

    def report(self, first: str, second: str) -> str:
        """The outcome as a sentence, given the names of the two methods."""
        outcome = "beats" if self.first_is_better else "loses to"
        if self.is_tie:
            outcome = "ties with"
        solved = [sum(map(math.isfinite, each)) for each in self]
        return (
            f"{first} {outcome} {second}: of {len(self.first)} problems, it takes fewer "
            f"evaluations on {self.wins} and more on {self.reversed().wins}. They solve "
            f"{solved[0]} and {solved[1]}."
        )


def compare(
    first: Minimizer,
    second: Minimizer,
    problems: Sequence[Problem] = (),
    reduction: float = REDUCTION,
) -> Comparison:
    """Both methods from the same start on each problem."""
    return Comparison(costs(first, problems, reduction), costs(second, problems, reduction))
