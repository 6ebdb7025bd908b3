"""What a property is, and the exceptions with which it reports on an example.

A property's function returns normally if the example passes. It raises a `Violation` if the rule is
broken, and `Inconclusive` if the example shows nothing either way.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from hypothesis import strategies as st

from mifflin.acceptance.sampling import ExampleGenerator, case_strategy

# A property's function. Its arguments are the implementation and one example.
Check = Callable[[Any, Any], None]


class Violation(AssertionError):
    """The implementation broke the rule. A report shows it as "expected …; found …"."""

    def __init__(self, expected: str, found: str) -> None:
        super().__init__(expected, found)
        self.expected = expected
        self.found = found

    def __str__(self) -> str:
        return f"expected {self.expected}; found {self.found}"


class FatalViolation(Violation):
    """The implementation hung, its process ended, or it broke the protocol.

    To repeat that takes a long wait or a new process, so the example is not shrunk.
    """


class Inconclusive(Exception):
    """The rule does not apply to this example, or rounding hides whether it was kept."""


class OtherRuleBroken(Inconclusive):
    """The example broke the rule of another property, so it is inconclusive for this one."""

    def __init__(self, property_id: str, example: Any, violation: Violation) -> None:
        super().__init__(f"each example broke another rule, such as that of {property_id}")
        self.property_id = property_id
        self.example = example
        self.violation = violation


class CannotContinue(Exception):
    """The property cannot be checked any further, because the target hung or crashed earlier."""


def only_if(condition: Any, reason: str = "") -> None:
    """State a precondition of a rule: the example is inconclusive unless the condition holds.

    If every example of a property is inconclusive, the report gives `reason`.
    """
    if not condition:
        raise Inconclusive(reason)


@dataclass(frozen=True)
class Property:
    """One rule of the thesis, as a function of an implementation and an example."""

    id: str  #: A group and a name, as in ``step4.newton``.
    rule: str  #: The statement of the rule, as a report shows it.
    page: str  #: The page of the specification that states the rule.
    needs: str  #: The function that an implementation must define.
    function: Check  #: Checks the rule on one example.
    generator: ExampleGenerator  #: Builds one example.
    examples: int  #: How many a default run tries.

    @property
    def strategy(self) -> st.SearchStrategy[Any]:
        """The examples, as a hypothesis strategy."""
        return case_strategy(self.generator).map(lambda case: case.example)


def rule(
    id: str, *, page: str, needs: str, generator: ExampleGenerator, examples: int
) -> Callable[[Check], Property]:
    """A decorator that turns a function into a `Property`, whose fields are these arguments.

    The first paragraph of the function's docstring becomes the statement of the rule.
    """

    def decorate(function: Check) -> Property:
        first_paragraph = (function.__doc__ or id).partition("\n\n")[0]
        return Property(
            id=id,
            rule=" ".join(first_paragraph.split()),
            page=page,
            needs=needs,
            function=function,
            generator=generator,
            examples=examples,
        )

    return decorate


def first_broken_rule(
    implementation: Any, example: Any, *properties: Property
) -> OtherRuleBroken | None:
    """Try the properties on one example, and return the first failure instead of raising it.

    The failure is an `OtherRuleBroken`, so a property that raises it does not itself fail.
    """
    for each in properties:
        try:
            each.function(implementation, example)
        except FatalViolation:
            raise
        except Violation as violation:
            return OtherRuleBroken(each.id, example, violation)
        except Inconclusive:
            pass
    return None
