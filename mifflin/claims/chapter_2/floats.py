"""The five invariants in doubles. spec/floating-point.md gives the model of rounding in full."""

import math

import numpy as np

import mifflin
from mifflin.algorithm.error_bounds import function_1_bound
from mifflin.claims.chapter_2.cholesky import ON_THE_FACTORS
from mifflin.claims.chapter_2.differences import ON_STEPS_1_AND_2
from mifflin.claims.chapter_2.sequence import ON_STEP_8
from mifflin.claims.claim import claim
from mifflin.claims.finding import ALL_N, Finding, property_test, together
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

ROUNDING_MODEL = (
    "The model of rounding: each operation has a relative error of at most u = 2⁻⁵³. A product or "
    "a quotient may underflow, and so be off by a further τ = 2⁻¹⁰⁷⁵. Nothing overflows."
)


@claim(
    "floats.reconstructs",
    section="floating-point",
    source=ON_THE_FACTORS,
    recorded="proved",
    kind="remark",
)
def reconstructs() -> Finding:
    """In doubles, |LDLᵀ − E − H|ᵢⱼ ≤ (n + 3) u (|L| D |Lᵀ|)ᵢⱼ + 2τ(n + vᵢ + vⱼ). The last term
    allows for underflow, and vᵢ is the sum of row i of |L| D. The bound holds for the Cholesky
    procedure on any symmetric H, if (n + 2)(n + 3)u ≤ 1 and nothing overflows."""
    theorem = backward_error.factors_give_back_the_matrix
    return by_machine(ALL_N, theorem, arithmetic=DOUBLES).noting(ROUNDING_MODEL)


@claim(
    "floats.pivots",
    section="floating-point",
    source=ON_THE_FACTORS,
    recorded="proved",
    kind="remark",
)
def pivots() -> Finding:
    """In doubles, Dᵢᵢ ≥ δ and Eᵢᵢ ≥ 0 hold exactly, even with underflow, if nothing overflows."""
    return by_machine(
        ALL_N,
        cholesky.pivots_are_at_least_delta,
        cholesky.correction_is_nonnegative,
        supported_by=(
            cholesky.pivots,
            cholesky.nonnegative,
            steps.step_3_keeps_the_pivots,
            steps.step_3_adds_to_the_diagonal,
            iteration.calls_the_steps_in_turn,
        ),
        arithmetic=DOUBLES,
    ).noting(ROUNDING_MODEL)


@claim(
    "floats.differences",
    section="floating-point",
    source=ON_STEPS_1_AND_2,
    recorded="proved",
    kind="remark",
)
def differences_in_doubles() -> Finding:
    """Suppose that each computed value of a quadratic f is at most F in magnitude, and is within η
    of the true value at the unrounded point of the stencil. Let η̄ = η + 10uF + τ. In doubles, each
    entry of Δf is then within η̄/s + τ of the derivative, and each entry of Δ²f is within 4η̄/s² +
    τ of the second derivative. This holds if nothing overflows, and if s ≥ 2⁻⁵¹¹, so that s² does
    not underflow."""
    rounded = by_machine(
        ALL_N,
        floats.errors_along_an_axis,
        floats.errors_across_axes,
        supported_by=(steps.step_2_is_symmetric, iteration.calls_the_steps_in_turn),
        arithmetic=DOUBLES,
    )
    exact = by_machine(
        ALL_N, differences.axis_formulas_are_exact, differences.mixed_formula_is_exact
    )
    return together(rounded, exact).noting(ROUNDING_MODEL)


@claim(
    "floats.monotone",
    section="floating-point",
    source=ON_STEP_8,
    recorded="proved",
    kind="remark",
)
def monotone() -> Finding:
    """In doubles, the values that a run records as f(xᵏ) fall strictly, and sₖ never rises. This
    holds exactly, however inaccurate f is, if nothing overflows. A run ends before s² underflows,
    and other underflows do no harm."""
    return by_machine(ALL_N, loop.monotone, arithmetic=DOUBLES).noting(ROUNDING_MODEL)


@claim(
    "floats.function1",
    section="floating-point",
    source="Chapter III, paragraph “Function 1 was easily”",
    recorded="holds",
    kind="remark",
)
def function_1() -> Finding:
    """In doubles, the first iteration on Function 1 ends within 1.1 (KR + G) of the minimiser (5,
    5). Here R is the distance of the start from (5, 5), and G and K are the bounds on the errors of
    Δf and Δ²f. This holds on four conditions: 1.1 (KR + G) ≤ R/1000; the parameters meet the
    conditions of function1.one-iteration with 1% to spare; s² does not underflow; and nothing
    overflows."""
    rng = np.random.default_rng(0)
    error_over_bound = []
    for _ in range(300):
        x0 = 5 + rng.normal(size=2) * 10 ** rng.uniform(-3, 6)
        distance = math.dist(x0, (5, 5))
        s = distance * 10 ** rng.uniform(-5, -1)
        bound = function_1_bound(distance, s)
        if bound <= distance / 1000:
            first = next(mifflin.iterate(lambda v: (v[0] - 5) ** 2 + (v[1] - 5) ** 2, x0, s))
            error_over_bound.append(math.dist(first.x, (5, 5)) / bound)
    return property_test(
        max(error_over_bound) <= 1,
        ROUNDING_MODEL,
        f"From {len(error_over_bound)} random starts, at distances from 0.001 to a million, the "
        f"error after the first iteration is at most {max(error_over_bound):.2f} times the bound.",
    )
