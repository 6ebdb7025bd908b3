"""Step 5. Any t that passes the test will do, and a search may fail to find one."""

import contextlib

import numpy as np

from mifflin.acceptance.examples import mixtures
from mifflin.acceptance.examples.units import PLAIN
from mifflin.acceptance.judging.ball import ZERO, Ball
from mifflin.acceptance.judging.evaluations import Evaluations, rounding_of_values
from mifflin.acceptance.judging.iteration import Review
from mifflin.acceptance.judging.observation import NAME
from mifflin.acceptance.judging.run import every_iteration
from mifflin.acceptance.judging.stencil import Missing
from mifflin.acceptance.property import Unjudged, Violation, only_if, rule
from mifflin.acceptance.wording import discrepancy, roughly, short, show
from mifflin.algorithm.arithmetic import Vector
from mifflin.algorithm.error_bounds import gradient_bound, hessian_bound

TRIALS_SHOWN = 12


def list_of_trials(review: Review) -> str:
    """Each trial of the search, with both sides of its test."""
    trials = review.trials
    changes = review.change(Ball(trials.values)).mid
    margins = review.margins(trials)
    lines = []
    for i, label in enumerate(labels_of(review)):
        result = "fails" if ZERO.is_below(margins[i]) else "passes"
        if not margins[i].misses(0):
            result = "ties"
        change, limit = changes[i], changes[i] - margins[i].mid
        lines.append(f"{label} {result} (change {change:.12g}, limit {limit:.12g})")
    if len(lines) > TRIALS_SHOWN:
        lines[TRIALS_SHOWN // 2 : -TRIALS_SHOWN // 2] = ["…"]
    return f"The trials, in order: {'; '.join(lines) or 'none that is new in this iteration'}"


def labels_of(review: Review) -> list[str]:
    """The t of each trial, if all are on the line of a right direction; or else the moves."""
    points = review.trials.points
    with contextlib.suppress(Unjudged):
        for direction in review.directions:
            placement = review.place(points, direction.vector)
            if placement.ahead.any() and placement.on_line.all():
                return [f"t = {show(short(t, 6))}" for t in placement.t]
    return [f"x + {roughly(point - review.stencil.x)}" for point in points]


@rule("step5.test", page="step-5", needs=NAME, on=mixtures.near_the_test, examples=460)
@every_iteration
def passes_the_test(review: Review) -> None:
    """A search point is taken only if f(x + td) − f(x) ≤ ρt(dᵀΔf + ½t dᵀΔ²f d)."""
    only_if(review.took_search_point)
    taken = Evaluations(review.observation.after.x[None], review.reached.low[None])
    margin = review.margins(taken)[0]
    if ZERO.is_below(margin):
        change = review.change(review.reached).mid
        limit = change - margin.mid
        raise Violation(
            f"a move by {show(review.move)} only for a change in f of at most {show(limit)}",
            f"a change of {show(change)}: {margin.gap_to(0)}. {list_of_trials(review)}",
        )


@rule("step5.search-point", page="step-5", needs=NAME, on=mixtures.good_searches, examples=220)
@every_iteration
def search_point(review: Review) -> None:
    """A search point that passes the test becomes xₘ if it is below the exploratory moves.

    If x does not move at all, that is for the properties of step 6 to judge.
    """
    worst = review.worst_search_point
    only_if(not review.stayed and (worst or review.took_search_point))
    if worst is None:
        return
    possible = review.change(Ball(worst.values))
    made = review.change(review.reached)
    if possible.is_below(made):
        raise Violation(
            f"a move as good as to {show(worst.points)}, which passes the test with "
            f"f = {show(worst.values)}",
            f"{review.observation.after}: {made.gap_to(possible)}. {list_of_trials(review)}",
        )


@rule("step5.newton-point", page="step-5", needs=NAME, on=mixtures.convex_quadratics, examples=200)
@every_iteration
def newton_point(review: Review) -> None:
    """On a convex quadratic whose Δ²f is not modified, t = 1 passes and leads to the minimum.

    Let G and K bound the errors in the entries of Δf and Δ²f, and let λ be the least eigenvalue of
    A. The Newton step y then leaves a residual of length at most r = √n·(G + K‖y‖₁). If nK < λ/2,
    the Newton point is at most 2r²/λ above the minimum. A search that compares values of f may
    also prefer a point that is higher by their rounding.
    """
    # A search that was made, and then no move, points to step 6.
    with contextlib.suppress(Missing):
        only_if(not (review.stayed and len(review.trials.values)))
    plain, units = review.scenario.in_units(PLAIN), review.scenario.f.units
    before, after = review.observation.before, review.observation.after
    f, x, s, n = plain.f, before.x / units.x, before.step / units.x, len(before.x)
    # In a later iteration, f is the quadratic only away from the points of the first stencil.
    is_inside = (x == plain.x0).all() and s < plain.step
    is_outside = abs(x - plain.x0).max() > 2 * plain.step
    only_if(review.observation.number == 1 or is_inside or is_outside)

    minimum = f.origin - np.linalg.solve(f.A, f.g)

    def excess_at(point: Vector) -> float:
        return float((point - minimum) @ f.A @ (point - minimum) / 2)

    least_eigenvalue = np.linalg.eigvalsh(f.A)[0]
    noise = rounding_of_values(f, x, reach=s)
    G, K = gradient_bound(noise, s), hessian_bound(noise, s)
    only_if(plain.alpha * s < np.linalg.norm(f.g + f.A @ (x - f.origin)) - n * G)
    only_if(n * K < (least_eigenvalue - plain.delta) / 2)

    residual = n**0.5 * (G + K * abs(minimum - x).sum())
    unresolved = rounding_of_values(f, x, reach=abs(minimum - x) + s)
    tolerance = 2 * residual**2 / least_eigenvalue + 2 * unresolved
    only_if(excess_at(x) > tolerance)  # or there is nothing to gain
    excess = excess_at(after.x / units.x)
    if excess > tolerance:
        found = f"{after}: {discrepancy(excess * units.f, tolerance * units.f, ' in f')}"
        with contextlib.suppress(Missing, Unjudged):
            found += f". {list_of_trials(review)}"
        raise Violation(f"a move to the minimum, {show(minimum * units.x)}", found)
