"""The claims about steps 1 and 2.

Most theorems cited here are about one step alone. Those from `links` show that every run gives that
step the inputs which its theorem assumes.
"""

import numpy as np

from mifflin.algorithm.inputs import CheckedObjective
from mifflin.algorithm.points import Point
from mifflin.claims.claim import claim
from mifflin.claims.finding import ALL_N, Finding, refutation, together
from mifflin.claims.formatting import show_each
from mifflin.claims.sampling.properties import acceptance_property
from mifflin.claims.symbolic.theorems import by_machine
from mifflin.listing.reading import take_differences
from mifflin.proofs import differences, exploration, links

ON_STEPS_1_AND_2 = "Chapter II, paragraph “In steps 1 and 2”"
# The evaluations are counted for each size in turn, so those proofs do not cover all n.
COUNTED_SIZES = f"n = 1 to {exploration.COUNTED[-1]}"


def stencil_cost(n: int) -> int:
    """How many evaluations steps 1 and 2 make in n variables, when f(x) is already known."""
    f = CheckedObjective(lambda v: v @ v)
    take_differences(f, Point(x=np.zeros(n), fun=0.0), s=1.0)
    return f.nfev


@claim(
    "differences.gradient-order",
    section="step-1",
    source="Chapter II, step 1",
    recorded="proved",
    proviso="given Taylor's theorem",
)
def gradient_order() -> Finding:
    """Δf approximates the gradient. We add that the error is of order s², where f has bounded third
    derivatives."""
    return by_machine(ALL_N, differences.gradient_error, supported_by=links.WITH_TRUE_VALUES)


@claim(
    "differences.sigma-downhill",
    section="step-1",
    source="Chapter II, step 1",
    recorded="proved",
)
def sigma_downhill() -> Finding:
    """σᵢ marks the downhill side of axis i, so the best axis point is the lowest of all the 2n
    points x ± s eᵢ."""
    return by_machine(
        ALL_N,
        exploration.axis_points_are_downhill,
        supported_by=(exploration.best_points_are_on_the_stencil, *links.WITH_TRUE_VALUES),
    )


@claim("differences.exact", section="step-2", source=ON_STEPS_1_AND_2, recorded="proved")
def exact() -> Finding:
    """On a quadratic, Δf and Δ²f are the exact first and second derivatives."""
    return together(
        by_machine(
            ALL_N,
            differences.exact_along_an_axis,
            differences.mixed_differences_follow_their_formula,
            differences.mixed_formula_is_exact,
            supported_by=links.WITH_TRUE_VALUES,
        ),
        acceptance_property("differences.exact-rationals"),
        acceptance_property("differences.exact-floats"),
    )


@claim(
    "differences.hessian-order",
    section="step-2",
    source="Chapter II, step 2",
    recorded="proved",
    proviso="given Taylor's theorem",
)
def hessian_order() -> Finding:
    """Δ²f approximates the Hessian. We add that the error is of order s, where f has bounded third
    derivatives."""
    return by_machine(
        ALL_N,
        differences.diagonal_error,
        differences.mixed_differences_follow_their_formula,
        differences.mixed_error,
        supported_by=links.WITH_TRUE_VALUES,
    )


@claim(
    "differences.cost-in-chapter-2",
    section="step-2",
    source=ON_STEPS_1_AND_2,
    recorded="refuted",
    correction="They take (n² + 3n)/2 evaluations, as Chapter III says.",
    headline="Chapter II undercounts the evaluations that the differences take, by one for each "
    "variable. Chapter III has the right count.",
)
def cost_in_chapter_2() -> Finding:
    """Steps 1 and 2 take (n² + n)/2 evaluations."""
    counts = {n: stencil_cost(n) for n in range(1, 13)}
    claim_fails = counts[1] != 1
    correction_holds = all(count == (n * n + 3 * n) // 2 for n, count in counts.items())
    return refutation(
        claim_fails,
        correction_holds,
        f"For n = 1 the formula gives 1, but f(x + s) and f(x − s) make {counts[1]}.",
        f"For n = 1 to 12 we count {show_each(counts.values())} evaluations.",
    )


@claim(
    "differences.cost-in-chapter-3",
    section="step-2",
    source="Chapter III, paragraph “They differ in the method”",
    recorded="proved",
)
def cost_in_chapter_3() -> Finding:
    """Given f(x), the first differences take 2n evaluations, and the second differences take
    (n² − n)/2 more."""
    return by_machine(COUNTED_SIZES, exploration.counts, supported_by=links.IN_EVERY_RUN)


@claim("exploration.free-moves", section="step-2", source=ON_STEPS_1_AND_2, recorded="proved")
def free_moves() -> Finding:
    """There are (n² + n)/2 exploratory moves, and they need no evaluations beyond those of the
    differences."""
    return by_machine(
        COUNTED_SIZES,
        exploration.counts,
        exploration.move_point_beats_each_axis,
        exploration.move_point_beats_each_corner,
        supported_by=links.IN_EVERY_RUN,
    )
