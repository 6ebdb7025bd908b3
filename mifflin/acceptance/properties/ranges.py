"""Every rule of an iteration at once, where a run is too costly to make for each rule alone."""

import inspect
from typing import Any

from mifflin.acceptance.examples import long_runs, sizes
from mifflin.acceptance.examples.scenario import Scenario
from mifflin.acceptance.judging.observation import NAME, observe
from mifflin.acceptance.judging.run import EVERY_STEP, Judge, judge_run
from mifflin.acceptance.properties import directions, exploration, moves, runs, search
from mifflin.acceptance.property import Property, only_if, rule
from mifflin.acceptance.sampling import enough_for


def judges_of(*properties: Property) -> dict[str, Judge]:
    """The rule for one iteration behind each property, by the words that begin its failures."""
    return {f"by {p.id}, ": inspect.unwrap(p.function) for p in properties}


EVERY_RULE = {
    **judges_of(exploration.stencil, exploration.corners, exploration.best_move),
    "by step 3's clipping and step 4, ": directions.when_clipped,
    **judges_of(directions.newton, directions.choice, directions.saddle, directions.small_gradient),
    **judges_of(search.passes_the_test, search.search_point),
    **judges_of(moves.sufficient_decrease, moves.same_step, moves.halving),
    **judges_of(moves.sequence_point, moves.new_base, runs.monotone),
}


@rule(
    EVERY_STEP, page="overview", needs=NAME, on=sizes.every_size, examples=enough_for(sizes.CASES)
)
def every_size(implementation: Any, example: Scenario) -> None:
    """An iteration keeps to steps 1 to 9 for every n from 1 to 17, and for n = 33."""
    judge_run(EVERY_RULE, example, observe(implementation, example))


@rule(
    "range.long-runs",
    page="overview",
    needs=NAME,
    on=long_runs.long_runs,
    examples=enough_for(long_runs.CASES),
)
def long_run(implementation: Any, example: Scenario) -> None:
    """A run still keeps to steps 1 to 9 after 100 iterations and more.

    A run may end sooner. It is then judged as far as it goes, but does not count as passed.
    """
    observations = observe(implementation, example)
    judge_run(EVERY_RULE, example, observations)
    only_if(len(observations) >= 100, "no run lasted 100 iterations")
