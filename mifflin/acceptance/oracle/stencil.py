"""The stencil, which is the points of steps 1 and 2, and the differences that its values give.

Each point of the stencil is x + s u, where the entries of u are −1, 0 or 1. We call u its *offset*.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np

from mifflin.acceptance.formatting import show
from mifflin.acceptance.oracle.ball import ROUNDING, Ball
from mifflin.acceptance.oracle.directions import BallModel
from mifflin.acceptance.oracle.evaluations import Evaluations
from mifflin.acceptance.property import Inconclusive, Violation
from mifflin.algorithm.arithmetic import Matrix, Vector


@cache
def below_diagonal(n: int) -> tuple[Vector, ...]:
    """The indices i and j of every entry with i > j. There is one corner point for each."""
    return np.tril_indices(n, -1)


def keys(offsets: Matrix) -> list[bytes]:
    """Each row of offsets as a key for a dictionary."""
    return [row.tobytes() for row in offsets.astype(np.int8)]


class MissingEvaluation(Violation):
    """f was never evaluated at a point whose value the iteration needs."""


class AxisValues(NamedTuple):
    """The values of f that step 1 needs."""

    center: Ball  #: f(x).
    ahead: Ball  #: f(x + s eᵢ) for each i.
    behind: Ball  #: f(x − s eᵢ) for each i.


@dataclass(frozen=True)
class Stencil:
    """Steps 1 and 2 around x with the step s, from the values of f that the implementation saw.

    A value counts even if it was computed in an earlier iteration, since a run may remember it.
    """

    x: Vector
    s: float
    evaluations: Evaluations

    @cached_property
    def point_error(self) -> float:
        """How far rounding can move a point of the stencil, in any coordinate."""
        return float(ROUNDING * (abs(self.x).max() + self.s))

    def keys_of(self, points: Matrix) -> list[bytes | None]:
        """For each point, the key of its offset u; or None, if it is not of the form x + s u."""
        offsets = np.rint((points - self.x) / self.s).clip(-1, 1)
        distances = abs(points - (self.x + self.s * offsets)).max(axis=1)
        is_near = distances <= self.point_error + ROUNDING * self.s * offsets.any(axis=1)
        return [key if near else None for key, near in zip(keys(offsets), is_near, strict=True)]

    @cached_property
    def values_by_key(self) -> dict[bytes | None, list[float]]:
        """All the values that were seen at each offset."""
        distances = abs(self.evaluations.points - self.x).max(axis=1)
        nearby = self.evaluations[distances <= 2 * self.s]
        values: dict[bytes | None, list[float]] = {}
        for key, value in zip(self.keys_of(nearby.points), nearby.values.tolist(), strict=True):
            values.setdefault(key, []).append(value)
        return values

    def values_at(self, offsets: Matrix, description: str) -> Ball:
        """f(x + s u) for each row u. `description` names the points, in case one is missing.

        Points that differ only by rounding can have different values. The ball covers them all.
        """
        found = [self.values_by_key.get(key, []) for key in keys(offsets)]
        if not all(found):
            raise self.missing_evaluation(self.s * offsets[found.index([])], description)
        return Ball.between(np.array([*map(min, found)]), np.array([*map(max, found)]))

    def value_after(self, move: Vector, description: str) -> Ball:
        """f(x + move), as `values_at` gives it, but for a point that need not be on the stencil."""
        distances = abs(self.evaluations.points - (self.x + move)).max(axis=1)
        found = self.evaluations.values[distances <= self.tolerance(move)]
        if not len(found):
            raise self.missing_evaluation(move, description)
        return Ball.between(found.min(), found.max())

    def tolerance(self, move: Vector) -> float:
        """How far rounding can move the point x + move, in any coordinate."""
        return float(self.point_error + ROUNDING * abs(move).max())

    def missing_evaluation(self, move: Vector, description: str) -> MissingEvaluation:
        """The error to raise if f was never evaluated at x + move."""
        point = self.x + move
        evaluated = self.evaluations.points
        found = "none there"
        if len(evaluated):
            nearest = evaluated[abs(evaluated - point).max(axis=1).argmin()]
            gap = Ball(point, self.tolerance(move)).discrepancy_from(nearest)
            found += f"; the nearest was at {show(nearest)}: {gap}"
        return MissingEvaluation(f"an evaluation at {description}, {show(point)}", found)

    @cached_property
    def axis_offsets(self) -> Matrix:
        """The offsets of step 1: zero, then each eᵢ, then each −eᵢ."""
        identity = np.eye(len(self.x))
        return np.vstack([0 * self.x, identity, -identity])

    @cached_property
    def axis_values(self) -> AxisValues:
        """The values at `axis_offsets`."""
        n = len(self.x)
        values = self.values_at(self.axis_offsets, "x or x ± s eᵢ")
        return AxisValues(center=values[0], ahead=values[1 : n + 1], behind=values[n + 1 :])

    @property
    def has_axis_values(self) -> bool:
        """Whether f has been evaluated at every point of step 1."""
        return all(key in self.values_by_key for key in keys(self.axis_offsets))

    @cached_property
    def sigma(self) -> Vector:
        """σ, where σᵢ is +1 if Δfᵢ ≤ 0, and −1 otherwise.

        Equal values ahead and behind give Δfᵢ = 0 in any arithmetic, so σᵢ must then be +1.
        """
        _, ahead, behind = self.axis_values
        is_plus = ahead.high <= behind.low
        is_minus = behind.is_certainly_below(ahead)
        if not (is_plus | is_minus).all():
            raise Inconclusive
        return np.where(is_plus, 1.0, -1.0)

    @cached_property
    def exploratory_offsets(self) -> Matrix:
        """The offsets of the exploratory moves: each σᵢeᵢ, then each corner σᵢeᵢ + σⱼeⱼ."""
        axes = np.diag(self.sigma)
        i, j = below_diagonal(len(self.x))
        return np.vstack([axes, axes[i] + axes[j]])

    @cached_property
    def exploratory_values(self) -> Ball:
        """The values at `exploratory_offsets`."""
        description = f"x + s σᵢeᵢ + s σⱼeⱼ with σ = {show(self.sigma)}"
        return self.values_at(self.exploratory_offsets, description)

    def is_exploratory(self, point: Vector) -> bool:
        """Whether the point is an axis point or a corner point."""
        (key,) = self.keys_of(point[None])
        return key in keys(self.exploratory_offsets)

    def contains(self, points: Matrix) -> Any:
        """For each point, whether steps 1 and 2 call for its value."""
        called_for = {*keys(self.axis_offsets), *keys(self.exploratory_offsets)}
        return np.array([key in called_for for key in self.keys_of(points)], dtype=bool)

    @cached_property
    def model(self) -> BallModel:
        """Δf and Δ²f, by the formulas of steps 1 and 2. Nothing is clipped."""
        n = len(self.x)
        center, ahead, behind = self.axis_values
        at_axis_points = self.exploratory_values[:n]
        at_corners = self.exploratory_values[n:]
        i, j = below_diagonal(n)
        mixed = at_corners + center - at_axis_points[i] - at_axis_points[j]
        second = Ball(np.zeros((n, n)))
        second[i, j] = second[j, i] = mixed * (self.sigma[i] * self.sigma[j])
        second[np.diag_indices(n)] = ahead + behind - center * 2
        s = Ball(self.s, self.point_error)  # an implementation may divide by (x + s) − x
        return BallModel(gradient=(ahead - behind) / (s * 2), hessian=second / (s * s))
