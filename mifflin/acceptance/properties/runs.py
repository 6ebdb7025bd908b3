"""Properties of a run as a whole, which belong to no single step."""

import math
from typing import Any

from mifflin.acceptance.examples import mixtures
from mifflin.acceptance.examples.scenario import (
    LARGEST_STOPPING_TOLERANCE,
    Scenario,
    is_small_beside_x,
)
from mifflin.acceptance.examples.units import UNSCALED
from mifflin.acceptance.formatting import discrepancy, show
from mifflin.acceptance.oracle.iteration import AnalyzedIteration
from mifflin.acceptance.oracle.observation import observe
from mifflin.acceptance.oracle.run import every_iteration
from mifflin.acceptance.oracle.value_error import value_error_bound
from mifflin.acceptance.property import Violation, only_if, rule
from mifflin.algorithm.error_bounds import function_1_bound
from mifflin.algorithm.record import Iteration


@rule(
    "sequence.monotone", page="step-8", needs="iterate", generator=mixtures.longer_runs, examples=30
)
@every_iteration
def monotone(iteration: AnalyzedIteration) -> None:
    """Each move lowers f strictly, and the step never grows. So f and s are monotone along
    the sequence points.

    Every sequence point is a base point, so it is enough to check the base points, which any run
    shows. The package's own iterations show the sequence points too, and those are then checked
    directly.
    """
    before, after = iteration.observation.before, iteration.observation.after
    if after.step > before.step:
        gap = discrepancy(after.step - before.step, 0)
        raise Violation(f"a step of at most {show(before.step)}", f"{after}: {gap}")
    least_change = iteration.new_value.low - iteration.base_value.high
    # A move to an equal value is allowed only if rounding can make it meet the first threshold.
    is_no_decrease = least_change > 0 or (
        least_change == 0 and iteration.first_threshold_is_resolved
    )
    if not iteration.stayed and is_no_decrease:
        gap = iteration.new_value.discrepancy_from(iteration.base_value)
        raise Violation(f"no move, or one to a value below {show(before.fun)}", f"{after}: {gap}")
    record = iteration.observation.records[-1]
    if isinstance(record, Iteration) and record.sequence_point:
        old, new = record.before.sequence, record.sequence_point
        if new.step > old.step or (new.k > old.k and new.fun >= old.fun):
            previous = f"the sequence point [k, x, f, s] = {show(old)}"
            raise Violation(f"a lower f and no larger s than at {previous}", show(new))


@rule(
    "termination.not-early",
    page="termination",
    needs="iterate",
    generator=mixtures.runs_in_few_variables,
    examples=50,
)
@every_iteration
def not_early(iteration: AnalyzedIteration) -> None:
    """A run does not end in its first few iterations while the step and ‖Δf‖ are both still large.

    The stopping tolerances are the implementer's to choose. We assume only that none is above 0.01.
    """
    after = iteration.observation.after
    only_if(min(after.step, iteration.model.gradient.norm().low) > LARGEST_STOPPING_TOLERANCE)
    only_if(not is_small_beside_x(after.step, after.x))
    if iteration.observation.is_last and not iteration.has_begun_next:
        raise Violation("another iteration", f"that the iterator ended with {after}")


@rule(
    "function1.one-iteration",
    page="step-4",
    needs="iterate",
    generator=mixtures.function_1_starts,
    examples=50,
)
def function_1(implementation: Any, example: Scenario) -> None:
    """The thesis's Function 1, (x₁ − 5)² + (x₂ − 5)², is minimised in one iteration from every
    start with αs ≤ ‖∇f‖, provided that δ ≤ 2 ≤ γ.

    The tolerance begins with the bound of spec/floating-point.md, which is for the trial t = 1. It
    is then widened, because a search that compares values of f may prefer another point whose value
    differs only by rounding.
    """
    (first,) = observe(implementation, example)
    unscaled = example.in_units(UNSCALED)
    units = example.f.units
    minimum = unscaled.f.origin
    distance = math.dist(unscaled.x0, minimum)
    bound = function_1_bound(distance, unscaled.step)
    gradient_norm = 2 * distance
    only_if(unscaled.alpha * unscaled.step < 0.999 * gradient_norm)
    only_if(bound <= distance / 1000)  # the bound is proved only under this condition
    value_error = value_error_bound(unscaled.f, unscaled.x0, reach=unscaled.step)
    tolerance = math.sqrt(bound**2 + 2 * value_error)
    error = math.dist(first.after.x / units.x, minimum)
    if error > tolerance:
        expected = f"the first iteration to end at {show(minimum * units.x)}"
        gap = discrepancy(error * units.x, tolerance * units.x)
        raise Violation(expected, f"{first.after}: {gap}")
