"""Several runs that are alive at once."""

from dataclasses import replace
from typing import NamedTuple

from mifflin.acceptance.examples import runs, searches
from mifflin.acceptance.examples.scenario import Scenario
from mifflin.acceptance.examples.units import Units
from mifflin.acceptance.sampling import Pick


class Interleaving(NamedTuple):
    """The runs, and whose turn it is. A run's first turn calls `iterate`, and the others `next`."""

    scenarios: list[Scenario]
    turns: list[int]

    def __str__(self) -> str:
        described = (f"run {number}: {run}" for number, run in enumerate(self.scenarios))
        return f"turns of the runs: {self.turns}; {'; '.join(described)}"


def same_points(pick: Pick, first: Scenario) -> Scenario:
    """Another f on the very same points, where a value remembered from the first run is wrong."""
    return replace(first, f=replace(first.f, c=first.f.c + 1, A=first.f.A + pick((1, -1))))


def other_parameters(pick: Pick, first: Scenario) -> Scenario:
    """Often of the same size, but with α, β, γ and δ far from those of the first run."""
    sizes = pick(((len(first.x0),), runs.SIZES))
    return runs.smooth_functions(pick, sizes=sizes).in_units(Units(0, pick((20, -20))))


def other_rho(pick: Pick, first: Scenario) -> Scenario:
    return searches.after_a_halving(pick)


def interleavings(pick: Pick) -> Interleaving:
    others = pick(
        (
            (other_parameters,),
            (same_points,),
            (other_rho, other_rho),
            (same_points, other_parameters),
        )
    )
    first = runs.smooth_functions(pick, sizes=(1, 2, 3))
    scenarios = [first, *(other(pick, first) for other in others)]
    waiting = [number for number, run in enumerate(scenarios) for _ in range(run.iterations + 1)]
    turns = [waiting.pop(0)]
    while waiting:
        turns.append(pick(sorted(set(waiting) - {turns[-1]}) or waiting))
        waiting.remove(turns[-1])
    return Interleaving(scenarios, turns)
