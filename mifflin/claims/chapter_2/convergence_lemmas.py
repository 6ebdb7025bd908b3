"""The parts of the two convergence proofs that z3 checks. The rest is in prose."""

from mifflin.claims.chapter_2.convergence import ON_RATE, ON_STATIONARITY
from mifflin.claims.chapter_2.convergence_hypotheses import ON_BETA
from mifflin.claims.claim import claim
from mifflin.claims.finding import ALL_N, Finding
from mifflin.claims.symbolic.theorems import by_machine
from mifflin.proofs import cholesky_bound, convergence, directions, links


@claim(
    "convergence.gain-or-halve",
    section="convergence",
    source=ON_STATIONARITY,
    recorded="proved",
    kind="remark",
)
def gain_or_halve() -> Finding:
    """Each iteration either lowers f by at least α²β²s², or keeps x and halves the step s. The step
    never grows, and whenever it shrinks, x is recorded as a sequence point. x is recorded only for
    one of three reasons: ‖Δf‖ < αs; the best exploratory move lowers f by less than α²β²s²; or f
    falls by at least β²‖Δf‖²."""
    return by_machine(ALL_N, convergence.gains_or_halves, supported_by=links.WITH_TRUE_VALUES)


@claim(
    "convergence.small-slope",
    section="convergence",
    source=ON_STATIONARITY,
    recorded="proved",
    kind="remark",
)
def small_slope() -> Finding:
    """Suppose that the forward and backward differences along an axis, with the step s, are both
    within w of the partial derivative. If x is recorded for one of the three reasons in
    convergence.gain-or-halve, that derivative is at most w + max(αs, α²β²s, √gain/β) in magnitude.
    Here the gain is the amount by which the iteration lowers f."""
    return by_machine(ALL_N, convergence.slope_is_small, supported_by=links.WITH_TRUE_VALUES)


@claim(
    "convergence.unmodified",
    section="convergence",
    source=ON_RATE,
    recorded="proved",
    kind="remark",
)
def unmodified() -> Finding:
    """If a second derivative lies within ±γ, clipping its second difference to ±γ does not increase
    the error. Also, the Cholesky procedure leaves a pivot unmodified if that pivot is at least δ,
    and the entries below it are as small as they would be in a positive definite matrix."""
    return by_machine(
        ALL_N,
        convergence.clipping_does_no_harm,
        cholesky_bound.pivot_is_kept,
        supported_by=(cholesky_bound.step_3_uses_the_procedure, *links.WITH_FACTORS),
    )


@claim(
    "convergence.as-good-as-newton",
    section="convergence",
    source=ON_RATE,
    recorded="proved",
    kind="remark",
)
def as_good_as_newton() -> Finding:
    """Suppose that E = 0, and that the full Newton step lowers f by at least ρ times the decrease
    that the quadratic model predicts. Then, with our search for step 5, the iteration either keeps
    x, or moves to a point where f is no higher than after the full Newton step."""
    return by_machine(
        ALL_N,
        directions.unmodified_direction_is_newtons,
        convergence.as_good_as_newton,
        supported_by=(*links.WITH_FACTORS, *links.WITH_TRUE_VALUES),
    )


@claim(
    "convergence.large-decrease",
    section="convergence",
    source=ON_BETA,
    recorded="proved",
    kind="remark",
)
def large_decrease() -> Finding:
    """Suppose that E = 0, that the quadratic model predicts a decrease of at least ‖Δf‖²/(2nγ) for
    the full Newton step, and that this step lowers f by at least ρ times the prediction. If
    β² ≤ ρ/(2nγ), then with our search for step 5, each iteration that searches makes a move, and
    records the base point as a sequence point."""
    return by_machine(
        ALL_N,
        directions.unmodified_direction_is_newtons,
        convergence.decrease_is_large,
        supported_by=(*links.WITH_FACTORS, *links.WITH_TRUE_VALUES),
    )
