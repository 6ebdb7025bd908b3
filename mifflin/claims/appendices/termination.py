"""Appendix A against Chapter II: the end of a run."""

import mifflin
from mifflin.algorithm.arithmetic import norm
from mifflin.algorithm.record import Stop
from mifflin.claims.appendices.isolation import run_both
from mifflin.claims.claim import claim
from mifflin.claims.finding import Finding, refutation
from mifflin.claims.formatting import show
from mifflin.claims.runs import last_iteration
from mifflin.claims.table import run_method
from mifflin.problems import Problem, x, y

FOUR_WELLS = Problem("four wells", (x**2 - 1) ** 2 + (y**2 - 1) ** 2, x0=(0.3, 0.2), step=0.01)


@claim(
    "appendix-a.convergence-test",
    section="appendix-a",
    source="Appendix A, statement 285",
    recorded="refuted",
    kind="program",
    correction="In an iteration with no search, it measures the decrease from a variable that "
    "does not hold f(x). What it then compares with EPS is the value at the lowest corner point "
    "minus f(x), or γ − f(x) if n = 1. So it can go on when it should stop.",
    steps=("last_decrease", "limits"),
)
def convergence_test() -> Finding:
    """The program stops once the step and the decrease are both below its tolerance EPS."""
    limits = {"step_tol": 1e-8, "fun_tol": 1e-8, "maxiter": 99}
    text, listing = run_both("last_decrease", f=lambda v: v @ v, x0=[0], step="1/10", **limits)
    steep = run_both("last_decrease", f=lambda v: 10**12 * v @ v, x0=[0, 0], step="1/10", **limits)
    (last_corner,) = steep.listing.differences.corner_points
    claim_fails = text.stop is Stop.CONVERGED and listing.stop is Stop.ITERATIONS
    correction_holds = steep.listing.number > steep.text.number and last_corner.fun < 1e-8
    return refutation(
        claim_fails,
        correction_holds,
        f"On x² from 0, Chapter II's method stops after {text.number} iterations. With the "
        f"program's test it is still running after {listing.number}.",
        f"On 10¹²(x² + y²) it stops after {steep.text.number} iterations, and with the program's "
        f"test after {steep.listing.number}.",
    )


@claim(
    "appendix-a.normal-termination",
    section="appendix-a",
    source="Appendix A, comment on ERR and FX",
    recorded="refuted",
    kind="program",
    correction="A normal end shows only that the step has become very small. Chapter II's own "
    "criterion can mislead too, if δ, the lower bound on the pivots, exceeds the curvature of f.",
    headline="The program for Mifflin's method can stop on a steep slope and report a normal end, "
    "where the method as written finds the minimum.",
)
def normal_termination() -> Finding:
    """When the subroutine reports a normal end, the value that it returns is a minimum."""
    problem = FOUR_WELLS
    listing = run_method("Mifflin", problem, reading="listing", limit=500)[-1]
    text = run_method("Mifflin", problem, reading="text", limit=500)[-1]
    final_gradient = problem.jac(listing.x)
    flat = (x / 10**4 - 1) ** 2 + (y / 10**4 - 1) ** 2
    on_flat = last_iteration(
        mifflin.iterate(flat, x0=[0, 0], step=1, step_tol=1e-8, fun_tol=1e-8, maxiter=2000)
    )
    claim_fails = listing.stop is Stop.CONVERGED and norm(final_gradient) > 1
    correction_holds = text.fun < 1e-12 and on_flat.stop is Stop.CONVERGED and on_flat.fun > 0.1
    return refutation(
        claim_fails,
        correction_holds,
        "On (x² − 1)² + (y² − 1)² from (0.3, 0.2) with s = 0.01, no search returns a point. So "
        "each iteration makes an exploratory move, and multiplies the step by ¾. In each "
        "coordinate, those moves add up to only 0.01/(1 − ¾) = 0.04.",
        f"The subroutine ends normally at {show(listing.x)}, where the gradient is "
        f"{show(final_gradient, 2)}. That takes {listing.number} iterations; the main program "
        f"would allow only 30. Chapter II's method ends at the minimum {show(text.x)}.",
        "But on (x/10⁴ − 1)² + (y/10⁴ − 1)² from (0, 0) with s = 1, Chapter II's method meets the "
        f"same limits at {show(on_flat.x)}, far from the minimum (10⁴, 10⁴).",
    )
