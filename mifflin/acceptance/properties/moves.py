"""Steps 6 to 9: whether the base point moves, and what becomes of the step.

Step 6 compares the change in f at the move point xₘ with two thresholds. The first, −α²β²s²,
decides whether x moves. The second, −β²‖Δf‖², decides whether the step may then be reduced. A
change *meets* a threshold if it is at or below it, and otherwise *misses* it.
"""

import contextlib

from mifflin.acceptance.examples import mixtures
from mifflin.acceptance.examples.objectives import evaluate
from mifflin.acceptance.formatting import discrepancy, show
from mifflin.acceptance.oracle.ball import ROUNDING, ZERO, Ball
from mifflin.acceptance.oracle.iteration import AnalyzedIteration
from mifflin.acceptance.oracle.run import every_iteration
from mifflin.acceptance.properties.exploration import requiring_evaluations
from mifflin.acceptance.property import Inconclusive, Violation, only_if, rule
from mifflin.algorithm.points import SequencePoint
from mifflin.algorithm.record import Iteration


def require_step(iteration: AnalyzedIteration, step: float, reason: str) -> None:
    """Raise a `Violation`, which gives the reason, unless the new step is this one."""
    after = iteration.observation.after
    expected = f"step = {show(step)}, since {reason}"
    Ball(step, ROUNDING * step).require_contains(after.step, expected, **after._asdict())


def require_insufficient(iteration: AnalyzedIteration, value: Ball, description: str) -> None:
    """For an iteration with no move: this value, which it found, must miss the first threshold."""
    change, threshold = iteration.change_to(value), iteration.first_threshold
    if change.is_certainly_below(threshold):
        reason = (
            f"{description} changes f by {show(change.mid)}, "
            f"which is below −α²β²s² = {show(threshold.mid)}"
        )
        found = f"{iteration.observation.after}: {change.discrepancy_from(threshold)}"
        raise Violation(f"a move, since {reason}", found)


def require_no_move_was_due(iteration: AnalyzedIteration) -> None:
    """For an iteration with no move: nothing that it found may meet the first threshold."""
    only_if(iteration.must_search and len(iteration.trials.values))
    best_exploratory = iteration.stencil.exploratory_values.min()
    require_insufficient(iteration, best_exploratory, "the best exploratory move")
    with contextlib.suppress(Inconclusive):
        if highest := iteration.highest_trial_if_all_pass:
            require_insufficient(iteration, Ball(highest.values), "even the search's worst trial")


def require_move_was_due(iteration: AnalyzedIteration) -> None:
    """For an iteration with a move: the move must meet the first threshold."""
    change, threshold = iteration.change_to(iteration.new_value), iteration.first_threshold
    if threshold.is_certainly_below(change):
        reason = f"the change in f, {show(change.mid)}, is above −α²β²s² = {show(threshold.mid)}"
        found = f"{iteration.observation.after}: {change.discrepancy_from(threshold)}"
        raise Violation(f"no move, since {reason}", found)


@rule(
    "step6.sufficient-decrease",
    page="step-6",
    needs="iterate",
    generator=mixtures.near_first_threshold,
    examples=340,
)
@every_iteration
def sufficient_decrease(iteration: AnalyzedIteration) -> None:
    """After a search, x moves to the best point found, xₘ, if and only if
    f(xₘ) − f(x) ≤ −α²β²s².
    """
    if iteration.stayed:
        require_no_move_was_due(iteration)
    else:
        require_move_was_due(iteration)


@rule(
    "step6.same-step",
    page="step-6",
    needs="iterate",
    generator=mixtures.near_second_threshold,
    examples=300,
)
@every_iteration
def same_step(iteration: AnalyzedIteration) -> None:
    """After a move to xₘ with f(xₘ) − f(x) > −β²‖Δf‖², the step s stays as it is."""
    change, threshold = iteration.change_to(iteration.new_value), iteration.second_threshold
    only_if(not iteration.stayed and threshold.is_certainly_below(change))
    reason = f"the change in f, {show(change.mid)}, is above −β²‖Δf‖² = {show(threshold.mid)}"
    reason += f" ({change.discrepancy_from(threshold)})"
    require_step(iteration, iteration.stencil.s, reason)


@rule(
    "step7.halving", page="step-7", needs="iterate", generator=mixtures.without_a_move, examples=120
)
@every_iteration
def halving(iteration: AnalyzedIteration) -> None:
    """When x does not move, the step s is halved."""
    only_if(iteration.stayed)
    # If the first threshold is below the rounding error of f(x), step 6 may accept a search point
    # that is too near to differ from x. The step is then rightly not halved.
    only_if(iteration.first_threshold_is_resolved or not iteration.directions)
    require_step(iteration, iteration.stencil.s / 2, "x did not move")


def require_sequence_point(iteration: AnalyzedIteration) -> None:
    """Compare the sequence point in one of the package's own records with what step 8 requires."""
    *earlier, record = iteration.observation.records
    before, scenario = iteration.observation.before, iteration.scenario
    first = SequencePoint(
        k=1, x=scenario.x0, fun=evaluate(scenario.f, scenario.x0), step=scenario.step
    )
    latest = [first, *(past.sequence_point for past in earlier if past.sequence_point)][-1]
    if show(record.before.sequence) != show(latest):
        raise Violation(
            f"the previous sequence point [k, x, f, s] = {show(latest)}",
            show(record.before.sequence),
        )
    change, threshold = iteration.change_to(iteration.new_value), iteration.second_threshold
    if iteration.stayed or change.is_certainly_below(threshold):
        has_moved = (before.x != latest.x).any()
        k = latest.k + 1 if has_moved else latest.k
        due = SequencePoint(k=k, x=before.x, fun=before.fun, step=before.step)
    else:
        only_if(threshold.is_certainly_below(change))
        due = None  # after a move that misses the second threshold, step 8 is skipped
    if show(record.sequence_point) != show(due):
        raise Violation(
            f"the sequence point [k, x, f, s] = {show(due)}", show(record.sequence_point)
        )


@rule(
    "step8.sequence-point",
    page="step-8",
    needs="iterate",
    generator=mixtures.step_reductions,
    examples=100,
)
@every_iteration
def sequence_point(iteration: AnalyzedIteration) -> None:
    """The next step r is in (0, s]. Step 8 records x and s as a sequence point, and gives it the
    next index k if x has moved since the last one.

    Only the package's own iterations show their sequence points. For any other implementation, r
    alone is checked.
    """
    before, after = iteration.observation.before, iteration.observation.after
    if not 0 < after.step <= before.step:
        gap = discrepancy(max(after.step - before.step, -after.step), 0)
        raise Violation(f"a step in (0, {show(before.step)}]", f"{after}: {gap}")
    if isinstance(iteration.observation.records[-1], Iteration):
        require_sequence_point(iteration)


@rule("step9.new-base", page="step-9", needs="iterate", generator=mixtures.general, examples=60)
@every_iteration
def new_base(iteration: AnalyzedIteration) -> None:
    """Each iteration yields a point at which f was evaluated, and the value of f there."""
    after = iteration.observation.after
    with requiring_evaluations():
        value = iteration.new_value
    rounded_once = value + ZERO  # the addition widens the ball by one operation's rounding error
    rounded_once.require_contains(after.fun, f"fun = {show(value.mid)}", **after._asdict())
