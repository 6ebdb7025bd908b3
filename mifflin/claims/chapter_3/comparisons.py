"""The conclusions that compare methods, tested on a suite of problems."""

from dataclasses import replace

from mifflin.claims.claim import claim
from mifflin.claims.comparing import methods
from mifflin.claims.comparing.comparison import (
    HOW_METHODS_ARE_COMPARED,
    WHAT_BEATS_MEANS,
    Comparison,
    compare,
)
from mifflin.claims.comparing.methods import mifflin_as
from mifflin.claims.finding import Finding, experiment, reproduction
from mifflin.listing.appendix_a import APPENDIX_A
from mifflin.listing.reading import TEXT, Reading
from mifflin.problems import Problem
from mifflin.problems.indefinite import indefinite_problems

CONCLUSION = "Chapter III, paragraph “In conclusion”"
PROPOSAL = "Chapter III, paragraph “A modification to”"

# What the evidence calls the methods.
MIFFLIN_PROGRAM = "the author's program for Mifflin's method"
MIFFLIN_WITH_OUR_CHOICES = "Mifflin's method with our line search and our reduced step"
DFP_WITH_DIFFERENCES = "DFP, with each gradient from differences that count as n evaluations,"
WHICH_DFP = "DFP here has the line search of Appendix B, and the correct update of Chapter III."


@claim("conclusion.dfp-with-gradients", section="conclusions", source=CONCLUSION, recorded="holds")
def dfp_with_gradients() -> Finding:
    """If the derivatives are known as formulas, DFP is a better choice than Mifflin's method as the
    thesis presents it."""
    against_program = compare(methods.dfp_with_exact_gradients, mifflin_as("listing"))
    against_text = compare(methods.dfp_with_exact_gradients, methods.chapter_2)
    return experiment(
        against_program.first_is_better and against_text.first_is_better,
        against_program.report("DFP, with its gradients not counted,", MIFFLIN_PROGRAM),
        against_text.report("The same DFP", MIFFLIN_WITH_OUR_CHOICES),
        WHICH_DFP,
        HOW_METHODS_ARE_COMPARED,
    )


@claim(
    "conclusion.dfp-with-differences",
    section="conclusions",
    source=CONCLUSION,
    recorded="holds",
    proviso="against the 1977 program",
    headline="The thesis's advice stands: the method of Davidon, Fletcher and Powell (DFP) takes "
    "fewer evaluations than the author's program, even if DFP must take its gradients from "
    "differences.",
)
def dfp_with_differences() -> Finding:
    """If the derivatives can be approximated, DFP is a better choice than Mifflin's method as the
    thesis presents it."""
    slow_reduction = replace(TEXT, reduced_step=lambda s, _: 0.99 * s)
    against_program = compare(methods.dfp_with_differences, mifflin_as(APPENDIX_A))
    against_slow = compare(methods.dfp_with_differences, mifflin_as(slow_reduction))
    return experiment(
        against_program.first_is_better,
        against_program.report(DFP_WITH_DIFFERENCES, MIFFLIN_PROGRAM),
        against_slow.report("The same DFP", "Chapter II's method if step 6 reduces s by only 1%"),
        "The comments in the author's program advise such a slow reduction.",
        WHICH_DFP,
        HOW_METHODS_ARE_COMPARED,
    )


@claim(
    "conclusion.level-with-dfp",
    section="conclusions",
    source=CONCLUSION,
    recorded="holds",
    kind="remark",
    headline="The thesis leaves open how to search and how fast to reduce the step. With our "
    "choices, the method ties with a DFP that takes its gradients from differences.",
)
def ties_with_dfp() -> Finding:
    """Chapter II does not specify the search of step 5 or the reduced step of step 6. With our
    choices for them, Mifflin's method ties with a DFP that takes its gradients from differences."""
    comparison = compare(methods.dfp_with_differences, methods.chapter_2)
    return experiment(
        comparison.is_tie,
        comparison.report(DFP_WITH_DIFFERENCES, MIFFLIN_WITH_OUR_CHOICES),
        WHICH_DFP,
        HOW_METHODS_ARE_COMPARED,
    )


