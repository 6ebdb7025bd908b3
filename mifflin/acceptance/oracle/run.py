"""Apply rules about one iteration to every iteration of a run."""

from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any

from mifflin.acceptance.examples.scenario import Scenario
from mifflin.acceptance.oracle.iteration import AnalyzedIteration
from mifflin.acceptance.oracle.observation import FailureAfterStencil, Observation, observe
from mifflin.acceptance.oracle.stencil import MissingEvaluation
from mifflin.acceptance.property import Check, Inconclusive, OtherRuleBroken, Violation, only_if

# A function that raises a `Violation` if one iteration breaks its rule.
IterationRule = Callable[[AnalyzedIteration], None]

# The property that applies the rules of all the steps. A fault is attributed to it if we cannot
# tell which step has the fault.
ALL_STEPS_PROPERTY = "range.sizes"


class WrongIteration(Violation):
    """An iteration ran to its end, but broke a rule of the thesis."""


def check_run(
    rules: Mapping[str, IterationRule], scenario: Scenario, observations: list[Observation]
) -> None:
    """Apply each rule to each iteration. A rule's key is the text that begins its failures.

    The run is inconclusive if no rule applied to any iteration. A rule does not apply if it needs
    a point that was never evaluated: the properties of steps 1 and 2 report that fault.
    """
    is_conclusive = False
    for observation in observations[scenario.unchecked_iterations :]:
        iteration = AnalyzedIteration(scenario, observation)
        for prefix, rule in rules.items():
            try:
                rule(iteration)
                is_conclusive = True
            except (Inconclusive, MissingEvaluation):
                pass
            except Violation as fault:
                expected = f"{prefix}{iteration.context()}: {fault.expected}"
                raise WrongIteration(expected, fault.found) from None
    only_if(is_conclusive)


def every_iteration(rule: IterationRule) -> Check:
    """Turn a rule into a property's function, which runs `iterate` and checks each iteration."""

    @wraps(rule)
    def check(implementation: Any, example: Scenario) -> None:
        check_run({"": rule}, example, observe(implementation, example))

    return check


def ignoring_later_failures(check: Check) -> Check:
    """A decorator for the properties of steps 1 to 3.

    If a run raises or misbehaves after it has evaluated its stencil, the fault is probably in a
    later step. So these properties do not fail, and leave that to `ALL_STEPS_PROPERTY`.
    """

    @wraps(check)
    def tolerant_check(implementation: Any, example: Scenario) -> None:
        try:
            check(implementation, example)
        except FailureAfterStencil as failure:
            raise OtherRuleBroken(ALL_STEPS_PROPERTY, example, failure) from None

    return tolerant_check
