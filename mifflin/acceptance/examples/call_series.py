"""Generators of three inputs for one function, to show whether one call affects another."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from mifflin.acceptance.examples.cholesky_inputs import cholesky_inputs
from mifflin.acceptance.examples.difference_inputs import smooth_inputs
from mifflin.acceptance.examples.update_inputs import update_inputs
from mifflin.acceptance.sampling import ExampleGenerator, Pick


class CallSeries(NamedTuple):
    """Three inputs of a function."""

    first: Any
    second: Any  #: The same as the first, but for one argument. A careless cache confuses the two.
    third: Any  #: Unrelated, and most often of another size.

    def __str__(self) -> str:
        return f"first {self.first}; second {self.second}; third {self.third}"


def series_of(generator: ExampleGenerator, *changes: Callable[[Any], Any]) -> ExampleGenerator:
    """A generator of series, in which one of the changes makes the second input from the first."""

    def generate(pick: Pick) -> CallSeries:
        change = pick(changes)
        first = generator(pick)
        return CallSeries(first, second=change(first), third=generator(pick))

    return generate


for_cholesky = series_of(
    cholesky_inputs,
    # δ is raised above every entry of H, since a small change in δ may leave the factors the same.
    lambda given: given._replace(delta=given.delta + float(abs(given.H).max())),
    lambda given: given._replace(H=-given.H / 4),
)
for_differences = series_of(
    smooth_inputs,
    lambda given: given._replace(step=given.step / 2),
    lambda given: given._replace(f=replace(given.f, c=given.f.c + 1, g=-given.f.g)),
)
for_dfp_update = series_of(
    update_inputs,
    lambda given: given._replace(H=2 * given.H),
    lambda given: given._replace(sigma=2 * given.sigma),
    lambda given: given._replace(y=2 * given.y),
)
