"""Generators of the arguments of `dfp_update`."""

from typing import NamedTuple

import numpy as np

from mifflin.acceptance.examples.entries import (
    ENTRY_KINDS,
    MOSTLY_SMALL_SIZES,
    SMALL_PIVOT_FACTORS,
    nonzero_vector,
    variable_scales,
    vector,
)
from mifflin.acceptance.examples.known_factors import convex
from mifflin.acceptance.examples.matrices import positive_definite
from mifflin.acceptance.examples.units import any_units
from mifflin.acceptance.formatting import assignments
from mifflin.acceptance.sampling import Pick
from mifflin.algorithm.arithmetic import Matrix, Vector


class UpdateInput(NamedTuple):
    """The arguments of one call of `dfp_update`. σᵀy > 0, as after any exact line search."""

    H: Matrix  #: A positive definite approximation to the inverse of the Hessian.
    sigma: Vector  #: The move.
    y: Vector  #: The change in the gradient.

    def __str__(self) -> str:
        return assignments(**self._asdict())

    def rescaled(self, scales: Vector) -> "UpdateInput":
        """The same update, with each variable multiplied by its scale."""
        return UpdateInput(self.H * np.outer(scales, scales), self.sigma * scales, self.y / scales)


def well_conditioned(pick: Pick, n: int) -> UpdateInput:
    """H, σ and y have independent magnitudes, and σ may be nearly at a right angle to y."""
    entry_kind = pick(ENTRY_KINDS)
    kept_share = pick((1, 1, 1, 1, 1e-5, 1e-10))  # how much of y's component along σ is kept
    H_scale, sigma_scale, y_scale = (pick((1, 1, 1, 1e-2, 1e3, 1e-9)) for _ in range(3))
    H = positive_definite(pick, n, entry_kind)
    sigma = vector(pick, n, entry_kind)
    if abs(sigma).max() < 0.001:
        sigma[0] += 1
    hessian = positive_definite(pick, n, entry_kind)
    y = (hessian @ sigma).round(13)  # rounded so that it is short in a report
    y -= (1 - kept_share) * sigma * (sigma @ y) / (sigma @ sigma)
    return UpdateInput(H * H_scale, sigma * sigma_scale, y * y_scale)


def move_for(pick: Pick, y: Vector) -> Vector:
    """A σ with σᵀy > 0: the product of a positive definite matrix and y."""
    sigma: Vector = convex(pick, len(y)).H @ y
    return sigma


def ill_conditioned(pick: Pick, n: int) -> UpdateInput:
    """H has one small eigenvalue. Most often y is near its eigenvector, so yᵀHy is small too."""
    factors = convex(pick, n)
    index = pick(range(n))
    factors.pivots[index] *= pick(SMALL_PIVOT_FACTORS)
    H = factors._replace(delta=0).H  # with δ = 0 no pivot is raised, so H = LDLᵀ
    z = np.linalg.inv(factors.L)[index]  # zᵀHz is the small pivot
    y = pick((z, z, nonzero_vector(pick, n)))
    return UpdateInput(H, sigma=move_for(pick, y), y=y)


def badly_scaled(pick: Pick, n: int) -> UpdateInput:
    """A well-conditioned update in which each variable is then given a scale of its own."""
    scales = variable_scales(pick, n)
    y = nonzero_vector(pick, n)
    H = convex(pick, n).H
    return UpdateInput(H, sigma=move_for(pick, y), y=y).rescaled(scales)


SIZES_AND_KINDS = [(n, well_conditioned) for n in MOSTLY_SMALL_SIZES]
SIZES_AND_KINDS += [
    (n, kind) for n in (2, 2, 2, 3, 3, 4, 6) for kind in (ill_conditioned, badly_scaled)
]


def update_inputs(pick: Pick) -> UpdateInput:
    """An update of any kind and size, most often rescaled by powers of two."""
    n, kind = pick(SIZES_AND_KINDS)
    units = any_units(pick)
    H, sigma, y = kind(pick, n)
    return UpdateInput(H / units.hessian, sigma * units.x, y * units.gradient)
