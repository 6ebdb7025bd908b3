"""Generators of the arguments of DFP's update."""

from typing import NamedTuple

import numpy as np

from mifflin.acceptance.examples.known_factors import convex
from mifflin.acceptance.examples.matrices import (
    ENTRIES,
    MOSTLY_SMALL,
    SMALL_PIVOTS,
    nonzero_vector,
    positive_definite,
    variable_scales,
    vector,
)
from mifflin.acceptance.examples.units import any_units
from mifflin.acceptance.sampling import Pick
from mifflin.acceptance.wording import assignments
from mifflin.algorithm.arithmetic import Matrix, Vector


class Update(NamedTuple):
    """A positive definite H, and a move on which the slope grew, as after any exact search."""

    H: Matrix
    sigma: Vector
    y: Vector

    def __str__(self) -> str:
        return assignments(**self._asdict())

    def rescaled(self, scales: Vector) -> "Update":
        """The same update, with each variable multiplied by its scale."""
        return Update(self.H * np.outer(scales, scales), self.sigma * scales, self.y / scales)


def well_conditioned(pick: Pick, n: int) -> Update:
    """H, σ and y differ in size, and σ may be nearly at a right angle to y."""
    entry = pick(ENTRIES)
    cosine = pick((1, 1, 1, 1, 1e-5, 1e-10))
    H_scale, sigma_scale, y_scale = (pick((1, 1, 1, 1e-2, 1e3, 1e-9)) for _ in range(3))
    H = positive_definite(pick, n, entry)
    sigma = vector(pick, n, entry)
    if abs(sigma).max() < 0.001:
        sigma[0] += 1
    y = (positive_definite(pick, n, entry) @ sigma).round(13)
    y -= (1 - cosine) * sigma * (sigma @ y) / (sigma @ sigma)
    return Update(H * H_scale, sigma * sigma_scale, y * y_scale)


def ill_conditioned(pick: Pick, n: int) -> Update:
    """H has one small eigenvalue. In most examples y lies along it, so that yᵀHy is small too."""
    model = convex(pick, n)
    place = pick(range(n))
    model.pivots[place] *= pick(SMALL_PIVOTS)
    H = model._replace(delta=0).H
    weak_direction = np.linalg.inv(model.L)[place]
    y = pick((weak_direction, weak_direction, nonzero_vector(pick, n)))
    return Update(H, convex(pick, n).H @ y, y)


def badly_scaled(pick: Pick, n: int) -> Update:
    """A well-conditioned update, with each variable in units of its own."""
    scales = variable_scales(pick, n)
    y = nonzero_vector(pick, n)
    return Update(convex(pick, n).H, convex(pick, n).H @ y, y).rescaled(scales)


CASES = [(n, well_conditioned) for n in MOSTLY_SMALL]
CASES += [(n, kind) for n in (2, 2, 2, 3, 3, 4, 6) for kind in (ill_conditioned, badly_scaled)]


def updates(pick: Pick) -> Update:
    """Every kind and size, in any units."""
    n, kind = pick(CASES)
    units = any_units(pick)
    H, sigma, y = kind(pick, n)
    return Update(H / units.hessian, sigma * units.x, y * units.gradient)
