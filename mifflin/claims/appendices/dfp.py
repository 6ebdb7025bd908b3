"""Appendix B against Chapter III."""

from fractions import Fraction

import numpy as np

import mifflin
from mifflin.claims import table
from mifflin.claims.claim import claim
from mifflin.claims.comparing.comparison import last_iteration
from mifflin.claims.comparing.methods import corrected_dfp
from mifflin.claims.finding import Finding, refutation, trial
from mifflin.claims.formatting import show
from mifflin.claims.sampling import samples
from mifflin.dfp.method import Stop
from mifflin.problems import FUNCTION_1, FUNCTION_2, FUNCTION_3, x, y
from mifflin.sympy_objective import CompiledExpression

SECTION = "appendix-b"


@claim(
    "appendix-b.function2",
    SECTION,
    "Appendix B, statement 52",
    "refuted",
    kind="program",
    correction="It minimises the mirror image x⁴ + y² + 10x, from the same (−3, −3): the same "
    "least value, but a nearer one.",
)
def function_2() -> Finding:
    """The DFP program is run on Function 2, which is x⁴ + y² − 10x."""
    stated, own = (
        table.program("DFP", problem)[-1] for problem in (FUNCTION_2, table.APPENDIX_B[FUNCTION_2])
    )
    return refutation(
        stated.x[0] * own.x[0] < 0,
        abs(stated.fun - own.fun) < 1e-9 and abs(stated.x[0] + own.x[0]) < 1e-6,
        f"Its function is least at x = {own.x[0]:.4f}, and Function 2 at x = {stated.x[0]:.4f}.",
        "Statement 53 has the matching gradient 4x³ + 10, so the sign is no error of the scan.",
    )


@claim(
    "appendix-b.update",
    SECTION,
    "Appendix B, statement 218",
    "refuted",
    kind="program",
    correction="In its first n − 1 iterations, for n variables, one term has the wrong divisor: a "
    "value that the line search left in the variable Z. Statement 185 skips the lines that set it.",
    headline="The program for DFP, which the author took from IBM's library, divides by a leftover "
    "value in its first iterations. From the stated start on Rosenbrock's function, that slows it "
    "badly.",
    steps=("mifflin.listing.appendix_b.stale_divisor",),
)
def update() -> Finding:
    """The program updates H, its estimate of the inverse Hessian, by DFP's formula."""
    f = CompiledExpression(x**2 + 2 * y**2)
    text, listing = (
        list(mifflin.iterate_dfp(f.fun, samples.exact([2, 1]), f.jac, reading=reading, maxiter=2))
        for reading in ("text", "listing")
    )
    sigma, change = listing[1].x - listing[0].x, listing[1].gradient - listing[0].gradient
    faulty = table.program("DFP", FUNCTION_3)[-1]
    corrected = list(corrected_dfp(FUNCTION_3.fun, np.array(FUNCTION_3.x0), FUNCTION_3.jac))[:20][
        -1
    ]
    return refutation(
        all(text[0].x == listing[0].x) and (text[0].H != listing[0].H).any(),
        all(listing[1].H @ change == sigma) and corrected.fun < 1e-9 < faulty.fun,
        f"On x² + 2y² from (2, 1), the text and the program both move to {show(text[0].x)}. Then "
        f"H is {show(text[0].H)} by the formula, and {show(listing[0].H)} in the program. Its "
        "second update is right.",
        f"After its 20 iterations on Function 3 from (−1.2, 1), the program has "
        f"f = {faulty.fun:.1e}. With the right divisor it has {corrected.fun:.1e}.",
    )


@claim(
    "appendix-b.search",
    SECTION,
    "Appendix B, statement 160",
    "refuted",
    kind="program",
    correction="It takes the first interpolated point that is no higher than both ends of its "
    "interval, which is exact on a quadratic. That is a sensible economy.",
    steps=("mifflin.listing.cubic_search.interpolate",),
)
def search() -> Finding:
    """As Chapter III asks, the DFP program minimises f along each direction."""
    quartic, quadratic = (
        next(mifflin.iterate_dfp(f, [Fraction(1)], reading="listing"))
        for f in (x**4 + x, 3 * x**2 - x)
    )
    return refutation(
        quartic.gradient[0] != 0,
        quadratic.gradient[0] == 0,
        f"On x⁴ + x from 1 its search ends at {show(quartic.x[0])}, where the slope is "
        f"{show(quartic.gradient[0])}. On 3x² − x it ends at {show(quadratic.x[0])}, the minimum.",
    )


