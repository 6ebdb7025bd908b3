"""The quadratic model of f, and the operations on its Hessian.

The model's Hessian is positive definite, and is kept as its upper triangular Cholesky factor R.
The product RᵀR is never formed, so its condition number may be as large as 1/ε², not only 1/ε.
All factorisations call SciPy's LAPACK: NumPy's has its own threads, and alternating is slow.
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
# Safeguards on one BFGS update, both chosen by experiment.
LEAST_SELF_SCALING = 0.1
MOST_CURVATURE_GROWTH = 1e6  # more comes from noise or the boundary of the domain


class Model(NamedTuple):
    """The quadratic m(x + d) = fun + gradientᵀd + ½‖Rd‖²."""

    x: Vector
    fun: float
    gradient: Vector
    R: Matrix
    noise: float = 0.0  # the expected error in a value of f near x
    hessian: Matrix | None = None  # before it was made positive definite, if all was measured at x
    negative_curvature: Vector | None = None  # a direction in which that Hessian has it


def modified_factor(H: Matrix, errors: Vector) -> tuple[Matrix, Vector | None]:
    """The Cholesky factor of a positive definite version of H, and any negative curvature.

    The errors in H are added to its diagonal. If that is not enough, each eigenvalue is replaced
    by its magnitude (an eigenvalue modification). The second result is the eigenvector of the
    lowest eigenvalue if that is negative, and otherwise None.
    """
    R, failed = dpotrf(H + np.diag(errors))
    if not failed:
        return R, None
    values, vectors, _ = dsyevd(H, lower=1)
    R = with_rows_added(np.diag(np.sqrt(errors)), (vectors * np.sqrt(abs(values))).T)
    return R, vectors[:, 0] if values[0] < 0 else None


def bfgs_update(R: Matrix, move: Vector, gradient_change: Vector) -> Matrix | None:
    """The factor after a self-scaling BFGS update.

    It is R itself if the curvature along the move is not positive, and None if that curvature is
    too large to believe. The update is made in the coordinates in which the old Hessian is I.
    """
    s = R.dot(move)
    y, _ = dtrtrs(R, gradient_change, trans=1)
    ss, sy = ddot(s, s), ddot(s, y)
    if not (0 < ss < math.inf and 0 < sy < math.inf):
        return R
    if ddot(y, y) > MOST_CURVATURE_GROWTH * sy:
        return None
    scaling = self_scaling(sy / ss)
    H = dsyr(-scaling / ss, s, a=scaling * identity(len(s)), overwrite_a=True)
    H = dsyr(1 / sy, y, a=H, overwrite_a=True)
    factor, failed = dpotrf(H, overwrite_a=True)
    return R if failed else dtrmm(1.0, factor, R)


def self_scaling(curvature_ratio: float) -> float:
    """The factor for the old Hessian, given the new curvature along the move over the old.

    Curvature that fell along the move has usually fallen in the other directions too. BFGS
    corrects too little curvature quickly by itself, so the factor is never above 1.
    """
    return min(max(curvature_ratio, LEAST_SELF_SCALING), 1.0)


@lru_cache(maxsize=1)
def identity(n: int) -> Matrix:
    """The identity matrix. It is cached, since making it would cost as much as the update."""
    return np.eye(n, order="F")


def with_rows_added(R: Matrix, rows: Matrix) -> Matrix:
    """The Cholesky factor of RᵀR + rowsᵀrows, by a QR factorisation."""
    block_size = min(len(R), 8)
    factor: Matrix = dtpqrt(0, block_size, R, rows)[0]
    return factor


def column_norms(R: Matrix) -> Vector:
    """The square roots of the diagonal of RᵀR, without overflow."""
    norms: Vector = np.hypot.reduce(R, initial=0)
    return norms


def decoupled(R: Matrix, variables: Vector) -> Matrix:
    """The factor of RᵀR with zeros off the diagonal, in the masked rows and columns."""
    return with_rows_added(R * ~variables, np.diag(column_norms(R))[variables])
