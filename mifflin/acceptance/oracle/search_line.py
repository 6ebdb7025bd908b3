"""Whether an iteration searched along a direction that step 4 allows, and if not, what it did.

An implementation does not say which direction it chose. That shows only in its trials: the points
off the stencil at which it evaluates f.
"""

from mifflin.acceptance.formatting import show, show_rounded
from mifflin.acceptance.oracle.ball import Ball
from mifflin.acceptance.oracle.iteration import AnalyzedIteration
from mifflin.acceptance.property import Violation


def require_allowed_direction(iteration: AnalyzedIteration) -> None:
    """Raise a `Violation` unless the iteration took a branch and a direction of step 4."""
    shows_no_search = iteration.stayed and (
        iteration.has_begun_next or not len(iteration.trials.values)
    )
    if shows_no_search and not iteration.must_search:
        return
    may_have_searched = any(fits_search_along(iteration, d.vector) for d in iteration.directions)
    if may_have_searched and not (shows_no_search and went_straight_to_step_7(iteration)):
        return
    found = f"{describe_search(iteration)}; then {iteration.observation.after}"
    raise Violation(describe_allowed_searches(iteration), found)


def fits_search_along(iteration: AnalyzedIteration, d: Ball) -> bool:
    """Whether a search along d explains what was observed.

    Such a search tries some t > 0, and makes all its trials on the line. It may try a t < 0 as
    well, but may not move there.
    """
    observation = iteration.observation
    tries_positive_t = (
        iteration.is_too_short_to_try(d)
        or iteration.relative_to_line(observation.evaluations.points, d).at_positive_t.any()
    )
    keeps_to_line = (
        iteration.has_begun_next
        or iteration.relative_to_line(iteration.trials.points, d).on_line.all()
    )
    ends_at_positive_t = iteration.relative_to_line(
        observation.after.x[None], d
    ).at_positive_t.all()
    return bool(
        tries_positive_t
        and keeps_to_line
        and (ends_at_positive_t or not iteration.moved_to_search_point)
    )


def went_straight_to_step_7(iteration: AnalyzedIteration) -> bool:
    """Whether an iteration with no move and no trial must have skipped steps 5 and 6.

    If d lies along an axis, a point of the stencil is on its line, and could have been the search's
    only trial. We rule that explanation out if t = 1 was never tried, and step 6 would have
    accepted one of the exploratory moves.
    """
    if iteration.has_begun_next:
        return False
    moves = iteration.moves_to(iteration.observation.evaluations.points)
    for d in iteration.directions:
        differs_from_d = (moves - d.vector).excludes(0).any(axis=1)
        has_tried_t_1 = not differs_from_d.all()
        if has_tried_t_1 or iteration.is_too_short_to_try(d.vector):
            return False
    best_change = iteration.change_to(iteration.stencil.exploratory_values.min())
    return bool(best_change.is_certainly_below(iteration.first_threshold))


def describe_allowed_searches(iteration: AnalyzedIteration) -> str:
    """For a report: what step 4 calls for, and the numbers from which that follows."""
    options = [f"{d.name} = {show(d.vector.mid)}" for d in iteration.directions]
    allowed = f"a search along {' or '.join(options)}" if options else "no search and no move"
    gradient = show_rounded(iteration.model.gradient.mid)
    hessian = show_rounded(iteration.model.hessian.mid)
    pivots = show_rounded(iteration.factors.unmodified_pivots.mid)
    return f"{allowed}, since Δf = {gradient}, Δ²f = {hessian}, D − E = {pivots}"


def describe_search(iteration: AnalyzedIteration) -> str:
    """For a report: what the iteration did instead, and by how much that is wrong."""
    trials, x = iteration.trials.points, iteration.stencil.x
    found = f"a trial at x + {show(trials[0] - x)}" if len(trials) else "no search"
    if not (len(trials) and iteration.directions):
        return f"{found}, {describe_branch_conditions(iteration)}"
    if wrong_candidate := describe_wrong_candidate(iteration):
        return f"{found}, {wrong_candidate}"
    d = iteration.directions[0]
    positions = iteration.relative_to_line(trials, d.vector)
    if positions.on_line.all():
        return f"{found}, on the line of {d.name}, but with no trial or no move at a t > 0"
    first_off_line = int(positions.on_line.argmin())
    gap = positions.deviations[first_off_line].discrepancy_from(0)
    return f"a trial at x + {show(trials[first_off_line] - x)}, off the line of {d.name}: {gap}"


def describe_wrong_candidate(iteration: AnalyzedIteration) -> str | None:
    """For a report: which of y¹, y² and y³ the search followed, if it was not the best."""
    best = iteration.directions[0]
    for candidate in iteration.candidates:
        is_allowed = any(candidate is allowed for allowed in iteration.directions)
        if not is_allowed and fits_search_along(iteration, candidate.vector):
            change = iteration.model.predicted_change(candidate.vector)
            least = iteration.model.predicted_change(best.vector)
            return (
                f"along {candidate.name}, whose predicted change is {show(change.mid)}, "
                f"against {show(least.mid)} for {best.name}: {change.discrepancy_from(least)}"
            )
    return None


def describe_branch_conditions(iteration: AnalyzedIteration) -> str:
    """For a report: the comparisons that decide whether step 4 calls for a search."""
    alpha_s = iteration.alpha_s
    norm = iteration.model.gradient.norm()
    least = iteration.factors.unmodified_pivots.min()
    text = f"although αs = {show(alpha_s.mid)} and ‖Δf‖ = {show(norm.mid)}"
    text += f" ({alpha_s.discrepancy_from(norm)})"
    if not iteration.has_large_gradient:
        text += f", and the least Dᵢᵢ − Eᵢᵢ is {show(least.mid)} ({least.discrepancy_from(0)})"
    return text
