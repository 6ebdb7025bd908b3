"""Which assumptions the convergence theorems need, and which they do not. A run shows each."""

from dataclasses import replace
from fractions import Fraction
from itertools import islice
from typing import Any

import mifflin
from mifflin.algorithm.arithmetic import Number, Objective, Vector, norm
from mifflin.algorithm.points import Move
from mifflin.claims.chapter_2 import step_lengths
from mifflin.claims.chapter_2.convergence import (
    converges_superlinearly,
    ends_stationary,
    error_ratios,
    errors_by_index,
)
from mifflin.claims.claim import claim
from mifflin.claims.finding import Finding, experiment, together
from mifflin.claims.formatting import show
from mifflin.claims.sampling.convex import precise
from mifflin.listing.reading import TEXT

ON_GAMMA_AND_DELTA = "Chapter II, paragraph “Step 3 first ensures”"
ON_BETA = "Chapter II, paragraph “The algorithm parameters required”"
ANY_BETA = replace(TEXT, settle_beta=lambda p, n: p)  # Chapter II, without its check on β
RATIOS_CHECKED = 20
# A distance is a square root, which even an exact run rounds, to 256 bits.
RATIO_TOLERANCE = 1e-60


def halves_the_error(case: str, f: Objective, x0: list[int], **options: Any) -> Finding:
    """Test that each sequence point of an exact run is half as far from 0 as the one before."""
    run = mifflin.iterate(f, x0, step=Fraction(1, 100), maxiter=3 * RATIOS_CHECKED, **options)
    ratios = error_ratios(errors_by_index(list(run)))[:RATIOS_CHECKED]
    distinct = sorted({show(float(ratio)) for ratio in ratios})
    all_are_half = all(abs(2 * ratio - 1) < RATIO_TOLERANCE for ratio in ratios)
    return experiment(
        len(ratios) == RATIOS_CHECKED and all_are_half,
        f"{case}: each of {len(ratios)} sequence points is {' or '.join(distinct)} times as far "
        "from the minimum as the one before. For a superlinear rate, that factor would have to "
        "tend to 0.",
    )


def linear_even_with_exact_search(parameter: str, **options: Any) -> Finding:
    """The options make LDLᵀ a multiple of I. The method is then steepest descent, and zigzags."""
    return halves_the_error(
        f"An exact line search does not help. On x² + 3y² from (3, 1), with {parameter}",
        f=lambda v: v[0] ** 2 + 3 * v[1] ** 2,
        x0=[3, 1],
        reading=step_lengths.reading_with(step_lengths.minimizer_on_quadratic),
        **options,
    )


@claim(
    "convergence.needs-gamma",
    section="convergence",
    source=ON_GAMMA_AND_DELTA,
    recorded="holds",
    kind="remark",
)
def needs_gamma() -> Finding:
    """If a second derivative at the minimum exceeds the bound γ, step 3 clips it, and convergence
    can be only linear. The theorem that the thesis quotes does not rule out such a γ, but the
    thesis advises against it."""
    return together(
        halves_the_error("On 3x²/2 from 1, with γ = 2", lambda v: 3 * v @ v / 2, x0=[1], gamma=2),
        linear_even_with_exact_search("γ = 2", gamma=2),
    )


@claim(
    "convergence.needs-delta",
    section="convergence",
    source=ON_GAMMA_AND_DELTA,
    recorded="holds",
    kind="remark",
    headline="The superlinear rate needs three conditions that the quoted theorem leaves out, and "
    "that the thesis gives only as advice. If any one of them fails, the rate can be linear.",
)
def needs_delta() -> Finding:
    """If δ, the lower bound on the pivots, exceeds the curvature at the minimum, step 3 raises the
    pivots, and convergence can be only linear. The theorem that the thesis quotes does not rule out
    such a δ, but the thesis advises against it."""
    return together(
        halves_the_error("On x²/4 from 1, with δ = 1", lambda v: v @ v / 4, x0=[1], delta=1),
        linear_even_with_exact_search("δ = 6", delta=6),
    )


