"""The lines along which the convergence test measures f, and the first step on each.

They are the principal axes of the model's Hessian, in units of x. Unlike the conjugate directions
of the descent, these are orthogonal however wrong the model is. Nothing in this module calls f.
"""

import math

import numpy as np
from scipy.linalg.lapack import dgesdd

from mifflin.algorithm.arithmetic import Matrix, Vector
from mifflin.solver.convergence.candidate import Candidate
from mifflin.solver.convergence.lines import NOISE_FREE, RATIO, Line
from mifflin.solver.evaluation.problem import Problem
from mifflin.solver.model.placement import least_second_difference, near_bounds, within_bounds
from mifflin.solver.model.quadratic import column_norms
from mifflin.solver.model.scales import RESOLUTION, TINY
from mifflin.solver.model.stencil import Extent, Stencil
from mifflin.solver.status import OVERFLOW, Finished, Status

# Steps, in units of x.
USUAL_STEP = 1e-4  # about ε^¼, which balances rounding against the fourth derivative
LONGEST_FIRST_STEP = 0.1
LONGEST_STEP = 2.0
# The usual step is cut if its second difference would exceed this multiple of the noise. The unit
# of x may be far longer than a feature of f, and two steps that both pass over the feature can
# agree on a wrong curvature.
MOST_NOISE_MULTIPLE = 1e10


def usual_second_difference(least_curvature: float, noise: float) -> float:
    """The second difference of the usual step, on the axis of least curvature."""
    return min(USUAL_STEP**2 * least_curvature, MOST_NOISE_MULTIPLE * noise)


def target_second_difference(candidate: Candidate, curvatures: Vector) -> float:
    """The second difference that the first step on each axis aims at.

    It is the usual one, raised if need be to stand above the noise. It is also raised above the
    hidden rounding, but only as far as the usual step gives on the axis of greatest curvature.
    """
    model, scales = candidate.model, candidate.scales
    usual = usual_second_difference(curvatures.min(), model.noise)
    above_noise = least_second_difference(Extent.FULL, model.noise, scales.range(model.fun))
    above_hidden_rounding = NOISE_FREE * scales.hidden_rounding(model.fun)
    return max(usual, above_noise, min(above_hidden_rounding, USUAL_STEP**2 * curvatures.max()))


def stencil_for_lines(problem: Problem, candidate: Candidate) -> Stencil:
    """A stencil on the principal axes, which stays within the bounds at RATIO times its size."""
    near = np.zeros(len(candidate.unit), dtype=bool)  # the mask of the variables near a bound
    stencil = principal_stencil(candidate, near)
    if not problem.bounded:
        return stencil
    ratios = np.full(len(near), RATIO)
    while (newly_near := near_bounds(problem, stencil.scaled(ratios)) & ~near).any():
        near |= newly_near
        stencil = principal_stencil(candidate, near)
    return within_bounds(problem, stencil.scaled(ratios), on_axis=near).scaled(1 / ratios)


def principal_stencil(candidate: Candidate, near: Vector) -> Stencil:
    """A stencil on the principal axes, for which the model expects equal second differences."""
    model, unit = candidate.model, candidate.unit
    R = model.R * unit
    if not math.isfinite(model.noise + R.sum()):
        raise Finished(Status.STALLED, OVERFLOW)
    axes, inverse = principal_axes(R, near)
    roots = column_norms(R.dot(axes.T))  # of the model's curvatures along the axes
    second = target_second_difference(candidate, curvatures=roots * roots)
    steps = np.minimum(math.sqrt(second) / roots, LONGEST_FIRST_STEP)[:, None]
    moves = axes * unit * steps
    return Stencil(model.x, Extent.CENTRAL, moves, inverse=inverse / unit / steps, expected=second)


def principal_axes(R: Matrix, near: Vector) -> tuple[Matrix, Matrix]:
    """The eigenvectors of RᵀR as rows, and the inverse of their transpose.

    Each variable that is masked as near a bound is changed by one axis only, so that this axis can
    be one-sided. Along it, the other variables follow the model's minimum.
    """
    if not near.any():
        _, _, V, _ = dgesdd(R)
        return V, V
    axes = np.eye(len(R))
    if not near.all():
        U, S, V, _ = dgesdd(R[:, ~near], full_matrices=False)
        axes[np.ix_(~near, ~near)] = V
        # For each near variable j, the others move by the least-squares solution z of
        # R[:, ~near] z = −R[:, j].
        axes[np.ix_(near, ~near)] = -(R[:, near].T @ U / np.maximum(S, TINY)) @ V
        axes /= column_norms(axes.T)[:, None]
    return axes, np.linalg.inv(axes).T


def lines_of(problem: Problem, candidate: Candidate, stencil: Stencil) -> list[Line]:
    """The line along each move of the stencil, with the limits on its step."""
    x, lengths = stencil.x, abs(stencil.moves)
    shortest = RESOLUTION / (lengths / candidate.scales.magnitude(x)).max(axis=1)
    longest = LONGEST_STEP / (lengths / candidate.unit).max(axis=1)
    one_sided = on_bound = np.zeros(len(x), dtype=bool)
    if stencil.one_sided is not None:
        room = problem.room(x)
        one_sided, on_bound = stencil.one_sided, room == 0
        # Row i is the room of each variable along line i. A one-sided line heads for the far bound.
        room_ahead = np.where(np.diag(one_sided), problem.upper - problem.lower - room, room)
        # fmin skips the 0/0 of a variable on a bound that the line does not change. The half leaves
        # room for a one-sided line's second point, at twice the step.
        longest = np.minimum(longest, np.fmin.reduce(room_ahead / lengths, axis=1) / 2)
    columns = one_sided.tolist(), on_bound.tolist(), shortest.tolist(), longest.tolist()
    return [Line(*row) for row in zip(stencil.moves, *columns, strict=True)]
