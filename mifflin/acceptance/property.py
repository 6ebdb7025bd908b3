"""What a property is, and the ways in which it can decline to pass an example."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from hypothesis import strategies as st

from mifflin.acceptance.sampling import Generator, cases_of

Check = Callable[[Any, Any], None]


class Violation(AssertionError):
    """The implementation broke the rule."""

    def __init__(self, expected: str, found: str) -> None:
        super().__init__(expected, found)
        self.expected = expected
        self.found = found

    def __str__(self) -> str:
        return f"expected {self.expected}; found {self.found}"


class Breakdown(Violation):
    """The implementation hung, or its process ended. That is too costly to repeat for shrinking."""


class Unjudged(Exception):
    """The rule does not apply to this example, or rounding hides whether it was kept."""


class Referral(Unjudged):
    """The example broke a rule, but that of another property, which is the one to blame."""

    def __init__(self, property_id: str, example: Any, violation: Violation) -> None:
        super().__init__(f"each example broke another rule, such as that of {property_id}")
        self.property_id = property_id
        self.example = example
        self.violation = violation


class Abandoned(Exception):
    """The property cannot be checked any further, because of an earlier breakdown."""


def only_if(condition: Any, reason: str = "") -> None:
    """Leave the example unjudged unless the condition holds.

    If no example of a property is judged, the report gives the reason.
    """
    if not condition:
        raise Unjudged(reason)


@dataclass(frozen=True)
class Property:
    """One rule of the thesis, as a function of an implementation and an example."""

    id: str
    rule: str  #: One sentence.
    page: str  #: The page of the specification that states the rule.
    needs: str  #: The function that an implementation must define.
    function: Check
    generator: Generator
    examples: int  #: How many a default run tries.

    @property
    def strategy(self) -> st.SearchStrategy[Any]:
        """The examples, as a hypothesis strategy."""
        return cases_of(self.generator).map(lambda case: case.example)


def rule(
    id: str, *, page: str, needs: str, on: Generator, examples: int
) -> Callable[[Check], Property]:
    """Make a property of a function. The first paragraph of its docstring is the rule."""

    def decorate(function: Check) -> Property:
        first_paragraph = (function.__doc__ or id).partition("\n\n")[0]
        return Property(
            id=id,
            rule=" ".join(first_paragraph.split()),
            page=page,
            needs=needs,
            function=function,
            generator=on,
            examples=examples,
        )

    return decorate
