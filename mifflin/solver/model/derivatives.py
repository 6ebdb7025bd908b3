"""A model from a stencil: by differences of f, or by the caller's `jac` and `hess` if given."""

import math

import numpy as np
from scipy.linalg.blas import dasum

from mifflin.algorithm.arithmetic import Matrix, Vector
from mifflin.solver.evaluation.problem import Problem
from mifflin.solver.model.quadratic import EPSILON, Model, bfgs_update, modified_factor
from mifflin.solver.model.scales import RESOLUTION, Scales
from mifflin.solver.model.stencil import Extent, Stencil
from mifflin.solver.status import OVERFLOW, Finished, Status

VALUES_IN_A_DIFFERENCE = 4.0  # a second difference sums the errors of four values of f
MOST_CONTRACTIONS = 10  # each may be a hundredfold, so this goes beyond the last digit of x


def values_on(problem: Problem, stencil: Stencil) -> Vector:
    """f at the stencil's points, which are evaluated unless that has been done."""
    if stencil.values is not None:
        return stencil.values
    return problem.values(stencil.points(), stencil.extent.count(len(stencil.x)))


def quasi_newton_model(
    problem: Problem, scales: Scales, model: Model, stencil: Stencil, fun: float
) -> Model | None:
    """The model at the stencil's centre, from a new gradient and a BFGS update of `model`.

    None if the gradient is not finite, or too large to believe.
    """
    x = stencil.x
    if problem.has_gradient:
        gradient = problem.gradient(x)
    else:
        differences = stencil.forward_differences(fun, values_on(problem, stencil))
        gradient = differences.dot(stencil.inverse)
    if not math.isfinite(dasum(gradient)):
        return None
    R = bfgs_update(model.R, x - model.x, gradient - model.gradient)
    if R is None:
        return None
    return Model(x, fun, gradient, R, scales.expected_noise(x, fun, gradient, R))


def newton_model(problem: Problem, scales: Scales, stencil: Stencil, fun: float) -> Model:
    """The model at the stencil's centre, with its Hessian measured there."""
    gradient = if_finite(problem.gradient(stencil.x)) if problem.has_gradient else None
    H = supplied_hessian(problem, stencil, gradient)
    has_whole_hessian = H is not None or stencil.extent is Extent.FULL
    if gradient is not None and H is not None:
        slopes = stencil.moves @ gradient
    else:
        stencil, slopes, H = finite_differences(problem, stencil, fun, supplied=H)
    magnitude = abs(stencil.inverse) @ scales.magnitude(stencil.x)  # in the stencil's coordinates
    rounding = EPSILON * abs(slopes) @ magnitude + RESOLUTION**2 * magnitude @ abs(H) @ magnitude
    noise = scales.error_in_value(fun) + rounding
    model = model_from_differences(problem, stencil, fun, slopes, H, noise)
    if not has_whole_hessian:
        model = model._replace(hessian=None, negative_curvature=None)
    return scales.with_noise(model)


def model_from_differences(
    problem: Problem, stencil: Stencil, fun: float, slopes: Vector, H: Matrix, noise: float
) -> Model:
    """The model, from a gradient and a Hessian in the stencil's coordinates.

    The error in H is added to its diagonal, so no direction is taken to be flatter than the
    values of f could show.
    """
    gradient = slopes @ stencil.inverse
    hessian = stencil.inverse.T @ H @ stencil.inverse
    if (active := problem.active_set(stencil.x, gradient)) is not None:
        # Curvature in a variable that stays on its bound is no reason to modify the others.
        H = np.where(active | active[:, None], np.diag(abs(H.diagonal())), H)
    if not np.isfinite(H).all():
        raise Finished(Status.STALLED, OVERFLOW)
    R, z = modified_factor(H, errors=VALUES_IN_A_DIFFERENCE * (noise + EPSILON * abs(slopes)))
    return Model(
        x=stencil.x,
        fun=fun,
        gradient=gradient,
        R=R @ stencil.inverse,
        noise=noise,
        hessian=hessian,
        negative_curvature=None if z is None else z @ stencil.moves,
    )


def finite_differences(
    problem: Problem, stencil: Stencil, fun: float, supplied: Matrix | None
) -> tuple[Stencil, Vector, Matrix]:
    """The stencil that could be evaluated, and the gradient and Hessian in its coordinates.

    A supplied Hessian takes the place of the corners.
    """
    if supplied is not None and stencil.values is None:
        stencil = stencil._replace(extent=Extent.CENTRAL)
    contracted, values = values_inside_domain(problem, stencil, fun)
    slopes, H = contracted.differences(fun, values)
    if supplied is not None:
        factors = (contracted.moves * stencil.inverse).sum(axis=1)
        H = np.where(np.eye(len(H), dtype=bool), H, supplied * factors * factors[:, None])
    return contracted, slopes, H


def values_inside_domain(problem: Problem, stencil: Stencil, fun: float) -> tuple[Stencil, Vector]:
    """The stencil and its values, once it has been contracted to where f is defined."""
    for _ in range(MOST_CONTRACTIONS):
        values = values_on(problem, stencil)
        smaller = stencil.inside_domain(fun, values)
        if smaller is None:
            return stencil, values
        stencil = smaller
        is_lost_in_rounding = (stencil.x + stencil.moves == stencil.x).all(axis=1)
        if is_lost_in_rounding.any():
            break
    raise Finished(Status.NO_FINITE_VALUE)


def supplied_hessian(problem: Problem, stencil: Stencil, gradient: Vector | None) -> Matrix | None:
    """The Hessian in the stencil's coordinates, from `hess` or else from differences of `jac`.

    None if neither is given, or the result is not finite.
    """
    x, moves = stencil.x, stencil.moves
    H = if_finite(moves @ problem.hessian(x) @ moves.T) if problem.has_hessian else None
    if H is not None or gradient is None:
        return H
    H = (np.array([problem.gradient(x + move) for move in moves]) - gradient) @ moves.T
    return if_finite(H / 2 + H.T / 2)


def if_finite(array: Matrix) -> Matrix | None:
    """The array if all its entries are finite, and otherwise None."""
    return array if np.isfinite(array).all() else None
