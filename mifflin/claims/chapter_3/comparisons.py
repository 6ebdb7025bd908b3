"""The conclusions that compare methods, tested on a suite of problems."""

from dataclasses import replace

from mifflin.claims.claim import claim
from mifflin.claims.comparing import methods
from mifflin.claims.comparing.comparison import REDUCTION, RULES, TIES, compare, mifflin_as
from mifflin.claims.finding import Finding, reproduction, trial
from mifflin.listing.appendix_a import APPENDIX_A
from mifflin.listing.reading import TEXT
from mifflin.problems.indefinite import indefinite_problems

CONCLUSION = "Chapter III, paragraph “In conclusion”"
PROPOSAL = "Chapter III, paragraph “A modification to”"
PROGRAM = "the author's program for Mifflin's method"
OURS = "Mifflin's method with our search and our rule for the step"
WHICH_DFP = "DFP here has the line search of Appendix B, and the correct update of Chapter III."
SCORING = f"{RULES} {TIES}"


@claim("conclusion.dfp-with-gradients", "conclusions", CONCLUSION, "holds")
def dfp_with_gradients() -> Finding:
    """If the derivatives are known as formulas, DFP is a better choice than Mifflin's method as the
    thesis presents it."""
    program, text = (compare(methods.dfp, mifflin_as(reading)) for reading in ("listing", "text"))
    return trial(
        program.first_is_better and text.first_is_better,
        program.report("DFP, with its gradients not counted,", PROGRAM),
        text.report("It", OURS),
        WHICH_DFP,
        SCORING,
    )


@claim(
    "conclusion.dfp-with-differences",
    "conclusions",
    CONCLUSION,
    "holds",
    proviso="against the 1977 program",
    headline="The thesis's advice stands: the method of Davidon, Fletcher and Powell (DFP) takes "
    "fewer evaluations than the author's program, even if DFP must take its gradients from "
    "differences.",
)
def dfp_with_differences() -> Finding:
    """If the derivatives can be approximated, DFP is a better choice than Mifflin's method as the
    thesis presents it."""
    near_one = replace(TEXT, reduced_step=lambda s, _: 0.99 * s)
    program, advised = (
        compare(methods.dfp_by_differences, mifflin_as(reading))
        for reading in (APPENDIX_A, near_one)
    )
    return trial(
        program.first_is_better,
        program.report("DFP, paying n evaluations for each gradient,", PROGRAM),
        advised.report("It", "Chapter II with a step that a success shrinks by only 1%"),
        "The author's comments advise such a slow shrinking.",
        WHICH_DFP,
        SCORING,
    )


@claim(
    "conclusion.level-with-dfp",
    "conclusions",
    CONCLUSION,
    "holds",
    kind="remark",
    headline="The thesis leaves open how to search and how fast to shrink the step. With our "
    "choices, the method ties with a DFP that takes its gradients from differences.",
)
def level_with_dfp() -> Finding:
    """Chapter II leaves the search of step 5 and the reduced step of step 6 open. With our choices
    for them, Mifflin's method ties with a DFP that takes its gradients from differences."""
    result = compare(methods.dfp_by_differences, methods.text)
    return trial(
        result.is_tie,
        result.report("DFP, paying n evaluations for each gradient,", OURS),
        WHICH_DFP,
        SCORING,
    )


@claim(
    "conclusion.accuracy-is-speed",
    "conclusions",
    "Chapter III, paragraph “They differ in”",
    "holds",
    proviso="only when many digits are wanted",
)
def accuracy_is_speed() -> Finding:
    """A gradient from a formula gives faster convergence, because it is more accurate than one from
    differences."""
    loose, tight = (
        compare(methods.dfp, methods.dfp_by_free_differences, reduction=reduction)
        for reduction in (REDUCTION, 1e-15)
    )
    pair = "DFP with exact gradients", "DFP with differences"
    return trial(
        tight.first_is_better,
        "Neither gradient is charged for here, so that only its accuracy counts.",
        f"To gain 15 digits in f, about as in Table I: {tight.report(*pair)}",
        f"To gain 7 digits: {loose.report(*pair)}",
        WHICH_DFP,
        TIES,
    )


@claim("conclusion.same-start", "conclusions", "Chapter III, Table I", "holds", kind="remark")
def same_start() -> Finding:
    """Table I's ranking survives when both programs get the same function and the same start: the
    DFP program needs fewer evaluations, with its gradients not counted."""
    result = compare(methods.appendix_b, mifflin_as(APPENDIX_A))
    return trial(result.first_is_better, result.report("The DFP program", PROGRAM), SCORING)


@claim("conclusion.powell", "conclusions", f"{CONCLUSION}, quoting Lasdon", "open")
def powell() -> Finding:
    """The tests made up to Lasdon's time indicate that, of the methods that need no derivatives,
    Powell's is the most efficient."""
    simplex, text = (
        compare(methods.scipy_method("Powell"), rival)
        for rival in (methods.scipy_method("Nelder-Mead"), methods.text)
    )
    return reproduction(
        simplex.first_is_better,
        "We do not have those tests, so ours can bear the report out but cannot refute it. SciPy's "
        "methods run with their default settings.",
        simplex.report("SciPy's version of Powell's method", "Nelder-Mead, a rival of that time"),
        text.report("It", OURS),
        SCORING,
    )


@claim(
    "conclusion.exploration-helps",
    "conclusions",
    "Chapter III, paragraph “It would seem”",
    "holds",
    proviso="only with the search of the 1977 program",
)
def exploration_helps() -> Finding:
    """Where the matrix of second derivatives is not positive definite, the exploratory moves would
    give the method some power, as a back-up."""
    starts = list(indefinite_problems())[::3]
    program, text = (
        compare(mifflin_as(reading), mifflin_as(methods.without_exploration(reading)), starts)
        for reading in (APPENDIX_A, TEXT)
    )
    return trial(
        program.first_is_better,
        "Each run starts at a point with negative curvature.",
        program.report("The author's program", "a copy with no exploratory moves"),
        text.report("Chapter II with our search, which does not give up there,", "such a copy"),
        SCORING,
    )


@claim("conclusion.analytic-derivatives", "conclusions", PROPOSAL, "holds")
def analytic_derivatives() -> Finding:
    """First and second derivatives from formulas could cut the number of evaluations."""
    result = compare(methods.with_derivatives(methods.exact_hessian), methods.text)
    return trial(
        result.first_is_better,
        result.report("The method with exact derivatives", "the method with differences"),
        "A gradient counts as one evaluation, and so does a matrix of second derivatives.",
        SCORING,
    )


@claim("conclusion.gradient-differences", "conclusions", PROPOSAL, "holds")
def gradient_differences() -> Finding:
    """First derivatives from formulas, with their differences for the second derivatives, could cut
    the number of evaluations."""
    result = compare(methods.with_derivatives(methods.hessian_from_gradients), methods.text)
    return trial(
        result.first_is_better,
        result.report("The method with exact gradients", "the method with differences"),
        "Each gradient counts as one evaluation.",
        SCORING,
    )
