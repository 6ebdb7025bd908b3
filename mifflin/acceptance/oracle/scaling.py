"""Equilibration, for measuring rounding error when the variables differ greatly in scale.

The usual tolerance for a linear system is relative to its largest entry, and grows with its
condition number. Any backward stable solver meets it. But for a badly scaled matrix it is so large
that it allows anything.

So we equilibrate such a matrix: we divide each row and column by the square root of its diagonal
entry, and measure the error in those variables. The thesis's formulas lose no accuracy through bad
scaling. LU with partial pivoting and QR can lose a factor of the largest scale over the smallest,
so the tolerance is multiplied by that ratio.

This module only finds the scales. For an example of their use, see `directions.with_solver_error`.
"""

import numpy as np

from mifflin.algorithm.arithmetic import Matrix, Vector

# A matrix is badly scaled if two of its diagonal entries differ by this factor, about 10¹².
BADLY_SCALED = 2.0**40


def equilibration_scales(positive_definite: Matrix) -> Vector:
    """The square roots of the diagonal if the matrix is badly scaled, and otherwise ones."""
    diagonal = np.diag(positive_definite)
    is_badly_scaled = diagonal.max() > BADLY_SCALED * diagonal.min()
    return np.sqrt(diagonal) if is_badly_scaled else np.ones(len(diagonal))


def scale_ratio(scales: Vector) -> float:
    """The largest scale divided by the smallest."""
    return float(scales.max() / scales.min())
