"""The claims about steps 5 to 8."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np
from scipy.optimize import minimize_scalar

import mifflin
from mifflin.algorithm.arithmetic import Number, Objective, Vector
from mifflin.algorithm.directions import Model, newton_direction, predicted_change
from mifflin.algorithm.moves import Decrease, judge_decrease
from mifflin.algorithm.parameters import Parameters
from mifflin.algorithm.points import Move, Point, State
from mifflin.algorithm.search import is_sufficient_decrease
from mifflin.claims.claim import claim
from mifflin.claims.finding import ALL_N, Finding, property_trial, refutation, together, trial
from mifflin.claims.formatting import show
from mifflin.claims.sampling import samples
from mifflin.claims.sampling.convex import late_iterations
from mifflin.claims.sampling.properties import property_test
from mifflin.claims.symbolic.theorems import by_machine
from mifflin.listing.reading import TEXT
from mifflin.proofs import differences, directions, exploration, iteration, links, loop

STEP_5 = "Chapter II, step 5"
STEPS_6_AND_7 = "Chapter II, paragraph “In steps 6 and 7”"
STEP_8 = "Chapter II, paragraph “In step 8 the sequence”"


@claim(
    "search.scanned-test",
    "step-5",
    STEP_5,
    "refuted",
    kind="repair",
    correction="The left side is f(x + td) − f(x), as in the remark that follows it.",
)
def scanned_test() -> Finding:
    """As scanned, step 5 asks for f(x + td) ≤ ρt(dᵀΔf + ½ t dᵀΔ²f d), which t = 1 meets on a
    convex quadratic."""
    model, rho = samples.model_of([2], [[2]]), Fraction(1, 2)
    d = newton_direction(model)
    before, after = 1, (1 + d[0]) ** 2
    return refutation(
        not is_sufficient_decrease(after, model, d, rho),
        is_sufficient_decrease(after - before, model, d, rho),
        f"For x² at x = 1 with ρ = ½, t = 1 lands on the minimum. The test asks for "
        f"{after} ≤ {rho * predicted_change(model, d)}. "
        f"Repaired, its left side is {after - before}.",
    )


@claim(
    "search.unit-step",
    "step-5",
    STEP_5,
    "proved",
    proviso="if f is exactly quadratic",
)
def unit_step() -> Finding:
    """On a strictly convex quadratic whose Δ²f is not modified, t = 1 passes step 5's test."""
    return by_machine(
        ALL_N,
        directions.direction_is_favourable,
        directions.unit_step_passes,
        given=(
            differences.exact_along_an_axis,
            differences.mixed_differences_follow_their_formula,
            differences.exact_across_axes,
            *links.WITH_FACTORS,
        ),
    )


@claim("search.unit-step-nearby", "step-5", STEP_5, "holds")
def unit_step_nearby() -> Finding:
    """Where f is nearly a strictly convex quadratic, and Δ²f is not modified, t = 1 passes step
    5's test."""
    searches = [i for i in late_iterations() if i.direction]
    unit = sum(
        i.searched is not None and all(i.searched.x == i.before.base.x + i.direction.vector)
        for i in searches
    )
    return property_trial(
        unit == len(searches) > 0,
        f"Near the minima of strongly convex functions, with ρ = 0.9, t = 1 passes in {unit} of "
        f"{len(searches)} searches.",
    )


@claim("decrease.sufficient", "step-6", STEPS_6_AND_7, "proved")
def sufficient() -> Finding:
    """The base point moves only if f falls by enough relative to s². If it does not move, the
    step is halved."""
    return by_machine(ALL_N, iteration.sufficient_decrease, given=links.WITH_TRUE_VALUES)


@claim(
    "decrease.second-test",
    "step-6",
    STEPS_6_AND_7,
    "refuted",
    kind="repair",
    correction="It is relative to ‖Δf‖², as step 6 and Appendix A have it: the 2 is misplaced.",
)
def second_test() -> Finding:
    """As scanned, the remarks say that step 6's second test is relative to ‖Δ²f‖."""
    beta, x0 = Fraction(1, 10), Fraction(1, 100)
    first = next(mifflin.iterate(lambda v: v @ v, [x0], x0 / 10, beta=beta, gamma=2))
    gradient, ((curvature,),), *_ = first.differences
    gain, needed = x0**2 - first.fun, beta**2 * gradient @ gradient
    at, below = (
        judge_decrease(-decrease, gradient, first.before.step, Parameters(beta=beta))
        for decrease in (needed, needed * Fraction(999, 1000))
    )
    return refutation(
        first.decrease is Decrease.LARGE and gain < beta**2 * curvature,
        at is Decrease.LARGE and below is Decrease.MODEST,
        f"On x² from x = {x0}, with β = {beta}, the first move gains {gain} and passes the test. "
        f"That is far less than β²‖Δ²f‖ = {beta**2 * curvature}. The test turns at "
        f"β²‖Δf‖² = {needed}.",
        "The same paragraph lets the reduced step r equal s, where step 6 asks for r < s.",
    )


