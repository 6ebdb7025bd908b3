"""Seeded matrices and quadratics in exact arithmetic, on which a test needs no tolerance."""

import random
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple, cast

import numpy as np
import sympy

from mifflin.algorithm.arithmetic import Matrix, Vector
from mifflin.algorithm.cholesky import modified_cholesky
from mifflin.algorithm.directions import Model

DELTA = Fraction(1, 1000)  # the δ with which the samples are factored
LARGEST_N = 6
MAX_DENOMINATOR_BITS = 5000


def exact(values: Any) -> Vector:
    """An array of fractions, from an array or a nested list of numbers."""
    return cast(Vector, np.frompyfunc(Fraction, 1, 1)(np.array(values, dtype=object)))


def integers(rng: random.Random, *shape: int, limit: int = 5) -> Vector:
    """An array of that shape, of random integers from −limit to limit, stored as fractions.

    They are small, so zeros and ties are common.
    """
    entries = [rng.randint(-limit, limit) for _ in range(int(np.prod(shape)))]
    return exact(entries).reshape(shape)


def seeds_and_sizes(count: int, largest: int = LARGEST_N) -> Iterator[tuple[random.Random, int]]:
    """For each sample, its own seeded generator and its size: n = 1, 2, …, largest, 1, 2, …"""
    return ((random.Random(index), index % largest + 1) for index in range(count))


def symmetric_matrix(rng: random.Random, n: int) -> Matrix:
    """A random symmetric matrix. Most are indefinite, and some are singular."""
    entries = integers(rng, n, n, limit=rng.choice([1, 2, 9]))
    return np.where(np.tri(n, dtype=bool), entries, entries.T)


def definite_matrix(rng: random.Random, n: int) -> Matrix:
    """A positive definite matrix: MMᵀ + I, for a random M."""
    M = integers(rng, n, n, limit=3)
    A: Matrix = M @ M.T + np.eye(n, dtype=object)
    return A


def leading_minors(A: Matrix) -> list[Any]:
    """The determinants of the upper left blocks of order 1 to n, exactly."""
    M = sympy.Matrix(A)
    return [M[:k, :k].det() for k in range(1, len(A) + 1)]


def is_positive_definite(A: Matrix) -> bool:
    """Sylvester's criterion, which is independent of the Cholesky procedure under audit."""
    return all(minor > 0 for minor in leading_minors(A))


def model_of(gradient: Any, hessian: Any) -> Model:
    """The quadratic model that step 3 would pass to step 4, in exact arithmetic."""
    return Model(exact(gradient), exact(hessian), modified_cholesky(exact(hessian), DELTA))


class Quadratic(NamedTuple):
    """The function bᵀx + ½ xᵀAx, and a starting point."""

    A: Matrix
    b: Vector
    x0: Vector

    def fun(self, x: Vector) -> Any:
        # If a faulty method misses the minimum, its fractions grow without end, and the run would
        # seem to hang.
        if max(entry.denominator.bit_length() for entry in x) > MAX_DENOMINATOR_BITS:
            raise RuntimeError("the fractions of an exact run keep growing")
        return self.b @ x + x @ self.A @ x / 2

    def jac(self, x: Vector) -> Any:
        return self.b + self.A @ x


def convex_quadratics(count: int) -> Iterator[Quadratic]:
    """That many strictly convex quadratics, with small integer coefficients and n = 1 to 6."""
    for rng, n in seeds_and_sizes(count):
        yield Quadratic(A=definite_matrix(rng, n), b=integers(rng, n), x0=integers(rng, n))
