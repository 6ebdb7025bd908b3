"""The unknowns and the predicates in which theorems are stated.

A function whose docstring begins "Any" makes an unknown, and assumes of it just what the docstring
says. One that begins "That" gives a statement, for use in `assume` or `show`.
"""

from collections.abc import Callable
from functools import reduce
from typing import Any

from mifflin.algorithm.arithmetic import Matrix, Number, Vector
from mifflin.algorithm.parameters import Parameters
from mifflin.prover import Array, arbitrary, assume, for_all, if_else, implies
from mifflin.prover.array_functions import diag, eye, larger, smaller
from mifflin.prover.arrays import entrywise
from mifflin.prover.paths import current
from mifflin.prover.reductions import Extreme, any_entry, array_extreme
from mifflin.prover.scalars import Real, in_range, term_of
from mifflin.prover.untrusted.outline import OutlinePath
from mifflin.prover.values import freeze

identity = eye
diagonal_matrix = diag


def real(name: str) -> Any:
    """Any real number. In a proof about doubles, it is any double."""
    return arbitrary(Number, n=None, name=name)


def unrounded_real(name: str) -> Any:
    """Any real number, even in a proof about doubles."""
    return Real(current().fresh(name, "Real")())


def positive(name: str) -> Any:
    """Any real number above zero."""
    value = real(name)
    assume(value > 0)
    return value


def any_size() -> Any:
    """Any number of variables n ≥ 1."""
    n = arbitrary(int, n=None, name="n")
    assume(n >= 1)
    return n


def index_below(size: Any, name: str = "i") -> Any:
    """Any of 0, 1, …, size − 1."""
    index = arbitrary(int, n=None, name=name)
    assume(in_range(index, size))
    return index


def vector(name: str, n: Any) -> Any:
    """Any vector of n entries."""
    return arbitrary(Vector, n, name)


def symmetric_matrix(name: str, n: Any) -> Any:
    """Any symmetric n by n matrix."""
    matrix = arbitrary(Matrix, n, name)
    assume(is_symmetric(matrix))
    return matrix


def symmetric_by_construction(name: str, n: Any) -> Any:
    """Any symmetric n by n matrix, in the form M + Mᵀ.

    In that form, xᵀHy and yᵀHx are the same term, so z3 needs no hint to see that they are equal.
    """
    is_only_being_printed = isinstance(current(), OutlinePath)
    if is_only_being_printed:  # the statement is clearer without M
        return symmetric_matrix(name, n)
    half = arbitrary(Matrix, n, name)
    return matrix_of(n, lambda i, j: half[i, j] + half[j, i])


def any_parameters() -> Any:
    """Any positive α, β, γ, δ and ρ, with ρ < 1. The thesis's condition on β is not assumed."""
    p = arbitrary(Parameters, n=None, name="p")
    assume(p.alpha > 0, p.beta > 0, p.gamma > 0, p.delta > 0, p.rho > 0, p.rho < 1)
    return p


def matrix_of(n: Any, entry: Callable[[Any, Any], Any]) -> Any:
    """The n by n matrix whose entry i, j is `entry(i, j)`."""
    return freeze(Array((n, n), entry, float))


def real_function(name: str) -> Callable[..., Any]:
    """Any real function of real numbers."""
    unknown = current().fresh(name, "Real")
    return lambda *arguments: Real(unknown(*map(term_of, arguments)))


def largest(*values: Any) -> Any:
    """The maximum of some numbers."""
    return reduce(larger, values)


def least(*values: Any) -> Any:
    """The minimum of some numbers."""
    return reduce(smaller, values)


def magnitudes(array: Array) -> Array:
    """The array of the magnitudes of the entries."""
    return entrywise(abs, array)


def largest_magnitude(array: Array) -> Any:
    """The largest magnitude of any entry, or 0 if there is no entry."""
    return array_extreme(Extreme.MAX, magnitudes(array), initial=0)


def is_nonzero(array: Array) -> Any:
    """That some entry is not zero."""
    return any_entry(array)


def sum_of(terms: Array) -> Any:
    """The exact sum of the entries of a vector."""
    return terms @ Array(terms.shape, lambda _: 1)


def are_equal(a: Array, b: Array) -> Any:
    """That two arrays of the same shape are equal, entry by entry."""
    return for_all(*a.shape, lambda *at: a[at] == b[at])


def is_symmetric(H: Array) -> Any:
    """That Hᵢⱼ = Hⱼᵢ for all i and j."""
    return for_all(*H.shape, lambda i, j: H[i, j] == H[j, i])


def is_unit_lower(L: Array) -> Any:
    """That L has ones on its diagonal, and zeros above it."""
    return for_all(*L.shape, lambda i, r: implies(i <= r, L[i, r] == if_else(i == r, 1, 0)))


def reconstruction(factors: Any) -> Any:
    """The matrix LDLᵀ − E."""
    L, D, E = factors
    return (L * D) @ L.T - diagonal_matrix(E)


def predicted_change(model: Any, y: Array) -> Any:
    """yᵀΔf + ½ yᵀΔ²f y, the change in f that step 3's quadratic model predicts for the move y."""
    return y @ model.gradient + y @ model.hessian @ y / 2
