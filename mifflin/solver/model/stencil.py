"""Steps 1 and 2 along any n directions: the points, and the differences of their values."""

from collections.abc import Iterable
from enum import IntEnum
from itertools import chain
from typing import NamedTuple

import numpy as np

from mifflin.algorithm.arithmetic import Matrix, Vector

# A rise this many times that on the other side is a wall, such as a huge value for "undefined".
WALL = 1e7


class Extent(IntEnum):
    """How much of the stencil is evaluated."""

    FORWARD = 1  # one side of each direction: the gradient, if the curvature is known
    CENTRAL = 2  # both sides: step 1, and the diagonal of step 2
    FULL = 3  # and the corners

    def count(self, n: int) -> int:
        """The number of points."""
        return n * (n + 3) // 2 if self is Extent.FULL else n * self


class Stencil(NamedTuple):
    """Points around x. In its own coordinates the directions are the axes, and s is 1."""

    x: Vector
    extent: Extent
    moves: Matrix  # one in each row
    inverse: Matrix  # of movesᵀ: it takes derivatives back to the coordinates of x
    heights: Vector | float  # the second differences that the last model expects
    one_sided: Vector | None = None  # where x + 2 move stands in for x − move
    values: Vector | None = None  # of f at the points, once they are known

    def points(self) -> Iterable[Vector]:
        """Those ahead, those behind, and the corners row by row, never all in memory at once."""
        ahead: Matrix = self.x + self.moves
        if self.extent is Extent.FORWARD:
            return ahead
        sides = -1 if self.one_sided is None else np.where(self.one_sided, 2, -1)[:, None]
        rows = range(1, len(ahead) if self.extent is Extent.FULL else 0)
        corners = chain.from_iterable(ahead[i] + self.moves[:i] for i in rows)
        return chain(ahead, self.x + sides * self.moves, corners)

    def forward_slopes(self, center: float, values: Vector) -> Vector:
        """Forward differences, less the known curvature's share unless f did not change at all."""
        slopes: Vector = values - (center + self.heights / 2)
        if center in values.tolist():
            slopes[values == center] = 0
        return slopes

    def differences(self, center: float, values: Vector) -> tuple[Vector, Matrix]:
        """Δf and Δ²f. Without the corners, Δ²f is diagonal."""
        n = len(self.x)
        rises = values - center
        ahead, behind, corners = rises[:n], rises[n : 2 * n], rises[2 * n :]
        if self.one_sided is not None:
            behind = np.where(self.one_sided, behind - 3 * ahead, behind)  # on the same parabola
        H = np.zeros((n, n))
        if corners.size:
            H[np.tri(n, k=-1, dtype=bool)] = corners
            H = H + H.T - ahead - ahead[:, None]
        np.fill_diagonal(H, ahead + behind)
        return (ahead - behind) / 2, H

    def clear_of_walls(self, center: float, values: Vector) -> "Stencil | None":
        """None if all the values are of use; otherwise a smaller stencil that avoids the others."""
        n = len(self.x)
        rises = (values[: 2 * n] - center).reshape(2, n)
        modest = abs(rises).min(axis=0) + self.heights + abs(center) / WALL
        blocked = (rises == np.inf) | ((rises > WALL * modest) & (modest > 0))
        if not (blocked.any() or values.max() == np.inf):
            return None
        was_one_sided = np.zeros(n, dtype=bool) if self.one_sided is None else self.one_sided
        cornered = blocked.all(axis=0) | (blocked.any(axis=0) & was_one_sided)
        clear = 0.95 if blocked.any() else 0.3  # if only a corner is blocked, all moves are suspect
        factors = np.select([cornered, blocked[0], blocked[1]], [0.01, -0.3, 0.3], clear)
        one_sided = was_one_sided | (blocked.any(axis=0) & ~cornered)
        return self.scaled(factors)._replace(one_sided=one_sided)

    def scaled(self, factors: Vector) -> "Stencil":
        """Each move times its factor."""
        column = factors[:, None]
        return self._replace(
            moves=self.moves * column,
            inverse=self.inverse / column,
            heights=self.heights * factors**2,
            values=None,
        )
