"""How to measure rounding error when the variables differ greatly in size.

Most tolerances for a linear system are relative to its largest entry, and grow with its condition
number. Any backward stable solver meets them. But for a badly scaled matrix they allow anything.
There we divide each row and column by the root of its diagonal entry, and measure the error in
those variables. The thesis's formulas lose nothing by bad scaling. LU with partial pivoting and QR
lose the ratio of the largest scale to the smallest, so the tolerance is multiplied by that.
"""

import numpy as np

from mifflin.algorithm.arithmetic import Matrix, Vector

BADLY_SCALED = 2.0**40  # the ratio of two diagonal entries, about 10¹²


def scales_of(positive_definite: Matrix) -> Vector:
    """The roots of the diagonal if the matrix is badly scaled, and otherwise ones."""
    diagonal = np.diag(positive_definite)
    is_badly_scaled = diagonal.max() > BADLY_SCALED * diagonal.min()
    return np.sqrt(diagonal) if is_badly_scaled else np.ones(len(diagonal))


def spread(scales: Vector) -> float:
    return float(scales.max() / scales.min())
