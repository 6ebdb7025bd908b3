"""Two sources of examples for one generator: hypothesis, and a battery that never changes.

A generator builds an example by picking from sequences, each of which lists its simplest option
first. Hypothesis does the picking under a seed. The battery picks evenly and ignores the seed,
so that a fault which it exposes is exposed in every run.
"""

import random
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Protocol, TypeVar

from hypothesis import strategies as st

Option = TypeVar("Option")


class Pick(Protocol):
    def __call__(self, options: Sequence[Option], /) -> Option: ...


Generator = Callable[[Pick], Any]


def strategy_of(generator: Generator) -> st.SearchStrategy[Any]:
    """The generator, with hypothesis doing the picking."""

    @st.composite
    def examples(draw: st.DrawFn) -> Any:
        return generator(lambda options: options[draw(st.integers(0, len(options) - 1))])

    return examples()


def build(generator: Generator, choose: Callable[[int], int]) -> tuple[Any, list[int]]:
    """An example, and the index that `choose` gave for each pick, from the number of options."""
    picks = []

    def pick(options: Sequence[Option], /) -> Option:
        picks.append(choose(len(options)))
        return options[picks[-1]]

    return generator(pick), picks


def replay(generator: Generator, picks: Sequence[int]) -> tuple[Any, list[int]]:
    """The example that the picks lead to. Where they run out, it is the simplest."""
    remaining = iter(picks)
    return build(generator, lambda count: min(next(remaining, 0), count - 1))


def battery(generator: Generator) -> Iterator[tuple[Any, list[int]]]:
    """The simplest example, then an endless series that is the same in every run."""
    yield replay(generator, [])
    source = random.Random(1977)
    while True:
        # Of the methods of Random, only this one promises the same numbers in every release.
        yield build(generator, lambda count: int(source.random() * count))


def simplify(generator: Generator, picks: list[int], fails: Callable[[Any], bool]) -> None:
    """Shrink a failure of the battery, which hypothesis cannot adopt, by lowering each pick."""
    before = None
    while picks != before:
        before = picks
        for place in range(len(before)):
            while place < len(picks) and (simpler := _lowered(generator, picks, place, fails)):
                picks = simpler


def _lowered(
    generator: Generator, picks: list[int], place: int, fails: Callable[[Any], bool]
) -> list[int] | None:
    for lower in sorted({0, 1, picks[place] // 2}):
        if lower < picks[place]:
            example, simpler = replay(generator, [*picks[:place], lower, *picks[place + 1 :]])
            if fails(example):
                return simpler
    return None
