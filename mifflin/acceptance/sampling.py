"""Two sources of examples for one generator: hypothesis, and a battery that never changes.

A generator builds an example by picking from sequences, each of which lists its simplest option
first. Hypothesis does the picking under a seed. The battery picks evenly and ignores the seed,
so that a fault which it exposes is exposed in every run.
"""

import itertools
import math
import random
from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache, partial
from typing import Any, NamedTuple, Protocol, TypeVar

import hypothesis
from hypothesis import strategies as st

Option = TypeVar("Option")

BATTERY_SHARE = 0.85  # of a default run
BOOLEANS = st.booleans()
# Enough for the kind, size and parameters of an example. Each draw from hypothesis is slow, so the
# remaining picks come from a generator that these bits seed.
DRAWN_BITS = 40


class Pick(Protocol):
    def __call__(self, options: Sequence[Option], /) -> Option: ...


Generator = Callable[[Pick], Any]


class Case(NamedTuple):
    example: Any
    picks: list[int]  #: The index of each option that was picked to make the example.


def cases_of(generator: Generator) -> st.SearchStrategy[Case]:
    """The generator, with hypothesis doing the picking.

    It draws booleans only. When hypothesis draws integers, it sometimes uses constants from the
    modules that are loaded. The examples of a seed would then depend on what has been imported.
    """

    @st.composite
    def cases(draw: st.DrawFn) -> Case:
        bits: list[bool] = []
        rest = cache(lambda: random.Random(bytes(bits)))

        def choose(count: int) -> int:
            if len(bits) >= DRAWN_BITS:
                return int(rest().random() * count)
            index = 0
            for _ in range((count - 1).bit_length()):
                bits.append(draw(BOOLEANS))
                index = 2 * index + bits[-1]
            return index % count

        return build(generator, choose)

    return cases()


def drawn(generator: Generator, count: int, seed: int) -> list[Case]:
    """`count` cases from hypothesis, or fewer if the generator has no more."""
    cases = []

    @hypothesis.seed(seed)
    @hypothesis.settings(
        hypothesis.settings.get_profile("default"),
        max_examples=count,
        database=None,
        deadline=None,
        phases=[hypothesis.Phase.generate],
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    @hypothesis.given(cases_of(generator))
    def collect(case: Case) -> None:
        cases.append(case)

    collect()
    return cases


def fixed_pick(seed: int) -> Pick:
    """Picks that depend on the seed alone."""
    source = random.Random(seed)
    return lambda options: options[int(source.random() * len(options))]


def build(generator: Generator, choose: Callable[[int], int]) -> Case:
    """An example, and the index that `choose` gave for each pick, from the number of options."""
    picks = []

    def pick(options: Sequence[Option], /) -> Option:
        picks.append(choose(len(options)))
        return options[picks[-1]]

    return Case(generator(pick), picks)


def replay(generator: Generator, picks: Sequence[int]) -> Case:
    """The example that the picks lead to. Where they run out, it is the simplest."""
    remaining = iter(picks)
    return build(generator, lambda count: min(next(remaining, 0), count - 1))


def simplest(generator: Generator) -> Any:
    """The example in which every pick is the first option."""
    return replay(generator, []).example


@lru_cache(maxsize=128)
def battery(generator: Generator, length: int) -> tuple[Case, ...]:
    """The simplest example, then a series that is the same in every run.

    Each pick is made without replacement, so every option has its turn before any has a second.
    """
    source = random.Random(1977)
    unused: dict[tuple[int, int], list[int]] = {}

    def choose(places: Iterator[int], count: int) -> int:
        key = next(places), count
        if not unused.get(key):
            unused[key] = list(range(count))
        options = unused[key]
        # Of the methods of Random, only this one promises the same numbers in every release.
        return options.pop(int(source.random() * len(options)))

    others = (build(generator, partial(choose, itertools.count())) for _ in range(length - 1))
    return (replay(generator, []), *others)[:length]


def enough_for(cases: Sequence[Any]) -> int:
    """The number of examples with which the battery reaches every option of a first pick."""
    return math.ceil((len(cases) + 1) / BATTERY_SHARE)


def shrink(generator: Generator, picks: list[int], fails: Callable[[Any], bool]) -> None:
    """Lower each pick for as long as the example still fails. `fails` sees each example in turn.

    Hypothesis has a shrinker of its own, but cannot apply it to an example from the battery.
    """
    before = None
    while picks != before:
        before = picks
        for place in range(len(before)):
            while place < len(picks) and (simpler := _lowered(generator, picks, place, fails)):
                picks = simpler


def _lowered(
    generator: Generator, picks: list[int], place: int, fails: Callable[[Any], bool]
) -> list[int] | None:
    """The picks with a lower one at this place, if such an example fails too."""
    for lower in sorted({0, 1, picks[place] // 2}):
        if lower < picks[place]:
            example, simpler = replay(generator, [*picks[:place], lower, *picks[place + 1 :]])
            if fails(example):
                return simpler
    return None
