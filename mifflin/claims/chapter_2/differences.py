"""The claims about steps 1 and 2."""

import numpy as np

from mifflin.algorithm.inputs import CheckedObjective
from mifflin.algorithm.points import Point
from mifflin.claims.claim import claim
from mifflin.claims.finding import ALL_N, Finding, refutation, together
from mifflin.claims.sampling.properties import property_test
from mifflin.claims.symbolic.theorems import by_machine
from mifflin.listing.reading import take_differences
from mifflin.proofs import differences, exploration, links

REMARKS = "Chapter II, paragraph “In steps 1 and 2”"
COUNTED = f"n = 1 to {exploration.COUNTED[-1]}"


def stencil_cost(n: int) -> int:
    """The evaluations in steps 1 and 2, given f(x)."""
    f = CheckedObjective(lambda v: v @ v)
    take_differences(f, Point(np.zeros(n), 0.0), 1.0)
    return f.nfev


@claim(
    "differences.gradient-order",
    "step-1",
    "Chapter II, step 1",
    "proved",
    proviso="given Taylor's theorem",
)
def gradient_order() -> Finding:
    """Δf approximates the gradient. We add that the error is of order s², where f has bounded
    third derivatives."""
    return by_machine(ALL_N, differences.gradient_error, given=links.WITH_TRUE_VALUES)


@claim("differences.sigma-downhill", "step-1", "Chapter II, step 1", "proved")
def sigma_downhill() -> Finding:
    """σᵢ marks the downhill side of axis i, so the best axis point is the best of all 2n."""
    return by_machine(
        ALL_N,
        exploration.axis_points_are_downhill,
        given=(exploration.best_points_are_on_the_stencil, *links.WITH_TRUE_VALUES),
    )


@claim("differences.exact", "step-2", REMARKS, "proved")
def exact() -> Finding:
    """On a quadratic, Δf and Δ²f are the exact first and second derivatives."""
    theorems = (
        differences.exact_along_an_axis,
        differences.mixed_differences_follow_their_formula,
        differences.exact_across_axes,
    )
    return together(
        by_machine(ALL_N, *theorems, given=links.WITH_TRUE_VALUES),
        property_test("differences.exact-rationals"),
        property_test("differences.exact-floats"),
    )


@claim(
    "differences.hessian-order",
    "step-2",
    "Chapter II, step 2",
    "proved",
    proviso="given Taylor's theorem",
)
def hessian_order() -> Finding:
    """Δ²f approximates the matrix of second derivatives. We add that the error is of order s,
    where f has bounded third derivatives."""
    theorems = (
        differences.diagonal_error,
        differences.mixed_differences_follow_their_formula,
        differences.mixed_error,
    )
    return by_machine(ALL_N, *theorems, given=links.WITH_TRUE_VALUES)


@claim(
    "differences.cost-in-chapter-2",
    "step-2",
    REMARKS,
    "refuted",
    correction="They take (n² + 3n)/2 evaluations, as Chapter III has it.",
    headline="Chapter II undercounts the evaluations that the differences take, by one for each "
    "variable. Chapter III has the right count.",
)
def cost_in_chapter_2() -> Finding:
    """Steps 1 and 2 take (n² + n)/2 evaluations."""
    costs = {n: stencil_cost(n) for n in range(1, 13)}
    return refutation(
        costs[1] != 1,
        all(cost == (n * n + 3 * n) // 2 for n, cost in costs.items()),
        f"For n = 1 the formula gives 1, but f(x + s) and f(x − s) make {costs[1]}.",
        f"For n = 1 to 12 we count {', '.join(map(str, costs.values()))} evaluations.",
    )


@claim(
    "differences.cost-in-chapter-3",
    "step-2",
    "Chapter III, paragraph “They differ in the method”",
    "proved",
)
def cost_in_chapter_3() -> Finding:
    """Given f(x), the first differences take 2n evaluations, and the second (n² − n)/2 more."""
    return by_machine(COUNTED, exploration.counts, given=links.IN_EVERY_RUN)


@claim("exploration.free-moves", "step-2", REMARKS, "proved")
def free_moves() -> Finding:
    """There are (n² + n)/2 exploratory moves, and they cost no further evaluation."""
    return by_machine(
        COUNTED,
        exploration.counts,
        exploration.move_point_beats_each_axis,
        exploration.move_point_beats_each_corner,
        given=links.IN_EVERY_RUN,
    )
