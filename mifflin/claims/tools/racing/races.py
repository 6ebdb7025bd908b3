"""Races between methods on the suite: how many evaluations until a problem is solved."""

import math
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

import mifflin
from mifflin.algorithm.arithmetic import Vector
from mifflin.claims.tools.racing.suite import suite
from mifflin.listing.reading import Reading
from mifflin.problems import Problem

REDUCTION = 1e-7
BUDGET = 400
WALL = 1e100
MARGIN = 1.1
CHANCE = 0.05
RULES = (
    f"A problem is solved if the gap between f and its least value shrinks to {REDUCTION:g} of its "
    f"first size, within {BUDGET}(n + 1) evaluations."
)
TIES = (
    f"Costs within {MARGIN - 1:.0%} of each other are level. A lead is called a tie if a fair coin "
    f"would give one as large more than {CHANCE:.0%} of the time."
)


class Finished(Exception):
    """The problem is solved, or the budget is spent."""


class Meter:
    """A problem that counts what is spent on it, and ends the run once it is solved."""

    def __init__(self, problem: Problem, reduction: float) -> None:
        self.problem = problem
        self.x0 = np.array(problem.x0, dtype=float)
        self.target = problem.least + reduction * (problem.fun(self.x0) - problem.least)
        self.spent = 0
        self.solved = False

    def fun(self, x: Vector) -> float:
        self.spent += 1
        value = float(self.problem.fun(x))
        self.solved = value <= self.target
        if self.solved or self.spent >= BUDGET * (len(x) + 1):
            raise Finished
        # The thesis assumes finite values, so every method meets a high wall instead of overflow.
        return value if value < WALL else WALL

    def jac(self, x: Vector) -> Vector:
        """The exact gradient, free of charge as in Table I."""
        return np.nan_to_num(self.problem.jac(x)).clip(-WALL, WALL)


Entrant = Callable[[Meter], Any]


def finish(run: Iterable[Any]) -> Any:
    """The last record of a run."""
    return deque(run, maxlen=1)[0]


def mifflin_as(reading: str | Reading) -> Entrant:
    """Mifflin's method in that reading, with its default parameters."""
    return lambda meter: finish(
        mifflin.iterate(meter.fun, meter.x0, meter.problem.step, reading=reading)
    )


def cost(entrant: Entrant, problem: Problem, reduction: float = REDUCTION) -> float:
    """The evaluations to solve the problem; infinite if it stays unsolved."""
    meter = Meter(problem, reduction)
    with suppress(Finished), np.errstate(all="ignore"):
        entrant(meter)
    return meter.spent if meter.solved else math.inf


def costs(
    entrant: Entrant, problems: Iterable[Problem] = (), reduction: float = REDUCTION
) -> list[float]:
    """Its cost on each problem; by default on those of the suite."""
    return [cost(entrant, problem, reduction) for problem in list(problems) or suite()]


def solved_by(entrant: Entrant) -> int:
    """How many of the suite's problems it solves."""
    return sum(map(math.isfinite, costs(entrant)))


class Race(NamedTuple):
    """The costs of two methods, problem by problem."""

    first: list[float]
    second: list[float]

    @property
    def wins(self) -> int:
        return sum(MARGIN * a < b for a, b in zip(*self, strict=True))

    @property
    def first_is_better(self) -> bool:
        """The rule for every comparison: a one-sided sign test on the problems that differ."""
        decided = self.wins + self.reversed().wins
        as_large = sum(math.comb(decided, wins) for wins in range(self.wins, decided + 1))
        return bool(as_large / 2**decided <= CHANCE)

    @property
    def second_is_better(self) -> bool:
        return self.reversed().first_is_better

    @property
    def is_tie(self) -> bool:
        return not (self.first_is_better or self.second_is_better)

    def reversed(self) -> "Race":
        return Race(self.second, self.first)

    def report(self, first: str, second: str) -> str:
        outcome = "ties with" if self.is_tie else "beats" if self.first_is_better else "loses to"
        solved = [sum(map(math.isfinite, each)) for each in self]
        return (
            f"{first} {outcome} {second}: of {len(self.first)} problems, it takes fewer "
            f"evaluations on {self.wins} and more on {self.reversed().wins}. They solve "
            f"{solved[0]} and {solved[1]}."
        )


def race(
    first: Entrant, second: Entrant, problems: Sequence[Problem] = (), reduction: float = REDUCTION
) -> Race:
    """Both methods from the same start on each problem."""
    return Race(costs(first, problems, reduction), costs(second, problems, reduction))
