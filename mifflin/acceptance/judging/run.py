"""From rules about one iteration to a property of a run."""

from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any

from mifflin.acceptance.examples.scenario import Scenario
from mifflin.acceptance.judging.iteration import Review
from mifflin.acceptance.judging.observation import LateFailure, Observation, observe
from mifflin.acceptance.judging.stencil import Missing
from mifflin.acceptance.property import Check, Referral, Unjudged, Violation, only_if

Judge = Callable[[Review], None]

# The property to blame for a fault in some step of an iteration, if it is not known in which.
EVERY_STEP = "range.sizes"


class Deviation(Violation):
    """An iteration ran, but not as the thesis has it."""


def judge_run(
    judges: Mapping[str, Judge], scenario: Scenario, observations: list[Observation]
) -> None:
    """Hold each iteration to each rule. A failure begins with the key of the rule's judge.

    Where a point of the stencil is missing, the later steps cannot be judged. The properties of
    steps 1 and 2 report that.
    """
    judged = False
    for observation in observations[scenario.unjudged_iterations :]:
        review = Review(scenario, observation)
        for label, judge in judges.items():
            try:
                judge(review)
                judged = True
            except (Unjudged, Missing):
                pass
            except Violation as fault:
                expected = f"{label}{review.context()}: {fault.expected}"
                raise Deviation(expected, fault.found) from None
    only_if(judged)


def every_iteration(judge: Judge) -> Check:
    """A check of a run, from a check of one iteration."""

    @wraps(judge)
    def check(implementation: Any, example: Scenario) -> None:
        judge_run({"": judge}, example, observe(implementation, example))

    return check


def before_step_4(check: Check) -> Check:
    """For steps 1 to 3, which are not to be blamed if a run breaks down after its differences."""

    @wraps(check)
    def excusing(implementation: Any, example: Scenario) -> None:
        try:
            check(implementation, example)
        except LateFailure as failure:
            raise Referral(EVERY_STEP, example, failure) from None

    return excusing
