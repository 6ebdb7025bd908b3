"""No call may leave anything behind that changes another call, or another run.

A wrong result is no proof of that. These properties fail only if an input is treated in one way
after some calls, and in another way after others. Any other failure is referred to its own rule.
"""

import contextlib
from collections.abc import Callable, Iterator
from dataclasses import replace
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from mifflin.acceptance.examples.interleaving import Interleaving, interleavings
from mifflin.acceptance.examples.matrices import CholeskyInput, cholesky_inputs
from mifflin.acceptance.examples.probes import Probe, smooth_probes
from mifflin.acceptance.examples.units import Units
from mifflin.acceptance.examples.updates import Update, updates
from mifflin.acceptance.judging.observation import NAME, LiveRun
from mifflin.acceptance.judging.run import judge_run
from mifflin.acceptance.properties import cholesky, dfp, differences, ranges
from mifflin.acceptance.property import (
    Breakdown,
    Property,
    Referral,
    Unjudged,
    Violation,
    only_if,
    rule,
)
from mifflin.acceptance.sampling import Generator, Pick, simplest
from mifflin.acceptance.wording import same_words, show


def broken_rule(implementation: Any, example: Any, *rules: Property) -> Referral | None:
    """The first of the rules that the implementation breaks on the example, if any."""
    for each in rules:
        try:
            each.function(implementation, example)
        except Breakdown:
            raise
        except Violation as violation:
            return Referral(each.id, example, violation)
        except Unjudged:
            pass
    return None


def call_the_other_functions(implementation: Any) -> None:
    """They may share a workspace with `iterate`. Their results are for their own rules to judge."""
    for other in (cholesky.pivots, differences.formulas):
        if getattr(implementation, other.needs, None) is not None:
            broken_rule(implementation, simplest(other.generator), other)


def take_turns(implementation: Any, example: Interleaving) -> None:
    """Advance the runs in turns, and require that each keeps to steps 1 to 9."""
    runs = [LiveRun(implementation, scenario) for scenario in example.scenarios]
    with contextlib.ExitStack() as stack:
        for run in runs:
            stack.callback(run.close)
        for turn in example.turns:
            runs[turn].advance()
            call_the_other_functions(implementation)
    only_if(sum(bool(run.observations) for run in runs) > 1)
    for number, run in enumerate(runs):
        judges = {f"in run {number}, {label}": judge for label, judge in ranges.EVERY_RULE.items()}
        with contextlib.suppress(Unjudged):
            judge_run(judges, run.scenario, run.observations)


@rule("state.interleaved-runs", page="overview", needs=NAME, on=interleavings, examples=24)
def interleaved_runs(implementation: Any, example: Interleaving) -> None:
    """Runs that keep to steps 1 to 9 one at a time still do so when they are advanced in turns."""
    try:
        take_turns(implementation, example)
    except Breakdown:
        raise
    except Violation as fault:
        for scenario in example.scenarios:
            if referral := broken_rule(implementation, scenario, ranges.every_size):
                raise referral from None
        found = f"{fault.found}. One at a time the runs pass, so they seem to share state"
        raise Violation(fault.expected, found) from fault


class Calls(NamedTuple):
    """Three inputs of a function."""

    first: Any
    second: Any  #: The same as the first, but for one argument.
    third: Any  #: Unrelated, and most often of another size.

    def __str__(self) -> str:
        return f"first {self.first}; second {self.second}; third {self.third}"


def calls(generator: Generator, *changes: Callable[[Any], Any]) -> Generator:
    """One of the changes makes the second input from the first."""

    def generate(pick: Pick) -> Calls:
        change = pick(changes)
        first = generator(pick)
        return Calls(first, second=change(first), third=generator(pick))

    return generate


