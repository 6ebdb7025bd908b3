"""The modified Cholesky procedure. Together these three properties determine L, D and E.

A `Ball` is a value with a tolerance, and its `require_contains` raises a `Violation` for anything
outside it. The keywords of that call are the values that the report shows. To require an
inequality, we centre the ball on the nearest value that satisfies it.
"""

from typing import Any

import numpy as np

from mifflin.acceptance.examples.cholesky_inputs import CholeskyInput, cholesky_inputs
from mifflin.acceptance.formatting import assignments, show
from mifflin.acceptance.oracle.ball import ROUNDING, TOLERATED_PRECISION, UNDERFLOW, Ball
from mifflin.acceptance.oracle.directions import BallFactors, entry_bound, pivot
from mifflin.acceptance.property import FatalViolation, OtherRuleBroken, Violation, rule
from mifflin.acceptance.targets.calls import call
from mifflin.acceptance.targets.results import unpack
from mifflin.algorithm.arithmetic import Vector
from mifflin.algorithm.error_bounds import reconstruction_bound

FUNCTION_NAME = "modified_cholesky"


def factorize(implementation: Any, example: CholeskyInput) -> list[Vector]:
    """Call the target, and return its L, D and E."""
    n = len(example.H)
    result = call(implementation, FUNCTION_NAME, H=example.H, delta=example.delta)
    return unpack(FUNCTION_NAME, result, L=(n, n), D=(n,), E=(n,))


@rule(
    "cholesky.reconstructs",
    page="cholesky",
    needs=FUNCTION_NAME,
    generator=cholesky_inputs,
    examples=200,
)
def reconstructs(implementation: Any, example: CholeskyInput) -> None:
    """LDLᵀ − E = H, with L unit lower triangular and E ≥ 0."""
    L, D, E = factorize(implementation, example)
    identity = Ball(np.eye(len(L)), ROUNDING)
    identity.require_contains(np.triu(L), "L to be unit lower triangular", L=L)
    tolerance = reconstruction_bound(L, abs(D), TOLERATED_PRECISION)
    # E may be computed as the diagonal of LDLᵀ − H, and then has the rounding of that product.
    nearest_nonnegative = Ball(E.clip(min=0), np.diag(tolerance))
    nearest_nonnegative.require_contains(E, "E ≥ 0", E=E)
    product = Ball((L * D) @ L.T - np.diag(E), tolerance)
    product.require_contains(example.H, "LDLᵀ − E = H", L=L, D=D, E=E)


@rule(
    "cholesky.pivots", page="cholesky", needs=FUNCTION_NAME, generator=cholesky_inputs, examples=200
)
def pivots(implementation: Any, example: CholeskyInput) -> None:
    """Every Dᵢᵢ is at least δ."""
    _, D, _ = factorize(implementation, example)
    nearest_allowed = Ball(D.clip(min=example.delta), ROUNDING * example.delta)
    nearest_allowed.require_contains(D, f"no entry of D below {show(example.delta)}", D=D)


@rule(
    "cholesky.three-terms",
    page="cholesky",
    needs=FUNCTION_NAME,
    generator=cholesky_inputs,
    examples=600,
)
def three_terms(implementation: Any, example: CholeskyInput) -> None:
    """Each Dⱼⱼ is the largest of δ, |Cⱼⱼ| and θ²/γ. Here C is the procedure's working matrix, θ is
    the largest |Cᵢⱼ| with i > j, and γ is the larger of δ and the largest magnitude in H.

    We compute each column of C from the target's earlier columns of L and D, so that
    rounding error does not build up from one column to the next.
    """
    L, D, _ = factorize(implementation, example)
    H = Ball(example.H)
    target_L = Ball(L, UNDERFLOW)  # an entry of L may have underflowed
    gamma = entry_bound(H, example.delta)
    for j in range(len(D)):
        column = H[j:, j] - (target_L[j:, :j] * D[:j]) @ target_L[j, :j]
        expected = pivot(column, gamma, example.delta)
        if expected.excludes(D[j]):
            set_aside_if_D_is_right(implementation, example, D)
            source = f"C[{j}:, {j}] = {show(column.mid)}"
            found = f"{assignments(D=D)}: {expected.discrepancy_from(D[j])}"
            raise Violation(f"D[{j}] = {show(expected.mid)}, from {source}", found)


def set_aside_if_D_is_right(implementation: Any, example: CholeskyInput, D: Vector) -> None:
    """Raise `OtherRuleBroken` if D is right, and only seemed wrong because L is wrong.

    That is so if the factors do not give back H, and yet D agrees with our own factorisation.
    """
    try:
        reconstructs.function(implementation, example)
    except FatalViolation:
        raise  # a hang or a crash fails whichever property is running
    except Violation as violation:
        correct = BallFactors.of(Ball(example.H), example.delta)
        if not correct.D.excludes(D).any():
            raise OtherRuleBroken(reconstructs.id, example, violation) from None
