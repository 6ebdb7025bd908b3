"""The claims about step 5, the line search."""

from fractions import Fraction
from typing import Any

from mifflin.algorithm.directions import newton_direction, predicted_change
from mifflin.algorithm.search import is_sufficient_decrease
from mifflin.claims.claim import claim
from mifflin.claims.finding import ALL_N, Finding, property_test, refutation
from mifflin.claims.sampling import samples
from mifflin.claims.sampling.convex import iterations_near_the_minimum
from mifflin.claims.symbolic.theorems import by_machine
from mifflin.proofs import differences, directions, links

STEP_5 = "Chapter II, step 5"


@claim(
    "search.scanned-test",
    section="step-5",
    source=STEP_5,
    recorded="refuted",
    kind="repair",
    correction="The left side is f(x + td) − f(x), as in the remark that follows step 5.",
)
def scanned_test() -> Finding:
    """As scanned, step 5 asks for f(x + td) ≤ ρt(dᵀΔf + ½ t dᵀΔ²f d), and t = 1 satisfies this on a
    convex quadratic."""
    model = samples.model_of(gradient=[2], hessian=[[2]])
    rho = Fraction(1, 2)
    d = newton_direction(model)
    f_before = 1
    f_after = (1 + d[0]) ** 2
    # The first argument is the left side of the test.
    claim_fails = not is_sufficient_decrease(f_after, model, d, rho)
    correction_holds = is_sufficient_decrease(f_after - f_before, model, d, rho)
    return refutation(
        claim_fails,
        correction_holds,
        "For x² at x = 1 with ρ = ½, t = 1 lands on the minimum. Yet the scanned test fails, "
        f"since it asks for {f_after} ≤ {rho * predicted_change(model, d)}. With the repair, its "
        f"left side is {f_after - f_before}, and it passes.",
    )


@claim(
    "search.unit-step",
    section="step-5",
    source=STEP_5,
    recorded="proved",
    proviso="if f is exactly quadratic",
)
def unit_step() -> Finding:
    """On a strictly convex quadratic whose Δ²f is not modified, t = 1 passes step 5's test."""
    return by_machine(
        ALL_N,
        directions.direction_is_favourable,
        directions.unit_step_passes,
        supported_by=(
            differences.exact_along_an_axis,
            differences.mixed_differences_follow_their_formula,
            differences.mixed_formula_is_exact,
            *links.WITH_FACTORS,
        ),
    )


def took_the_unit_step(iteration: Any) -> bool:
    """Whether step 5 returned the point x + d."""
    full_step = iteration.before.base.x + iteration.direction.vector
    return iteration.searched is not None and all(iteration.searched.x == full_step)


@claim("search.unit-step-nearby", section="step-5", source=STEP_5, recorded="holds")
def unit_step_nearby() -> Finding:
    """Where f is nearly a strictly convex quadratic, and Δ²f is not modified, t = 1 passes step 5's
    test."""
    searches = [iteration for iteration in iterations_near_the_minimum() if iteration.direction]
    unit_steps = sum(map(took_the_unit_step, searches))
    return property_test(
        unit_steps == len(searches) > 0,
        "Near the minima of strongly convex functions, with ρ = 0.9, t = 1 passes in "
        f"{unit_steps} of {len(searches)} searches.",
    )
