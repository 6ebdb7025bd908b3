"""Try one property on one implementation.

The fixed examples run first, and then the random ones. The first that fails is shrunk to a simpler
one, which the `Outcome` reports. An example is *conclusive* if it passes or fails, and not if the
rule does not apply to it. A `Case` is an example together with the picks that built it, which
shrinking needs. The module `property` defines the exceptions by which an example reports.
"""

import warnings
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from mifflin.acceptance.formatting import same_message
from mifflin.acceptance.outcome import Outcome, Status, failure, not_checked
from mifflin.acceptance.properties import PROPERTIES
from mifflin.acceptance.property import (
    CannotContinue,
    FatalViolation,
    Inconclusive,
    OtherRuleBroken,
    Property,
    Violation,
)
from mifflin.acceptance.sampling import FIXED_SHARE, Case, fixed_cases, random_cases, simplest
from mifflin.acceptance.shrinking import shrink
from mifflin.acceptance.targets.functions import misspellings, offered_functions
from mifflin.acceptance.time_limit import cpu_limit

SHRINK_ATTEMPTS = 250  # the most examples that are tried in shrinking one failure
RESULT_VARIES = (
    "This input does not always give the same result, so the code seems to keep something from "
    "an earlier call, unless it uses random numbers"
)

# Returns a context that limits the target's time on one example. Its arguments are the example,
# and the number of conclusive examples before it, which the report of a hang needs.
Timer = Callable[[Any, int], AbstractContextManager[None]]


def check_property(
    property: Property, implementation: Any, seed: int = 0, examples: int | None = None
) -> Outcome:
    """Try one property on an implementation, in this process.

    Parameters
    ----------
    property
        One of the values of `PROPERTIES`.
    implementation
        A module, or any other object, that has at least one of the functions `modified_cholesky`,
        `differences`, `iterate` and `dfp_update`.
    seed
        Seeds the random examples. The same seed and number of examples give the same outcome.
    examples
        How many examples to try. The default is the property's own number.

    Returns
    -------
    Outcome
        If it has `failed`, its `input`, `expected` and `found` say how, and `str` gives a report.
        A property that could not be checked has neither `passed` nor `failed`, and has a `reason`.

    Raises
    ------
    ValueError
        If the implementation has none of the four functions, or `examples` is below 1.

    Warns
    -----
    UserWarning
        If the property's function is missing, and another has nearly its name.

    Examples
    --------
    >>> from types import SimpleNamespace
    >>> from mifflin.acceptance import PROPERTIES, check_property, reference
    >>> print(check_property(PROPERTIES["dfp.secant"], reference(), examples=20))
    dfp.secant: passed on 20 examples

    An update that changes nothing breaks the secant equation. The other three functions are
    missing, so their properties are not checked.

    >>> lazy = SimpleNamespace(dfp_update=lambda H, sigma, y: H)
    >>> check_property(PROPERTIES["dfp.secant"], lazy).failed
    True
    >>> print(check_property(PROPERTIES["cholesky.pivots"], lazy))
    cholesky.pivots: not checked, as there is no modified_cholesky
    """
    if examples is not None and examples < 1:
        raise ValueError(f"examples must be at least 1, not {examples}")
    name = getattr(implementation, "__name__", "the implementation")
    if property.needs not in offered_functions(implementation, name):
        for warning in misspellings(implementation, [property.needs]):
            warnings.warn(warning, stacklevel=2)
    run = PropertyRun(property, implementation, timer=lambda *_: cpu_limit(implementation))
    return run.check(seed, examples)


class Counterexample(NamedTuple):
    """An example on which the property failed, and how it failed."""

    example: Any
    violation: Violation
    previous: Any  #: The example that ran just before, if any did.


class StopShrinking(Exception):
    """Shrinking has used up its attempts."""


