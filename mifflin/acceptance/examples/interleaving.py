"""Generators of several runs that are alive at once, and take turns.

The runs differ in f or in their parameters, so that one goes wrong if it uses another's state.
"""

from dataclasses import replace
from typing import NamedTuple

from mifflin.acceptance.examples import runs, searches
from mifflin.acceptance.examples.scenario import Scenario
from mifflin.acceptance.examples.units import Units
from mifflin.acceptance.sampling import Pick


class Interleaving(NamedTuple):
    """Several runs, and the order in which they are advanced."""

    scenarios: list[Scenario]
    #: Indices of the runs. A run's first turn calls `iterate`, and each later turn calls `next`.
    turns: list[int]

    def __str__(self) -> str:
        described = (f"run {number}: {run}" for number, run in enumerate(self.scenarios))
        return f"turns of the runs: {self.turns}; {'; '.join(described)}"


def same_points(pick: Pick, first: Scenario) -> Scenario:
    """A run on another f from the same start, for which the first run's values are wrong."""
    return replace(first, f=replace(first.f, c=first.f.c + 1, A=first.f.A + pick((1, -1))))


def other_parameters(pick: Pick, first: Scenario) -> Scenario:
    """A run whose α, β, γ and δ are far from the first run's. It often has the same n."""
    sizes = pick(((len(first.x0),), runs.SIZES))
    return runs.smooth_functions(pick, sizes=sizes).in_units(Units(0, pick((20, -20))))


def other_rho(pick: Pick, first: Scenario) -> Scenario:
    """A run whose second iteration goes wrong if it uses another run's ρ."""
    return searches.borderline_in_second_iteration(pick)


def interleavings(pick: Pick) -> Interleaving:
    """Two or three runs. No run has two turns in a row while another is waiting."""
    other_kinds = pick(
        (
            (other_parameters,),
            (same_points,),
            (other_rho, other_rho),
            (same_points, other_parameters),
        )
    )
    first = runs.smooth_functions(pick, sizes=(1, 2, 3))
    scenarios = [first, *(kind(pick, first) for kind in other_kinds)]
    waiting = [number for number, run in enumerate(scenarios) for _ in range(run.iterations + 1)]
    turns = [0]
    waiting.remove(0)
    while waiting:
        other_runs = sorted(set(waiting) - {turns[-1]})
        turn = pick(other_runs or waiting)
        turns.append(turn)
        waiting.remove(turn)
    return Interleaving(scenarios, turns)
