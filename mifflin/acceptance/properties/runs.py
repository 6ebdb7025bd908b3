"""What a run must achieve, whichever way it takes through the steps."""

import math
from typing import Any

from mifflin.acceptance.examples import mixtures
from mifflin.acceptance.examples.scenario import LARGEST_LIMIT, Scenario, is_short
from mifflin.acceptance.examples.units import PLAIN
from mifflin.acceptance.judging.evaluations import rounding_of_values
from mifflin.acceptance.judging.iteration import Review
from mifflin.acceptance.judging.observation import NAME, observe
from mifflin.acceptance.judging.run import every_iteration
from mifflin.acceptance.property import Violation, only_if, rule
from mifflin.acceptance.wording import discrepancy, show
from mifflin.algorithm.error_bounds import function_1_bound
from mifflin.algorithm.record import Iteration


@rule("sequence.monotone", page="step-8", needs=NAME, on=mixtures.whole_runs, examples=30)
@every_iteration
def monotone(review: Review) -> None:
    """Each move lowers f strictly and the step never grows, so the sequence points are monotone.

    The sequence points are among the base points, which are what a run shows. Where the
    records show the sequence points, as the package's own do, they are compared too.
    """
    before, after = review.observation.before, review.observation.after
    if after.step > before.step:
        gap = discrepancy(after.step - before.step, 0)
        raise Violation(f"a step of at most {show(before.step)}", f"{after}: {gap}")
    least_change = review.reached.low - review.center.high
    gains_nothing = least_change > 0 or (least_change == 0 and review.rules_out_no_change)
    if not review.stayed and gains_nothing:
        gap = review.reached.gap_to(review.center)
        raise Violation(f"no move, or one to a value below {show(before.fun)}", f"{after}: {gap}")
    record = review.observation.records[-1]
    if isinstance(record, Iteration) and record.sequence_point:
        old, new = record.before.sequence, record.sequence_point
        if new.step > old.step or (new.k > old.k and new.fun >= old.fun):
            raise Violation(f"a lower f and no larger s than [k, x, f, s] = {show(old)}", show(new))


@rule("termination.not-early", page="termination", needs=NAME, on=mixtures.small_runs, examples=50)
@every_iteration
def not_early(review: Review) -> None:
    """A run does not end after a few evaluations, while the step and ‖Δf‖ are still large.

    The limits are the user's to choose, so this assumes only that none is above 0.01.
    """
    after = review.observation.after
    only_if(min(after.step, review.model.gradient.norm().low) > LARGEST_LIMIT)
    only_if(not is_short(after.step, after.x))
    if review.observation.is_last and not review.runs_ahead:
        raise Violation("another iteration", f"that the iterator ended with {after}")


@rule(
    "function1.one-iteration", page="step-4", needs=NAME, on=mixtures.function_1_starts, examples=50
)
def function_1(implementation: Any, example: Scenario) -> None:
    """Function 1 is solved in one iteration from every start with αs ≤ ‖∇f‖, if δ ≤ 2 ≤ γ.

    The tolerance is the proved bound, which is for the trial t = 1. A search that compares values
    of f cannot tell that point from others whose values are within rounding of f(x₀).
    """
    (first,) = observe(implementation, example)
    plain, units = example.in_units(PLAIN), example.f.units
    minimum = plain.f.origin
    distance = math.dist(plain.x0, minimum)
    bound = function_1_bound(distance, plain.step)
    only_if(plain.alpha * plain.step < 0.999 * 2 * distance and bound <= distance / 1000)
    unresolved = rounding_of_values(plain.f, plain.x0, reach=plain.step)
    tolerance = math.sqrt(bound**2 + 2 * unresolved)
    miss = math.dist(first.after.x / units.x, minimum)
    if miss > tolerance:
        expected = f"the first iteration to end at {show(minimum * units.x)}"
        gap = discrepancy(miss * units.x, tolerance * units.x)
        raise Violation(expected, f"{first.after}: {gap}")
