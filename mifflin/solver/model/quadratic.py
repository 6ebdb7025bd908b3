"""The quadratic model of f, and the two ways to get one: from a stencil, or from the last one.

Its curvature is kept as the triangular R with RᵀR = LDLᵀ. Nothing ever forms that product, so
the method copes with the square of the condition number that a Hessian in floats could hold.
The linear algebra is SciPy's, since NumPy has threads of its own, and taking turns is slow.
"""

import math
import sys
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.linalg.blas import ddot, dsyr, dtrmm
from scipy.linalg.lapack import dpotrf, dsyevd, dtpqrt, dtrtrs

from mifflin.algorithm.arithmetic import Matrix, Vector

EPSILON = sys.float_info.epsilon
MOST_SOFTENING = 0.1  # one update scales the old curvature by no less than this
MOST_STIFFENING = 1e6  # more is the mark of a wall or of noise, and would spoil the model


class Model(NamedTuple):
    """f, its gradient and its positive definite curvature RᵀR at x."""

    x: Vector
    fun: float
    gradient: Vector
    R: Matrix
    noise: float = 0.0  # the error in f at x
    hessian: Matrix | None = None  # as measured at x, if all of it was
    escape: Vector | None = None  # a direction of negative curvature in that Hessian


def convexify(slopes: Vector, H: Matrix, delta: Vector) -> tuple[Matrix, Vector | None]:
    """Step 3: R, and z if there is negative curvature. δ, the error in H, goes on its diagonal.

    An indefinite H is factored along its eigenvectors, where the modified Cholesky procedure
    gives L = I and D = |λ|. Along other directions the inverse of L can grow as 2ⁿ.
    """
    R, failed = dpotrf(H + np.diag(delta))
    if not failed:
        return R, None
    values, vectors, _ = dsyevd(H, lower=1)
    z = vectors[:, 0] * (1 if vectors[:, 0] @ slopes <= 0 else -1)
    R = stiffened(np.diag(np.sqrt(delta)), (vectors * np.sqrt(abs(values))).T)
    return R, z if values[0] < 0 else None


def secant_update(model: Model, x: Vector, fun: float, gradient: Vector) -> Model | None:
    """The model moved to x by a BFGS update, worked where the old curvature is I."""
    s, y = model.R.dot(x - model.x), dtrtrs(model.R, gradient - model.gradient, trans=1)[0]
    ss, sy = ddot(s, s), ddot(s, y)
    if not (0 < ss < math.inf and 0 < sy < math.inf):
        return Model(x, fun, gradient, model.R)
    if ddot(y, y) > MOST_STIFFENING * sy:
        return None
    softening = self_scaling(sy / ss)
    H = dsyr(-softening / ss, s, a=softening * identity(len(s)))
    R, failed = dpotrf(dsyr(1 / sy, y, a=H))
    return Model(x, fun, gradient, model.R if failed else dtrmm(1.0, R, model.R))


@lru_cache(maxsize=1)
def identity(n: int) -> Matrix:
    """Making it anew would cost as much as the update."""
    return np.eye(n, order="F")


def self_scaling(ratio: float) -> float:
    """Curvature that fell along the move has usually fallen in the other directions too."""
    return min(max(ratio, MOST_SOFTENING), 1.0)


def stiffened(R: Matrix, rows: Matrix) -> Matrix:
    """The triangular root of RᵀR + rowsᵀrows."""
    root: Matrix = dtpqrt(0, min(len(R), 8), R, rows)[0]
    return root


def axis_stiffness(R: Matrix) -> Vector:
    """The square root of the curvature along each axis."""
    lengths: Vector = np.hypot.reduce(R, initial=0)
    return lengths


def decoupled(R: Matrix, variables: Vector) -> Matrix:
    """The root of the curvature without the terms that tie the masked variables to any other."""
    return stiffened(R * ~variables, np.diag(axis_stiffness(R))[variables])
