"""The result of checking one property."""

import builtins
import textwrap
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from mifflin.acceptance.property import Property, Violation
from mifflin.acceptance.targets.tracebacks import traceback_of


class Status(StrEnum):
    """How the check of a property ended. The values appear in the JSON report."""

    PASSED = "passed"
    FAILED = "failed"
    NOT_CHECKED = "not checked"


@dataclass(frozen=True)
class Outcome:
    """Whether a property held and, if not, the simplest input that was found to break it.

    `input`, `expected`, `found` and `example` are set only if the property failed.
    """

    property: Property
    status: Status
    seed: int
    examples: int = 0  #: How many examples the rule applied to, up to the first failure.
    input: str | None = None  #: The failing example, as text.
    expected: str | None = None  #: What the rule requires on that example.
    found: str | None = None  #: What the implementation did instead.
    example: Any = field(default=None, compare=False)  #: The input itself, to debug with.
    reason: str | None = None  #: Why the property was not checked.
    traceback: str | None = None  #: Where the implementation raised an exception, if it did.
    #: A failure of another property, which one of this property's examples exposed.
    other_failure: "Outcome | None" = field(default=None, compare=False)
    #: Set in an `other_failure`: the id of the property whose example exposed it.
    exposed_by: str | None = None

    @builtins.property
    def passed(self) -> bool:
        """Whether the rule held. A property that was not checked has neither passed nor failed."""
        return self.status is Status.PASSED

    @builtins.property
    def failed(self) -> bool:
        """Whether the rule was broken on some example."""
        return self.status is Status.FAILED

    def __str__(self) -> str:
        heading = f"{self.property.id}: {self.status}"
        if self.status is Status.PASSED:
            return f"{heading} on {self.examples} examples"
        if self.status is Status.NOT_CHECKED:
            return f"{heading}, as {self.reason}"
        details = (f"  {label + ':':10}{text}" for label, text in self.details().items())
        return "\n".join([heading, *details, *self.traceback_lines()])

    def details(self) -> dict[str, str]:
        """The lines of a failure's report: the text of each, under its label."""
        return {
            "rule": self.property.rule,
            "page": f"spec/{self.property.page}.md",
            "input": str(self.input),
            "expected": str(self.expected),
            "found": str(self.found),
            "seed": str(self.seed),
        }

    def traceback_lines(self) -> list[str]:
        """The traceback under its heading, indented to stand below the details."""
        if not self.traceback:
            return []
        frames = textwrap.indent(self.traceback, "  ").splitlines()
        return ["  Traceback (most recent call last):", *frames]


def failure(
    property: Property, example: Any, violation: Violation, *, seed: int, examples: int
) -> Outcome:
    """The outcome of a property that was violated on this example."""
    return Outcome(
        property,
        Status.FAILED,
        seed,
        examples=examples,
        input=str(example),
        expected=violation.expected,
        found=violation.found,
        example=example,
        traceback=traceback_of(violation),
    )


def not_checked(property: Property, reason: str, *, seed: int) -> Outcome:
    """The outcome of a property that could be neither confirmed nor refuted, for this reason."""
    return Outcome(property, Status.NOT_CHECKED, seed, reason=reason)


def overlooked_failure(outcomes: list[Outcome]) -> Outcome | None:
    """A failure that only another property's example exposed, if no property has failed.

    A property does not fail for a rule that is not its own. But a target that was seen to break
    a rule must not conform, even if the examples of that rule's property all pass.
    """
    if any(outcome.failed for outcome in outcomes):
        return None
    checked = [outcome.property for outcome in outcomes]
    for outcome in outcomes:
        if outcome.other_failure and outcome.other_failure.property in checked:
            return outcome.other_failure
    return None
