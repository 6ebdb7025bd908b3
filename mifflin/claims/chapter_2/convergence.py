"""The two convergence theorems, tried on whole runs. `convergence_lemmas` checks their proofs."""

import itertools
import math
from dataclasses import replace
from typing import Any

import numpy as np
import sympy

import mifflin
from mifflin.algorithm.arithmetic import Number, Vector, norm
from mifflin.claims.claim import claim
from mifflin.claims.comparing.comparison import last_iteration
from mifflin.claims.finding import Finding, trial
from mifflin.claims.formatting import show
from mifflin.claims.sampling.convex import convex_runs, precise
from mifflin.listing.reading import TEXT, Reading
from mifflin.problems import FUNCTION_2, Problem, x, y

ON_SEARCHES = "Chapter II, first paragraph, sentence “It is a second order”"
ON_STATIONARITY = "Chapter II, first paragraph, sentence “This method retains”"
ON_RATE = "Chapter II, first paragraph, sentence “Furthermore, because”"
ON_PAPER = "The proof is in prose, and a machine checks only its algebra: see {}."
LAST_STEP = 1e-6

UNEVEN = (
    FUNCTION_2,
    Problem("four wells", (x**2 - 1) ** 2 + (y**2 - 1) ** 2 + x * y / 2, (0.3, 0.2), 0.1),
    Problem("ripples", sympy.sin(3 * x) * sympy.cos(2 * y) + (x**2 + y**2) / 5, (2, 1), 0.5),
    Problem("flat bottom", (x - y) ** 4 + (x + y - 1) ** 2, (2, -3), 1),
    Problem("a jump in curvature", x * abs(x) + 2 * x**2 + (y - x - 1) ** 2, (3, 1), 0.3),
    Problem("no curvature at 0", abs(x) ** 2.5 + sympy.sqrt(1 + (y - 2) ** 2), (-2, 9), 0.7),
)


def final_slope(**options: Any) -> float:
    """The longest true gradient at the latest sequence point, once the step is below the limit."""
    options |= {"step_tol": LAST_STEP, "maxiter": 10_000}
    ends = {p: last_iteration(mifflin.iterate(p.fun, p.x0, p.step, **options)) for p in UNEVEN}
    return float(
        max(norm(p.jac((end.sequence_point or end.before.sequence).x)) for p, end in ends.items())
    )


def ends_stationary(**options: Any) -> Finding:
    # Step 7 halves s only if ‖Δf‖ < αs, or no axis point is lower: then |∂ᵢf| ≲ s |∂ᵢᵢf| / 2.
    # An exploratory move reduces s only if β²‖Δf‖ ≲ √n s. Here α = 10, curvatures are below 25,
    # n = 2, and the last s was under twice the limit.
    slope, bound = final_slope(**options), 2 * LAST_STEP * 25
    return trial(
        slope <= bound,
        f"We run {len(UNEVEN)} functions, convex or not, until the step is below {LAST_STEP:g}. "
        f"One has no second derivative at its minimum. At their last sequence points the true "
        f"gradient is at most {slope:.1e} long; a step so small allows {bound:g}.",
    )


@claim(
    "convergence.stationary",
    "convergence",
    ON_STATIONARITY,
    "holds",
    proviso="if f is bounded below",
    headline="The points that the method records can accumulate only where the gradient is zero. "
    "We prove that in prose, and check its algebra by machine.",
)
def stationary() -> Finding:
    """If f is continuously differentiable and bounded below, its gradient is zero at every
    accumulation point of the sequence points, which step 8 records."""
    return ends_stationary().noting(
        ON_PAPER.format("convergence.gain-or-halve and convergence.small-slope")
    )


@claim("convergence.no-exact-search", "convergence", ON_SEARCHES, "holds")
def no_exact_search() -> Finding:
    """The method needs no exact minimisation along a line."""
    searchless = replace(TEXT, search=lambda *_: None)
    return ends_stationary(reading=searchless, gamma=1, rho=0.9, beta=0.3).noting(
        "In those runs step 5 never finds a point at all, and the parameter β is 0.3.",
        "With the default β, below 1e-8, every small gain shrinks the step. Without a search it "
        f"is then below {LAST_STEP:g} while the gradient is still "
        f"{final_slope(reading=searchless):.2g} long: the theorem says nothing about how soon.",
    )