@claim(
    "conclusion.accuracy-is-speed",
    section="conclusions",
    source="Chapter III, paragraph “They differ in”",
    recorded="holds",
    proviso="only when many digits are wanted",
)
def accuracy_is_speed() -> Finding:
    """A gradient from a formula gives faster convergence, because it is more accurate than one from
    differences."""
    rivals = methods.dfp_with_exact_gradients, methods.dfp_with_uncounted_differences
    names = "DFP with exact gradients", "DFP with differences"
    many_digits = compare(*rivals, tolerance=1e-15)
    few_digits = compare(*rivals, tolerance=1e-7)
    return experiment(
        many_digits.first_is_better,
        "Neither kind of gradient counts as an evaluation here, so that only its accuracy matters.",
        f"To gain 15 digits in f, about as in Table I, {many_digits.report(*names)}",
        f"To gain 7 digits, {few_digits.report(*names)}",
        WHICH_DFP,
        WHAT_BEATS_MEANS,
    )


@claim(
    "conclusion.same-start",
    section="conclusions",
    source="Chapter III, Table I",
    recorded="holds",
    kind="remark",
)
def same_start() -> Finding:
    """Table I's ranking of the two programs is the same when both get the same function and the
    same start: the DFP program needs fewer evaluations, with its gradients not counted."""
    comparison = compare(methods.dfp_program, mifflin_as(APPENDIX_A))
    return experiment(
        comparison.first_is_better,
        comparison.report("The DFP program", MIFFLIN_PROGRAM),
        HOW_METHODS_ARE_COMPARED,
    )


@claim(
    "conclusion.powell",
    section="conclusions",
    source=f"{CONCLUSION}, quoting Lasdon",
    recorded="open",
)
def powell() -> Finding:
    """The tests made up to Lasdon's time indicate that, of the methods that need no derivatives,
    Powell's is the most efficient."""
    powells_method = methods.scipy_method("Powell")
    against_nelder_mead = compare(powells_method, methods.scipy_method("Nelder-Mead"))
    against_mifflin = compare(powells_method, methods.chapter_2)
    return reproduction(
        against_nelder_mead.first_is_better,
        "We do not have those tests, so ours can support Lasdon's report but cannot refute it. "
        "SciPy's methods run with their default settings.",
        against_nelder_mead.report(
            "SciPy's version of Powell's method", "Nelder-Mead, a rival of that time"
        ),
        against_mifflin.report("Powell's method", MIFFLIN_WITH_OUR_CHOICES),
        HOW_METHODS_ARE_COMPARED,
    )


def compare_with_no_exploration(reading: Reading, problems: list[Problem]) -> Comparison:
    """Compare the method in that reading with a copy that makes no exploratory moves."""
    return compare(mifflin_as(reading), mifflin_as(methods.without_exploration(reading)), problems)


@claim(
    "conclusion.exploration-helps",
    section="conclusions",
    source="Chapter III, paragraph “It would seem”",
    recorded="holds",
    proviso="only with the search of the 1977 program",
)
def exploration_helps() -> Finding:
    """Where the Hessian is not positive definite, the exploratory moves would give the method some
    power, as a back-up."""
    problems = list(indefinite_problems())[::3]
    program = compare_with_no_exploration(APPENDIX_A, problems)
    text = compare_with_no_exploration(TEXT, problems)
    return experiment(
        program.first_is_better,
        "Each run starts at a point with negative curvature. There the program's search can fail "
        "to return a point, where ours finds one.",
        program.report("The author's program", "a copy that has no exploratory moves"),
        text.report("Chapter II's method, with our search,", "a copy that has none"),
        HOW_METHODS_ARE_COMPARED,
    )


@claim("conclusion.analytic-derivatives", section="conclusions", source=PROPOSAL, recorded="holds")
def analytic_derivatives() -> Finding:
    """Taking the first and second derivatives from formulas could cut the number of evaluations."""
    proposed = methods.with_derivatives(methods.evaluate_exact_hessian)
    comparison = compare(proposed, methods.chapter_2)
    return experiment(
        comparison.first_is_better,
        comparison.report("The method with exact derivatives", "the method with differences"),
        "A gradient counts as one evaluation, and so does a Hessian.",
        HOW_METHODS_ARE_COMPARED,
    )


@claim("conclusion.gradient-differences", section="conclusions", source=PROPOSAL, recorded="holds")
def gradient_differences() -> Finding:
    """Taking the first derivatives from formulas, and the second derivatives from differences of
    the first, could cut the number of evaluations."""
    proposed = methods.with_derivatives(methods.evaluate_hessian_from_gradients)
    comparison = compare(proposed, methods.chapter_2)
    return experiment(
        comparison.first_is_better,
        comparison.report("The method with exact gradients", "the method with differences"),
        "Each gradient counts as one evaluation.",
        HOW_METHODS_ARE_COMPARED,
    )
