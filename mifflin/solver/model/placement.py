"""The directions and steps of a stencil.

The directions are the columns of R⁻¹, which are conjugate with respect to the model's Hessian.
The model's curvature is 1 along each, so a step h has the second difference h². A step is chosen
by that second difference, which makes it independent of the units and the origin of x.
"""

import math

import numpy as np
from scipy.linalg.blas import idamax
from scipy.linalg.lapack import dtrtri

from mifflin.algorithm.arithmetic import Matrix, Vector
from mifflin.solver.evaluation.problem import Problem
from mifflin.solver.model.noise import RESOLVED
from mifflin.solver.model.quadratic import Model, decoupled
from mifflin.solver.model.scales import Scales
from mifflin.solver.model.stencil import Extent, Stencil
from mifflin.solver.status import OVERFLOW, Finished, Status

# These were chosen by experiment. FORWARD is for a gradient alone, and FULL for a Hessian.
SHARE_OF_DECREASE = 1e-6  # the second difference to aim at, over the last decrease in f
FORWARD_MARGIN, FULL_MARGIN = 1e3, 1e6  # the least second difference, over the noise
FORWARD_LIMIT, FULL_LIMIT = 1e-3, 1e-2  # the longest step, over the typical size of x
NOISY_LIMIT = 0.5  # replaces those limits if a shorter step would be lost in the noise


def on_axes(problem: Problem, x: Vector, steps: Vector, extent: Extent) -> Stencil:
    """A stencil on the coordinate axes, for when nothing is known about f."""
    stencil = Stencil(x, extent, np.diag(steps), np.diag(1 / steps), expected=0 * steps)
    return within_bounds(problem, stencil, on_axis=np.ones(len(x), dtype=bool))


def least_second_difference(extent: Extent, noise: float, range_of_f: float) -> float:
    """The smallest second difference that stands well above the noise.

    In units of the range of f, a second difference c has the relative errors noise/c from the
    noise and about √c from the third derivative. They balance at c/noise = ∛(range/noise), which
    limits the margin when the noise is large.
    """
    margin = FORWARD_MARGIN if extent is Extent.FORWARD else FULL_MARGIN
    return noise * max(min(margin, math.cbrt(range_of_f / noise)), RESOLVED)


def stencil_at(
    problem: Problem,
    scales: Scales,
    model: Model,
    x: Vector,
    size: Vector,
    decrease: float,
    extent: Extent,
) -> Stencil:
    """The stencil at x, where f is lower by `decrease` than at the model's point.

    `size` is the typical size of each variable at x.
    """
    least = least_second_difference(extent, model.noise, scales.range(model.fun))
    step = math.sqrt(max(SHARE_OF_DECREASE * decrease, least))
    stencil = conjugate_stencil(x, model.R, extent, step, size, model.noise)
    if not problem.bounded:
        return stencil
    near = near_bounds(problem, stencil)
    if not near.any():
        return stencil
    # Each variable near a bound gets a move of its own, which can be made one-sided.
    stencil = conjugate_stencil(x, decoupled(model.R, near), extent, step, size, model.noise)
    return within_bounds(problem, stencil, on_axis=near)


def conjugate_stencil(
    x: Vector, R: Matrix, extent: Extent, step: float, size: Vector, noise: float
) -> Stencil:
    """A stencil with this step along each column of R⁻¹, or less where that is too long."""
    inverse = R / step
    moves = dtrtri(inverse)[0].T
    lengths = abs(moves).dot(np.reciprocal(size))  # 1-norms, relative to the typical size
    longest = lengths[idamax(lengths)]
    limit = FORWARD_LIMIT if extent is Extent.FORWARD else FULL_LIMIT
    stencil = Stencil(x, extent, moves, inverse, step * step)
    if longest < limit:
        return stencil
    # Cut each move to the limit, but keep it above the noise, as far as NOISY_LIMIT allows.
    factors = np.minimum(1, limit / lengths)
    factors = np.maximum(factors, math.sqrt(RESOLVED * noise) / step)
    factors = np.minimum(factors, NOISY_LIMIT / lengths)
    if not (longest < math.inf and 0 < factors.min() <= factors.max() < math.inf):
        raise Finished(Status.STALLED, OVERFLOW)
    return stencil.scaled(factors)


def near_bounds(problem: Problem, stencil: Stencil) -> Vector:
    """The mask of the variables that some point of the stencil might carry over a bound.

    A point is at most two moves from x.
    """
    near: Vector = problem.room(stencil.x) < 2 * abs(stencil.moves).max(axis=0)
    return near


def within_bounds(problem: Problem, stencil: Stencil, on_axis: Vector) -> Stencil:
    """The stencil, shortened to fit the bounds.

    `on_axis` masks the variables that only their own move changes. Beside a bound, such a move
    becomes one-sided, and points away from the bound.
    """
    if not problem.bounded:
        return stencil
    below, above = stencil.x - problem.lower, problem.upper - stencil.x
    steps = stencil.moves.diagonal()
    one_sided = on_axis & (np.minimum(below, above) < 2 * abs(steps))
    room = np.where(one_sided, np.maximum(below, above), np.minimum(below, above))
    factors = 1 / np.maximum((2 * abs(stencil.moves) / room).max(axis=1), 1)
    heads_for_nearer_bound = (steps > 0) == (above < below)
    factors[one_sided & heads_for_nearer_bound] *= -1
    return stencil.scaled(factors)._replace(one_sided=one_sided)
