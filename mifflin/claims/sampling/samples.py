"""Seeded samples in exact arithmetic, on which a test needs no tolerance."""

import random
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple, cast

import numpy as np
import sympy

from mifflin.algorithm.arithmetic import Matrix, Vector
from mifflin.algorithm.cholesky import modified_cholesky
from mifflin.algorithm.directions import Model

DELTA = Fraction(1, 1000)
LARGEST = 6
LONGEST_BITS = 5000


def exact(values: Any) -> Vector:
    """An array of fractions, from integers, fractions or their texts."""
    return cast(Vector, np.frompyfunc(Fraction, 1, 1)(np.array(values, dtype=object)))


def integers(rng: random.Random, *shape: int, limit: int = 5) -> Vector:
    """Small entries, so that zeros and ties are common."""
    entries = [rng.randint(-limit, limit) for _ in range(int(np.prod(shape)))]
    return exact(entries).reshape(shape)


def sizes(count: int, largest: int = LARGEST) -> Iterator[tuple[random.Random, int]]:
    """A generator of its own and a size for each sample; the sizes go round from 1."""
    return ((random.Random(index), index % largest + 1) for index in range(count))


def symmetric_matrix(rng: random.Random, n: int) -> Matrix:
    """Mostly indefinite, and now and then singular."""
    entries = integers(rng, n, n, limit=rng.choice([1, 2, 9]))
    return np.where(np.tri(n, dtype=bool), entries, entries.T)


def definite_matrix(rng: random.Random, n: int) -> Matrix:
    """MMᵀ + I."""
    M = integers(rng, n, n, limit=3)
    A: Matrix = M @ M.T + np.eye(n, dtype=object)
    return A


def is_positive_definite(A: Matrix) -> bool:
    """Sylvester's test, by sympy, so that it owes nothing to the procedure under audit."""
    M = sympy.Matrix(A)
    return all(M[:k, :k].det() > 0 for k in range(1, len(A) + 1))


def model_of(gradient: Any, hessian: Any) -> Model:
    """What step 3 hands to step 4, exactly."""
    return Model(exact(gradient), exact(hessian), modified_cholesky(exact(hessian), DELTA))


class Quadratic(NamedTuple):
    """bᵀx + ½ xᵀAx, and where to start."""

    A: Matrix
    b: Vector
    x0: Vector

    def fun(self, x: Vector) -> Any:
        # A method that misses the minimum grows its fractions for ever. Let it fail, not hang.
        if max(entry.denominator.bit_length() for entry in x) > LONGEST_BITS:
            raise RuntimeError("the fractions of an exact run keep growing")
        return self.b @ x + x @ self.A @ x / 2

    def jac(self, x: Vector) -> Any:
        return self.b + self.A @ x


def convex_quadratics(count: int) -> Iterator[Quadratic]:
    """Strictly convex, with small whole coefficients."""
    for rng, n in sizes(count):
        yield Quadratic(definite_matrix(rng, n), integers(rng, n), integers(rng, n))