def errors_by_index(run: list[Any]) -> list[Number]:
    """‖xᵏ − x*‖ for each k that step 8 has recorded, where x* = 0."""
    recorded = {i.sequence_point.k: i.sequence_point.x for i in run if i.sequence_point}
    return [norm(point) for point in recorded.values()]


def error_ratios(run: list[Any]) -> list[Number]:
    """‖xᵏ⁺¹ − x*‖/‖xᵏ − x*‖ for each k."""
    return [after / before for before, after in itertools.pairwise(errors_by_index(run))]


def converges_superlinearly(count: int, **options: Any) -> Finding:
    """Newton's ratio is about the error itself. We ask for only the square root of that."""
    runs = list(convex_runs(count, 1e-50, **options))
    tails = [(errors_by_index(run)[-4:], error_ratios(run)[-3:]) for run in runs]
    return trial(
        all(
            len(ratios) == 3
            and errors[-1] < 1e-20
            and ratios[0] > ratios[1] > ratios[2]
            and ratios[2] ** 2 < errors[-2]
            for errors, ratios in tails
        ),
        f"On strongly convex quartics, in {precise.dps} digits, the distance to the minimum at the "
        "last sequence points is:",
        *(f"for n = {n}, {show(errors, 1)}." for n, (errors, _) in enumerate(tails, start=1)),
    )


@claim(
    "convergence.superlinear",
    "convergence",
    ON_RATE,
    "holds",
    proviso="if step 3 leaves the Hessian unmodified and step 5 tries t = 1",
    headline="If it is run as the thesis advises, the method converges superlinearly on a smooth, "
    "strongly convex function. We prove that in prose too.",
)
def superlinear() -> Finding:
    """If f is strongly convex with continuous second derivatives, the sequence points xᵏ converge
    superlinearly to its minimiser x*: ‖xᵏ⁺¹ − x*‖/‖xᵏ − x*‖ tends to 0. This takes the thesis's
    advice as given: γ and δ leave the Hessian at x* unmodified, and the search tries the full
    Newton step."""
    return converges_superlinearly(4).noting(
        ON_PAPER.format("convergence.unmodified and convergence.as-good-as-newton")
    )


def costs_of_doubling(reading: Reading) -> list[float]:
    """The evaluations that it takes to go from 12 correct digits to 24, 48 and 96, with n = 2."""
    *_, run = convex_runs(2, 1e-96, reading=reading)
    spent = [
        next((i.nfev for i in run if norm(i.x) < 10.0**-digits), math.inf)
        for digits in (12, 24, 48, 96)
    ]
    return [after - before for before, after in itertools.pairwise(spent)]


def cubed_move(s: Number, move: Vector) -> Number:
    return min(s / 2, norm(move) ** 3)


@claim(
    "convergence.superlinear-in-cost",
    "convergence",
    ON_RATE,
    "holds",
    kind="remark",
    headline="The superlinear rate is counted in recorded points, and not in evaluations. If the "
    "step is at most halved each time, as in the thesis's program, each further digit costs about "
    "the same number of evaluations.",
)
def superlinear_in_cost() -> Finding:
    """Counted in evaluations of f, the rate depends on how step 6 reduces the step after a move.
    It is superlinear if the new step is the cube of the move, but only linear if the step is at
    most halved, as by our rule and Appendix A's."""
    ours = costs_of_doubling(TEXT)
    cubed = costs_of_doubling(replace(TEXT, reduced_step=cubed_move))
    return trial(
        all(np.diff(ours) > 0) and ours[-1] >= 3 * ours[0] and max(cubed) <= 2 * cubed[0] < ours[0],
        "The method searches only once its step is small beside the gradient, and each halving of "
        "the step costs a whole set of differences.",
        "On a strongly convex quartic with n = 2, doubling the correct digits from 12 to 24, 48 "
        f"and 96 takes {show(ours)} evaluations by our rule, and {show(cubed)} with the cube.",
    )
