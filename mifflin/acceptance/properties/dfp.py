"""The update of Chapter III."""

from fractions import Fraction
from typing import Any

import numpy as np

from mifflin.acceptance.examples.updates import Update, updates
from mifflin.acceptance.judging.ball import ROUNDING, Ball
from mifflin.acceptance.judging.scaling import scales_of, spread
from mifflin.acceptance.property import Violation, rule
from mifflin.acceptance.targets.guard import call, shaped
from mifflin.acceptance.wording import assignments, show
from mifflin.algorithm.arithmetic import Matrix

NAME = "dfp_update"


def terms(example: Update) -> tuple[Matrix, Matrix]:
    """A and B."""
    H, sigma, y = example
    return np.outer(sigma, sigma) / (sigma @ y), -np.outer(H @ y, y @ H) / (y @ H @ y)


def rounding(example: Update) -> Matrix:
    """Bound the error in each entry of H + A + B.

    Each term counts with its size, times the cancellation in its divisor. The condition number of
    H bounds the cancellation in yᵀHy, and what is lost by updating a factor or the inverse of H.
    If H is badly scaled, all this is measured in variables that undo the scaling.
    """
    scales = scales_of(example.H)
    H, sigma, y = balanced = example.rescaled(1 / scales)
    A, B = terms(balanced)
    cancellation = abs(sigma) @ abs(y) / (sigma @ y)
    sizes = abs(H).max() + abs(A).max() * cancellation + abs(B).max()
    error = ROUNDING * len(H) * np.linalg.cond(H) * spread(scales) * sizes
    bound: Matrix = error * np.outer(scales, scales)
    return bound


def rounding_of_result(example: Update, found: Matrix) -> Matrix:
    """As `rounding`, for any update. Another formula may have far larger entries than DFP's."""
    bound: Matrix = rounding(example) + ROUNDING * len(found) * abs(found)
    return bound


def updated(implementation: Any, example: Update) -> Matrix:
    return shaped("the next H", example.H.shape, call(implementation, NAME, **example._asdict()))


def is_positive_definite(H: Matrix) -> bool:
    """Decide it for the symmetric part of H, by Gaussian elimination on fractions."""
    exact = np.vectorize(Fraction)(H)
    schur = exact + exact.T
    while schur.size and schur[0, 0] > 0:
        schur = schur[1:, 1:] - np.outer(schur[1:, 0], schur[0, 1:]) / schur[0, 0]
    return not schur.size


@rule("dfp.formula", page="dfp", needs=NAME, on=updates, examples=270)
def formula(implementation: Any, example: Update) -> None:
    """The next H is H + σσᵀ/(σᵀy) − HyyᵀH/(yᵀHy)."""
    found = updated(implementation, example)
    expected = sum(terms(example), example.H)
    tolerated = Ball(expected, rounding(example))
    if tolerated.misses(found).any():
        tolerated.require(found, f"H = {show(expected)}", H=found)


@rule("dfp.secant", page="dfp", needs=NAME, on=updates, examples=70)
def secant(implementation: Any, example: Update) -> None:
    """The next H takes y to σ."""
    H = updated(implementation, example)
    sigma = Ball(example.sigma, rounding_of_result(example, H) @ abs(example.y))
    found = H @ example.y
    sigma.require(found, f"Hy = {show(example.sigma)}", Hy=found)


@rule("dfp.positive-definite", page="dfp", needs=NAME, on=updates, examples=70)
def stays_positive_definite(implementation: Any, example: Update) -> None:
    """The next H is symmetric and positive definite.

    Rounding can move each eigenvalue by the norm of the error in H, which also bounds the error of
    computing it. A least eigenvalue that near to zero is excused only if DFP's own is near zero
    too. Otherwise the question is decided exactly.
    """
    H = updated(implementation, example)
    error = rounding_of_result(example, H)
    Ball(H.T, error + error.T).require(H, "a symmetric matrix", H=H)
    scales = scales_of(example.H)
    unscale = 1 / np.outer(scales, scales)
    tolerance = len(H) * (error * unscale).max()
    least = np.linalg.eigvalsh(H * unscale)[0]
    if least > tolerance:
        return
    dfp_least = np.linalg.eigvalsh(sum(terms(example), example.H) * unscale)[0]
    is_excused = least >= -tolerance and dfp_least <= 2 * tolerance
    if not is_excused and not is_positive_definite(H):
        raise Violation("a positive definite matrix", f"{assignments(H=H)}, which is not")
