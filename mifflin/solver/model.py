"""The quadratic model of f, and the two ways to get one: from a stencil, or from the last one.

Its curvature is kept as the triangular R with RᵀR = LDLᵀ. Nothing ever forms that product, so
the method copes with the square of the condition number that a Hessian in floats could hold.
"""

import math
import sys
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.linalg.blas import ddot, dsyr, dtrmm
from scipy.linalg.lapack import dpotrf, dtpqrt, dtrtrs

from mifflin.algorithm import directions
from mifflin.algorithm.arithmetic import Matrix, Vector
from mifflin.algorithm.cholesky import entry_bound, factorize
from mifflin.algorithm.differences import descent_sign

EPSILON = sys.float_info.epsilon
BLUR = 4.0  # a second difference sums this many errors of f
DELTA = 1e-8  # the least pivot, of a matrix with a unit diagonal
MOST_SOFTENING = 0.1  # one update scales the old curvature by no less than this
MOST_STIFFENING = 1e6  # more is the mark of a wall or of noise, and would spoil the model


class Model(NamedTuple):
    """f, its gradient and its positive definite curvature RᵀR at x."""

    x: Vector
    fun: float
    gradient: Vector
    R: Matrix
    hessian: Matrix | None = None  # as measured at x, if all of it was
    escape: Vector | None = None  # a direction of negative curvature in that Hessian
    surprise: Vector | None = None  # each measured pivot over the one expected; 0 if lost in noise


def convexify(slopes: Vector, H: Matrix, noise: float) -> tuple[Matrix, Vector | None]:
    """Step 3 in the stencil's own coordinates: R, and z if there is negative curvature.

    The noise goes on the diagonal first, so that it never passes for negative curvature and no
    direction is taken for flatter than the stencil could tell.
    """
    blur = BLUR * (noise + EPSILON * abs(slopes))
    H = H + np.diag(blur)
    scale = np.sqrt(np.maximum(row_sizes(abs(H)), blur))
    H = H / scale / scale[:, None]
    R, failed = dpotrf(H)
    if not failed and R.diagonal().min() ** 2 > DELTA:
        return R * scale, None  # the procedure would find E = 0, and LAPACK is quicker
    factors = factorize(H, DELTA, entry_bound(H, DELTA))
    R = np.sqrt(factors.D)[:, None] * factors.L.T * scale
    z = negative_curvature(directions.Model(slopes / scale, H, factors))
    return R, None if z is None else z / scale


def negative_curvature(model: directions.Model) -> Vector | None:
    """Step 4's z; or, since the pivots can miss what is there, the lowest eigenvector."""
    H = model.hessian
    z = directions.curvature_direction(model)
    if z @ H @ z > -DELTA * (z @ z) and np.isfinite(H).all():
        z = np.linalg.eigh(H).eigenvectors[:, 0]
        z = z * descent_sign(z @ model.gradient)
    return z if z @ H @ z < -DELTA * (z @ z) else None


def row_sizes(magnitudes: Matrix) -> Vector:
    """The diagonal, raised where that is needed to scale no other entry to more than 1."""
    shares = magnitudes / np.maximum(magnitudes, magnitudes.diagonal())
    sizes: Vector = np.fmax.reduce(magnitudes * shares, axis=1, initial=0)
    return sizes


def secant_update(model: Model, x: Vector, fun: float, gradient: Vector) -> Model | None:
    """The model moved to x by a BFGS update, worked where the old curvature is I."""
    move = x - model.x
    s, y = model.R.dot(move), dtrtrs(model.R, gradient - model.gradient, trans=1)[0]
    ss, sy = ddot(s, s), ddot(s, y)
    if not (0 < ss < math.inf and 0 < sy < math.inf):
        return Model(x, fun, gradient, model.R)
    if ddot(y, y) > MOST_STIFFENING * sy:
        return None
    stretch = curvature_at_end(model.fun - fun, ddot(gradient, move), sy)
    softening = self_scaling(stretch * sy / ss)
    H = dsyr(-softening / ss, s, a=softening * identity(len(s)))
    R, failed = dpotrf(dsyr(stretch / sy, y, a=H))
    # SciPy's product, not NumPy's: each has its own threads, and taking turns is slow at large n.
    return Model(x, fun, gradient, model.R if failed else dtrmm(1.0, R, model.R))


@lru_cache(maxsize=1)
def identity(n: int) -> Matrix:
    """Making it anew would cost as much as the update."""
    return np.eye(n, order="F")


def curvature_at_end(decrease: float, slope: float, sy: float) -> float:
    """The curvature where the move ended over its mean, by the cubic through both ends."""
    return min(max(6 * (decrease + slope) / sy - 2, 0.3), 3.0)


def self_scaling(ratio: float) -> float:
    """Curvature that fell along the move has usually fallen in the other directions too."""
    return min(max(ratio, MOST_SOFTENING), 1.0)


def stiffened(R: Matrix, rows: Matrix) -> Matrix:
    """The triangular root of RᵀR + rowsᵀrows."""
    root: Matrix = dtpqrt(0, min(len(R), 8), R, rows)[0]
    return root


def decoupled(R: Matrix, variables: Vector) -> Matrix:
    """The root of the curvature without the terms that tie the masked variables to any other."""
    return stiffened(R * ~variables, np.diag(np.hypot.reduce(R, initial=0))[variables])
