"""Run one property on one implementation: the battery, then hypothesis, then shrinking."""

import warnings
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from mifflin.acceptance.outcome import Outcome, Status, failure, not_checked
from mifflin.acceptance.properties import PROPERTIES
from mifflin.acceptance.property import (
    Abandoned,
    Breakdown,
    Property,
    Referral,
    Unjudged,
    Violation,
)
from mifflin.acceptance.sampling import BATTERY_SHARE, Case, battery, drawn, shrink, simplest
from mifflin.acceptance.targets.functions import misspellings, offered_functions
from mifflin.acceptance.time_limit import cpu_limit
from mifflin.acceptance.wording import same_words

SHRINK_ATTEMPTS = 250
VARIES = (
    "This input does not always give the same result, so the code seems to keep something from "
    "an earlier call, unless it uses random numbers"
)

# Times the target on one example. It is also told how many examples were judged before.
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
    return run.outcome(seed, examples)


class Counterexample(NamedTuple):
    example: Any
    violation: Violation
    previous: Any  #: The example that ran just before, if any did.


class StopShrinking(Exception):
    """Shrinking has used up its attempts."""


class PropertyRun:
    """Runs the examples of one property, counts those that are judged, and keeps a failure."""

    def __init__(self, property: Property, implementation: Any, timer: Timer) -> None:
        self._property = property
        self._implementation = implementation
        self._timer = timer
        self._judged = 0
        self._reason = "no example could be judged"
        self._previous: Any = None
        self._counterexample: Counterexample | None = None
        self._referral: Referral | None = None
        # A property has few examples if each is costly.
        self._attempts_left = min(SHRINK_ATTEMPTS, 3 * property.examples)

    def outcome(self, seed: int, examples: int | None) -> Outcome:
        """Run the property. Call this once."""
        property = self._property
        if getattr(self._implementation, property.needs, None) is None:
            return not_checked(property, f"there is no {property.needs}", seed=seed)
        try:
            self._search(seed, examples or property.examples)
        except Abandoned as abandoned:
            if self._counterexample is None:
                return not_checked(property, str(abandoned), seed=seed)
        if self._counterexample:
            return self._failure(self._counterexample, seed)
        if self._judged:
            outcome = Outcome(property, Status.PASSED, seed, self._judged)
        else:
            outcome = not_checked(property, self._reason, seed=seed)
        return replace(outcome, referral=self._referred_failure(seed))

    def _search(self, seed: int, total: int) -> None:
        generator = self._property.generator
        fixed = int(min(total, self._property.examples) * BATTERY_SHARE)
        cases = battery(generator, fixed)
        failing = self._first_failing(cases)
        failing = failing or self._first_failing(drawn(generator, total - fixed, seed))
        if failing:
            with suppress(StopShrinking):
                shrink(generator, self._shorter_failing(failing, cases).picks, self._still_fails)

    def _shorter_failing(self, failing: Case, cases: Iterable[Case]) -> Case:
        """Shrinking keeps to one kind of example, so first look for a kind that reads easier."""

        def length(case: Case) -> int:
            return len(str(case.example))

        self._require_attempts_left()
        shortest = sorted([failing, *cases], key=length)[: self._attempts_left // 4]
        for case in shortest:
            if case is failing or self._still_fails(case.example):
                return case
        return failing

    def _first_failing(self, cases: Iterable[Case]) -> Case | None:
        # The first pick is of the size or the units, where the simplest makes the clearest report.
        # Then small examples come first, since shrinking seldom takes a variable away.
        for case in sorted(cases, key=lambda case: (case.picks[:1], len(case.picks))):
            try:
                self._counterexample = self._run(case.example)
            except Unjudged as unjudged:
                self._note(unjudged)
                continue
            self._judged += 1
            if self._counterexample:
                return case
        return None

    def _note(self, unjudged: Unjudged) -> None:
        self._reason = str(unjudged) or self._reason
        if isinstance(unjudged, Referral) and self._referral is None:
            self._referral = unjudged

    def _still_fails(self, example: Any) -> bool:
        """One attempt at shrinking. If the example fails, it replaces the one that is kept."""
        self._require_attempts_left()
        self._attempts_left -= 1
        simpler = self._run_or_excuse(example)
        self._counterexample = simpler or self._counterexample
        return simpler is not None

    def _require_attempts_left(self) -> None:
        assert self._counterexample
        if self._attempts_left == 0 or isinstance(self._counterexample.violation, Breakdown):
            raise StopShrinking

    def _run(self, example: Any) -> Counterexample | None:
        previous = self._previous
        self._previous = example
        try:
            with self._timer(example, self._judged), np.errstate(all="ignore"):
                self._property.function(self._implementation, example)
        except Violation as violation:
            return Counterexample(example, violation, previous)
        return None

    def _run_or_excuse(self, example: Any) -> Counterexample | None:
        with suppress(Unjudged):
            return self._run(example)
        return None

    def _failure(self, first: Counterexample, seed: int) -> Outcome:
        """If the failure depends on an earlier call, the report shows that call too."""
        repeats = self._repeats(first)
        varies = any(not same_report(first, repeat) for repeat in repeats)
        shown = next(filter(None, repeats), first) if varies else first
        outcome = failure(
            self._property, shown.example, shown.violation, seed=seed, examples=self._judged
        )
        if not varies:
            return outcome
        earlier = "" if shown.previous is None else f"first {shown.previous}; then "
        return replace(
            outcome, input=f"{earlier}{shown.example}", found=f"{outcome.found}. {VARIES}"
        )

    def _repeats(self, first: Counterexample) -> list[Counterexample | None]:
        """The example's results when it is run again, each time after a different call."""
        shows_its_calls = self._property.id.startswith("state.")
        if shows_its_calls or isinstance(first.violation, Breakdown):
            return []
        repeats = []
        with suppress(Abandoned):
            for earlier in (simplest(self._property.generator), first.previous, first.example):
                if earlier is not None:
                    self._run_or_excuse(earlier)
                    repeats.append(self._run_or_excuse(first.example))
        return repeats

    def _referred_failure(self, seed: int) -> Outcome | None:
        if self._referral is None:
            return None
        blamed = PROPERTIES[self._referral.property_id]
        outcome = failure(
            blamed, self._referral.example, self._referral.violation, seed=seed, examples=1
        )
        return replace(outcome, exposed_by=self._property.id)


def same_report(first: Counterexample, repeat: Counterexample | None) -> bool:
    return repeat is not None and same_words(str(first.violation), str(repeat.violation))
