"""Step 5. Any t that passes the test will do, and a search may fail to find one."""

import contextlib
from typing import Any

import numpy as np

from mifflin.acceptance.examples import mixtures
from mifflin.acceptance.examples.scenario import Scenario
from mifflin.acceptance.examples.units import PLAIN
from mifflin.acceptance.judging.ball import ZERO, Ball
from mifflin.acceptance.judging.evaluations import Evaluations
from mifflin.acceptance.judging.iteration import Review
from mifflin.acceptance.judging.run import every_iteration
from mifflin.acceptance.judging.stencil import Missing
from mifflin.acceptance.judging.trace import NAME, Sighting, watch
from mifflin.acceptance.properties.runs import rounding_of_values
from mifflin.acceptance.property import Violation, only_if, rule
from mifflin.acceptance.wording import discrepancy, show
from mifflin.algorithm.error_bounds import gradient_bound, hessian_bound


@rule("step5.test", "step-5", NAME, mixtures.near_the_test, 250)
@every_iteration
def sufficient_share(review: Review) -> None:
    """A search point is taken only if f(x + td) − f(x) ≤ ρt(dᵀΔf + ½t dᵀΔ²f d)."""
    only_if(review.took_search_point)
    taken = Evaluations(review.sighting.after.x[None], review.reached.low[None])
    margin = review.margins(taken)[0]
    if ZERO.is_below(margin):
        change = review.change(review.reached).mid
        expected = f"a move by {show(review.move[0])} only for a change in f of at most"
        found = f"a change of {show(change)}: {margin.gap_to(0)}"
        raise Violation(f"{expected} {show(change - margin.mid)}", found)


@rule("step5.search-point", "step-5", NAME, mixtures.good_searches, 200)
@every_iteration
def search_point(review: Review) -> None:
    """A search point that passes the test becomes xₘ if it is below the exploratory moves.

    If x does not move at all, that is for step 6 to answer.
    """
    worst = review.worst_search_point
    only_if(not review.stayed and (worst or review.took_search_point))
    if worst is None:
        return
    possible, made = review.change(Ball(worst.values)), review.change(review.reached)
    if possible.is_below(made):
        expected = f"a move as good as to {show(worst.points)}, which passes the test"
        found = f"{review.sighting.after}: {made.gap_to(possible)}"
        raise Violation(f"{expected} with f = {show(worst.values)}", found)


def ends_at_the_minimum(example: Scenario, first: Sighting) -> None:
    """The first iteration on a convex quadratic ends at its minimum, to within rounding.

    If G and K bound the errors in the entries of Δf and Δ²f, the Newton point is within
    √n·(G + K‖y¹‖₁)/λ of the minimum, where λ is the least eigenvalue of A. A search that compares
    values cannot tell apart points whose values differ by less than their rounding.
    """
    plain, units = example.in_units(PLAIN), example.f.units
    f, x0, s = plain.f, plain.x0, plain.step
    minimum = f.origin - np.linalg.solve(f.A, f.g)
    only_if(plain.alpha * s < np.linalg.norm(f.A @ (x0 - minimum)))
    noise = rounding_of_values(plain, minimum)
    residual = gradient_bound(noise, s) + hessian_bound(noise, s) * abs(minimum - x0).sum()
    eigenvalues = np.linalg.eigvalsh(f.A)
    distance = len(x0) ** 0.5 * residual / eigenvalues[0]
    allowed = 2 * noise + eigenvalues[-1] * distance**2 / 2
    miss = first.after.x / units.x - minimum
    excess = float(miss @ f.A @ miss / 2)
    if excess > allowed:
        expected = f"the first iteration to end at {show(minimum * units.x)}"
        gap = discrepancy(excess * units.f, allowed * units.f, " in f")
        raise Violation(expected, f"{first.after}: {gap}")


@rule("step5.newton-point", "step-5", NAME, mixtures.convex_quadratics, 100)
def newton_point(implementation: Any, example: Scenario) -> None:
    """On a convex quadratic whose Δ²f is not modified, t = 1 passes and leads to the minimum."""
    (first,) = watch(implementation, example)
    # A search that was made, and then no move, points to step 6.
    review = Review(example, first)
    with contextlib.suppress(Missing):
        only_if(not (review.stayed and len(review.trials.values)))
    ends_at_the_minimum(example, first)
