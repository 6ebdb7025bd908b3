"""The points of steps 1 and 2, and the differences that their values must give."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np

from mifflin.acceptance.judging.ball import ROUNDING, Ball
from mifflin.acceptance.judging.directions import BallModel
from mifflin.acceptance.judging.evaluations import Evaluations
from mifflin.acceptance.property import Unjudged, Violation
from mifflin.acceptance.wording import show
from mifflin.algorithm.arithmetic import Matrix, Vector


@cache
def below_diagonal(n: int) -> tuple[Vector, ...]:
    return np.tril_indices(n, -1)


def keys(steps: Matrix) -> list[bytes]:
    """Rows of −1, 0 and 1, in a form that can be looked up."""
    return [row.tobytes() for row in steps.astype(np.int8)]


class Missing(Violation):
    """A point of the stencil was never evaluated."""


@dataclass(frozen=True)
class Stencil:
    """Steps 1 and 2 around x. A value counts whenever it was computed, so a run may cache it."""

    x: Vector
    s: float
    seen: Evaluations

    @cached_property
    def point_error(self) -> float:
        """How far rounding can move a point of the stencil."""
        return float(ROUNDING * (abs(self.x).max() + self.s))

    def locate(self, points: Matrix) -> list[bytes | None]:
        """For each point, the key of the u in {−1, 0, 1}ⁿ with which it is x + s u, if any."""
        steps = np.rint((points - self.x) / self.s).clip(-1, 1)
        misses = abs(points - (self.x + self.s * steps)).max(axis=1)
        is_near = misses <= self.point_error + ROUNDING * self.s * steps.any(axis=1)
        return [key if near else None for key, near in zip(keys(steps), is_near, strict=True)]

    @cached_property
    def table(self) -> dict[bytes | None, list[float]]:
        """The values that were seen at each place."""
        nearby = self.seen[abs(self.seen.points - self.x).max(axis=1) <= 2 * self.s]
        table: dict[bytes | None, list[float]] = {}
        for key, value in zip(self.locate(nearby.points), nearby.values.tolist(), strict=True):
            table.setdefault(key, []).append(value)
        return table

    def values_at(self, steps: Matrix, what: str) -> Ball:
        """f(x + s u) for each row u, as the implementation saw it."""
        found = [self.table.get(key, []) for key in keys(steps)]
        if not all(found):
            raise self.missing(self.s * steps[found.index([])], what)
        return Ball.between(np.array([*map(min, found)]), np.array([*map(max, found)]))

    def value_after(self, move: Vector, what: str) -> Ball:
        """f(x + move), which need not be on the stencil."""
        misses = abs(self.seen.points - (self.x + move)).max(axis=1)
        found = self.seen.values[misses <= self.tolerance(move)]
        if not len(found):
            raise self.missing(move, what)
        return Ball.between(found.min(), found.max())

    def tolerance(self, move: Vector) -> float:
        return float(self.point_error + ROUNDING * abs(move).max())

    def missing(self, move: Vector, what: str) -> "Missing":
        point, found = self.x + move, "none there"
        if len(self.seen.points):
            nearest = self.seen.points[abs(self.seen.points - point).max(axis=1).argmin()]
            gap = Ball(point, self.tolerance(move)).gap_to(nearest)
            found += f"; the nearest was at {show(nearest)}: {gap}"
        return Missing(f"an evaluation at {what}, {show(point)}", found)

    @cached_property
    def axes(self) -> Matrix:
        """The steps 0, then eᵢ, then −eᵢ."""
        identity = np.eye(len(self.x))
        return np.vstack([0 * self.x, identity, -identity])

    @cached_property
    def axis_values(self) -> tuple[Ball, Ball, Ball]:
        """f(x), then f(x + s eᵢ) and f(x − s eᵢ)."""
        n, values = len(self.x), self.values_at(self.axes, "x or x ± s eᵢ")
        return values[0], values[1 : n + 1], values[n + 1 :]

    @property
    def has_axis_values(self) -> bool:
        return all(key in self.table for key in keys(self.axes))

    @cached_property
    def sigma(self) -> Vector:
        """Equal values give Δfᵢ = 0 in any arithmetic, so σᵢ = +1 there is not a tie."""
        _, ahead, behind = self.axis_values
        forwards, backwards = ahead.high <= behind.low, behind.is_below(ahead)
        if not (forwards | backwards).all():
            raise Unjudged
        return np.where(forwards, 1.0, -1.0)

    @cached_property
    def steps(self) -> Matrix:
        """The exploratory moves, in units of s: along each axis, then to each corner."""
        axes = np.diag(self.sigma)
        i, j = below_diagonal(len(self.x))
        return np.vstack([axes, axes[i] + axes[j]])

    @cached_property
    def explored(self) -> Ball:
        """The values that the exploratory moves lead to."""
        return self.values_at(self.steps, f"x + s σᵢeᵢ + s σⱼeⱼ with σ = {show(self.sigma)}")

    def is_exploratory(self, point: Vector) -> bool:
        return self.locate(point[None])[0] in keys(self.steps)

    def contains(self, points: Matrix) -> Any:
        """For each point, whether steps 1 and 2 call for it."""
        called_for = {*keys(self.axes), *keys(self.steps)}
        return np.array([key in called_for for key in self.locate(points)], dtype=bool)

    @cached_property
    def model(self) -> BallModel:
        n, (center, ahead, behind) = len(self.x), self.axis_values
        s = Ball(self.s, self.point_error)  # an implementation may divide by (x + s) − x
        i, j = below_diagonal(n)
        mixed = self.explored[n:] + center - self.explored[i] - self.explored[j]
        hessian = Ball(np.zeros((n, n)))
        hessian[i, j] = hessian[j, i] = mixed * (self.sigma[i] * self.sigma[j])
        hessian[np.diag_indices(n)] = ahead + behind - center * 2
        return BallModel((ahead - behind) / (s * 2), hessian / (s * s))
