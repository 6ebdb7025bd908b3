"""Bounds on how far rounding errors can violate the five invariants of the method.

The model of rounding is the standard one with gradual underflow. Each of + − × ÷ returns
(exact result)·(1 + ε) + t, where |ε| ≤ u and |t| ≤ τ, and t = 0 for a sum or a difference.
Nothing overflows. spec/floating-point.md states and proves each bound. Two invariants, D ≥ δ and
the monotone sequence, survive rounding unchanged, so they have no function here.

The functions use plain arithmetic and exact constants. Given fractions, they return the exact
value of the bound.
"""

from fractions import Fraction
from typing import NamedTuple

from mifflin.algorithm.arithmetic import Matrix, Number, Vector


class Precision(NamedTuple):
    """The two constants of the model of rounding."""

    u: Number  #: The unit roundoff: the largest relative error of one operation.
    tau: Number  #: The largest error of one underflow: half the smallest subnormal number.


DOUBLE = Precision(u=Fraction(1, 2**53), tau=Fraction(1, 2**1075))


def reconstruction_bound(L: Matrix, D: Vector, precision: Precision = DOUBLE) -> Matrix:
    """Bound each entry of |LDLᵀ − E − H|, for the computed factors of H.

    Parameters
    ----------
    L, D
        The computed L, and the diagonal of the computed D.
    precision
        The arithmetic in which they were computed.

    Returns
    -------
    Matrix
        (n + 3) u |L| D |Lᵀ|, plus a term for underflow.

    Examples
    --------
    >>> import numpy as np
    >>> reconstruction_bound(np.array([[1]]), np.array([10]), Precision(u=0.5, tau=0))
    array([[20.]])
    """
    u, tau = precision
    n = len(D)
    row_sums = abs(L) @ D
    from_rounding = (n + 3) * u * ((abs(L) * D) @ abs(L).T)
    from_underflow = 2 * tau * (n + row_sums[:, None] + row_sums[None, :])
    bound: Matrix = from_rounding + from_underflow
    return bound


def effective_noise(noise: Number, largest: Number, precision: Precision = DOUBLE) -> Number:
    """Add the rounding of the difference formulas to the error in the values of f.

    Parameters
    ----------
    noise
        η: no computed value on the stencil is further than this from the true value.
    largest
        F: no computed value on the stencil is larger than this in magnitude.
    precision
        The arithmetic in which the differences are computed.

    Returns
    -------
    Number
        η + 10uF + τ, which `gradient_bound` and `hessian_bound` take.

    Examples
    --------
    >>> float(effective_noise(0, largest=100))
    1.1102230246251565e-13
    """
    u, tau = precision
    return noise + 10 * u * largest + tau


def gradient_bound(noise: Number, s: Number, precision: Precision = DOUBLE) -> Number:
    """Bound the error in each entry of Δf, on a quadratic.

    Parameters
    ----------
    noise
        The result of `effective_noise`.
    s
        The step. Its square must not underflow.
    precision
        The arithmetic in which the differences are computed.

    Returns
    -------
    Number
        noise/s + τ.

    Examples
    --------
    >>> gradient_bound(1e-12, s=0.5)
    2e-12
    """
    return noise / s + precision.tau


def hessian_bound(noise: Number, s: Number, precision: Precision = DOUBLE) -> Number:
    """Bound the error in each entry of Δ²f, on a quadratic.

    Parameters
    ----------
    noise
        The result of `effective_noise`.
    s
        The step. Its square must not underflow.
    precision
        The arithmetic in which the differences are computed.

    Returns
    -------
    Number
        4·noise/s² + τ.

    Examples
    --------
    >>> hessian_bound(1e-12, s=0.5)
    1.6e-11
    """
    return 4 * noise / (s * s) + precision.tau


def function_1_bound(distance: Number, s: Number, accuracy: Number = 5 * DOUBLE.u) -> Number:
    """Bound the distance from (5, 5) at which the first iteration on Function 1 ends, in doubles.

    The bound holds if it is at most a thousandth of `distance`, and if the parameters meet the
    conditions of the exact invariant with 1% to spare.

    Parameters
    ----------
    distance
        R: the Euclidean distance from the start to (5, 5).
    s
        The step.
    accuracy
        ν: the largest relative error in a value of f. The default covers the formula
        (x − 5)² + (y − 5)² in doubles.

    Returns
    -------
    Number
        1.1 (KR + G), where G and K bound the errors in Δf and Δ²f.

    Examples
    --------
    The thesis's own run starts at (0, 0), with s = 0.1.

    >>> print(f"{function_1_bound(50**0.5, s=0.1):.1e}")
    3.7e-10
    """
    reach = distance + 2 * s  # no point of the stencil is this far from (5, 5)
    largest = reach * reach
    from_rounded_points = 3 * DOUBLE.u * reach * (reach + 5)
    noise = effective_noise(accuracy * largest + from_rounded_points, largest)
    return Fraction(11, 10) * (hessian_bound(noise, s) * distance + gradient_bound(noise, s))
