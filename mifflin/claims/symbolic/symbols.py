"""Vectors and matrices whose entries are sympy's symbols, for identities at small sizes."""

import numpy as np
import sympy

from mifflin.algorithm.arithmetic import Matrix, Vector
from mifflin.algorithm.cholesky import Factors

SIZES = (1, 2, 3)
SCOPE = "n = 1 to 3"  # of a proof that covers those sizes


def vector(name: str, n: int, **assumptions: bool) -> Vector:
    """The real symbols (name₀, name₁, …), with any of sympy's assumptions, such as `positive`."""
    return np.array(sympy.symbols(f"{name}:{n}", real=True, **assumptions))


def matrix(name: str, n: int) -> Matrix:
    """A general n by n matrix."""
    return np.array([vector(f"{name}{i}_", n) for i in range(n)])


def symmetric(name: str, n: int) -> Matrix:
    """A general symmetric matrix."""
    entries = matrix(name, n)
    return np.where(np.tri(n, dtype=bool), entries, entries.T)


def definite_factors(n: int) -> Factors:
    """The factors of a general positive definite matrix: any L, any D > 0, and E = 0."""
    L = np.tril(matrix("l", n), -1) + np.array(sympy.eye(n))
    D = vector("d", n, positive=True)
    return Factors(L, D, E=0 * D)


def vanishes(expressions: Vector) -> bool:
    """Whether each expression is zero for all values of its symbols."""
    # Expanding is quick, and mostly enough. The rest are put over a common denominator.
    undecided = [entry for entry in expressions if sympy.expand(entry) != 0]
    return all(sympy.expand(sympy.numer(sympy.together(entry))) == 0 for entry in undecided)


def rational_functions(*arrays: Vector) -> list[Vector]:
    """The same arrays, with their entries in sympy's field of rational functions.

    Arithmetic in that field cancels common factors at once, so an expression that is identically
    zero compares equal to zero.
    """
    entries = [entry for array in arrays for entry in array.flat]
    field = sympy.QQ.frac_field(*sorted(sympy.Tuple(*entries).free_symbols, key=str))
    return [np.frompyfunc(field.from_sympy, 1, 1)(array) for array in arrays]
