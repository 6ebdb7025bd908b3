"""From a stencil to a model: by values of f, or by the caller's derivatives where there are any."""

import math

import numpy as np
from scipy.linalg.blas import dasum

from mifflin.algorithm.arithmetic import Matrix, Vector
from mifflin.solver.layout import Layout
from mifflin.solver.model import Model, convexify, secant_update
from mifflin.solver.oracle import Oracle
from mifflin.solver.status import Finished, Status
from mifflin.solver.stencil import Extent, Stencil

MOST_RETREATS = 10


def values_on(oracle: Oracle, stencil: Stencil) -> Vector:
    """f at the stencil's points."""
    if stencil.values is not None:
        return stencil.values
    return oracle.values(stencil.points(), stencil.extent.count(len(stencil.x)))


def updated_model(oracle: Oracle, model: Model, stencil: Stencil, fun: float) -> Model | None:
    """A cheap iteration's model: a new gradient, and the old curvature updated. None at a wall."""
    if oracle.has_gradient:
        gradient = oracle.gradient(stencil.x)
    else:
        gradient = stencil.forward_slopes(fun, values_on(oracle, stencil)).dot(stencil.inverse)
    if not math.isfinite(dasum(gradient)):
        return None
    return secant_update(model, stencil.x, fun, gradient)


def measured_model(layout: Layout, stencil: Stencil, fun: float) -> Model:
    """Steps 1 to 3: a model that owes nothing to the last one but the places where it looked."""
    oracle = layout.oracle
    gradient, hessian = given_derivatives(oracle, stencil)
    if gradient is not None and hessian is not None:
        slopes, H = stencil.moves @ gradient, stencil.moves @ hessian @ stencil.moves.T
    else:
        stencil, slopes, H = differenced(oracle, stencil, fun, hessian)
        gradient = slopes @ stencil.inverse
        if hessian is None and stencil.extent is Extent.FULL:
            hessian = stencil.inverse.T @ H @ stencil.inverse
    noise = layout.noise.in_stencil(stencil, fun, gradient, H)
    R, z = convexify(slopes, without_held(H, oracle.held(stencil.x, gradient)), noise)
    escape = None if z is None or hessian is None else z @ stencil.moves
    surprise = stencil.surprise(R.diagonal() ** 2, noise)
    return Model(stencil.x, fun, gradient, R @ stencil.inverse, hessian, escape, surprise)


def differenced(
    oracle: Oracle, stencil: Stencil, fun: float, hessian: Matrix | None
) -> tuple[Stencil, Vector, Matrix]:
    """The stencil that could be evaluated, and its differences. A Hessian replaces the corners."""
    if hessian is not None and stencil.values is None:
        stencil = stencil._replace(extent=Extent.CENTRAL)
    stencil, values = usable_values(oracle, stencil, fun)
    slopes, H = stencil.differences(fun, values)
    if hessian is not None:
        H = np.where(np.eye(len(H), dtype=bool), H, stencil.moves @ hessian @ stencil.moves.T)
    return stencil, slopes, H


def given_derivatives(oracle: Oracle, stencil: Stencil) -> tuple[Vector | None, Matrix | None]:
    """What `jac` and `hess` can supply. One that is not finite is left to the values of f."""
    gradient = finite(oracle.gradient(stencil.x)) if oracle.has_gradient else None
    hessian = finite(oracle.hessian(stencil.x)) if oracle.has_hessian else None
    if hessian is None and gradient is not None:
        changes = np.array([oracle.gradient(stencil.x + move) for move in stencil.moves]) - gradient
        H = changes @ stencil.moves.T
        hessian = finite(stencil.inverse.T @ (H + H.T) @ stencil.inverse / 2)
    return gradient, hessian


def finite(array: Matrix) -> Matrix | None:
    """The array, if all of it is finite."""
    return array if np.isfinite(array).all() else None


def usable_values(oracle: Oracle, stencil: Stencil, fun: float) -> tuple[Stencil, Vector]:
    """The stencil and its values, once it has drawn back from any place where f is undefined."""
    for _ in range(MOST_RETREATS):
        values = values_on(oracle, stencil)
        if (smaller := stencil.clear_of_walls(fun, values)) is None:
            return stencil, values
        stencil = smaller
        if (stencil.x + stencil.moves == stencil.x).all(axis=1).any():
            break
    raise Finished(Status.NO_FINITE_VALUE)


def without_held(H: Matrix, held: Vector | None) -> Matrix:
    """Curvature in a variable that a bound holds is no reason to modify the others."""
    if held is None:
        return H
    return np.where(held | held[:, None], np.diag(abs(H.diagonal())), H)