class CallHistory:
    """Calls one function of the implementation, and keeps each result as it was returned."""

    def __init__(self, implementation: Any, rules: list[Property]) -> None:
        self._name = rules[0].needs
        self._function = getattr(implementation, self._name)
        self._rules = rules
        self._results: list[tuple[Any, str]] = []  # each beside its text at the time

    def call(self, example: Any) -> Referral | None:
        """Make one call, and return the first rule that its result breaks, if any."""
        results: list[Any] = []

        def only_once(*arguments: Any) -> Any:
            if not results:
                results.append(self._kept(self._function(*arguments)))
            return results[0]

        return broken_rule(SimpleNamespace(**{self._name: only_once}), example, *self._rules)

    def _kept(self, result: Any) -> Any:
        if isinstance(result, Iterator):
            result = list(result)  # or only the first rule could read it
        if isinstance(result, tuple | list | np.ndarray):
            self._results.append((result, show(result)))
        return result

    def require_unchanged(self) -> None:
        for result, original in self._results:
            if show(result) != original:
                expected = f"the result {original} to stay as it was returned"
                raise Violation(expected, f"that a later call changed it to {show(result)}")


def verdict(referral: Referral | None) -> str:
    if referral is None:
        return "it was right"
    return f"it broke {referral.property_id} ({referral.violation})"


def keeps_no_state(
    implementation: Any, example: Calls, rules: list[Property], rescaled: Callable[[Any], Any]
) -> None:
    """Each input is judged alike whenever it is given, and no result changes afterwards.

    `rescaled` multiplies an input by powers of two, which changes no rounding.
    """
    history = CallHistory(implementation, rules)
    order = "first", "second", "third", "second", "first"
    first, second, third, second_again, first_again = (
        history.call(getattr(example, label)) for label in order
    )
    history.require_unchanged()
    for label, early, late in ("second", second, second_again), ("first", first, first_again):
        if not same_words(verdict(early), verdict(late)):
            expected = f"the same result for the {label} input, in the calls {', '.join(order)}"
            raise Violation(expected, f"that at first {verdict(early)}; later {verdict(late)}")
    if second and not first:
        # A result that is remembered for good is wrong in the same way every time. It shows when
        # two inputs that are new to the function come in the other order.
        second_alone = history.call(rescaled(example.second))
        first_afterwards = history.call(rescaled(example.first))
        if first_afterwards and not second_alone:
            found = f"that {verdict(second)}. In the other order, only the first input goes wrong"
            raise Violation("a right result for the second input, after the first", found)
    if referral := first or second or third:
        raise referral


factorizations = calls(
    cholesky_inputs,
    lambda given: given._replace(delta=given.delta + float(abs(given.H).max())),
    lambda given: given._replace(H=-given.H / 4),
)
probes = calls(
    smooth_probes,
    lambda given: given._replace(step=given.step / 2),
    lambda given: given._replace(f=replace(given.f, c=given.f.c + 1, g=-given.f.g)),
)
dfp_updates = calls(
    updates,
    lambda given: given._replace(H=2 * given.H),
    lambda given: given._replace(sigma=2 * given.sigma),
    lambda given: given._replace(y=2 * given.y),
)


@rule("state.cholesky", page="cholesky", needs=cholesky.NAME, on=factorizations, examples=20)
def factors_twice(implementation: Any, example: Calls) -> None:
    """One factorisation neither depends on an earlier one nor overwrites its result."""

    def rescaled(given: CholeskyInput) -> CholeskyInput:
        return CholeskyInput(16 * given.H, 16 * given.delta)

    keeps_no_state(implementation, example, [cholesky.reconstructs, cholesky.three_terms], rescaled)


@rule("state.differences", page="step-2", needs=differences.NAME, on=probes, examples=14)
def differences_twice(implementation: Any, example: Calls) -> None:
    """One call for the differences neither depends on an earlier one nor overwrites its result."""

    def rescaled(given: Probe) -> Probe:
        units = given.f.units
        return given.in_units(Units(units.x_exponent + 2, units.hessian_exponent))

    keeps_no_state(implementation, example, [differences.formulas], rescaled)


@rule("state.dfp", page="dfp", needs=dfp.NAME, on=dfp_updates, examples=20)
def updates_twice(implementation: Any, example: Calls) -> None:
    """One update neither depends on an earlier one nor overwrites its result."""

    def rescaled(given: Update) -> Update:
        return given.rescaled(np.full(len(given.y), 8.0))

    keeps_no_state(implementation, example, [dfp.formula], rescaled)
