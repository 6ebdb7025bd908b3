"""Runs of `iterate` that are alive at the same time must not affect each other."""

import contextlib
from typing import Any

from mifflin.acceptance.examples.interleaving import Interleaving, interleavings
from mifflin.acceptance.oracle.observation import ObservedRun
from mifflin.acceptance.oracle.run import check_run
from mifflin.acceptance.properties import cholesky, differences, ranges
from mifflin.acceptance.property import (
    FatalViolation,
    Inconclusive,
    Violation,
    first_broken_rule,
    only_if,
    rule,
)
from mifflin.acceptance.sampling import simplest


def call_the_other_functions(implementation: Any) -> None:
    """Call `modified_cholesky` and `differences`, which may share a workspace with `iterate`.

    Each is called through one of its own properties, on that property's simplest example. A failure
    is ignored here, since that property reports it.
    """
    for other in (cholesky.pivots, differences.formulas):
        if getattr(implementation, other.needs, None) is not None:
            try:
                other.function(implementation, simplest(other.generator))
            except FatalViolation:
                raise  # a hang or a crash fails whichever property is running
            except (Violation, Inconclusive):
                pass


def check_runs_in_turns(implementation: Any, example: Interleaving) -> None:
    """Advance the runs in turns, and require that each obeys the rules of steps 1 to 9."""
    runs = [ObservedRun(implementation, scenario) for scenario in example.scenarios]
    with contextlib.ExitStack() as stack:
        for run in runs:
            stack.callback(run.close)
        for turn in example.turns:
            runs[turn].advance()
            call_the_other_functions(implementation)
    runs_that_yielded = [run for run in runs if run.observations]
    only_if(len(runs_that_yielded) > 1)
    for number, run in enumerate(runs):
        # A rule's key is the text that begins its failures.
        rules = {f"in run {number}, {key}": check for key, check in ranges.EVERY_RULE.items()}
        with contextlib.suppress(Inconclusive):
            check_run(rules, run.scenario, run.observations)


@rule(
    "state.interleaved-runs", page="overview", needs="iterate", generator=interleavings, examples=24
)
def interleaved_runs(implementation: Any, example: Interleaving) -> None:
    """Runs that obey the rules of steps 1 to 9 one at a time still do so when they take turns.

    If one of the runs also breaks a rule by itself, the fault is not in shared state, and this
    property does not fail.
    """
    try:
        check_runs_in_turns(implementation, example)
    except FatalViolation:
        raise  # a hang or a crash fails whichever property is running
    except Violation as fault:
        for scenario in example.scenarios:
            # `every_size` applies the same rules to one run by itself.
            if other_rule_broken := first_broken_rule(implementation, scenario, ranges.every_size):
                raise other_rule_broken from None  # the example is inconclusive for this property
        found = f"{fault.found}. One at a time the runs pass, so they seem to share state"
        raise Violation(fault.expected, found) from fault
