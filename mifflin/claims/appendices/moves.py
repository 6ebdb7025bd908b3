"""Appendix A against Chapter II: steps 5 to 8.

`run_both` gives the last iteration of two runs: `text` is from Chapter II as written, and `listing`
is from Chapter II with only the named parts of the program put in. The search of step 5 tries
points x + td along a direction d.
"""

from dataclasses import replace
from fractions import Fraction
from typing import Any

from mifflin.algorithm.arithmetic import Objective
from mifflin.algorithm.directions import Model
from mifflin.algorithm.moves import Decrease
from mifflin.algorithm.search import is_sufficient_decrease
from mifflin.claims.appendices.isolation import run_both
from mifflin.claims.claim import claim
from mifflin.claims.comparing.counting import WHAT_SOLVED_MEANS, Method, costs, count_solved
from mifflin.claims.comparing.methods import mifflin_as
from mifflin.claims.finding import Finding, experiment, refutation
from mifflin.claims.formatting import show
from mifflin.listing.appendix_a import APPENDIX_A
from mifflin.problems.suite import suite


@claim(
    "appendix-a.search-gives-up",
    section="appendix-a",
    source="Appendix A, statement 422",
    recorded="refuted",
    kind="program",
    correction="It fits a parabola through x and two trial points. Unless that parabola has a "
    "minimum at some t > 0, it returns no point, however low f was at the trial points.",
    steps=("search",),
)
def search_gives_up() -> Finding:
    """As step 5 asks, the program finds a search point along its direction if that is possible."""
    text, listing = run_both("search", f=lambda v: -(v[0] ** 2), x0=[1], step="1/10")
    claim_fails = text.searched is not None and listing.searched is None
    correction_holds = listing.fun == listing.explored.fun and listing.fun > text.fun
    return refutation(
        claim_fails,
        correction_holds,
        f"For −x² at 1, t = 1 passes step 5's test, with f = {text.fun}. The program evaluates "
        "that point but discards it. It makes the exploratory move instead, to "
        f"f = {show(float(listing.fun))}.",
    )


@claim(
    "appendix-a.search-order",
    section="appendix-a",
    source="Appendix A, statement 412",
    recorded="refuted",
    kind="program",
    correction="It evaluates f at t = ½ and then at t = 1, but only to fit a parabola. It never "
    "takes either point.",
    steps=("search",),
)
def search_order() -> Finding:
    """As step 5 advises, the program first tries the full Newton step as its search point, if Δ²f
    is positive definite."""
    text, listing = run_both(
        "search", f=lambda v: v[0] ** 4 + 2 * v[0] ** 3 + v[0] ** 2 + 3 * v[0], x0=[0], step="1/100"
    )
    claim_fails = text.differences.hessian[0, 0] > 0 and listing.fun > text.fun
    # The text evaluates f only at t = 1. The program also does so at t = ½ and at the vertex.
    correction_holds = listing.nfev == text.nfev + 2
    return refutation(
        claim_fails,
        correction_holds,
        "For x⁴ + 2x³ + x² + 3x at 0, the curvature is positive, and the full Newton step passes "
        f"step 5's test with f = {float(text.fun):.3g}. At the vertex of the program's parabola, "
        f"f = {float(listing.searched.fun):.0f}. So the program makes the {listing.move} move "
        f"instead, to f = {float(listing.fun):.3g}.",
    )


@claim(
    "appendix-a.search-test",
    section="appendix-a",
    source="Appendix A, statement 251",
    recorded="refuted",
    kind="program",
    correction="It takes the vertex of its parabola without that test. The program has no ρ.",
    steps=("search",),
)
def search_test() -> Finding:
    """As step 5 asks, the program's search point lowers f by at least ρ times the decrease that the
    quadratic model predicts."""
    rho = Fraction(9, 10)
    problem: Any = {"f": lambda v: v[0] ** 4 - v[0], "x0": [Fraction(2, 5)], "step": "1/100"}
    large_rho = run_both("search", **problem, rho=rho).listing
    small_rho = run_both("search", **problem, rho=rho / 100).listing
    base = large_rho.before.base
    found = large_rho.searched
    differences = large_rho.differences
    model = Model(differences.gradient, differences.hessian, large_rho.factors)
    passes_the_test = is_sufficient_decrease(found.fun - base.fun, model, found.x - base.x, rho)
    claim_fails = not passes_the_test and large_rho.fun < base.fun
    correction_holds = all(small_rho.x == large_rho.x)
    return refutation(
        claim_fails,
        correction_holds,
        f"For x⁴ − x at 2/5 with ρ = 9/10, it moves to {show(found.x[0])}, which fails the test. "
        "With ρ a hundred times smaller it moves to the same point.",
    )


