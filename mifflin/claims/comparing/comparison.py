"""Decides whether one method beats another, from their costs on the same problems."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from mifflin.claims.comparing.counting import (
    TOLERANCE,
    WHAT_SOLVED_MEANS,
    Method,
    costs,
    count_solved,
)
from mifflin.problems import Problem

MARGIN = 1.1  # two costs count as equal unless their ratio is above this
SIGNIFICANCE = 0.05
WHAT_BEATS_MEANS = (
    f"Costs within {MARGIN - 1:.0%} of each other count as equal. One method beats another if it "
    f"is the cheaper so often that a sign test is significant at the {SIGNIFICANCE:.0%} level. "
    "Otherwise they tie."
)
HOW_METHODS_ARE_COMPARED = f"{WHAT_SOLVED_MEANS} {WHAT_BEATS_MEANS}"


class Comparison(NamedTuple):
    """The costs of two methods, problem by problem."""

    first: list[float]
    second: list[float]

    @property
    def wins(self) -> int:
        """On how many problems the first method is the cheaper, by more than the margin."""
        return sum(MARGIN * a < b for a, b in zip(self.first, self.second, strict=True))

    @property
    def losses(self) -> int:
        """On how many problems the second method is the cheaper, by more than the margin."""
        return sum(MARGIN * b < a for a, b in zip(self.first, self.second, strict=True))

    @property
    def first_is_better(self) -> bool:
        return sign_test(self.wins, self.losses) <= SIGNIFICANCE

    @property
    def second_is_better(self) -> bool:
        return sign_test(self.losses, self.wins) <= SIGNIFICANCE

    @property
    def is_tie(self) -> bool:
        return not (self.first_is_better or self.second_is_better)

    def report(self, first: str, second: str) -> str:
        """The outcome in words, given the names of the two methods."""
        if self.first_is_better:
            outcome = "beats"
        elif self.second_is_better:
            outcome = "loses to"
        else:
            outcome = "ties with"
        return (
            f"{first} {outcome} {second}: of {len(self.first)} problems, it takes fewer "
            f"evaluations on {self.wins} and more on {self.losses}. It solves "
            f"{count_solved(self.first)} of them, and its rival {count_solved(self.second)}."
        )


def sign_test(wins: int, losses: int) -> float:
    """The one-sided p-value: the chance of at least so many wins, if each were a coin's toss."""
    tosses = wins + losses
    ways = sum(math.comb(tosses, heads) for heads in range(wins, tosses + 1))
    return float(ways / 2**tosses)


def compare(
    first: Method, second: Method, problems: Sequence[Problem] = (), tolerance: float = TOLERANCE
) -> Comparison:
    """Run both methods from the same start on each problem: by default, on those of the suite."""
    return Comparison(costs(first, problems, tolerance), costs(second, problems, tolerance))
