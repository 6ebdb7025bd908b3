"""The modified Cholesky procedure. Together these properties leave only one possible result."""

from typing import Any

import numpy as np

from mifflin.acceptance.examples.matrices import CholeskyInput, cholesky_inputs
from mifflin.acceptance.judging.ball import ROUNDING, TOLERATED, UNDERFLOW, Ball
from mifflin.acceptance.judging.directions import BallFactors, entry_bound, pivot
from mifflin.acceptance.property import Breakdown, Referral, Violation, rule
from mifflin.acceptance.targets.guard import call, unpack
from mifflin.acceptance.wording import assignments, show
from mifflin.algorithm.arithmetic import Vector
from mifflin.algorithm.error_bounds import reconstruction_bound

NAME = "modified_cholesky"


def factors(implementation: Any, example: CholeskyInput) -> list[Vector]:
    n = len(example.H)
    result = call(implementation, NAME, H=example.H, delta=example.delta)
    return unpack(NAME, result, L=(n, n), D=(n,), E=(n,))


@rule("cholesky.reconstructs", page="cholesky", needs=NAME, on=cholesky_inputs, examples=200)
def reconstructs(implementation: Any, example: CholeskyInput) -> None:
    """LDLᵀ − E = H, with L unit lower triangular and E ≥ 0."""
    L, D, E = factors(implementation, example)
    Ball(np.eye(len(L)), ROUNDING).require(np.triu(L), "L to be unit lower triangular", L=L)
    tolerance = reconstruction_bound(L, abs(D), TOLERATED)
    # E may be computed as the diagonal of LDLᵀ − H, and then has the rounding of that product.
    Ball(E.clip(min=0), np.diag(tolerance)).require(E, "E ≥ 0", E=E)
    product = Ball((L * D) @ L.T - np.diag(E), tolerance)
    product.require(example.H, "LDLᵀ − E = H", L=L, D=D, E=E)


@rule("cholesky.pivots", page="cholesky", needs=NAME, on=cholesky_inputs, examples=200)
def pivots(implementation: Any, example: CholeskyInput) -> None:
    """Every Dᵢᵢ is at least δ."""
    _, D, _ = factors(implementation, example)
    raised = Ball(D.clip(min=example.delta), ROUNDING * example.delta)
    raised.require(D, f"no entry of D below {show(example.delta)}", D=D)


@rule("cholesky.three-terms", page="cholesky", needs=NAME, on=cholesky_inputs, examples=600)
def three_terms(implementation: Any, example: CholeskyInput) -> None:
    """Dⱼⱼ is the largest of δ, |Cⱼⱼ| and Cᵢⱼ²/γ for i > j, where γ = max(δ, max |Hᵢⱼ|).

    Each column of C comes from the implementation's own earlier columns, so rounding does not
    build up from one to the next. If those columns of L are wrong, D may be right all the same.
    """
    L, D, _ = factors(implementation, example)
    H = Ball(example.H)
    known = Ball(L, UNDERFLOW)
    gamma = entry_bound(H, example.delta)
    for j in range(len(D)):
        column = H[j:, j] - (known[j:, :j] * D[:j]) @ known[j, :j]
        expected = pivot(column, gamma, example.delta)
        if expected.misses(D[j]):
            excuse_if_only_L_is_wrong(implementation, example, D)
            source = f"C[{j}:, {j}] = {show(column.mid)}"
            found = f"{assignments(D=D)}: {expected.gap_to(D[j])}"
            raise Violation(f"D[{j}] = {show(expected.mid)}, from {source}", found)


def excuse_if_only_L_is_wrong(implementation: Any, example: CholeskyInput, D: Vector) -> None:
    """Refer the example, if the factors do not give back H and our own D could be this one."""
    try:
        reconstructs.function(implementation, example)
    except Breakdown:
        raise
    except Violation as violation:
        own = BallFactors.of(Ball(example.H), example.delta)
        if not own.D.misses(D).any():
            raise Referral(reconstructs.id, example, violation) from None
