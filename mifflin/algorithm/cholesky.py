"""The modified Cholesky procedure of Chapter II, and the solution of triangular systems."""

from typing import Any, NamedTuple

import numpy as np

from mifflin.algorithm.arithmetic import Matrix, Number, Vector, identity_like, like
from mifflin.algorithm.inputs import positive, symmetric_matrix
from mifflin.algorithm.overflow import require_finite


class Factors(NamedTuple):
    """The modified Cholesky factors of a symmetric matrix H, with LDLᵀ = H + E."""

    L: Matrix  #: Unit lower triangular.
    D: Vector  #: The diagonal of D: the pivots.
    E: Vector  #: The diagonal of E: what the procedure added to H.


def modified_cholesky(H: Any, delta: Number) -> Factors:
    """Factor a symmetric matrix as LDLᵀ, after adding enough to its diagonal to allow that.

    The result is a unit lower triangular L, and diagonal matrices D and E, with::

        L D Lᵀ − E = H,    Dᵢᵢ ≥ δ,    Eᵢᵢ ≥ 0.

    So H + E is positive definite. If H is positive definite already, and δ is small enough, then
    E = 0. Let γ be the larger of δ and the largest magnitude in H. For j = 1, …, n in turn, with a
    working matrix C, the procedure sets::

        Lⱼᵣ = Cⱼᵣ / Dᵣᵣ                        for r < j
        Cᵢⱼ = Hᵢⱼ − Σ Cᵢᵣ Lⱼᵣ, over r < j      for i ≥ j
        Dⱼⱼ = max(δ, |Cⱼⱼ|, θ²/γ)              θ = the largest |Cᵢⱼ| with i > j, or 0
        Eⱼⱼ = Dⱼⱼ − Cⱼⱼ

    It is a factorisation in the manner of Gill and Murray, with no interchange of rows.

    Parameters
    ----------
    H : array_like
        A symmetric n by n matrix H of floats, `Fraction`, sympy or mpmath numbers. If it is
        asymmetric by no more than rounding explains, its symmetric part is used.
    delta : number
        δ > 0, the least entry that D may have.

    Returns
    -------
    Factors
        The triple ``(L, D, E)``, in the arithmetic of H. D and E are given as vectors.

    Raises
    ------
    ValueError
        If H is not a symmetric matrix of finite numbers, if δ is not positive, or if the factors
        overflow.

    References
    ----------
    Robison (1977), Chapter II, "Modified Cholesky Factorization Procedure".

    Examples
    --------
    The first pivot is 4, and L₂₁ = 2/4. That leaves −3 − 1 = −4 for the second pivot, which is
    raised by 8, to its magnitude.

    >>> L, D, E = modified_cholesky([[4, 2], [2, -3]], delta=1e-5)
    >>> print(L)
    [[1.  0. ]
     [0.5 1. ]]
    >>> print(D, E)
    [4. 4.] [0. 8.]
    """
    delta = positive("delta", delta)
    H = symmetric_matrix("H", H, delta)
    delta = like(H[0, 0], delta)
    with np.errstate(all="ignore"):  # `factorize` raises an error on overflow
        return factorize(H, delta, entry_bound(H, delta))


def entry_bound(H: Matrix, delta: Number) -> Number:
    """The procedure's own γ (not that of step 3): the largest magnitude in H, and at least δ."""
    return max(delta, abs(H).max())


def factorize(H: Matrix, delta: Number, gamma: Number) -> Factors:
    """The procedure's loop, one column at a time. It reads only the lower triangle of H."""
    L = identity_like(H[0])  # n by n, in the arithmetic of H
    C, D, E = np.zeros_like(L), np.zeros_like(L[0]), np.zeros_like(L[0])
    for j in range(len(H)):
        L[j, :j] = C[j, :j] / D[:j]
        C[j:, j] = H[j:, j] - C[j:, :j] @ L[j, :j]
        theta = abs(C[j + 1 :, j]).max(initial=0 * delta)  # 0 for the last column
        D[j] = max(delta, abs(C[j, j]), theta * (theta / gamma))  # θ² itself could overflow
        E[j] = D[j] - C[j, j]
    require_finite("the Cholesky factors of H", L, D, E)
    return Factors(L, D, E)


def reconstruct(factors: Factors) -> Matrix:
    """LDLᵀ − E."""
    L, D, E = factors
    H: Matrix = (L * D) @ L.T - np.diag(E)
    return H


def solve_lower(L: Matrix, b: Vector) -> Vector:
    """The y with Ly = b, for a unit lower triangular L, by forward substitution."""
    y: Vector = np.zeros_like(L[0])
    for i in range(len(y)):
        y[i] = b[i] - L[i, :i] @ y[:i]
    return y


def solve_transposed(L: Matrix, b: Vector) -> Vector:
    """The y with Lᵀy = b. Reversing the rows and columns of Lᵀ makes it unit lower triangular."""
    return solve_lower(L.T[::-1, ::-1], b[::-1])[::-1]
