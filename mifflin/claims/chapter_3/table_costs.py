"""The thesis's explanation of why Mifflin's method takes more evaluations in Table I."""

from mifflin.claims.chapter_3.runs import side_by_side
from mifflin.claims.claim import claim
from mifflin.claims.finding import Finding, trial
from mifflin.claims.tools.words import show
from mifflin.problems import FUNCTIONS

STENCIL = 5  # (n² + 3n)/2 evaluations for n = 2, by differences.cost-in-chapter-3


@claim(
    "table.cost-of-differences", "table", "Chapter III, paragraph “Table I illustrates”", "holds"
)
def cost_of_differences() -> Finding:
    """Mifflin's method needs more evaluations than DFP because it must pay for its derivatives."""
    pairs = [side_by_side(problem, 1e-7) for problem in FUNCTIONS]
    excesses = [mifflin.nfev - dfp.nfev for mifflin, dfp in pairs]
    on_differences = [STENCIL * mifflin.iterations for mifflin, _ in pairs]
    return trial(
        all(0 < excess < 2 * spent for excess, spent in zip(excesses, on_differences, strict=True)),
        "We take this to mean that the differences account for more than half of the excess.",
        f"To come within 1e-7 of the three minima, Mifflin's program makes {show(excesses)} more "
        f"evaluations than DFP's. It spends {show(on_differences)} on its differences.",
    )
