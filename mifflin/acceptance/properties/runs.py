"""What a run must achieve, whichever way it takes through the steps."""

import math
from typing import Any

from mifflin.acceptance.examples import mixtures
from mifflin.acceptance.examples.scenario import LARGEST_LIMIT, Scenario, is_short
from mifflin.acceptance.examples.units import PLAIN
from mifflin.acceptance.judging.ball import ROUNDING
from mifflin.acceptance.judging.iteration import Review
from mifflin.acceptance.judging.run import every_iteration
from mifflin.acceptance.judging.trace import NAME, watch
from mifflin.acceptance.property import Violation, only_if, rule
from mifflin.acceptance.wording import discrepancy, show
from mifflin.algorithm.arithmetic import Vector
from mifflin.algorithm.error_bounds import function_1_bound
from mifflin.algorithm.record import Iteration


@rule("sequence.monotone", "step-8", NAME, mixtures.whole_runs, 30)
@every_iteration
def monotone(review: Review) -> None:
    """From one sequence point to the next, f falls strictly and the step does not grow.

    The sequence points are among the base points, and all of those must behave so. Where the
    records show the sequence points, as the package's own do, they are compared too.
    """
    before, after = review.sighting.before, review.sighting.after
    if after.step > before.step:
        gap = discrepancy(after.step - before.step, 0)
        raise Violation(f"a step of at most {show(before.step)}", f"{after}: {gap}")
    least = review.reached.low - review.stencil.axis_values[0].high
    if not review.stayed and (least > 0 or (least == 0 and review.rules_out_no_change)):
        gap = review.reached.gap_to(review.stencil.axis_values[0])
        raise Violation(f"no move, or one to a value below {show(before.fun)}", f"{after}: {gap}")
    record = review.sighting.records[-1]
    if isinstance(record, Iteration) and record.sequence_point:
        old, new = record.before.sequence, record.sequence_point
        if new.step > old.step or (new.k > old.k and new.fun >= old.fun):
            raise Violation(f"a lower f and no larger s than [k, x, f, s] = {show(old)}", show(new))


@rule("termination.not-early", "termination", NAME, mixtures.small_runs, 50)
@every_iteration
def not_early(review: Review) -> None:
    """A run does not end after a few evaluations, while the step and ‖Δf‖ are still large.

    The limits are the user's to choose, so this takes only the view that none is above 0.01.
    """
    after = review.sighting.after
    only_if(min(after.step, review.model.gradient.norm().low) > LARGEST_LIMIT)
    only_if(not is_short(after.step, after.x))
    if review.sighting.is_last and not review.runs_ahead:
        raise Violation("another iteration", f"that the iterator ended with {after}")


def rounding_of_values(plain: Scenario, minimum: Vector) -> float:
    """Bound the error in a value of the quadratic, on the first stencil or near the minimum."""
    f, x0 = plain.f, plain.x0
    reach = abs(x0 - f.origin) + abs(minimum - f.origin) + plain.step
    slopes = abs(f.g) + abs(f.A) @ reach
    return float(ROUNDING * (abs(f.c) + (reach + abs(x0)) @ slopes))


@rule("function1.one-iteration", "step-4", NAME, mixtures.function_1_starts, 50)
def function_1(implementation: Any, example: Scenario) -> None:
    """Function 1 is solved in one iteration from every start with αs ≤ ‖∇f‖, if δ ≤ 2 ≤ γ.

    The tolerance is the proved bound, which is for the trial t = 1. A search that compares values
    of f cannot tell that point from others whose values are within rounding of f(x₀).
    """
    (first,) = watch(implementation, example)
    plain, units = example.in_units(PLAIN), example.f.units
    minimum = plain.f.origin
    distance = math.dist(plain.x0, minimum)
    bound = function_1_bound(distance, plain.step)
    only_if(plain.alpha * plain.step < 0.999 * 2 * distance and bound <= distance / 1000)
    unresolved = rounding_of_values(plain, minimum)
    tolerance = math.sqrt(bound**2 + 2 * unresolved)
    miss = math.dist(first.after.x / units.x, minimum)
    if miss > tolerance:
        expected = f"the first iteration to end at {show(minimum * units.x)}"
        gap = discrepancy(miss * units.x, tolerance * units.x)
        raise Violation(expected, f"{first.after}: {gap}")
