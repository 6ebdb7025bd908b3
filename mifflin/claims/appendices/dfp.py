"""Appendix B against Chapter III."""

from fractions import Fraction
from itertools import islice

import numpy as np

import mifflin
from mifflin.claims.claim import claim
from mifflin.claims.comparing.methods import corrected_dfp
from mifflin.claims.finding import Finding, experiment, refutation
from mifflin.claims.formatting import show, show_each
from mifflin.claims.runs import last_iteration
from mifflin.claims.sampling import samples
from mifflin.claims.table import APPENDIX_B, PROGRAM_LIMITS, run_program
from mifflin.dfp.method import Stop
from mifflin.problems import FUNCTION_1, FUNCTION_2, FUNCTION_3, x, y
from mifflin.sympy_objective import CompiledExpression


@claim(
    "appendix-b.function2",
    section="appendix-b",
    source="Appendix B, statement 52",
    recorded="refuted",
    kind="program",
    correction="It minimises the mirror image x⁴ + y² + 10x, from the same start (−3, −3). The "
    "minimum value is the same, but the minimiser is nearer to the start.",
)
def function_2() -> Finding:
    """The DFP program is run on Function 2, which is x⁴ + y² − 10x."""
    as_stated = run_program("DFP", FUNCTION_2)[-1]
    as_listed = run_program("DFP", APPENDIX_B[FUNCTION_2])[-1]
    claim_fails = as_stated.x[0] * as_listed.x[0] < 0
    correction_holds = (
        abs(as_stated.fun - as_listed.fun) < 1e-9 and abs(as_stated.x[0] + as_listed.x[0]) < 1e-6
    )
    return refutation(
        claim_fails,
        correction_holds,
        f"The program's function has its minimum at x = {as_listed.x[0]:.4f}, and Function 2 at "
        f"x = {as_stated.x[0]:.4f}.",
        "Statement 53 has the matching derivative 4x³ + 10, so the sign is not an error of the "
        "scan.",
    )


@claim(
    "appendix-b.update",
    section="appendix-b",
    source="Appendix B, statement 218",
    recorded="refuted",
    kind="program",
    correction="In its first n − 1 iterations, for n variables, one term has the wrong divisor. "
    "Statement 185 skips the lines that set the variable Z to σᵀy, so Z still holds a value from "
    "the line search.",
    headline="The program for DFP, which the author took from IBM's library, divides by a "
    "leftover value in its first iterations. From the stated start on Rosenbrock's function, that "
    "slows it badly.",
    steps=("mifflin.listing.appendix_b.stale_divisor",),
)
def update() -> Finding:
    """The program updates H, its estimate of the inverse Hessian, by DFP's formula."""
    f = CompiledExpression(x**2 + 2 * y**2)
    x0 = samples.exact([2, 1])
    by_formula = next(mifflin.iterate_dfp(f.fun, x0, f.jac, reading="text"))
    first, second = mifflin.iterate_dfp(f.fun, x0, f.jac, reading="listing", maxiter=2)
    # A right update satisfies the secant equation Hy = σ.
    second_is_right = all(second.H @ (second.gradient - first.gradient) == second.x - first.x)

    faulty = run_program("DFP", FUNCTION_3)[-1]
    corrected_run = corrected_dfp(FUNCTION_3.fun, np.array(FUNCTION_3.x0), FUNCTION_3.jac)
    corrected = last_iteration(islice(corrected_run, PROGRAM_LIMITS["DFP"]))

    claim_fails = all(by_formula.x == first.x) and (by_formula.H != first.H).any()
    correction_holds = second_is_right and corrected.fun < 1e-9 < faulty.fun
    return refutation(
        claim_fails,
        correction_holds,
        "On x² + 2y² from (2, 1), Chapter III's method and the program both move to "
        f"{show(by_formula.x)}. Then H is {show(by_formula.H)} by the formula, and "
        f"{show(first.H)} in the program. The program's second update is right.",
        "After its 20 iterations on Function 3 from (−1.2, 1), the program has "
        f"f = {faulty.fun:.1e}. With the right divisor it has {corrected.fun:.1e}.",
    )


