"""The two sources of a property's examples: a fixed set, and a random set from Hypothesis.

An example generator is a function that takes one argument, `pick`, and builds one example. It makes
each of its choices by calling `pick(options)`, with the simplest option first in the list. So the
same generator serves for both sets, and only `pick` differs:

- `fixed_cases` spreads its picks evenly over the options, and ignores the user's seed. A fault
  that these examples expose is therefore exposed in every run.
- `random_cases` lets Hypothesis pick, under the user's seed.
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

FIXED_SHARE = 0.85  # the share of a default run's examples that come from the fixed set
BOOLEANS = st.booleans()
# Each draw from Hypothesis is slow, so only this many bits are drawn for one example. They suffice
# for its kind, size and parameters. The remaining picks come from `random.Random`, seeded by them.
DRAWN_BITS = 40


class Pick(Protocol):
    """A function that returns one of the options."""

    def __call__(self, options: Sequence[Option], /) -> Option: ...


ExampleGenerator = Callable[[Pick], Any]


class Case(NamedTuple):
    """An example, with the picks from which `replay` can build it again."""

    example: Any
    picks: list[int]  #: The index of each option that was picked to make the example.


def case_strategy(generator: ExampleGenerator) -> st.SearchStrategy[Case]:
    """A Hypothesis strategy for the generator's cases.

    It draws only booleans, as the binary digits of each pick. When Hypothesis draws integers, it
    sometimes uses constants that it finds in the loaded modules. The examples of a seed would then
    depend on what has been imported.
    """

    @st.composite
    def cases(draw: st.DrawFn) -> Case:
        bits: list[bool] = []
        seeded_by_bits = cache(lambda: random.Random(bytes(bits)))

        def choose(count: int) -> int:
            if len(bits) >= DRAWN_BITS:
                return int(seeded_by_bits().random() * count)
            index = 0
            for _ in range((count - 1).bit_length()):
                bits.append(draw(BOOLEANS))
                index = 2 * index + bits[-1]
            return index % count

        return build(generator, choose)

    return cases()


def random_cases(generator: ExampleGenerator, count: int, seed: int) -> list[Case]:
    """`count` cases from Hypothesis, or fewer if the generator has no more."""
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
    @hypothesis.given(case_strategy(generator))
    def collect(case: Case) -> None:
        cases.append(case)

    collect()
    return cases


def seeded_pick(seed: int) -> Pick:
    """A `pick` whose choices depend only on this seed, for an example that must never vary."""
    source = random.Random(seed)
    return lambda options: options[int(source.random() * len(options))]


def build(generator: ExampleGenerator, choose: Callable[[int], int]) -> Case:
    """Run the generator, and record its picks.

    `choose` is given the number of options of each pick, and returns the index of the one to take.
    """
    picks = []

    def pick(options: Sequence[Option], /) -> Option:
        picks.append(choose(len(options)))
        return options[picks[-1]]

    return Case(generator(pick), picks)


def replay(generator: ExampleGenerator, picks: Sequence[int]) -> Case:
    """The case that these picks lead to. Any further pick takes the first option."""
    remaining = iter(picks)
    return build(generator, lambda count: min(next(remaining, 0), count - 1))


def simplest(generator: ExampleGenerator) -> Any:
    """The example in which every pick is the first option."""
    return replay(generator, []).example


@lru_cache(maxsize=128)
def fixed_cases(generator: ExampleGenerator, length: int) -> tuple[Case, ...]:
    """The simplest case, then pseudo-random ones that are the same in every run.

    The options are sampled without replacement. Across the cases, the generator's first pick takes
    each of its options once before it repeats any. So does its second pick, and so on.
    """
    source = random.Random(1977)
    # The options that have not been taken yet, by the pick's position and its number of options.
    unused: dict[tuple[int, int], list[int]] = {}

    def choose(positions: Iterator[int], count: int) -> int:
        key = next(positions), count
        if not unused.get(key):
            unused[key] = list(range(count))
        options = unused[key]
        # Of the methods of Random, only `random` promises the same numbers in every Python.
        return options.pop(int(source.random() * len(options)))

    others = (build(generator, partial(choose, itertools.count())) for _ in range(length - 1))
    return (replay(generator, []), *others)[:length]


def examples_to_cover(options: Sequence[Any]) -> int:
    """How many examples a run needs for its fixed set to take every option of a first pick."""
    return math.ceil((len(options) + 1) / FIXED_SHARE)
