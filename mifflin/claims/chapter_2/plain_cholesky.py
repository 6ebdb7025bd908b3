"""What the thesis quotes from Acton about the plain Cholesky factorisation and eigenvalues."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

import numpy as np
import sympy

from mifflin import modified_cholesky
from mifflin.algorithm.arithmetic import Matrix
from mifflin.claims.chapter_2.cholesky import ACTON
from mifflin.claims.claim import claim
from mifflin.claims.finding import Finding, property_trial, trial
from mifflin.claims.formatting import show
from mifflin.claims.sampling import samples

UNIT_ROUNDOFF = Fraction(1, 2**53)


def ill_conditioned(count: int) -> Iterator[Matrix]:
    """Positive definite matrices of integers, with a part of rank one that is scaled up to 10¹⁰."""
    for rng, n in samples.sizes(count):
        v = samples.integers(rng, n)
        yield samples.definite_matrix(rng, n) + 10 ** rng.randint(0, 10) * np.outer(v, v)


def backward_error(H: Matrix) -> float:
    """The largest |LDLᵀ − H|ᵢⱼ / √(HᵢᵢHⱼⱼ) for the factors in floats, in units of roundoff."""
    L, D, _ = map(samples.exact, modified_cholesky(H.astype(float), delta=1e-300))
    errors = abs((L * D) @ L.T - H) / UNIT_ROUNDOFF  # exact
    scales = np.sqrt(H.diagonal().astype(float))
    return float((errors.astype(float) / np.outer(scales, scales)).max())


@claim("cholesky.stable", "cholesky", ACTON, "holds")
def stable() -> Finding:
    """On a positive definite matrix, the Cholesky factorisation is very stable."""
    # An entry of LDLᵀ takes at most n + 1 roundings, each relative to that entry of |L|D|Lᵀ|. By
    # Cauchy and Schwarz this is at most √(HᵢᵢHⱼⱼ). One more unit covers the terms of second order.
    errors = [(backward_error(H), len(H)) for H in ill_conditioned(36)]
    return property_trial(
        all(error <= n + 2 for error, n in errors),
        "We take “stable” to mean that the factors in floats are exact for a matrix very near H, "
        "however ill-conditioned H is: each entry of LDLᵀ − H is at most (n + 2)u√(HᵢᵢHⱼⱼ), where "
        "u = 2⁻⁵³ is the unit of roundoff.",
        f"On {len(errors)} matrices with n = 1 to 6, many of them nearly of rank one, the largest "
        f"multiple of u√(HᵢᵢHⱼⱼ) is {max(errors)[0]:.2f}.",
    )


class Counted:
    """A stand-in for a number, which counts the multiplications and divisions done with it."""

    def __init__(self) -> None:
        self.products = 0

    def __mul__(self, _: object) -> "Counted":
        self.products += 1
        return self

    def __add__(self, _: object) -> "Counted":
        return self

    __truediv__ = __mul__
    __sub__ = __add__


def cholesky_in_place(A: Matrix) -> None:
    for j in range(len(A)):
        for i in range(j + 1, len(A)):
            A[i:, i] -= A[i:, j] * (A[i, j] / A[j, j])  # by symmetry, the lower triangle is enough


def lu_in_place(A: Matrix) -> None:
    for j in range(len(A)):
        for i in range(j + 1, len(A)):
            A[i, j + 1 :] -= A[j, j + 1 :] * (A[i, j] / A[j, j])


def qr_in_place(A: Matrix) -> None:
    """Householder's reflections, with no count for forming them. Q is not multiplied out."""
    for j in range(len(A)):
        for k in range(j + 1, len(A)):
            A[j:, k] -= A[j:, j] * (A[j:, j] @ A[j:, k])


def products_in(factorize: Callable[[Matrix], None], n: int) -> int:
    entry = Counted()
    factorize(np.full((n, n), entry))
    return entry.products


@claim("cholesky.least-work", "cholesky", ACTON, "holds", proviso="against LU and QR")
def least_work() -> Finding:
    """Of the decompositions of a matrix, Cholesky's takes the least work, because of symmetry."""
    n = 30
    cholesky, lu, qr = (products_in(f, n) for f in (cholesky_in_place, lu_in_place, qr_in_place))
    return trial(
        cholesky < min(lu, qr),
        f"For n = {n}, the textbook loops make {cholesky} multiplications and divisions for "
        f"Cholesky's factorisation, {lu} for LU and {qr} for Householder's QR.",
        "Acton says so of all decompositions, and we have counted only these.",
    )


def symmetric_samples() -> list[Matrix]:
    """Indefinite, singular and positive definite ones, with n = 1 to 4."""
    makers = (samples.symmetric_matrix, samples.definite_matrix)
    return [make(rng, n) for rng, n in samples.sizes(16, largest=4) for make in makers]


def count_eigenvalues(A: Any, below: Any = sympy.oo) -> int:
    """How many eigenvalues are real and at most that value, with multiplicity. It is exact."""
    _, factors = sympy.Matrix(A).charpoly().sqf_list()
    return sum(times * factor.count_roots(sup=below) for factor, times in factors)


@claim("cholesky.real-eigenvalues", "cholesky", ACTON, "holds")
def real_eigenvalues() -> Finding:
    """Every eigenvalue of a real symmetric matrix is real."""
    checks = [count_eigenvalues(A) == len(A) for A in symmetric_samples()]
    of_a_rotation = count_eigenvalues([[0, -1], [1, 0]])
    return property_trial(
        all(checks) and of_a_rotation == 0,
        f"Counted exactly, {sum(checks)} of {len(checks)} symmetric matrices with n = 1 to 4 have "
        f"n real eigenvalues. A rotation, which is not symmetric, has {of_a_rotation}.",
    )


@claim("cholesky.positive-eigenvalues", "cholesky", ACTON, "holds")
def positive_eigenvalues() -> Finding:
    """A symmetric matrix is positive definite if all its eigenvalues are positive."""
    matrices = symmetric_samples()
    positive = [count_eigenvalues(A, below=0) == 0 for A in matrices]
    definite = [samples.is_positive_definite(A) for A in matrices]
    return property_trial(
        positive == definite and any(positive),
        f"Of {len(matrices)} symmetric matrices, {sum(positive)} have only positive eigenvalues. "
        "Just those are positive definite by the test of their leading minors.",
    )


def has_real_factor(A: Any) -> bool:
    return all(entry.is_real for entry in sympy.Matrix(A).cholesky(hermitian=False))


@claim(
    "cholesky.needs-definiteness",
    "cholesky",
    ACTON,
    "holds",
    proviso="for a matrix that is not singular",
)
def needs_definiteness() -> Finding:
    """Unless a symmetric matrix is positive definite, its Cholesky factor has complex entries."""
    # Where a leading minor is zero, the factorisation would divide by zero.
    matrices = [
        A
        for A in symmetric_samples()
        if len(A) <= 3 and all(sympy.Matrix(A[:k, :k]).det() for k in range(1, len(A) + 1))
    ]
    real = [has_real_factor(A) for A in matrices]
    singular = [[1, 1], [1, 1]]
    return property_trial(
        real == [samples.is_positive_definite(A) for A in matrices]
        and not all(real)
        and has_real_factor(singular),
        f"Of {len(matrices)} symmetric matrices, {sum(real)} have a real factor, and those are "
        "just the positive definite ones.",
        f"The proviso is needed: {show(singular)} is only semidefinite, but has a real factor.",
    )
