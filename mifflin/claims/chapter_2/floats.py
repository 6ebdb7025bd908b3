"""The five invariants in doubles. spec/floating-point.md gives the model of rounding in full."""

import math

import numpy as np

import mifflin
from mifflin.algorithm.error_bounds import function_1_bound
from mifflin.claims.claim import claim
from mifflin.claims.finding import ALL_N, Finding, property_trial, together
from mifflin.claims.symbolic.theorems import by_machine
from mifflin.proofs import (
    backward_error,
    cholesky,
    differences,
    floats,
    iteration,
    loop,
    steps,
)
from mifflin.proofs.rounding import DOUBLES

SECTION = "floating-point"
PROMISES = "Chapter II, paragraph “Given a n by n symmetric matrix”"
MODEL = (
    "The model of rounding: each operation has a relative error of at most u = 2⁻⁵³. A product or "
    "a quotient may underflow, and so be off by a further τ = 2⁻¹⁰⁷⁵. Nothing overflows."
)


@claim("floats.reconstructs", SECTION, PROMISES, "proved", kind="remark")
def reconstructs() -> Finding:
    """In doubles, entry i, j of |LDLᵀ − E − H| is at most that of (n + 3) u |L| D |Lᵀ|, plus
    2τ(n + vᵢ + vⱼ) for underflow, where v = |L| D 1. That is for the procedure on any symmetric H
    with (n + 2)(n + 3)u ≤ 1, if nothing overflows."""
    theorem = backward_error.factors_give_back_the_matrix
    return by_machine(ALL_N, theorem, arithmetic=DOUBLES).noting(MODEL)


@claim("floats.pivots", SECTION, PROMISES, "proved", kind="remark")
def pivots() -> Finding:
    """In doubles, Dᵢᵢ ≥ δ and Eᵢᵢ ≥ 0 hold exactly, whatever underflows, if nothing overflows."""
    return by_machine(
        ALL_N,
        cholesky.pivots_are_at_least_delta,
        cholesky.correction_is_nonnegative,
        given=(
            cholesky.pivots,
            cholesky.nonnegative,
            steps.step_3_keeps_the_pivots,
            steps.step_3_adds_to_the_diagonal,
            iteration.calls_the_steps_in_turn,
        ),
        arithmetic=DOUBLES,
    ).noting(MODEL)


@claim(
    "floats.differences",
    SECTION,
    "Chapter II, paragraph “In steps 1 and 2”",
    "proved",
    kind="remark",
)
def differences_in_doubles() -> Finding:
    """Let each computed value of a quadratic be within η of the true value at its exact point, and
    at most F in magnitude. Let η̄ = η + 10uF + τ. In doubles, each entry of Δf is then within
    η̄/s + τ of the derivative, and each of Δ²f within 4η̄/s² + τ. That is for s ≥ 2⁻⁵¹¹, so that s²
    does not underflow, and if nothing overflows."""
    rounded = by_machine(
        ALL_N,
        floats.errors_along_an_axis,
        floats.errors_across_axes,
        given=(steps.step_2_is_symmetric, iteration.calls_the_steps_in_turn),
        arithmetic=DOUBLES,
    )
    exact = by_machine(ALL_N, differences.exact_on_one_axis, differences.exact_across_axes)
    return together(rounded, exact).noting(MODEL)


@claim(
    "floats.monotone",
    SECTION,
    "Chapter II, paragraph “In step 8 the sequence”",
    "proved",
    kind="remark",
)
def monotone() -> Finding:
    """In doubles, the values that a run records as f(xᵏ) fall strictly, and sₖ never rises. There
    is no tolerance, however inaccurate f is. A run ends before s² underflows, and other underflows
    do no harm. Nothing may overflow."""
    return by_machine(ALL_N, loop.monotone, arithmetic=DOUBLES).noting(MODEL)


@claim(
    "floats.function1",
    SECTION,
    "Chapter III, paragraph “Function 1 was easily”",
    "holds",
    kind="remark",
)
def function_1() -> Finding:
    """In doubles, from a distance R, the first iteration on Function 1 ends within 1.1 (KR + G) of
    (5, 5), where G and K are the bounds on the errors of Δf and Δ²f. That is if this bound is at
    most R/1000, the parameters meet the exact invariant's conditions with 1% to spare, s² does not
    underflow, and nothing overflows."""
    rng, shares = np.random.default_rng(0), []
    for _ in range(300):
        x0 = 5 + rng.normal(size=2) * 10 ** rng.uniform(-3, 6)
        distance = math.dist(x0, (5, 5))
        s = distance * 10 ** rng.uniform(-5, -1)
        if (bound := function_1_bound(distance, s)) <= distance / 1000:
            first = next(mifflin.iterate(lambda v: (v[0] - 5) ** 2 + (v[1] - 5) ** 2, x0, s))
            shares.append(math.dist(first.x, (5, 5)) / bound)
    return property_trial(
        max(shares) <= 1,
        MODEL,
        f"From {len(shares)} random starts, at distances from 0.001 to a million, the miss is at "
        f"most {max(shares):.2f} of the bound.",
    )
