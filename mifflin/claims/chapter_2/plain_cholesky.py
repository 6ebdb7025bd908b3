"""The claims about eigenvalues and the plain, unmodified Cholesky factorisation.

The thesis quotes them from Acton's textbook, Numerical Methods that Work.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

import numpy as np
import sympy

from mifflin import modified_cholesky
from mifflin.algorithm.arithmetic import Matrix
from mifflin.claims.chapter_2.cholesky import QUOTING_ACTON
from mifflin.claims.claim import claim
from mifflin.claims.finding import Finding, experiment, property_test
from mifflin.claims.formatting import show
from mifflin.claims.sampling import samples

UNIT_ROUNDOFF = Fraction(1, 2**53)


def ill_conditioned(count: int) -> Iterator[Matrix]:
    """Positive definite matrices of integers, with a term of rank one that is scaled up to 10¹⁰."""
    for rng, n in samples.seeds_and_sizes(count):
        v = samples.integers(rng, n)
        yield samples.definite_matrix(rng, n) + 10 ** rng.randint(0, 10) * np.outer(v, v)


def backward_error(H: Matrix) -> float:
    """The largest |LDLᵀ − H|ᵢⱼ / √(HᵢᵢHⱼⱼ) for the factors in floats, in units of roundoff."""
    factors = modified_cholesky(H.astype(float), delta=1e-300)  # so small that it raises no pivot
    L, D, _ = map(samples.exact, factors)
    errors = abs((L * D) @ L.T - H) / UNIT_ROUNDOFF  # computed without rounding
    scales = np.sqrt(H.diagonal().astype(float))
    return float((errors.astype(float) / np.outer(scales, scales)).max())


@claim("cholesky.stable", section="cholesky", source=QUOTING_ACTON, recorded="holds")
def stable() -> Finding:
    """On a positive definite matrix, the Cholesky factorisation is very stable."""
    # An entry of LDLᵀ takes at most n + 1 roundings, each relative to that entry of |L|D|Lᵀ|. By
    # the Cauchy-Schwarz inequality, that entry is at most √(HᵢᵢHⱼⱼ). One more unit of roundoff
    # covers the terms of second order.
    matrices = list(ill_conditioned(36))
    errors = [backward_error(H) for H in matrices]
    return property_test(
        all(error <= len(H) + 2 for error, H in zip(errors, matrices, strict=True)),
        "We take “stable” to mean backward stable: the factors in floats are exact for a matrix "
        "very near H, however ill-conditioned H is. Each entry of LDLᵀ − H must be at most (n + "
        "2)u√(HᵢᵢHⱼⱼ) in magnitude, where u = 2⁻⁵³ is the unit roundoff.",
        f"On {len(matrices)} matrices with n = 1 to 6, many of them nearly of rank one, the "
        f"largest multiple of u√(HᵢᵢHⱼⱼ) is {max(errors):.2f}.",
    )


class OperationCounter:
    """A stand-in for a number, which counts the multiplications and divisions done with it."""

    def __init__(self) -> None:
        self.count = 0

    def __mul__(self, _: object) -> "OperationCounter":
        self.count += 1
        return self

    def __add__(self, _: object) -> "OperationCounter":
        return self

    __truediv__ = __mul__
    __sub__ = __add__


def cholesky_in_place(A: Matrix) -> None:
    """Symmetric elimination, which needs to update only the lower triangle."""
    for j in range(len(A)):
        for i in range(j + 1, len(A)):
            A[i:, i] -= A[i:, j] * (A[i, j] / A[j, j])


def lu_in_place(A: Matrix) -> None:
    """Gaussian elimination."""
    for j in range(len(A)):
        for i in range(j + 1, len(A)):
            A[i, j + 1 :] -= A[j, j + 1 :] * (A[i, j] / A[j, j])


def qr_in_place(A: Matrix) -> None:
    """The operations that apply Householder's reflections. Forming them, or Q, is left out."""
    for j in range(len(A)):
        for k in range(j + 1, len(A)):
            A[j:, k] -= A[j:, j] * (A[j:, j] @ A[j:, k])


def count_operations(factorize: Callable[[Matrix], None], n: int) -> int:
    """The multiplications and divisions that the function makes on an n by n matrix."""
    counter = OperationCounter()
    factorize(np.full((n, n), counter))
    return counter.count


