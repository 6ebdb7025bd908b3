"""Appendix A against Chapter II: steps 5 to 9, and the end of a run."""

from dataclasses import replace
from fractions import Fraction

import mifflin
from mifflin.algorithm.arithmetic import Number, Objective, norm
from mifflin.algorithm.directions import Model
from mifflin.algorithm.moves import Decrease
from mifflin.algorithm.record import Stop
from mifflin.algorithm.search import is_sufficient_decrease
from mifflin.claims.appendices.swap import with_and_without
from mifflin.claims.claim import claim
from mifflin.claims.comparing.comparison import (
    RULES,
    Minimizer,
    last_iteration,
    mifflin_as,
    solved_by,
)
from mifflin.claims.finding import Finding, refutation, trial
from mifflin.claims.formatting import show
from mifflin.listing.appendix_a import APPENDIX_A
from mifflin.problems import Problem, x, y
from mifflin.problems.suite import suite

SECTION = "appendix-a"
FOUR_WELLS = Problem("four wells", (x**2 - 1) ** 2 + (y**2 - 1) ** 2, (0.3, 0.2), 0.01)


@claim(
    "appendix-a.search-gives-up",
    SECTION,
    "Appendix A, statement 422",
    "refuted",
    kind="program",
    correction="It fits a parabola to two trials, and finds no point unless that has a minimum "
    "ahead, however low the trials were.",
    steps=("search",),
)
def search_gives_up() -> Finding:
    """As step 5 asks, the program finds a search point along its direction if that is possible."""
    text, listing = with_and_without("search", lambda v: -(v[0] ** 2), [1], "1/10")
    return refutation(
        text.searched is not None and listing.searched is None,
        listing.fun == listing.explored.fun > text.fun,
        f"For −x² at 1, the full step passes step 5's test, with f = {text.fun}. The program "
        "evaluates that point, drops it, and moves one step along the axis, to "
        f"f = {show(float(listing.fun))}.",
    )


@claim(
    "appendix-a.search-order",
    SECTION,
    "Appendix A, statement 412",
    "refuted",
    kind="program",
    correction="It tries half the step and then all of it, only to fit a parabola, and keeps "
    "neither.",
    steps=("search",),
)
def search_order() -> Finding:
    """As step 5 advises, the program first tries the full Newton step as its search point, if the
    second differences are positive definite."""
    text, listing = with_and_without(
        "search", lambda v: v[0] ** 4 + 2 * v[0] ** 3 + v[0] ** 2 + 3 * v[0], [0], "1/100"
    )
    return refutation(
        text.differences.hessian[0, 0] > 0 and listing.fun > text.fun,
        listing.nfev == text.nfev + 2,
        "For x⁴ + 2x³ + x² + 3x at 0, the curvature is positive, and the full Newton step passes "
        f"step 5's test with f = {float(text.fun):.3g}. The vertex of the program's parabola has "
        f"f = {float(listing.searched.fun):.0f}, so it makes do with the {listing.move} move, to "
        f"f = {float(listing.fun):.3g}.",
    )


@claim(
    "appendix-a.search-test",
    SECTION,
    "Appendix A, statement 251",
    "refuted",
    kind="program",
    correction="It takes the vertex of a parabola with no test, and has no ρ.",
    steps=("search",),
)
def search_test() -> Finding:
    """As step 5 asks, the program's search point earns the share ρ of the decrease that the
    quadratic model predicts."""
    rho = Fraction(9, 10)
    strict, lax = (
        with_and_without("search", lambda v: v[0] ** 4 - v[0], [Fraction(2, 5)], "1/100", rho=r)[1]
        for r in (rho, rho / 100)
    )
    base, found = strict.before.base, strict.searched
    model = Model(strict.differences.gradient, strict.differences.hessian, strict.factors)
    return refutation(
        not is_sufficient_decrease(found.fun - base.fun, model, found.x - base.x, rho)
        and strict.fun < base.fun,
        all(lax.x == strict.x),
        f"For x⁴ − x at 2/5 with ρ = 9/10, it moves to {show(found.x[0])}, which fails the test. "
        "With ρ a hundred times smaller it moves to the same point.",
    )


def crease(slope: Number) -> Objective:
    """Least at 0, with a steep side and a gentle one."""
    return lambda v: max(-100 * v[0], slope * v[0])


@claim(
    "appendix-a.accepts-increase",
    SECTION,
    "Appendix A, statement 258",
    "refuted",
    kind="program",
    correction="A minus sign is inside the square, so it moves unless f rises by more than α²β²s².",
    steps=("judge_decrease",),
)
def accepts_increase() -> Finding:
    """As step 6 asks, the program moves only if f falls by at least α²β²s², where s is the step."""
    (text, faint), (_, plain) = (
        with_and_without("settle_beta judge_decrease", crease(Fraction(slope)), [0], 1)
        for slope in ("1e-10", "2e-10")
    )
    return refutation(
        faint.fun > text.fun,
        plain.fun == 0,
        f"At the minimum of max(−100x, 10⁻¹⁰x), with s = 1 and so α²β²s² = 10⁻¹⁰, it moves uphill "
        f"to x = {faint.x[0]}. With twice that slope it stays at {plain.x[0]}.",
    )