@claim(
    "appendix-b.restarts",
    SECTION,
    "Appendix B, statement 117",
    "holds",
    kind="program",
    steps=("mifflin.listing.appendix_b.attempt",),
)
def restarts() -> Finding:
    """As its comments say, the DFP program starts again by steepest descent if its direction is not
    downhill. Chapter III has no such rule."""
    run = table.program("DFP", table.APPENDIX_B[FUNCTION_2])
    triples = zip(run, run[1:], run[2:], strict=False)
    uphill = [(i, after) for before, i, after in triples if before.gradient @ i.direction >= 0]
    return trial(
        uphill and all(all(after.direction == -i.gradient) for i, after in uphill),
        f"In its own run on x⁴ + y² + 10x, the direction is uphill in iteration "
        f"{', '.join(str(i.number) for i, _ in uphill)}, and the next one is −∇f.",
    )


@claim(
    "appendix-b.stopping",
    SECTION,
    "Appendix B, statement 227",
    "holds",
    kind="remark",
    steps=("mifflin.listing.appendix_b.has_converged",),
)
def stopping() -> Finding:
    """The DFP program needs a further iteration to notice that it is at the minimum. That is why
    Table I has two iterations for Function 1."""
    first, *rest = table.program("DFP", FUNCTION_1)
    return trial(
        not any(first.gradient) and [(i.stop, i.fun) for i in rest] == [(Stop.STATIONARY, 0)],
        f"On Function 1 it is at {show(first.x)} after one iteration. It runs {len(rest)} more, "
        f"which finds no way down, and stops because {(first, *rest)[-1].stop}.",
    )


@claim(
    "appendix-b.no-minimum",
    SECTION,
    "Appendix B, statement 139",
    "holds",
    kind="program",
)
def no_minimum() -> Finding:
    """As its comments say, the DFP program reports that there may be no minimum if f keeps falling
    along a direction."""
    end = last_iteration(mifflin.iterate_dfp(x + y**2, [0, 0], reading="listing", maxiter=20))
    return trial(
        end.stop is Stop.UNBOUNDED,
        f"On x + y² it stops after {end.nfev} evaluations, because {end.stop}.",
    )


def row_of_triangle(n: int, row: int, scanned: bool) -> list[int]:
    """Where the program looks for one row of H, in its upper triangle stored row by row."""
    places = [row]
    for column in range(1, n):
        down = n - 1 if scanned else n - column
        places.append(places[-1] + (down if column < row else 1))
    return places


@claim(
    "appendix-b.stride",
    SECTION,
    "Appendix B, statement 105",
    "refuted",
    kind="repair",
    correction="The stride is N − L, here and in statement 205; the scan may have read L as 1. The "
    "two agree for n ≤ 2, and so in every run of the thesis.",
)
def stride() -> Finding:
    """As scanned, the DFP program goes down a column of its matrix, of which it stores only the
    upper triangle, in strides of N − 1 places."""
    right: dict[tuple[int, int], list[int]] = {}
    for n in range(1, 7):
        upper = np.zeros((n, n), dtype=int)
        upper[np.triu_indices(n)] = range(1, n * (n + 1) // 2 + 1)
        right |= {
            (n, row): list(places) for row, places in enumerate(np.maximum(upper, upper.T), 1)
        }
    return refutation(
        row_of_triangle(3, 3, scanned=True) != right[3, 3],
        all(row_of_triangle(n, row, scanned=False) == right[n, row] for n, row in right),
        f"For n = 3 it reads the third row from places {show(row_of_triangle(3, 3, True))}, "
        "though there are only 6. With N − L in row L, every place is right for n = 1 to 6.",
    )
