"""The claim that step 4's way of choosing among its candidates is the best one."""

from mifflin.claims.claim import claim
from mifflin.claims.comparing import methods
from mifflin.claims.comparing.comparison import RULES, TIES, Comparison, costs
from mifflin.claims.finding import Finding, trial
from mifflin.problems.indefinite import indefinite_problems

FIXED_CHOICES = {
    "y1": "always taking Newton's direction y¹",
    "y2": "taking steepest descent y² whenever it is on offer",
    "y3": "taking the direction of negative curvature y³ whenever it is on offer",
}


@claim(
    "direction.taylor-is-best",
    "step-4",
    "Chapter II, paragraph “Preliminary computational experience”, quoting Mifflin",
    "holds",
)
def taylor_is_best() -> Finding:
    """Preliminary experience indicates that the best of step 4's candidates is the one with the
    lowest value in the two-term Taylor series."""
    starts = list(indefinite_problems())
    by_series = costs(methods.text, starts)
    comparisons = {
        rival: Comparison(by_series, costs(methods.always_along(name), starts))
        for name, rival in FIXED_CHOICES.items()
    }
    return trial(
        any(comparison.first_is_better for comparison in comparisons.values())
        and not any(comparison.second_is_better for comparison in comparisons.values()),
        "We ran the whole method from starts with negative curvature, where there is a choice. "
        "Best means that no fixed choice beats the series, and that it beats some.",
        *(
            comparison.report("Choosing by the series", rival)
            for rival, comparison in comparisons.items()
        ),
        f"{RULES} {TIES}",
    )