@claim(
    "appendix-b.search",
    section="appendix-b",
    source="Appendix B, statement 160",
    recorded="refuted",
    kind="program",
    correction="Its search is inexact. It interpolates in an interval, and takes the first point "
    "at which f is no higher than at both ends. That is exact on a quadratic, and is a sensible "
    "way to save evaluations.",
    steps=("mifflin.listing.cubic_search.interpolate",),
)
def search() -> Finding:
    """As Chapter III asks, the DFP program minimises f along each direction."""
    quartic = next(mifflin.iterate_dfp(x**4 + x, x0=[Fraction(1)], reading="listing"))
    quadratic = next(mifflin.iterate_dfp(3 * x**2 - x, x0=[Fraction(1)], reading="listing"))
    claim_fails = quartic.gradient[0] != 0
    correction_holds = quadratic.gradient[0] == 0
    return refutation(
        claim_fails,
        correction_holds,
        f"On x⁴ + x from 1 its search ends at {show(quartic.x[0])}, where the slope is "
        f"{show(quartic.gradient[0])}. On 3x² − x it ends at {show(quadratic.x[0])}, the "
        "minimiser.",
    )


@claim(
    "appendix-b.restarts",
    section="appendix-b",
    source="Appendix B, statement 117",
    recorded="holds",
    kind="program",
    steps=("mifflin.listing.appendix_b.attempt",),
)
def restarts() -> Finding:
    """As its comments say, the DFP program starts again by steepest descent if its direction is not
    downhill. Chapter III has no such rule."""
    run = run_program("DFP", APPENDIX_B[FUNCTION_2])
    uphill = []
    restarted = []
    for previous, current, following in zip(run, run[1:], run[2:], strict=False):
        if previous.gradient @ current.direction >= 0:
            uphill.append(current.number)
            restarted.append(all(following.direction == -current.gradient))
    return experiment(
        uphill and all(restarted),
        "In its own run on x⁴ + y² + 10x, the direction is uphill in iteration "
        f"{show_each(uphill)}, and the next direction is −∇f.",
    )


@claim(
    "appendix-b.stopping",
    section="appendix-b",
    source="Appendix B, statement 227",
    recorded="holds",
    kind="remark",
    steps=("mifflin.listing.appendix_b.has_converged",),
)
def stopping() -> Finding:
    """The DFP program needs a further iteration to detect that it is at the minimum. That is why
    Table I has two iterations for Function 1."""
    run = run_program("DFP", FUNCTION_1)
    first = run[0]
    last = run[-1]
    return experiment(
        all(first.gradient == 0)
        and len(run) == 2
        and last.stop is Stop.STATIONARY
        and last.fun == 0,
        f"On Function 1 it is at {show(first.x)} after one iteration. It runs {len(run) - 1} "
        f"more, which finds no descent direction, and stops because {last.stop}.",
    )


@claim(
    "appendix-b.no-minimum",
    section="appendix-b",
    source="Appendix B, statement 139",
    recorded="holds",
    kind="program",
)
def no_minimum() -> Finding:
    """As its comments say, the DFP program reports that there may be no minimum if f keeps falling
    along a direction."""
    last = last_iteration(mifflin.iterate_dfp(x + y**2, x0=[0, 0], reading="listing", maxiter=20))
    return experiment(
        last.stop is Stop.UNBOUNDED,
        f"On x + y² it stops after {last.nfev} evaluations, because {last.stop}.",
    )


def true_positions(n: int, row: int) -> list[int]:
    """Where one row of a symmetric matrix is, if only its upper triangle is stored, row by row.

    Rows and positions are counted from 1, as in FORTRAN.
    """
    upper = np.zeros((n, n), dtype=int)
    upper[np.triu_indices(n)] = range(1, n * (n + 1) // 2 + 1)
    return list(np.maximum(upper, upper.T)[row - 1])


def positions_read(n: int, row: int, as_scanned: bool) -> list[int]:
    """Where the program looks for that row: down a column to the diagonal, and then across."""
    positions = [row]
    for L in range(1, n):
        stride_down = n - 1 if as_scanned else n - L
        stride = stride_down if row > L else 1
        positions.append(positions[-1] + stride)
    return positions


@claim(
    "appendix-b.stride",
    section="appendix-b",
    source="Appendix B, statement 105",
    recorded="refuted",
    kind="repair",
    correction="From row L to the next, the stride is N − L, here and in statement 205. The scan "
    "may have read L as 1. The two agree for n ≤ 2, and so in every run of the thesis.",
)
def stride() -> Finding:
    """The DFP program stores only the upper triangle of its matrix, row by row. As scanned, it goes
    down a column in strides of N − 1 positions."""
    as_scanned = positions_read(n=3, row=3, as_scanned=True)
    claim_fails = as_scanned != true_positions(n=3, row=3)
    correction_holds = all(
        positions_read(n, row, as_scanned=False) == true_positions(n, row)
        for n in range(1, 7)
        for row in range(1, n + 1)
    )
    return refutation(
        claim_fails,
        correction_holds,
        f"For n = 3 it reads the third row from positions {show(as_scanned)}, though there are "
        "only 6. With the stride N − L, every position is right for n = 1 to 6.",
    )
