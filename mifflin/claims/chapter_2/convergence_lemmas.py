"""The parts of the two convergence proofs that z3 checks. The rest is in prose."""

from mifflin.claims.chapter_2.convergence import ON_RATE, ON_STATIONARITY
from mifflin.claims.chapter_2.convergence_hypotheses import ON_BETA
from mifflin.claims.claim import claim
from mifflin.claims.finding import ALL_N, Finding
from mifflin.claims.symbolic.theorems import by_machine
from mifflin.proofs import cholesky_bound, convergence, directions, links


@claim("convergence.gain-or-halve", "convergence", ON_STATIONARITY, "proved", kind="remark")
def gain_or_halve() -> Finding:
    """Each iteration lowers f by at least α²β²s², or keeps x and halves the step s. The step never
    rises, and if it falls, x is recorded. That happens for one of three reasons: the differences
    Δf are shorter than αs; the best exploratory move gains less than α²β²s²; or f falls by at least
    β²‖Δf‖²."""
    return by_machine(ALL_N, convergence.gains_or_halves, given=links.WITH_TRUE_VALUES)


@claim("convergence.small-slope", "convergence", ON_STATIONARITY, "proved", kind="remark")
def small_slope() -> Finding:
    """Let both one-sided differences along an axis, with the step s, be within w of the true slope.
    If x is recorded for one of the three reasons in convergence.gain-or-halve, that slope is at
    most w + max(αs, α²β²s, √gain/β) in magnitude, where the gain is the fall in f."""
    return by_machine(ALL_N, convergence.slope_is_small, given=links.WITH_TRUE_VALUES)


@claim("convergence.unmodified", "convergence", ON_RATE, "proved", kind="remark")
def unmodified() -> Finding:
    """Clipping to ±γ takes no second difference further from a true value that is within ±γ. And
    the Cholesky procedure leaves a pivot unmodified if it is at least δ, and the column below it
    is as small as in a positive definite matrix."""
    return by_machine(
        ALL_N,
        convergence.clipping_does_no_harm,
        cholesky_bound.pivot_is_kept,
        given=(cholesky_bound.step_3_uses_the_procedure, *links.WITH_FACTORS),
    )


@claim("convergence.as-good-as-newton", "convergence", ON_RATE, "proved", kind="remark")
def as_good_as_newton() -> Finding:
    """Let the factorisation be unmodified, and let the full Newton step earn the share ρ of the
    decrease that the model predicts. Then, with our own search, the iteration stays where it is, or
    moves to a point no higher than Newton's."""
    return by_machine(
        ALL_N,
        directions.unmodified_direction_is_newtons,
        convergence.as_good_as_newton,
        given=(*links.WITH_FACTORS, *links.WITH_TRUE_VALUES),
    )


@claim("convergence.large-decrease", "convergence", ON_BETA, "proved", kind="remark")
def large_decrease() -> Finding:
    """Let the factorisation be unmodified, and let the full Newton step earn the share ρ of a
    predicted decrease of at least ‖Δf‖²/(2nγ). If β² ≤ ρ/(2nγ), then with our own search, each
    iteration that searches makes a move, and records the base point as a sequence point."""
    return by_machine(
        ALL_N,
        directions.unmodified_direction_is_newtons,
        convergence.decrease_is_large,
        given=(*links.WITH_FACTORS, *links.WITH_TRUE_VALUES),
    )
