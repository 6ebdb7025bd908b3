"""The two convergence theorems, tested on whole runs.

Their proofs are on the page spec/convergence.md. `convergence_lemmas` has the parts of those proofs
that z3 checks, and `convergence_hypotheses` shows which assumptions are needed.
"""

import itertools
import math
from dataclasses import replace
from typing import Any

import numpy as np
import sympy

import mifflin
from mifflin.algorithm.arithmetic import Number, Vector, norm
from mifflin.claims.claim import claim
from mifflin.claims.finding import Finding, experiment
from mifflin.claims.formatting import show
from mifflin.claims.runs import last_iteration
from mifflin.claims.sampling.convex import convex_runs, precise
from mifflin.listing.reading import TEXT, Reading
from mifflin.problems import FUNCTION_2, Problem, x, y

ON_SEARCHES = "Chapter II, first paragraph, sentence “It is a second order”"
ON_STATIONARITY = "Chapter II, first paragraph, sentence “This method retains”"
ON_RATE = "Chapter II, first paragraph, sentence “Furthermore, because”"
PROOF_IS_IN_PROSE = "The proof is in prose, and a machine checks only its algebra: see {}."
FINAL_STEP = 1e-6

# Each is continuously differentiable and bounded below, which is all that the first theorem asks.
VARIED_PROBLEMS = (
    FUNCTION_2,
    Problem("four minima", (x**2 - 1) ** 2 + (y**2 - 1) ** 2 + x * y / 2, x0=(0.3, 0.2), step=0.1),
    Problem(
        "many minima", sympy.sin(3 * x) * sympy.cos(2 * y) + (x**2 + y**2) / 5, x0=(2, 1), step=0.5
    ),
    Problem("singular Hessian", (x - y) ** 4 + (x + y - 1) ** 2, x0=(2, -3), step=1),
    Problem("a jump in curvature", x * abs(x) + 2 * x**2 + (y - x - 1) ** 2, x0=(3, 1), step=0.3),
    Problem(
        "no curvature at 0", abs(x) ** 2.5 + sympy.sqrt(1 + (y - 2) ** 2), x0=(-2, 9), step=0.7
    ),
)


def largest_final_gradient(**options: Any) -> float:
    """The largest ‖∇f‖ at the last sequence point, over runs that go on until s < `FINAL_STEP`."""
    options |= {"step_tol": FINAL_STEP, "maxiter": 10_000}
    norms = []
    for problem in VARIED_PROBLEMS:
        last = last_iteration(mifflin.iterate(problem.fun, problem.x0, problem.step, **options))
        sequence_point = last.sequence_point or last.before.sequence
        norms.append(norm(problem.jac(sequence_point.x)))
    return float(max(norms))


def ends_stationary(**options: Any) -> Finding:
    """Test that runs with these options end where the gradient is as small as the step implies."""
    # The step s shrinks in one of three ways, and each bounds the gradient by a multiple of s.
    # - Step 4 finds that ‖Δf‖ < αs. Here α = 10.
    # - No axis point is lower than x. Then |∂ᵢf| ≲ s |∂ᵢᵢf| / 2, and here |∂ᵢᵢf| < 25.
    # - An exploratory move passes step 6's second test. Then β²‖Δf‖ ≲ √n s, and here n = 2.
    # Before its last reduction, s was less than twice `FINAL_STEP`.
    bound = 2 * FINAL_STEP * 25
    gradient_norm = largest_final_gradient(**options)
    return experiment(
        gradient_norm <= bound,
        f"We run the method on {len(VARIED_PROBLEMS)} functions, convex or not, until the step is "
        f"below {FINAL_STEP:g}. One of them has no second derivative at its minimum. At the last "
        f"sequence points, the norm of the true gradient is at most {gradient_norm:.1e}. For so "
        f"small a step, we expect at most {bound:g}.",
    )


@claim(
    "convergence.stationary",
    section="convergence",
    source=ON_STATIONARITY,
    recorded="holds",
    proviso="if f is bounded below",
    headline="The points that the method records can accumulate only where the gradient is zero. "
    "We prove that in prose, and check its algebra by machine.",
)
def stationary() -> Finding:
    """If f is continuously differentiable and bounded below, its gradient is zero at every
    accumulation point of the sequence points, which step 8 records."""
    return ends_stationary().noting(
        PROOF_IS_IN_PROSE.format("convergence.gain-or-halve and convergence.small-slope")
    )


@claim("convergence.no-exact-search", section="convergence", source=ON_SEARCHES, recorded="holds")
def no_exact_search() -> Finding:
    """The method needs no exact minimisation along a line."""
    without_search = replace(TEXT, search=lambda *_: None)
    with_default_beta = largest_final_gradient(reading=without_search)
    return ends_stationary(reading=without_search, gamma=1, rho=0.9, beta=0.3).noting(
        "In those runs we switch off the search of step 5 altogether, and the parameter β is 0.3.",
        "With the default β, which is below 1e-8, even a small decrease in f reduces the step. "
        f"Without a search, the step then falls below {FINAL_STEP:g} while the norm of the "
        f"gradient is still {with_default_beta:.2g}. That does not contradict the theorem, which "
        "says nothing about the rate.",
    )


