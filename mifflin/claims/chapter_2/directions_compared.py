"""The claim that step 4's way of choosing among its candidates is the best one."""

from mifflin.claims.claim import claim
from mifflin.claims.comparing import methods
from mifflin.claims.comparing.comparison import HOW_METHODS_ARE_COMPARED, Comparison
from mifflin.claims.comparing.counting import costs
from mifflin.claims.finding import Finding, experiment
from mifflin.problems.indefinite import indefinite_problems

FIXED_CHOICES = {
    "y1": "always taking Newton's direction y¹",
    "y2": "taking steepest descent y² whenever it is a candidate",
    "y3": "taking the direction of negative curvature y³ whenever it is a candidate",
}


@claim(
    "direction.taylor-is-best",
    section="step-4",
    source="Chapter II, paragraph “Preliminary computational experience”, quoting Mifflin",
    recorded="holds",
)
def taylor_is_best() -> Finding:
    """Preliminary experience indicates that the best of step 4's candidates is the one for which
    the two-term Taylor series, the quadratic model, is lowest."""
    problems = list(indefinite_problems())
    by_the_model = costs(methods.chapter_2, problems)
    comparisons = {
        description: Comparison(by_the_model, costs(methods.always_along(name), problems))
        for name, description in FIXED_CHOICES.items()
    }
    beats_some = any(comparison.first_is_better for comparison in comparisons.values())
    loses_to_some = any(comparison.second_is_better for comparison in comparisons.values())
    return experiment(
        beats_some and not loses_to_some,
        "We ran the whole method from starts with negative curvature, where step 4 has a choice. "
        "We take “best” to mean that choosing by the model beats some fixed choice, and loses to "
        "none.",
        *(
            comparison.report("Choosing by the model", description)
            for description, comparison in comparisons.items()
        ),
        HOW_METHODS_ARE_COMPARED,
    )