def v_shaped(slope: str) -> Objective:
    """max(−100x, slope·x). Its minimum is at 0, with a steep left side and a gentle right side."""
    return lambda v: max(-100 * v[0], Fraction(slope) * v[0])


@claim(
    "appendix-a.accepts-increase",
    section="appendix-a",
    source="Appendix A, statement 258",
    recorded="refuted",
    kind="program",
    correction="It computes the threshold as (−αβs)², which is positive. So it moves unless f "
    "rises by more than α²β²s².",
    steps=("judge_decrease",),
)
def accepts_increase() -> Finding:
    """As step 6 asks, the program moves only if f falls by at least α²β²s², where s is the step."""
    # With the program's β = 10⁻⁶, and α = 10, the threshold α²β²s² is 10⁻¹⁰.
    parts = "settle_beta", "judge_decrease"
    small_rise = run_both(*parts, f=v_shaped("1e-10"), x0=[0], step=1)
    larger_rise = run_both(*parts, f=v_shaped("2e-10"), x0=[0], step=1)
    claim_fails = small_rise.listing.fun > small_rise.text.fun
    correction_holds = larger_rise.listing.fun == 0
    return refutation(
        claim_fails,
        correction_holds,
        "Start at the minimum of max(−100x, 10⁻¹⁰x), with s = 1, so that α²β²s² = 10⁻¹⁰. The "
        f"program moves uphill, to x = {small_rise.listing.x[0]}. With twice that slope it stays "
        f"at {larger_rise.listing.x[0]}.",
    )


@claim(
    "appendix-a.always-shrinks",
    section="appendix-a",
    source="Appendix A, statement 260",
    recorded="refuted",
    kind="program",
    correction="It computes the threshold as (−β‖Δf‖)², which is positive. So it reduces the step "
    "after every decrease, however small.",
    steps=("judge_decrease",),
)
def always_shrinks() -> Finding:
    """As step 6 asks, the program keeps its step if f falls by less than β²‖Δf‖²."""
    text, listing = run_both(
        "judge_decrease",
        f=lambda v: 100 * v[0] ** 2,
        x0=[1],
        step="1/10",
        gamma=1,
        beta=Fraction(1, 5),
    )
    claim_fails = text.decrease is Decrease.MODEST and listing.step != text.step
    correction_holds = listing.decrease is Decrease.LARGE
    return refutation(
        claim_fails,
        correction_holds,
        f"For 100x² at 1 with β = 1/5 and γ = 1, f falls by {float(100 - text.fun):.0f}, and "
        f"β²‖Δf‖² is 1600. Chapter II's method keeps s = {text.step}. With the program's test, s "
        "is reduced.",
    )


def program_with_factor(factor: float) -> Method:
    """Appendix A, with that value of RDCE: the factor by which step 6 reduces the step."""
    return mifflin_as(replace(APPENDIX_A, reduced_step=lambda s, _: factor * s))


@claim(
    "appendix-a.reduction-factor",
    section="appendix-a",
    source="Appendix A, comment on RDCE",
    recorded="holds",
    steps=("reduced_step",),
)
def reduction_factor() -> Finding:
    """About 1 is a reasonable choice for the factor by which the program multiplies its step after
    a successful move."""
    factors = (0.25, 0.5, 0.75, 0.99)
    solved = [count_solved(costs(program_with_factor(factor))) for factor in factors]
    return experiment(
        solved[-1] == max(solved) and solved[-1] > solved[0],
        f"With the factors {show(factors)} the program solves {show(solved)} of {len(suite())} "
        "test problems. The listing itself has 0.75.",
        WHAT_SOLVED_MEANS,
    )


@claim(
    "appendix-a.sequence",
    section="appendix-a",
    source="Appendix A, statement 271",
    recorded="refuted",
    kind="program",
    correction="It records x only if every coordinate has changed. Nothing else in the program "
    "reads the record, so the run is not affected.",
    steps=("record_sequence_point",),
)
def sequence() -> Finding:
    """As step 8 asks, the program records x as a new sequence point whenever x has changed."""
    text, listing = run_both(
        "record_sequence_point", f=lambda v: v @ v, x0=[1, 0], step="1/10", maxiter=2
    )
    claim_fails = text.sequence_point.k == 2 and listing.sequence_point is None
    correction_holds = all(text.x == listing.x) and text.step == listing.step
    return refutation(
        claim_fails,
        correction_holds,
        "On x² + y² from (1, 0), only the first coordinate changes. Chapter II's method records "
        f"{show(text.sequence_point.x)} as the second sequence point, and the program records "
        "nothing.",
    )
