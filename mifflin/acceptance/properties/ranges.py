"""The rules of all the steps, in many variables and in long runs.

Such examples are too costly to run once for each rule. So each is run once, and every rule is
applied to it.
"""

import inspect
from typing import Any

from mifflin.acceptance.examples import long_runs, sizes
from mifflin.acceptance.examples.scenario import Scenario
from mifflin.acceptance.oracle.observation import observe
from mifflin.acceptance.oracle.run import ALL_STEPS_PROPERTY, IterationRule, check_run
from mifflin.acceptance.properties import directions, exploration, moves, runs, search
from mifflin.acceptance.property import Property, only_if, rule
from mifflin.acceptance.sampling import examples_to_cover


def rules_of(*properties: Property) -> dict[str, IterationRule]:
    """The properties' rules for one iteration, in the form that `check_run` takes.

    Each rule is the function as it was written, from under the decorator `every_iteration`.
    """
    return {f"by {each.id}, ": inspect.unwrap(each.function) for each in properties}


EVERY_RULE = {
    **rules_of(exploration.stencil, exploration.corners, exploration.best_move),
    "by step 3's clipping and step 4, ": directions.when_clipped,
    **rules_of(directions.newton, directions.choice, directions.saddle, directions.small_gradient),
    **rules_of(search.passes_the_test, search.search_point),
    **rules_of(moves.sufficient_decrease, moves.same_step, moves.halving),
    **rules_of(moves.sequence_point, moves.new_base, runs.monotone),
}


@rule(
    ALL_STEPS_PROPERTY,
    page="overview",
    needs="iterate",
    generator=sizes.every_size,
    examples=examples_to_cover(sizes.SIZES_AND_DECISIONS),
)
def every_size(implementation: Any, example: Scenario) -> None:
    """An iteration obeys the rules of steps 1 to 9 for every n from 1 to 17, and for n = 33."""
    check_run(EVERY_RULE, example, observe(implementation, example))


@rule(
    "range.long-runs",
    page="overview",
    needs="iterate",
    generator=long_runs.long_runs,
    examples=examples_to_cover(long_runs.GENERATORS_AND_UNITS),
)
def long_run(implementation: Any, example: Scenario) -> None:
    """A run still obeys the rules of steps 1 to 9 after 100 iterations and more.

    A run that ends sooner is checked as far as it goes. It can fail, but does not count as a pass.
    """
    observations = observe(implementation, example)
    check_run(EVERY_RULE, example, observations)
    only_if(len(observations) >= 100, "no run lasted 100 iterations")
