"""The modified Cholesky procedure. Together these properties leave only one possible result."""

from typing import Any

import numpy as np

from mifflin.acceptance.examples.matrices import CholeskyInput, cholesky_inputs
from mifflin.acceptance.judging.ball import ROUNDING, TOLERATED, UNDERFLOW, Ball
from mifflin.acceptance.judging.directions import entry_bound, pivot
from mifflin.acceptance.property import Violation, rule
from mifflin.acceptance.targets.guard import call, unpack
from mifflin.acceptance.wording import assignments, show
from mifflin.algorithm.arithmetic import Vector
from mifflin.algorithm.error_bounds import reconstruction_bound

NAME = "modified_cholesky"


def factors(implementation: Any, example: CholeskyInput) -> list[Vector]:
    n = len(example.H)
    result = call(implementation, NAME, lambda factor, H: factor(H, example.delta), H=example.H)
    return unpack(NAME, result, L=(n, n), D=(n,), E=(n,))


@rule("cholesky.reconstructs", "cholesky", NAME, cholesky_inputs, 200)
def reconstructs(implementation: Any, example: CholeskyInput) -> None:
    """LDLᵀ − E = H, with L unit lower triangular and E ≥ 0."""
    L, D, E = factors(implementation, example)
    Ball(np.eye(len(L)), ROUNDING).require(np.triu(L), "L to be unit lower triangular", L=L)
    Ball(E.clip(min=0), ROUNDING * abs(D)).require(E, "E ≥ 0", E=E)
    product = Ball((L * D) @ L.T - np.diag(E), reconstruction_bound(L, abs(D), TOLERATED))
    product.require(example.H, "LDLᵀ − E = H", L=L, D=D, E=E)


@rule("cholesky.pivots", "cholesky", NAME, cholesky_inputs, 200)
def pivots(implementation: Any, example: CholeskyInput) -> None:
    """Every Dᵢᵢ is at least δ."""
    _, D, _ = factors(implementation, example)
    raised = Ball(D.clip(min=example.delta), ROUNDING * example.delta)
    raised.require(D, f"no entry of D below {show(example.delta)}", D=D)


@rule("cholesky.three-terms", "cholesky", NAME, cholesky_inputs, 600)
def three_terms(implementation: Any, example: CholeskyInput) -> None:
    """Dⱼⱼ is the largest of δ, |Cⱼⱼ| and Cᵢⱼ²/γ for i > j, where γ = max(δ, max |Hᵢⱼ|).

    Each column of C comes from the implementation's own earlier columns, so rounding does not
    build up from one to the next.
    """
    L, D, _ = factors(implementation, example)
    H, known = Ball(example.H), Ball(L, UNDERFLOW)
    gamma = entry_bound(H, example.delta)
    for j in range(len(D)):
        column = H[j:, j] - (known[j:, :j] * D[:j]) @ known[j, :j]
        expected = pivot(column, gamma, example.delta)
        if expected.misses(D[j]):
            source = f"C[{j}:, {j}] = {show(column.mid)}"
            found = f"{assignments(D=D)}: {expected.gap_to(D[j])}"
            raise Violation(f"D[{j}] = {show(expected.mid)}, from {source}", found)
