"""Steps 1 and 2: derivatives from differences, and the exploratory moves that come with them."""

from typing import NamedTuple

import numpy as np

from mifflin.algorithm.arithmetic import Matrix, Number, Objective, Vector, identity_like
from mifflin.algorithm.parameters import Parameters
from mifflin.algorithm.points import Move, Point, best


class Differences(NamedTuple):
    """Δf, Δ²f and σ, with the n axis points and the n(n − 1)/2 corner points."""

    gradient: Vector
    hessian: Matrix
    sigma: Vector
    axis_points: tuple[Point, ...]
    corner_points: tuple[Point, ...]


def probe_axes(f: Objective, x: Vector, s: Number) -> tuple[Vector, Vector]:
    """Step 1: the values f(x + s eᵢ) and f(x − s eᵢ)."""
    values = np.array([(f(x + s * e), f(x - s * e)) for e in identity_like(x)])
    return values[:, 0], values[:, 1]


def first_differences(ahead: Vector, behind: Vector, s: Number) -> Vector:
    """Step 1: Δf, by central differences."""
    gradient: Vector = (ahead - behind) / (2 * s)
    return gradient


def descent_sign(slope: Number) -> int:
    """The way downhill; forwards where the ground is level."""
    return 1 if slope <= 0 else -1


def descent_indicators(gradient: Vector) -> Vector:
    """Step 1: σ, the downhill side of each axis."""
    return np.array([descent_sign(slope) for slope in gradient], dtype=gradient.dtype)


def corner_pairs(n: int) -> list[tuple[int, int]]:
    """The pairs j < i, row by row."""
    return [(i, j) for i in range(n) for j in range(i)]


def probe_corners(f: Objective, x: Vector, moves: Matrix) -> tuple[Point, ...]:
    """Step 2: the corner points. Row i of `moves` is s σᵢ eᵢ."""
    corners = [x + moves[i] + moves[j] for i, j in corner_pairs(len(x))]
    return tuple(Point(corner, f(corner), Move.CORNER) for corner in corners)


def pure_second_differences(ahead: Vector, behind: Vector, center: Number, s: Number) -> Vector:
    """Step 2: the diagonal of Δ²f."""
    diagonal: Vector = (ahead + behind - 2 * center) / (s * s)
    return diagonal


def mixed_second_differences(
    corners: tuple[Point, ...], downhill: Vector, center: Number, sigma: Vector, s: Number
) -> Matrix:
    """Step 2: Δ²f off the diagonal. `downhill` holds the values f(x + s σᵢ eᵢ)."""
    H = 0 * identity_like(downhill)
    for (i, j), corner in zip(corner_pairs(len(sigma)), corners, strict=True):
        twist = corner.fun + center - downhill[i] - downhill[j]
        H[i, j] = H[j, i] = sigma[i] * sigma[j] * twist / (s * s)
    return H


def take_differences(f: Objective, base: Point, s: Number) -> Differences:
    """Steps 1 and 2 around the base point, whose value is known."""
    ahead, behind = probe_axes(f, base.x, s)
    gradient = first_differences(ahead, behind, s)
    sigma = descent_indicators(gradient)
    moves = np.diag(s * sigma)
    downhill = np.where(sigma > 0, ahead, behind)
    axes = [Point(base.x + moves[i], value, Move.AXIS) for i, value in enumerate(downhill)]
    corners = probe_corners(f, base.x, moves)
    hessian = mixed_second_differences(corners, downhill, base.fun, sigma, s)
    np.fill_diagonal(hessian, pure_second_differences(ahead, behind, base.fun, s))
    return Differences(gradient, hessian, sigma, tuple(axes), corners)


def exploratory_move(differences: Differences, p: Parameters) -> Point:
    """Steps 1 and 2: the better of the best axis point and the best corner point."""
    return best(differences.axis_points + differences.corner_points)
