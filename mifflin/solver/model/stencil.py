"""Finite differences along any n directions: the points, and the differences of their values.

The formulas are those of steps 1 and 2 in Robison (1977), with n moves dᵢ in place of its steps
along the coordinate axes.
"""

from collections.abc import Iterable
from enum import Enum, auto
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

import numpy as np

from mifflin.algorithm.arithmetic import Matrix, Vector

# Some objectives return a huge number where they are undefined. A rise in f that is this many
# times what could be expected is taken to mean that the point is outside the domain.
HUGE_RISE = 1e7
# The factors for a move when points of the stencil are outside the domain.
BOTH_ENDS_OUTSIDE = 0.01
ONE_END_OUTSIDE = 0.3
ONLY_CORNERS_OUTSIDE = 0.3  # for every move, since any may be to blame
BOTH_ENDS_INSIDE = 0.95  # only so that no point is evaluated twice


class Extent(Enum):
    """Which points of the stencil are evaluated."""

    FORWARD = auto()  # x + dᵢ: the gradient, if the curvature is known
    CENTRAL = auto()  # and x − dᵢ: the gradient and the Hessian's diagonal
    FULL = auto()  # and the corners x + dᵢ + dⱼ: the whole Hessian

    def count(self, n: int) -> int:
        """The number of points."""
        if self is Extent.FORWARD:
            return n
        return 2 * n if self is Extent.CENTRAL else n * (n + 3) // 2


@lru_cache(maxsize=1)
def below_diagonal(n: int) -> tuple[Vector, Vector]:
    """The rows and columns of the entries below the diagonal, in the order of the corners."""
    rows, columns = np.tril_indices(n, k=-1)
    return rows, columns


class Stencil(NamedTuple):
    """Points around x. In the stencil's own coordinates, the move dᵢ is the i-th unit vector."""

    x: Vector
    extent: Extent
    moves: Matrix  # dᵢ is row i
    inverse: Matrix  # of movesᵀ: it takes derivatives back to the coordinates of x
    expected: Vector | float  # the second differences that the last model predicts
    one_sided: Vector | None = None  # the mask of the moves for which x + 2dᵢ replaces x − dᵢ
    values: Vector | None = None  # of f at the points, once they are known

    def points(self) -> Iterable[Vector]:
        """The forward points, the backward points, and the corners, which are made row by row."""
        forward: Matrix = self.x + self.moves
        if self.extent is Extent.FORWARD:
            return forward
        sides = -1 if self.one_sided is None else np.where(self.one_sided, 2, -1)[:, None]
        rows = range(1, len(forward)) if self.extent is Extent.FULL else ()
        corners = chain.from_iterable(forward[i] + self.moves[:i] for i in rows)
        return chain(forward, self.x + sides * self.moves, corners)

    def forward_differences(self, centre: float, values: Vector) -> Vector:
        """The first differences, corrected for the expected curvature unless f did not change."""
        differences: Vector = values - (centre + self.expected / 2)
        if centre in values.tolist():
            differences[values == centre] = 0
        return differences

    def differences(self, centre: float, values: Vector) -> tuple[Vector, Matrix]:
        """The gradient and Hessian in the stencil's coordinates. Without corners, H is diagonal."""
        n = len(self.x)
        changes = values - centre
        forward, backward, corners = changes[:n], changes[n : 2 * n], changes[2 * n :]
        if self.one_sided is not None:
            # The parabola through the changes at 0, dᵢ and 2dᵢ has this change at −dᵢ.
            on_same_parabola = backward - 3 * forward
            backward = np.where(self.one_sided, on_same_parabola, backward)
        H = np.zeros((n, n))
        if corners.size:
            H[below_diagonal(n)] = corners
            H = H + H.T - forward - forward[:, None]
        np.fill_diagonal(H, forward + backward)
        return (forward - backward) / 2, H

    def inside_domain(self, centre: float, values: Vector) -> "Stencil | None":
        """A smaller stencil that avoids the points outside f's domain, or None if there are none.

        A move with one end outside becomes shorter and one-sided. A move with both ends outside
        becomes much shorter.
        """
        n = len(self.x)
        if values.max() - centre <= abs(centre):  # the usual case, which is quick to rule out
            return None
        rises = (values[: 2 * n] - centre).reshape(2, n)
        # The rise to expect along each move: that at its milder end, plus the model's curvature.
        ordinary = abs(rises).min(axis=0) + self.expected + abs(centre) / HUGE_RISE
        outside = (rises == np.inf) | ((rises > HUGE_RISE * ordinary) & (ordinary > 0))
        if not (outside.any() or values.max() == np.inf):
            return None
        forward_out, backward_out = outside
        either = forward_out | backward_out
        was_one_sided = np.zeros(n, dtype=bool) if self.one_sided is None else self.one_sided
        both = (forward_out & backward_out) | (either & was_one_sided)  # no side is left to try
        factors = np.select(
            [both, forward_out, backward_out],
            [BOTH_ENDS_OUTSIDE, -ONE_END_OUTSIDE, ONE_END_OUTSIDE],
            default=BOTH_ENDS_INSIDE if outside.any() else ONLY_CORNERS_OUTSIDE,
        )
        one_sided = was_one_sided | (either & ~both)
        return self.scaled(factors)._replace(one_sided=one_sided)

    def scaled(self, factors: Vector) -> "Stencil":
        """The stencil with each move multiplied by its factor."""
        column = factors[:, None]
        moves, inverse = self.moves * column, self.inverse / column
        expected = self.expected * (factors * factors)
        return Stencil(self.x, self.extent, moves, inverse, expected, self.one_sided)