def errors_by_index(run: list[Any]) -> list[Number]:
    """The error ‖xᵏ − x*‖ for each k that step 8 has recorded, where x* = 0."""
    points = [iteration.sequence_point for iteration in run if iteration.sequence_point]
    by_index = {point.k: point.x for point in points}  # step 8 may record the same k again
    return [norm(point) for point in by_index.values()]


def error_ratios(errors: list[Number]) -> list[Number]:
    """Each error divided by the one before."""
    return [after / before for before, after in itertools.pairwise(errors)]


def is_superlinear(errors: list[Number]) -> bool:
    """Whether the last four errors of a run show superlinear convergence.

    Their ratios must fall. For Newton's method, a ratio is about as small as the error that
    precedes it. We ask only that the last ratio be below the square root of that error.
    """
    if len(errors) < 4:
        return False
    first, second, third = error_ratios(errors[-4:])
    return bool(errors[-1] < 1e-20 and first > second > third and third**2 < errors[-2])


def converges_superlinearly(count: int, **options: Any) -> Finding:
    """Test the rate of that many runs with these options, on strongly convex quartics."""
    runs = convex_runs(count, final_error=1e-50, **options)
    last_errors = [errors_by_index(run)[-4:] for run in runs]
    return experiment(
        all(map(is_superlinear, last_errors)),
        f"On strongly convex quartics, in arithmetic of {precise.dps} digits, the distances of "
        "the last sequence points from the minimiser are:",
        *(f"for n = {n}, {show(errors, 1)}." for n, errors in enumerate(last_errors, start=1)),
    )


@claim(
    "convergence.superlinear",
    section="convergence",
    source=ON_RATE,
    recorded="holds",
    proviso="if step 3 leaves the Hessian unmodified and step 5 tries t = 1",
    headline="If it is run as the thesis advises, the method converges superlinearly on a smooth, "
    "strongly convex function. We prove that in prose too.",
)
def superlinear() -> Finding:
    """If f is strongly convex with continuous second derivatives, the sequence points xᵏ converge
    superlinearly to its minimiser x*: ‖xᵏ⁺¹ − x*‖/‖xᵏ − x*‖ tends to 0. This assumes that the
    thesis's advice is followed: γ and δ leave the Hessian at x* unmodified, and the search tries
    the full Newton step."""
    return converges_superlinearly(count=4).noting(
        PROOF_IS_IN_PROSE.format("convergence.unmodified and convergence.as-good-as-newton")
    )


def costs_of_doubling(reading: Reading) -> list[float]:
    """The evaluations that it takes to go from 12 correct digits to 24, 48 and 96, with n = 2."""
    *_, run = convex_runs(count=2, final_error=1e-96, reading=reading)
    totals = [
        next((iteration.nfev for iteration in run if norm(iteration.x) < 10.0**-digits), math.inf)
        for digits in (12, 24, 48, 96)
    ]
    return [after - before for before, after in itertools.pairwise(totals)]


def cubed_move(s: Number, move: Vector) -> Number:
    """A reduced step for step 6: the cube of the length of the move, or s/2 if that is less."""
    return min(s / 2, norm(move) ** 3)


@claim(
    "convergence.superlinear-in-cost",
    section="convergence",
    source=ON_RATE,
    recorded="holds",
    kind="remark",
    headline="The superlinear rate is counted in recorded points, and not in evaluations. If the "
    "step is at most halved each time, as in the thesis's program, each further digit costs about "
    "the same number of evaluations.",
)
def superlinear_in_cost() -> Finding:
    """Counted in evaluations of f, the rate depends on how step 6 reduces the step after a move. It
    is superlinear if the new step is the cube of the length of the move. It is only linear if the
    step is at most halved, as it is by our rule and by Appendix A's."""
    ours = costs_of_doubling(TEXT)
    cubed = costs_of_doubling(replace(TEXT, reduced_step=cubed_move))
    ours_grow = all(np.diff(ours) > 0) and ours[-1] >= 3 * ours[0]
    cubed_stay_small = max(cubed) <= 2 * cubed[0] < ours[0]
    return experiment(
        ours_grow and cubed_stay_small,
        "The method searches only once its step is small compared with the gradient, and each "
        "halving of the step costs a whole new set of differences.",
        "On a strongly convex quartic with n = 2, we count the evaluations that it takes to "
        "double the correct digits, from 12 to 24, then to 48, and then to 96. They are "
        f"{show(ours)} with our rule, and {show(cubed)} with the cube.",
    )
