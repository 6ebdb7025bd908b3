"""General vectors and matrices of a given size, whose entries are sympy's symbols."""

from typing import Any

import numpy as np
import sympy

from mifflin.algorithm.arithmetic import Matrix, Vector
from mifflin.algorithm.cholesky import Factors

SIZES = (1, 2, 3)
EVERY_SIZE = "n = 1 to 3"


def vector(name: str, n: int, **signs: bool) -> Vector:
    """(name₀, name₁, …), real, and with any sign that sympy can assume."""
    return np.array(sympy.symbols(f"{name}:{n}", real=True, **signs))


def matrix(name: str, n: int) -> Matrix:
    """n² real symbols."""
    return np.array([vector(f"{name}{i}_", n) for i in range(n)])


def symmetric(name: str, n: int) -> Matrix:
    """Every symmetric matrix."""
    entries = matrix(name, n)
    return np.where(np.tri(n, dtype=bool), entries, entries.T)


def factors(n: int, modified: bool) -> Factors:
    """Every L, D and E. Unmodified, they stand for every positive definite matrix."""
    L = np.tril(matrix("l", n), -1) + np.array(sympy.eye(n))
    E = vector("e", n, nonnegative=True)
    return Factors(L, vector("d", n, positive=True), E if modified else 0 * E)


def vanishes(*values: Any) -> bool:
    """Whether each expression, or array of them, is zero for all values of its symbols."""
    entries = np.concatenate([np.ravel(value) for value in values])
    left = [entry for entry in entries if sympy.expand(entry) != 0]  # quick, and mostly enough
    return all(sympy.expand(sympy.numer(sympy.together(entry))) == 0 for entry in left)


def rational_functions(*arrays: Vector) -> list[Vector]:
    """The arrays with entries in a field that cancels as it goes, so that zero shows as zero."""
    entries = [entry for array in arrays for entry in array.flat]
    field = sympy.QQ.frac_field(*sorted(sympy.Tuple(*entries).free_symbols, key=str))
    return [np.frompyfunc(field.from_sympy, 1, 1)(array) for array in arrays]