@claim(
    "cholesky.least-work",
    section="cholesky",
    source=QUOTING_ACTON,
    recorded="holds",
    proviso="against LU and QR",
)
def least_work() -> Finding:
    """Of the decompositions of a matrix, Cholesky's takes the least work, because of symmetry."""
    n = 30
    cholesky = count_operations(cholesky_in_place, n)
    lu = count_operations(lu_in_place, n)
    qr = count_operations(qr_in_place, n)
    return experiment(
        cholesky < min(lu, qr),
        f"For n = {n}, the textbook loops make {cholesky} multiplications and divisions for "
        f"Cholesky's factorisation, {lu} for LU and {qr} for Householder's QR.",
        "Acton's statement is about all decompositions, but we have counted only these.",
    )


def symmetric_samples() -> list[Matrix]:
    """Indefinite, singular and positive definite matrices, with n = 1 to 4."""
    makers = (samples.symmetric_matrix, samples.definite_matrix)
    return [make(rng, n) for rng, n in samples.seeds_and_sizes(16, largest=4) for make in makers]


def count_real_eigenvalues(A: Any, at_most: Any = sympy.oo) -> int:
    """How many eigenvalues are real and at most that value, with multiplicity. It is exact."""
    # `count_roots` counts a repeated root once, so take the square-free factors one at a time.
    _, factors = sympy.Matrix(A).charpoly().sqf_list()
    return sum(multiplicity * factor.count_roots(sup=at_most) for factor, multiplicity in factors)


@claim("cholesky.real-eigenvalues", section="cholesky", source=QUOTING_ACTON, recorded="holds")
def real_eigenvalues() -> Finding:
    """Every eigenvalue of a real symmetric matrix is real."""
    all_real = [count_real_eigenvalues(A) == len(A) for A in symmetric_samples()]
    of_a_rotation = count_real_eigenvalues([[0, -1], [1, 0]])
    return property_test(
        all(all_real) and of_a_rotation == 0,
        f"By an exact count, {sum(all_real)} of {len(all_real)} symmetric matrices with n = 1 to "
        f"4 have n real eigenvalues. A rotation, which is not symmetric, has {of_a_rotation}.",
    )


@claim("cholesky.positive-eigenvalues", section="cholesky", source=QUOTING_ACTON, recorded="holds")
def positive_eigenvalues() -> Finding:
    """A symmetric matrix is positive definite if all its eigenvalues are positive."""
    matrices = symmetric_samples()
    all_positive = [count_real_eigenvalues(A, at_most=0) == 0 for A in matrices]
    definite = [samples.is_positive_definite(A) for A in matrices]
    return property_test(
        all_positive == definite and any(all_positive),
        f"Of {len(matrices)} symmetric matrices, {sum(all_positive)} have only positive "
        "eigenvalues. Those are exactly the ones that are positive definite by the test of their "
        "leading minors.",
    )


def has_real_factor(A: Any) -> bool:
    """Whether the triangular L with LLᵀ = A has only real entries."""
    return all(entry.is_real for entry in sympy.Matrix(A).cholesky(hermitian=False))


@claim(
    "cholesky.needs-definiteness",
    section="cholesky",
    source=QUOTING_ACTON,
    recorded="holds",
    proviso="for a matrix that is not singular",
)
def needs_definiteness() -> Finding:
    """Unless a symmetric matrix is positive definite, its Cholesky factor has complex entries."""
    # Where a leading minor is zero, the factorisation would divide by zero.
    matrices = [A for A in symmetric_samples() if len(A) <= 3 and all(samples.leading_minors(A))]
    factor_is_real = [has_real_factor(A) for A in matrices]
    definite = [samples.is_positive_definite(A) for A in matrices]
    singular = [[1, 1], [1, 1]]
    return property_test(
        factor_is_real == definite and not all(factor_is_real) and has_real_factor(singular),
        f"Of {len(matrices)} symmetric matrices, {sum(factor_is_real)} have a real factor, and "
        "those are exactly the positive definite ones.",
        f"The proviso is needed: the singular matrix {show(singular)} is only semidefinite, but "
        "has a real factor.",
    )
