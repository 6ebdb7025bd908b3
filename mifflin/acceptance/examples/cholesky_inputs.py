"""Generators of the arguments of `modified_cholesky`."""

from typing import NamedTuple

import numpy as np

from mifflin.acceptance.examples import matrices
from mifflin.acceptance.examples.entries import (
    DECIMAL_EXPONENTS,
    ENTRY_KINDS,
    EVERY_SIZE,
    MOSTLY_SMALL_SIZES,
    any_magnitude,
    decimal,
    vector,
)
from mifflin.acceptance.examples.units import any_units
from mifflin.acceptance.formatting import assignments
from mifflin.acceptance.sampling import Pick
from mifflin.algorithm.arithmetic import Matrix


class CholeskyInput(NamedTuple):
    """The arguments of one call of `modified_cholesky`."""

    H: Matrix
    delta: float

    def __str__(self) -> str:
        return assignments(**self._asdict())


# Pairs (n, has_dominant_row), the smallest n first. Every size gets `matrices.dominant_last_row`
# once, since that exposes a loop that stops one row short.
SHAPES = sorted([(n, False) for n in MOSTLY_SMALL_SIZES * 3] + [(n, True) for n in EVERY_SIZE])
EVERY_KIND = (
    matrices.symmetric,
    matrices.positive_definite,
    matrices.singular,
    matrices.small_diagonal,
    matrices.with_zero_row,
    matrices.negative,
)
# The kinds that multiply no entries together, and so can mix entries of very different magnitudes.
KINDS_WITHOUT_PRODUCTS = (
    matrices.symmetric,
    matrices.small_diagonal,
    matrices.with_zero_row,
    matrices.negative,
)


def cholesky_inputs(pick: Pick) -> CholeskyInput:
    """Every kind and size of symmetric matrix, with δ from far below its entries to above them."""
    n, has_dominant_row = pick(SHAPES)
    scale = any_units(pick).hessian  # a power of two
    entry_kind = pick((*ENTRY_KINDS, any_magnitude))
    if has_dominant_row:
        return CholeskyInput(matrices.dominant_last_row(pick, n) * scale, 0.01 * scale)
    if n <= 2 and pick((False, False, True)):
        return near_the_limits_of_floats(pick, n)
    if entry_kind is any_magnitude:
        H = pick(KINDS_WITHOUT_PRODUCTS)(pick, n, entry_kind)
        return CholeskyInput(H * scale, 10.0 ** pick(DECIMAL_EXPONENTS) * scale)
    H = pick(EVERY_KIND)(pick, n, entry_kind)
    # With δ just above every entry, the procedure's γ equals δ. The term θ²/γ of a pivot can still
    # exceed δ, since elimination can make entries grow.
    just_above = abs(H).max() + 0.25
    delta = pick((1, 1 / 3, 1e-3, 1e-8, 1e-20, 2, 10, just_above, just_above))
    return CholeskyInput(H * scale, float(delta * scale))


def near_the_limits_of_floats(pick: Pick, n: int) -> CholeskyInput:
    """A matrix whose L underflows, or a diagonal one with entries near 10³⁰¹ or 10⁻³⁰¹."""
    if n == 2 and pick((False, True)):
        return CholeskyInput(matrices.underflowing(pick, n), pick((1.0, 1e120)))
    # The procedure squares only entries off the diagonal, so this cannot overflow.
    H = np.diag(vector(pick, n, decimal))
    scale = 2.0 ** pick((1000, -1000))
    return CholeskyInput(H * scale, pick((1, 0.1)) * scale)