class PropertyRun:
    """Runs the examples of one property, counts the conclusive ones, and keeps a counterexample."""

    def __init__(self, property: Property, implementation: Any, timer: Timer) -> None:
        self._property = property
        self._implementation = implementation
        self._timer = timer
        self._conclusive_count = 0
        self._why_inconclusive = "the rule applied to none of the examples"
        self._previous: Any = None
        self._counterexample: Counterexample | None = None
        self._other_rule_broken: OtherRuleBroken | None = None
        # A property with few examples has costly ones, so it gets fewer attempts too.
        self._attempts_left = min(SHRINK_ATTEMPTS, 3 * property.examples)

    def check(self, seed: int, examples: int | None) -> Outcome:
        """Run the examples, and return the outcome. Call this only once."""
        property = self._property
        if getattr(self._implementation, property.needs, None) is None:
            return not_checked(property, f"there is no {property.needs}", seed=seed)
        try:
            self._search(seed, examples or property.examples)
        except CannotContinue as reason:
            if self._counterexample is None:
                return not_checked(property, str(reason), seed=seed)
        if self._counterexample:
            return self._rerun_and_report(self._counterexample, seed)
        if self._conclusive_count:
            outcome = Outcome(property, Status.PASSED, seed, examples=self._conclusive_count)
        else:
            outcome = not_checked(property, self._why_inconclusive, seed=seed)
        return replace(outcome, other_failure=self._failure_of_other_rule(seed))

    def _search(self, seed: int, total: int) -> None:
        """Look for a counterexample among this many examples, and shrink it."""
        generator = self._property.generator
        fixed_count = int(min(total, self._property.examples) * FIXED_SHARE)
        fixed = fixed_cases(generator, fixed_count)
        failing = self._run_until_failure(fixed)
        if failing is None:
            failing = self._run_until_failure(random_cases(generator, total - fixed_count, seed))
        if failing is not None:
            with suppress(StopShrinking):
                shortest = self._try_shorter_cases(failing, fixed)
                shrink(generator, shortest.picks, fails=self._try_simpler)

    def _try_shorter_cases(self, failing: Case, cases: Iterable[Case]) -> Case:
        """Try the cases whose text is shorter than that of `failing`, the shortest first.

        Return the first that fails too, or else `failing`. Shrinking seldom changes the kind of an
        example, so it should start from a simple kind. This may use a quarter of the attempts.
        """

        def length(case: Case) -> int:
            return len(str(case.example))

        self._require_attempts_left()
        shortest = sorted([failing, *cases], key=length)[: self._attempts_left // 4]
        for case in shortest:
            if case is failing or self._try_simpler(case.example):
                return case
        return failing

    def _run_until_failure(self, cases: Iterable[Case]) -> Case | None:
        """Run the cases, the simplest first, and return the first that fails."""
        # A generator's first pick is the size or the units, so that is the first key of the order.
        # The second is the number of picks, since shrinking seldom takes a variable away.
        for case in sorted(cases, key=lambda case: (case.picks[:1], len(case.picks))):
            try:
                self._counterexample = self._run(case.example)
            except Inconclusive as inconclusive:
                self._record_inconclusive(inconclusive)
                continue
            self._conclusive_count += 1
            if self._counterexample:
                return case
        return None

    def _record_inconclusive(self, inconclusive: Inconclusive) -> None:
        self._why_inconclusive = str(inconclusive) or self._why_inconclusive
        if isinstance(inconclusive, OtherRuleBroken) and self._other_rule_broken is None:
            self._other_rule_broken = inconclusive

    def _try_simpler(self, example: Any) -> bool:
        """Make one attempt at shrinking. If the example fails, keep it and return True."""
        self._require_attempts_left()
        self._attempts_left -= 1
        simpler = self._run_ignoring_inconclusive(example)
        self._counterexample = simpler or self._counterexample
        return simpler is not None

    def _require_attempts_left(self) -> None:
        """Raise `StopShrinking` if the attempts are used up, or if each would be too costly."""
        assert self._counterexample
        if self._attempts_left == 0 or isinstance(self._counterexample.violation, FatalViolation):
            raise StopShrinking

    def _run(self, example: Any) -> Counterexample | None:
        """Run one example, and return None if it passes. `Inconclusive` is left to the caller."""
        previous = self._previous
        self._previous = example
        try:
            with self._timer(example, self._conclusive_count), np.errstate(all="ignore"):
                self._property.function(self._implementation, example)
        except Violation as violation:
            return Counterexample(example, violation, previous)
        return None

    def _run_ignoring_inconclusive(self, example: Any) -> Counterexample | None:
        with suppress(Inconclusive):
            return self._run(example)
        return None

    def _rerun_and_report(self, first: Counterexample, seed: int) -> Outcome:
        """Run the counterexample again, and return its outcome.

        If the result varies, it depends on an earlier call, and the outcome shows that call too.
        """
        repeats = self._run_again(first)
        if all(same_report(first, repeat) for repeat in repeats):
            return self._report(first, seed)
        shown = next((repeat for repeat in repeats if repeat is not None), first)
        outcome = self._report(shown, seed)
        earlier = "" if shown.previous is None else f"first {shown.previous}; then "
        return replace(
            outcome, input=f"{earlier}{shown.example}", found=f"{outcome.found}. {RESULT_VARIES}"
        )

    def _report(self, counterexample: Counterexample, seed: int) -> Outcome:
        example, violation = counterexample.example, counterexample.violation
        return failure(
            self._property, example, violation, seed=seed, examples=self._conclusive_count
        )

    def _run_again(self, first: Counterexample) -> list[Counterexample | None]:
        """Run the example again, and return the results. None stands for a run that did not fail.

        It runs after the simplest example, after the one that came before it, and after itself.
        """
        # An example of the group `state` is a series of calls already, and its report lists them.
        is_series_of_calls = self._property.id.startswith("state.")
        if is_series_of_calls or isinstance(first.violation, FatalViolation):
            return []
        repeats = []
        with suppress(CannotContinue):
            for earlier in (simplest(self._property.generator), first.previous, first.example):
                if earlier is not None:
                    self._run_ignoring_inconclusive(earlier)
                    repeats.append(self._run_ignoring_inconclusive(first.example))
        return repeats

    def _failure_of_other_rule(self, seed: int) -> Outcome | None:
        """The failure of another property, if one of this property's examples exposed it."""
        broken = self._other_rule_broken
        if broken is None:
            return None
        other = PROPERTIES[broken.property_id]
        outcome = failure(other, broken.example, broken.violation, seed=seed, examples=1)
        return replace(outcome, exposed_by=self._property.id)


def same_report(first: Counterexample, repeat: Counterexample | None) -> bool:
    """Whether the repeated run failed too, and with the same message."""
    return repeat is not None and same_message(str(first.violation), str(repeat.violation))