@claim(
    "exploration.best-move-taken",
    "step-7",
    "Chapter III, paragraph “The algorithm of Mifflin also”",
    "proved",
    kind="remark",
)
def best_move_taken() -> Finding:
    """Chapter III sums up that each iteration takes the lowest of its exploratory and search
    points. That is so just if step 4 searches and step 6 finds the decrease sufficient."""
    first = next(mifflin.iterate(lambda v: v @ v, [Fraction(1)], 1))
    return by_machine(
        ALL_N,
        exploration.move_point_beats_each_axis,
        exploration.move_point_beats_each_corner,
        iteration.takes_the_better_move,
        given=(exploration.best_points_are_on_the_stencil, *links.WITH_TRUE_VALUES),
    ).noting(
        f"For x² at 1 with s = 1, the axis point {first.explored.x[0]} is the very minimum. But "
        f"with α = 10, step 4 goes to step 7, and x stays at {first.x[0]}."
    )


@claim("sequence.monotone", "step-8", STEP_8, "proved")
def monotone() -> Finding:
    """Along the sequence points f(xᵏ) falls strictly, and sₖ never rises."""
    return together(
        by_machine(ALL_N, loop.monotone, given=links.WITH_TRUE_VALUES),
        property_test("sequence.monotone"),
    )


@claim(
    "sequence.all-points",
    "step-8",
    STEP_8,
    "holds",
    proviso="from some iteration on, with the provisos of the superlinear rate",
)
def all_points() -> Finding:
    """If f is strongly convex, all the base points become sequence points. We read “become” as
    “are, from some iteration on”."""
    late = late_iterations()
    recorded = sum(iteration.sequence_point is not None for iteration in late)
    return trial(
        recorded == len(late) > 0,
        f"Within 0.001 of the minima of strongly convex functions, step 8 recorded the base point "
        f"in {recorded} of {len(late)} iterations.",
        "Earlier points can be passed over: see sequence.early-points.",
    )


def walled_valley(v: Vector) -> Number:
    """Smooth and strongly convex, with second derivatives below 3."""
    walls = np.logaddexp(0, 200 * (np.array([99.9, 99.8]) - v[1:])) / 200
    return v[0] ** 2 + v[1:] @ v[1:] / 10_000 + walls @ walls


def minimize_along(
    f: Objective, state: State, model: Model, d: Vector, rho: Number
) -> Point | None:
    """Step 5 with t from a minimisation along d, as the remarks on it ask."""
    t = minimize_scalar(lambda t: f(state.base.x + t * d)).x
    value = f(state.base.x + t * d)
    passed = is_sufficient_decrease(value - state.base.fun, model, t * d, rho)
    return Point(state.base.x + t * d, value, Move.SEARCH) if passed else None


@claim("sequence.early-points", "step-8", STEP_8, "holds", kind="remark")
def early_points() -> Finding:
    """Early in a run on a smooth, strongly convex f, a base point can fail to become a sequence
    point, even if each search minimises f along its line."""
    reading, beta = replace(TEXT, search=minimize_along), 0.07
    options: Any = {"reading": reading, "beta": beta, "gamma": 3, "rho": 0.3, "maxiter": 2}
    first, second = mifflin.iterate(walled_valley, [1, 100, 100], 0.001, **options)
    needed = beta**2 * second.differences.gradient @ second.differences.gradient
    return trial(
        first.move is second.move is Move.SEARCH and second.sequence_point is None,
        "Take x² + (y² + z²)/10000, with smooth walls of curvature below 3 that rise where "
        "y < 99.9 and where z < 99.8. Start at (1, 100, 100), with s = 0.001, β = 0.07, γ = 3 and "
        "ρ = 0.3. One wall stops the first search, and the other the second.",
        f"The second move gains {show(first.fun - second.fun)}, less than β²‖Δf‖² = "
        f"{show(needed)}. So it skips step 8, and the point that it leaves is never recorded.",
    )
