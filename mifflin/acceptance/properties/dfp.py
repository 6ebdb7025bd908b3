"""The Davidon–Fletcher–Powell (DFP) update of Chapter III.

H approximates the inverse of the Hessian, σ is the move, and y is the change in the gradient. The
next H is H + A + B, where A = σσᵀ/(σᵀy) and B = −HyyᵀH/(yᵀHy).
"""

from fractions import Fraction
from typing import Any

import numpy as np

from mifflin.acceptance.examples.update_inputs import UpdateInput, update_inputs
from mifflin.acceptance.formatting import assignments, show
from mifflin.acceptance.oracle.ball import ROUNDING, Ball
from mifflin.acceptance.oracle.scaling import equilibration_scales, scale_ratio
from mifflin.acceptance.property import Violation, rule
from mifflin.acceptance.targets.calls import call
from mifflin.acceptance.targets.results import as_finite_array
from mifflin.algorithm.arithmetic import Matrix

FUNCTION_NAME = "dfp_update"


def rank_one_terms(example: UpdateInput) -> tuple[Matrix, Matrix]:
    """A and B, the two terms that the update adds to H."""
    H, sigma, y = example
    return np.outer(sigma, sigma) / (sigma @ y), -np.outer(H @ y, y @ H) / (y @ H @ y)


def correct_update(example: UpdateInput) -> Matrix:
    """H + A + B."""
    A, B = rank_one_terms(example)
    updated: Matrix = example.H + A + B
    return updated


def update_error_bound(example: UpdateInput) -> Matrix:
    """Bound the rounding error in each entry of H + A + B.

    Each term's error is proportional to its largest entry, and grows with the cancellation in its
    divisor. For σᵀy we compute that cancellation. For yᵀHy it is at most the condition number of H,
    which also covers an implementation that updates a factor or the inverse of H. If H is badly
    scaled, the bound is applied to the equilibrated update: see `oracle.scaling`.
    """
    scales = equilibration_scales(example.H)
    equilibrated = example.rescaled(1 / scales)
    H, sigma, y = equilibrated
    A, B = rank_one_terms(equilibrated)
    cancellation = abs(sigma) @ abs(y) / (sigma @ y)
    sizes = abs(H).max() + abs(A).max() * cancellation + abs(B).max()
    error = ROUNDING * len(H) * np.linalg.cond(H) * scale_ratio(scales) * sizes
    bound: Matrix = error * np.outer(scales, scales)
    return bound


def result_error_bound(example: UpdateInput, found: Matrix) -> Matrix:
    """Bound the rounding error in each entry of a result that may come from another formula.

    An update such as BFGS can have far larger entries than DFP's. It should then fail only
    `dfp.formula`, and not the other two properties through its larger rounding error.
    """
    bound: Matrix = update_error_bound(example) + ROUNDING * len(found) * abs(found)
    return bound


def call_update(implementation: Any, example: UpdateInput) -> Matrix:
    """Call the target, and return its next H."""
    result = call(implementation, FUNCTION_NAME, **example._asdict())
    return as_finite_array("the next H", example.H.shape, result)


def is_positive_definite(H: Matrix) -> bool:
    """Whether the symmetric part of H is positive definite, by exact Gaussian elimination."""
    exact = np.vectorize(Fraction)(H)
    schur = exact + exact.T
    while schur.size and schur[0, 0] > 0:
        schur = schur[1:, 1:] - np.outer(schur[1:, 0], schur[0, 1:]) / schur[0, 0]
    return not schur.size  # every pivot was positive


@rule("dfp.formula", page="dfp", needs=FUNCTION_NAME, generator=update_inputs, examples=270)
def formula(implementation: Any, example: UpdateInput) -> None:
    """The next H is H + σσᵀ/(σᵀy) − HyyᵀH/(yᵀHy)."""
    found = call_update(implementation, example)
    expected = correct_update(example)
    tolerated = Ball(expected, update_error_bound(example))
    if tolerated.excludes(found).any():  # a large matrix is slow to show, so do that only now
        tolerated.require_contains(found, f"H = {show(expected)}", H=found)


@rule("dfp.secant", page="dfp", needs=FUNCTION_NAME, generator=update_inputs, examples=70)
def secant(implementation: Any, example: UpdateInput) -> None:
    """The next H satisfies the secant equation Hy = σ."""
    H = call_update(implementation, example)
    sigma = Ball(example.sigma, result_error_bound(example, H) @ abs(example.y))
    found = H @ example.y
    sigma.require_contains(found, f"Hy = {show(example.sigma)}", Hy=found)


@rule(
    "dfp.positive-definite", page="dfp", needs=FUNCTION_NAME, generator=update_inputs, examples=70
)
def stays_positive_definite(implementation: Any, example: UpdateInput) -> None:
    """The next H is symmetric and positive definite.

    Rounding can move an eigenvalue by the norm of the error in H, which is the tolerance here. A
    least eigenvalue within the tolerance of zero is accepted only if that of the correct update is
    near zero too. Otherwise we decide the question in exact arithmetic.
    """
    H = call_update(implementation, example)
    error = result_error_bound(example, H)
    Ball(H.T, error + error.T).require_contains(H, "a symmetric matrix", H=H)
    scales = equilibration_scales(example.H)
    unscale = 1 / np.outer(scales, scales)
    tolerance = len(H) * (error * unscale).max()
    least = np.linalg.eigvalsh(H * unscale)[0]
    if least > tolerance:
        return
    correct_least = np.linalg.eigvalsh(correct_update(example) * unscale)[0]
    is_due_to_rounding = least >= -tolerance and correct_least <= 2 * tolerance
    if not is_due_to_rounding and not is_positive_definite(H):
        raise Violation("a positive definite matrix", f"{assignments(H=H)}, which is not")
