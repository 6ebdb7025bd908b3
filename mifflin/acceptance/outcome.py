"""The result of checking one property."""

import builtins
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from mifflin.acceptance.property import Property


class Status(StrEnum):
    PASSED = "passed"
    FAILED = "failed"
    NOT_CHECKED = "not checked"


@dataclass(frozen=True)
class Outcome:
    """Whether a property held and, if not, the smallest input found on which it fails."""

    property: Property
    status: Status
    seed: int
    examples: int = 0  #: How many were run and judged, up to the first failure.
    input: str | None = None
    expected: str | None = None
    found: str | None = None
    example: Any = field(default=None, compare=False)  #: The input itself, to debug with.
    reason: str | None = None  #: Why the property was not checked.

    @builtins.property
    def passed(self) -> bool:
        """A property that was not checked has neither passed nor failed."""
        return self.status is Status.PASSED

    @builtins.property
    def failed(self) -> bool:
        return self.status is Status.FAILED

    def __str__(self) -> str:
        heading = f"{self.property.id}: {self.status}"
        if self.status is Status.PASSED:
            return f"{heading} on {self.examples} examples"
        if self.status is Status.NOT_CHECKED:
            return f"{heading}, as {self.reason}"
        details = (f"  {label + ':':10}{text}" for label, text in self.details().items())
        return "\n".join([heading, *details])

    def details(self) -> dict[str, str]:
        """What there is to say about a failure, by label."""
        return {
            "rule": self.property.rule,
            "page": f"spec/{self.property.page}.md",
            "input": str(self.input),
            "expected": str(self.expected),
            "found": str(self.found),
            "seed": str(self.seed),
        }
