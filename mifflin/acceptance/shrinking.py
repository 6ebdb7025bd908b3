"""Shrinking: the search for a simpler example on which a property still fails.

An example is simpler if its picks are lower, since each list of options begins with the simplest.
Hypothesis has a shrinker of its own, but cannot apply it to an example from the fixed set.
"""

from collections.abc import Callable
from typing import Any

from mifflin.acceptance.sampling import ExampleGenerator, replay


def shrink(generator: ExampleGenerator, picks: list[int], fails: Callable[[Any], bool]) -> None:
    """Lower each pick in turn, for as long as the example still fails.

    Nothing is returned. The simplest example is the last for which `fails` returned True.
    """
    before = None
    while picks != before:
        before = picks
        for position in range(len(before)):
            while position < len(picks):
                simpler = _with_lower_pick(generator, picks, position, fails)
                if not simpler:
                    break
                picks = simpler


def _with_lower_pick(
    generator: ExampleGenerator, picks: list[int], position: int, fails: Callable[[Any], bool]
) -> list[int] | None:
    """The picks with a lower one at this position, if such an example fails too."""
    for lower in sorted({0, 1, picks[position] // 2}):
        if lower < picks[position]:
            case = replay(generator, [*picks[:position], lower, *picks[position + 1 :]])
            if fails(case.example):
                return case.picks
    return None
