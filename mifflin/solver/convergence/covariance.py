"""The inverse of the measured Hessian, and the directions in which it has no curvature."""

import math

import numpy as np

from mifflin.algorithm.arithmetic import Matrix, Vector
from mifflin.solver.convergence.lines import AGREEMENT
from mifflin.solver.convergence.measure import Measurement
from mifflin.solver.model.noise import SIGNIFICANT

# The noise could hide some curvature along a flat direction, which gives the least variance that is
# possible there. This multiple of it is reported, to stand for infinity.
HUGE = 1e8
MOST_VARIANCE = 1e100  # in squared steps: it keeps the result finite


def flat_directions(measured: Measurement) -> Matrix:
    """The moves of the flat lines as rows, each made conjugate to all the curved lines."""
    H, moves = measured.derivatives.hessian, measured.derivatives.stencil.moves
    curved, flat = measured.curved, measured.flat
    # These multiples of the curved moves keep f at its minimum over the curved lines.
    multiples = np.linalg.solve(H[curved][:, curved], H[curved][:, flat])
    directions: Matrix = moves[flat] - multiples.T @ moves[curved]
    return directions


def inverse_hessian(measured: Measurement) -> tuple[Matrix, Vector]:
    """The inverse, and the mask of the variables that f does not determine.

    A variable on a bound counts as fixed. An undetermined variable gets a huge variance.
    """
    H, curved = measured.derivatives.hessian, measured.curved
    moves = measured.derivatives.stencil.moves[curved]
    inverse = moves.T @ np.linalg.solve(H[curved][:, curved], moves)
    if not measured.flat.any():
        return inverse, np.zeros(len(inverse), dtype=bool)
    candidate, directions = measured.candidate, flat_directions(measured)
    noise = max(candidate.noise, candidate.scales.hidden_rounding(candidate.model.fun))
    hidden_curvature = SIGNIFICANT * noise
    # A variable is undetermined if the flat directions add to its variance, by more than the
    # noise in those directions could make them seem to.
    added_variances = (directions**2).sum(axis=0) / hidden_curvature
    share_from_noise = 4 * hidden_curvature / H.diagonal()[curved].min(initial=math.inf)
    undetermined = added_variances > max(AGREEMENT, share_from_noise) * inverse.diagonal()
    directions = directions * undetermined  # the other variables keep their variances
    variance = min(HUGE / hidden_curvature, MOST_VARIANCE)
    return inverse + variance * directions.T @ directions, undetermined