@claim(
    "convergence.needs-unit-step",
    section="convergence",
    source="Chapter II, step 5",
    recorded="holds",
    kind="remark",
)
def needs_unit_step() -> Finding:
    """A search that passes step 5's test with less than the full Newton step can make convergence
    only linear. The theorem that the thesis quotes does not rule out such a search, but the thesis
    advises trying the full step first."""
    return halves_the_error(
        "On x² from 1, with half of each Newton step",
        f=lambda v: v @ v,
        x0=[1],
        reading=step_lengths.reading_with(step_lengths.one_half),
    )


@claim(
    "convergence.any-beta",
    section="convergence",
    source=ON_BETA,
    recorded="holds",
    kind="remark",
    headline="Neither convergence theorem needs the thesis's condition β² < ρ/(2n²γ) on the "
    "parameters. What the condition does ensure is that, near the minimum, every base point is "
    "recorded.",
)
def any_beta() -> Finding:
    """Neither convergence theorem needs the condition β² < ρ/(2n²γ). Any positive β will do."""
    return together(
        ends_stationary(reading=ANY_BETA, beta=1),
        converges_superlinearly(count=3, reading=ANY_BETA, beta=1),
    ).noting(
        "All those runs have β = 1, where the condition asks for less than 1e-8. The proofs of "
        "the theorems never use the condition."
    )


def alternating_quartic(v: Vector) -> Number:
    """Strongly convex. Newton's step turns an error along (1, 0) to (2, 1), and back again."""
    x, y = v
    q = x**2 + 4 * y**2
    return q + q**2 + ((x + 2 * y) ** 3 - 32 * y**3) / 10


def which_are_recorded(beta: float) -> list[bool]:
    """For each of the first eight base points of a run, whether it became a sequence point."""
    very_precise = precise.clone()
    very_precise.dps = 2000  # the eighth can be 1e-330 from the minimum, with a step of 1e-825
    reading = replace(ANY_BETA, reduced_step=lambda s, move: min(s / 2, norm(move) ** 5))
    run = mifflin.iterate(
        alternating_quartic,
        x0=[0.01, 0],
        step=very_precise.mpf(1e-6),
        reading=reading,
        beta=beta,
        gamma=10,
        maxiter=99,
    )
    moves = (iteration for iteration in run if iteration.move is not Move.NONE)
    recorded = []
    for iteration in islice(moves, 8):
        latest = iteration.sequence_point or iteration.before.sequence
        recorded.append(all(latest.x == iteration.before.base.x))
    return recorded


@claim(
    "convergence.beta-for-all-points",
    section="convergence",
    source=ON_BETA,
    recorded="holds",
    kind="remark",
)
def beta_for_all_points() -> Finding:
    """Suppose that β breaks the condition β² < ρ/(2n²γ), and that step 6 reduces the step sharply.
    Then a run on a strongly convex function can go on leaving base points unrecorded, even very
    near the minimum."""
    too_large = which_are_recorded(beta=0.4)
    small_enough = which_are_recorded(beta=0.03)
    return experiment(
        too_large == [True, False] * 4 and small_enough == [True] * 8,
        "Take q + q² + ((x + 2y)³ − 32y³)/10, where q = x² + 4y², from (0.01, 0), with γ = 10. "
        "Let step 6 reduce the step to the fifth power of the length of the move. The error x − "
        "x* then alternates between two directions.",
        "With β = 0.4, the decrease passes step 6's second test along one of those directions, "
        f"and fails it along the other. Of the first {len(too_large)} base points, "
        f"{sum(too_large)} are recorded: every other one.",
        f"With β = 0.03, which meets the condition, {sum(small_enough)} of {len(small_enough)} "
        "are recorded.",
    )