@claim(
    "appendix-a.always-shrinks",
    SECTION,
    "Appendix A, statement 260",
    "refuted",
    kind="program",
    correction="A minus sign is inside the square, so it shrinks the step after every decrease, "
    "however poor.",
    steps=("judge_decrease",),
)
def always_shrinks() -> Finding:
    """As step 6 asks, the program keeps its step after a decrease that is small beside the gradient
    Δf: less than β²‖Δf‖²."""
    text, listing = with_and_without(
        "judge_decrease", lambda v: 100 * v[0] ** 2, [1], "1/10", gamma=1, beta=Fraction(1, 5)
    )
    return refutation(
        text.decrease is Decrease.MODEST and listing.step != text.step,
        listing.decrease is Decrease.LARGE,
        f"For 100x² at 1 with β = 1/5 and γ = 1, f falls by {float(100 - text.fun):.0f}, and "
        f"β²‖Δf‖² is 1600. The text keeps s = {text.step}; the program's test reduces it.",
    )


def reducing_by(factor: float) -> Minimizer:
    return mifflin_as(replace(APPENDIX_A, reduced_step=lambda s, _: factor * s))


@claim(
    "appendix-a.reduction-factor",
    SECTION,
    "Appendix A, comment on RDCE",
    "holds",
    steps=("reduced_step",),
)
def reduction_factor() -> Finding:
    """After a successful move the program multiplies its step by a factor. About 1 is a reasonable
    choice for it."""
    factors = (0.25, 0.5, 0.75, 0.99)
    solved = [solved_by(reducing_by(factor)) for factor in factors]
    return trial(
        solved[-1] == max(solved) > solved[0],
        f"With the factors {show(factors)} the program solves {show(solved)} of {len(suite())} "
        "test problems. The listing itself has 0.75.",
        RULES,
    )


@claim(
    "appendix-a.sequence",
    SECTION,
    "Appendix A, statement 271",
    "refuted",
    kind="program",
    correction="It records x only if every coordinate has changed. Nothing else reads the record, "
    "so the run is the same.",
    steps=("record_sequence_point",),
)
def sequence() -> Finding:
    """As step 8 asks, the program records x as a new sequence point whenever x has changed."""
    text, listing = with_and_without(
        "record_sequence_point", lambda v: v @ v, [1, 0], "1/10", maxiter=2
    )
    return refutation(
        text.sequence_point.k == 2 and listing.sequence_point is None,
        all(text.x == listing.x) and text.step == listing.step,
        f"On x² + y² from (1, 0), only x moves. The text records {show(text.sequence_point.x)} as "
        "the second sequence point, and the program records nothing.",
    )


@claim(
    "appendix-a.convergence-test",
    SECTION,
    "Appendix A, statement 285",
    "refuted",
    kind="program",
    correction="In an iteration with no search it reads a stale variable. In place of the decrease "
    "it then tests how far the lowest corner point is above f(x), or γ − f(x) if n = 1. So it runs "
    "on.",
    steps=("last_decrease", "limits"),
)
def convergence_test() -> Finding:
    """The program stops once the step and the decrease are both below its tolerance EPS."""
    limits = {"step_tol": 1e-8, "fun_tol": 1e-8, "maxiter": 99}
    text, listing = with_and_without("last_decrease", lambda v: v @ v, [0], "1/10", **limits)
    steep = with_and_without("last_decrease", lambda v: 10**12 * v @ v, [0, 0], "1/10", **limits)
    return refutation(
        text.stop is Stop.CONVERGED and listing.stop is Stop.ITERATIONS,
        steep[1].number > steep[0].number and steep[1].differences.corner_points[0].fun < 1e-8,
        f"On x² from 0 the text stops after {text.number} iterations. With the program's test it "
        f"is still running after {listing.number}.",
        f"On 10¹²(x² + y²) they stop after {steep[0].number} and {steep[1].number}.",
    )


@claim(
    "appendix-a.normal-termination",
    SECTION,
    "Appendix A, comment on ERR and FX",
    "refuted",
    kind="program",
    correction="A normal end shows only that the step ran out. Chapter II's own criterion can "
    "mislead too, if the least pivot δ is above the curvature of f.",
    headline="The program for Mifflin's method can stop on a steep slope and report a normal end, "
    "where the method as written finds the minimum.",
)
def normal_termination() -> Finding:
    """When the subroutine reports a normal end, the value that it returns is a minimum."""
    p = FOUR_WELLS
    listing, text = (
        last_iteration(mifflin.iterate(p.fun, p.x0, p.step, reading=reading, maxiter=500))
        for reading in ("listing", "text")
    )
    flat = (x / 10**4 - 1) ** 2 + (y / 10**4 - 1) ** 2
    misled = last_iteration(
        mifflin.iterate(flat, [0, 0], 1, step_tol=1e-8, fun_tol=1e-8, maxiter=2000)
    )
    return refutation(
        listing.stop is Stop.CONVERGED and norm(p.jac(listing.x)) > 1,
        text.fun < 1e-12 and misled.stop is Stop.CONVERGED and misled.fun > 0.1,
        "On (x² − 1)² + (y² − 1)² from (0.3, 0.2) with s = 0.01, each search gives up, and each "
        "short move multiplies the step by ¾. So the moves add up to only 0.01/(1 − ¾) = 0.04.",
        f"It ends normally at {show(listing.x)}, with gradient {show(p.jac(listing.x), 2)}, after "
        f"{listing.number} iterations; the main program would allow only 30. The text ends at the "
        f"minimum {show(text.x)}.",
        "But on (x/10⁴ − 1)² + (y/10⁴ − 1)² from (0, 0) with s = 1, the text meets the same limits "
        f"at {show(misled.x)}, far from the minimum (10⁴, 10⁴).",
    )
