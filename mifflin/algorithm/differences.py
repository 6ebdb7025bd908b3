"""Steps 1 and 2: derivatives from differences, and the exploratory moves that come with them."""

from typing import NamedTuple

import numpy as np

from mifflin.algorithm.arithmetic import Matrix, Number, Objective, Vector, identity_like
from mifflin.algorithm.overflow import require_finite
from mifflin.algorithm.points import Move, Point, lowest


class FirstDifferences(NamedTuple):
    """What step 1 finds."""

    gradient: Vector  #: Δf.
    sigma: Vector  #: σ, the descent indicators.
    ahead: Vector  #: The values f(x + s eᵢ).
    behind: Vector  #: The values f(x − s eᵢ).
    axis_points: tuple[Point, ...]  #: The n points x + s σᵢ eᵢ.
    best_axis_point: Point  #: xₐ, the lowest of them.


class SecondDifferences(NamedTuple):
    """What step 2 finds."""

    hessian: Matrix  #: Δ²f.
    corner_points: tuple[Point, ...]  #: The points x + s σᵢ eᵢ + s σⱼ eⱼ, for j < i.
    move_point: Point  #: xₘ, the lowest of the axis and corner points.


class Differences(NamedTuple):
    """The results of steps 1 and 2, as they appear in the record of an iteration."""

    gradient: Vector  #: Δf.
    hessian: Matrix  #: Δ²f, before step 3 clips it.
    sigma: Vector  #: σ, the descent indicators.
    axis_points: tuple[Point, ...]  #: The n axis points.
    corner_points: tuple[Point, ...]  #: The n(n − 1)/2 corner points.


def estimate_gradient(f: Objective, base: Point, s: Number) -> FirstDifferences:
    """Step 1: estimate the gradient by central differences, and find the best axis point.

    Let eᵢ be the unit vector along axis i. For each i, evaluate f on both sides of x, and set::

        Δfᵢ = [f(x + s eᵢ) − f(x − s eᵢ)] / (2s),
        σᵢ  = +1 if Δfᵢ ≤ 0, and −1 otherwise.

    So σᵢ points downhill along axis i. The *axis points* are x + s σᵢ eᵢ, and the best axis
    point xₐ is the one at which f is lowest; on a tie, the first. The step takes 2n evaluations.
    The thesis also forms the Euclidean norm ‖Δf‖ here; steps 4 and 6 take it from Δf.

    Parameters
    ----------
    f : callable
        The function f to minimise.
    base : Point
        The base point x with f(x), from step 0 or step 9.
    s : number
        The step s, from step 0 or step 9.

    Returns
    -------
    FirstDifferences
        Δf as `gradient`, σ as `sigma`, the 2n values as `ahead` and `behind`, the `axis_points`,
        and xₐ as `best_axis_point`. Go to step 2, `estimate_hessian`.

    Raises
    ------
    ValueError
        If Δf overflows.

    References
    ----------
    Robison (1977), Chapter II, step 1.

    Examples
    --------
    The gradient of x² + y² at (3, −4) is (6, −8). The lowest axis point is a step up in y.

    >>> from mifflin.algorithm import initialize
    >>> def f(x):
    ...     return x[0] ** 2 + x[1] ** 2
    >>> base, s, _ = initialize(f, [3, -4], 1)
    >>> first = estimate_gradient(f, base, s)
    >>> print(first.gradient, first.sigma)
    [ 6. -8.] [-1.  1.]
    >>> print(first.best_axis_point.x, first.best_axis_point.fun)
    [ 3. -3.] 18.0
    """
    x, n = base.x, len(base.x)
    e = identity_like(x)
    values = [(f(x + s * e[i]), f(x - s * e[i])) for i in range(n)]
    ahead, behind = np.array(values).T
    gradient = (ahead - behind) / (2 * s)
    require_finite("the first differences Δf", gradient)

    sigma = np.where(gradient <= 0, 1, -1).astype(gradient.dtype)
    downhill = np.where(sigma > 0, ahead, behind)
    axis_points = [Point(x + s * sigma[i] * e[i], downhill[i], Move.AXIS) for i in range(n)]
    return FirstDifferences(
        gradient=gradient,
        sigma=sigma,
        ahead=ahead,
        behind=behind,
        axis_points=tuple(axis_points),
        best_axis_point=lowest(axis_points),
    )


def estimate_hessian(
    f: Objective, base: Point, s: Number, first: FirstDifferences
) -> SecondDifferences:
    """Step 2: estimate the second derivatives, and pick the best exploratory move.

    The diagonal of the symmetric matrix Δ²f needs only the values of step 1. Each pair of axes
    j < i needs one more, at the *corner point* x + s σᵢ eᵢ + s σⱼ eⱼ::

        Δ²fᵢᵢ = [f(x + s eᵢ) + f(x − s eᵢ) − 2 f(x)] / s²,
        Δ²fᵢⱼ = σᵢ σⱼ [f(corner) + f(x) − f(x + s σᵢ eᵢ) − f(x + s σⱼ eⱼ)] / s².

    The *move point* xₘ is the lowest of the best axis point and the corner points; on a tie, the
    first. The step takes n(n − 1)/2 evaluations.

    Parameters
    ----------
    f : callable
        The function f to minimise.
    base : Point
        The base point x with f(x), as in step 1.
    s : number
        The step s, as in step 1.
    first : FirstDifferences
        The result of step 1.

    Returns
    -------
    SecondDifferences
        Δ²f as `hessian`, the `corner_points`, and xₘ as `move_point`. Go to step 3, `build_model`.

    Raises
    ------
    ValueError
        If Δ²f overflows.

    References
    ----------
    Robison (1977), Chapter II, step 2.

    Examples
    --------
    The second derivatives of x² + xy are 2, 1 and 0. From (3, 3), downhill is backwards along both
    axes, so the corner is (2, 2).

    >>> from mifflin.algorithm import estimate_gradient, initialize
    >>> def f(x):
    ...     return x[0] ** 2 + x[0] * x[1]
    >>> base, s, _ = initialize(f, [3, 3], 1)
    >>> second = estimate_hessian(f, base, s, estimate_gradient(f, base, s))
    >>> print(second.hessian)
    [[2. 1.]
     [1. 0.]]
    >>> print(second.move_point.x, second.move_point.fun)
    [2. 2.] 8.0
    """
    x, n = base.x, len(base.x)
    e = identity_like(x)
    sigma, axis_points = first.sigma, first.axis_points
    hessian = np.zeros_like(e)
    corner_points = []
    for i in range(n):
        hessian[i, i] = (first.ahead[i] + first.behind[i] - 2 * base.fun) / (s * s)
        for j in range(i):
            corner = axis_points[i].x + s * sigma[j] * e[j]
            value = f(corner)
            mixed = value + base.fun - axis_points[i].fun - axis_points[j].fun
            hessian[i, j] = hessian[j, i] = sigma[i] * sigma[j] * mixed / (s * s)
            corner_points.append(Point(corner, value, Move.CORNER))
    require_finite("the second differences Δ²f", hessian)
    return SecondDifferences(
        hessian=hessian,
        corner_points=tuple(corner_points),
        move_point=lowest([first.best_axis_point, *corner_points]),
    )


def join_differences(first: FirstDifferences, second: SecondDifferences) -> Differences:
    """The results of steps 1 and 2, in the form that the record of an iteration has."""
    return Differences(
        gradient=first.gradient,
        hessian=second.hessian,
        sigma=first.sigma,
        axis_points=first.axis_points,
        corner_points=second.corner_points,
    )
