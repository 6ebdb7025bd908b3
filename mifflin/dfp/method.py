"""DFP as Chapter III states it."""

import itertools
from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from mifflin.algorithm.arithmetic import Matrix, Number, Vector, dot
from mifflin.algorithm.overflow import require_finite
from mifflin.dfp.line_search import minimize_along
from mifflin.dfp.samples import Sample, Sampler


class Stop(StrEnum):
    """Why a run of DFP ended."""

    STATIONARY = "the gradient is negligible"
    CONVERGED = "the direction and the move are both negligible"
    NO_PROGRESS = "the search found no lower point"
    UNBOUNDED = "f seems to fall for ever along the direction"
    ITERATIONS = "the limit on iterations was reached"


class Iteration(NamedTuple):
    """One search and one update."""

    number: int  #: Counted from 1.
    x: Vector  #: The new point.
    fun: Number  #: Its value.
    gradient: Vector  #: Its gradient.
    nfev: int  #: Evaluations since the start; value and gradient at one point count as one.
    direction: Vector  #: The direction that was searched.
    H: Matrix  #: The matrix after the update.
    stop: Stop | None  #: Set on the last iteration of a run.


def search_direction(H: Matrix, gradient: Vector) -> Vector:
    """DFP's first step: the direction of the search.

    It is Newton's direction, with H in the place of the inverse of the second derivatives::

        s = −H ∇f(x).

    If H is positive definite and ∇f(x) is not zero, s points downhill.

    Parameters
    ----------
    H : ndarray
        The symmetric matrix Hᵢ, from `dfp_update`. At the start it is any positive definite H₀.
    gradient : ndarray
        ∇f(xᵢ), the gradient at the current point.

    Returns
    -------
    ndarray
        The direction sᵢ. Go to `minimize_along`.

    References
    ----------
    Robison (1977), Chapter III, the iteration of DFP.

    Examples
    --------
    >>> import numpy as np
    >>> search_direction(np.diag([1.0, 0.5]), np.array([2.0, -4.0]))
    array([-2.,  2.])
    """
    s: Vector = -dot(H, gradient)
    require_finite("DFP's direction s", s)
    return s


def rank_two_update(H: Matrix, sigma: Vector, y: Vector, divisor: Number) -> Matrix:
    """H + A + B, where A = σσᵀ/divisor. The text divides by σᵀy, but Appendix B does not always."""
    Hy = dot(H, y)
    A = np.outer(sigma, sigma) / divisor
    B = -np.outer(Hy, Hy) / dot(y, Hy)
    updated: Matrix = H + A + B
    require_finite("DFP's matrix H", updated)
    return updated


def dfp_update(H: Matrix, sigma: Vector, y: Vector) -> Matrix:
    """DFP's third step: update H with what the move has shown of the curvature.

    The next matrix is H + A + B, where::

        A = σσᵀ / σᵀy,    B = −H y yᵀH / yᵀH y.

    It maps y to σ, as the inverse of the second derivatives does on a quadratic. If H is positive
    definite and σᵀy > 0, which an exact search ensures, the next matrix is positive definite too.

    Parameters
    ----------
    H : ndarray
        The symmetric matrix Hᵢ.
    sigma : ndarray
        σᵢ = xᵢ₊₁ − xᵢ, the move that `minimize_along` made.
    y : ndarray
        yᵢ = ∇f(xᵢ₊₁) − ∇f(xᵢ), the change in the gradient.

    Returns
    -------
    ndarray
        Hᵢ₊₁. Go to `search_direction`, at the new point.

    References
    ----------
    Robison (1977), Chapter III, the iteration of DFP.

    Examples
    --------
    A move of 1 along the first axis changed the gradient by 4. So the curvature there is 4, and H
    gets its inverse.

    >>> import numpy as np
    >>> dfp_update(np.eye(2), sigma=np.array([1.0, 0.0]), y=np.array([4.0, 0.0]))
    array([[0.25, 0.  ],
           [0.  , 1.  ]])
    """
    return rank_two_update(H, sigma, y, dot(sigma, y))


def run(evaluate: Sampler, x0: Vector, H0: Matrix) -> Iterator[Iteration]:
    """Iterate until there is a reason to stop."""
    here, H = evaluate(x0), H0
    for number in itertools.count(1):
        iteration = iterate_once(evaluate, number, here, H, H0)
        yield iteration
        if iteration.stop is not None:
            return
        here = Sample(iteration.x, iteration.fun, iteration.gradient)
        H = iteration.H


def iterate_once(evaluate: Sampler, number: int, here: Sample, H: Matrix, H0: Matrix) -> Iteration:
    """Search along −H∇f, and update H."""
    s = search_direction(H, here.gradient)
    if dot(here.gradient, s) > 0:  # uphill: through rounding, H is no longer positive definite
        H = H0
        s = search_direction(H, here.gradient)

    found = minimize_along(evaluate, here, s) if dot(here.gradient, s) < 0 else here
    there = here if found is None else found

    sigma = there.x - here.x
    y = there.gradient - here.gradient
    # After a move, an exact search makes both divisors positive. Only rounding can spoil that.
    if dot(sigma, y) > 0 and dot(y, dot(H, y)) > 0:
        H = dfp_update(H, sigma, y)

    return Iteration(
        number=number,
        x=there.x,
        fun=there.fun,
        gradient=there.gradient,
        nfev=evaluate.nfev,
        direction=s,
        H=H,
        stop=reason_to_stop(here, found),
    )


def reason_to_stop(here: Sample, there: Sample | None) -> Stop | None:
    """Chapter III has no termination criterion, so we stop only when no progress is possible."""
    if there is None:
        return Stop.UNBOUNDED
    if np.all(there.gradient == 0):
        return Stop.STATIONARY
    return None if there.fun < here.fun else Stop.NO_PROGRESS
