"""Steps 6 to 9: whether the base point moves, and what becomes of the step."""

import contextlib

from mifflin.acceptance.examples import mixtures
from mifflin.acceptance.examples.objectives import value
from mifflin.acceptance.judging.ball import ROUNDING, ZERO, Ball
from mifflin.acceptance.judging.iteration import Review
from mifflin.acceptance.judging.observation import NAME
from mifflin.acceptance.judging.run import every_iteration
from mifflin.acceptance.properties.exploration import no_point_missing
from mifflin.acceptance.property import Unjudged, Violation, only_if, rule
from mifflin.acceptance.wording import discrepancy, show
from mifflin.algorithm.points import SequencePoint
from mifflin.algorithm.record import Iteration


def step_must_be(review: Review, step: float, reason: str) -> None:
    after = review.observation.after
    expected = f"step = {show(step)}, since {reason}"
    Ball(step, ROUNDING * step).require(after.step, expected, **after._asdict())


def must_not_be_enough(review: Review, means: str, value: Ball) -> None:
    """x did not move, so a value that the iteration had found must miss the first threshold."""
    change, threshold = review.change(value), review.first_threshold
    if change.is_below(threshold):
        reason = f"{means} changes f by {show(change.mid)}, below {show(threshold.mid)}"
        found = f"{review.observation.after}: {change.gap_to(threshold)}"
        raise Violation(f"a move, since {reason}", found)


@rule(
    "step6.sufficient-decrease",
    page="step-6",
    needs=NAME,
    on=mixtures.near_first_threshold,
    examples=340,
)
@every_iteration
def sufficient_decrease(review: Review) -> None:
    """After a search, x moves if and only if f(xₘ) − f(x) ≤ −α²β²s²."""
    threshold, after = review.first_threshold, review.observation.after
    if review.stayed:
        only_if(review.must_search and len(review.trials.values))
        must_not_be_enough(review, "exploring alone", review.stencil.explored.min())
        with contextlib.suppress(Unjudged):
            if worst := review.worst_search_point:
                must_not_be_enough(review, "any point of the search", Ball(worst.values))
    elif threshold.is_below(change := review.change(review.reached)):
        reason = f"a change in f of {show(change.mid)} is above {show(threshold.mid)}"
        raise Violation(f"no move, since {reason}", f"{after}: {change.gap_to(threshold)}")


@rule("step6.same-step", page="step-6", needs=NAME, on=mixtures.near_second_threshold, examples=300)
@every_iteration
def same_step(review: Review) -> None:
    """After a move with f(xₘ) − f(x) > −β²‖Δf‖², the step stays as it is."""
    change, threshold = review.change(review.reached), review.second_threshold
    only_if(not review.stayed and threshold.is_below(change))
    reason = f"the change in f, {show(change.mid)}, is above {show(threshold.mid)}"
    reason += f" ({change.gap_to(threshold)})"
    step_must_be(review, review.stencil.s, reason)


@rule("step7.halving", page="step-7", needs=NAME, on=mixtures.without_a_move, examples=120)
@every_iteration
def halving(review: Review) -> None:
    """When x does not move, the step is halved."""
    only_if(review.stayed)
    # Where rounding hides the threshold, a search step too short to change x may count as a move.
    only_if(review.rules_out_no_change or not review.directions)
    step_must_be(review, review.stencil.s / 2, "x did not move")


def records_sequence_point(review: Review) -> None:
    """The package's own records show what step 8 did, so they are compared with what is due."""
    *earlier, record = review.observation.records
    before, scenario = review.observation.before, review.scenario
    first = SequencePoint(1, scenario.x0, value(scenario.f, scenario.x0), scenario.step)
    latest = [first, *(past.sequence_point for past in earlier if past.sequence_point)][-1]
    if show(record.before.sequence) != show(latest):
        raise Violation(f"the latest [k, x, f, s] = {show(latest)}", show(record.before.sequence))
    change, threshold = review.change(review.reached), review.second_threshold
    if review.stayed or change.is_below(threshold):
        has_moved = (before.x != latest.x).any()
        due = SequencePoint(latest.k + 1 if has_moved else latest.k, *before)
    else:
        only_if(threshold.is_below(change))
        due = None
    if show(record.sequence_point) != show(due):
        raise Violation(f"the record [k, x, f, s] = {show(due)}", show(record.sequence_point))


@rule("step8.sequence-point", page="step-8", needs=NAME, on=mixtures.long_moves, examples=100)
@every_iteration
def sequence_point(review: Review) -> None:
    """Step 8 is reached with r in (0, s], and records x and s, under a new k if x has moved.

    Only the package's own records show the sequence points. Of others, r alone is judged.
    """
    before, after = review.observation.before, review.observation.after
    if not 0 < after.step <= before.step:
        gap = discrepancy(max(after.step - before.step, -after.step), 0)
        raise Violation(f"a step in (0, {show(before.step)}]", f"{after}: {gap}")
    if isinstance(review.observation.records[-1], Iteration):
        records_sequence_point(review)


@rule("step9.new-base", page="step-9", needs=NAME, on=mixtures.anything, examples=60)
@every_iteration
def new_base(review: Review) -> None:
    """What an iteration yields is a point that was evaluated, with the value of f there."""
    after = review.observation.after
    with no_point_missing():
        known = review.reached
    (known + ZERO).require(after.fun, f"fun = {show(known.mid)}", **after._asdict())
