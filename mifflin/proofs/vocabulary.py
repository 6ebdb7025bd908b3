"""The terms in which theorems are stated, and small facts about sums that several of them use."""

from collections.abc import Callable
from functools import reduce
from typing import Any

from mifflin.algorithm import arithmetic
from mifflin.algorithm.arithmetic import Matrix, Number, Vector
from mifflin.prover import (
    Array,
    Call,
    arbitrary,
    assume,
    compare_sums,
    contract,
    deduce,
    either,
    for_all,
    implies,
    library,
)
from mifflin.prover.paths import current
from mifflin.prover.scalars import Real, in_range, term_of
from mifflin.prover.untrusted.outline import OutlinePath
from mifflin.prover.values import freeze
from mifflin.prover.values import least as least_pair

identity, diagonal_matrix = library.eye, library.diag


def real(name: str) -> Any:
    """Any real number."""
    return arbitrary(Number, None, name)


def positive(name: str) -> Any:
    """Any real number above zero."""
    value = real(name)
    assume(value > 0)
    return value


def any_size() -> Any:
    """Any number of variables n ≥ 1."""
    n = arbitrary(int, None, "n")
    assume(n >= 1)
    return n


def index_below(size: Any, name: str = "i") -> Any:
    """Any of 0, 1, …, size − 1."""
    index = arbitrary(int, None, name)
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


def symmetric_sum(name: str, n: Any) -> Any:
    """Any symmetric matrix, as a matrix plus its transpose, so that xᵀHy and yᵀHx are one term."""
    if isinstance(current(), OutlinePath):  # a reader is better served by the matrix itself
        return symmetric_matrix(name, n)
    half = arbitrary(Matrix, n, name)
    return matrix_of(n, lambda i, j: half[i, j] + half[j, i])


def matrix_of(n: Any, entry: Callable[[Any, Any], Any]) -> Any:
    """The n by n matrix with these entries."""
    return freeze(Array((n, n), entry, float))


def real_function(name: str) -> Callable[..., Any]:
    """Any real function of real numbers."""
    unknown = current().fresh(name, "Real")
    return lambda *arguments: Real(unknown(*map(term_of, arguments)))


def largest(*values: Any) -> Any:
    return reduce(library.larger, values)


def least(*values: Any) -> Any:
    return reduce(library.smaller, values)


def largest_magnitude(array: Array) -> Any:
    """The largest magnitude of any entry, or 0 if there is none."""
    entries = array.entries()
    return library.array_extreme(-1, Array(array.shape, lambda *at: abs(entries(*at))), initial=0)


def is_nonzero(array: Array) -> Any:
    """That some entry is not zero."""
    return library.any_is(True, array, numpy=True)


def sum_of(terms: Array) -> Any:
    return terms @ Array(terms.shape, lambda _: 1)


def are_equal(a: Array, b: Array) -> Any:
    return for_all(*a.shape, lambda *at: a[at] == b[at])


def is_symmetric(H: Array) -> Any:
    return for_all(*H.shape, lambda i, j: H[i, j] == H[j, i])


def is_unit_lower(L: Array) -> Any:
    return for_all(*L.shape, lambda i, r: implies(i <= r, L[i, r] == either(i == r, 1, 0)))


def equate_sums(a: Array, b: Array) -> None:
    """Make it known that Σa = Σb, unless some aᵢ ≠ bᵢ."""
    compare_sums(a, b)
    compare_sums(b, a)


def equate_products(v: Array, a: Array, b: Array) -> None:
    """Make it known that v·a = v·b, unless some vᵢaᵢ ≠ vᵢbᵢ."""
    equate_sums(v * a, v * b)


def sum_is_at_least_term(terms: Array, i: Any) -> None:
    """Make it known that the sum is at least term i, unless another term is negative."""
    compare_sums(identity(*terms.shape)[i] * terms, terms)


@contract(arithmetic.norm)
def norm_is_euclidean(call: Call, v: Array) -> None:
    """The package's norm of a vector v is the square root of v·v."""
    compare_sums(0 * v, v * v)
    length = call.result()
    call.ensures("‖v‖² = v·v", length >= 0, length * length == v @ v)


def first_row_where(n: Any, is_wrong: Callable[[Any, Any], Any]) -> tuple[Any, Any]:
    """The least r < n with `is_wrong(r, i)` for some i < n, and such an i. If none, r is n.

    A proof by induction shows that r is n.
    """
    rows = Array((n, n), lambda r, i: either(is_wrong(r, i), r, n))
    _, first = least_pair(library.each_number(rows, lambda row, i: (row, i)))
    r, i = arbitrary(int, None, "r"), arbitrary(int, None, "i")
    path = current()
    path.know(((r == first[0]) & (i == first[1])).term)  # r and i are new, so this only names them
    names = path.facts[-1]
    deduce("they are in range", (r >= 0) & (r <= n) & in_range(i, n))
    deduce("that entry is wrong", implies(r < n, is_wrong(r, i)))
    deduce("no earlier row is", for_all(r, n, lambda k, i: ~is_wrong(k, i)))
    path.facts.remove(names)  # their long formulas would only burden z3
    return r, i
