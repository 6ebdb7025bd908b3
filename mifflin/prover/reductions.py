"""The meaning of the functions that reduce many values to one: min, max, any, all, sum and norms.

The first four are built on `values.least_pair`, which finds the pair `(key, item)` with the least
key. A maximum has the least negated key, and `any` gives true items a lower key than false ones.
`least_pair` also gives the formula that there is a pair at all. If there plainly is none, its pair
is None. The pairs are given as `Entries`, which `sequences` explains.
"""

import operator
from collections.abc import Callable
from enum import Enum
from typing import Any

from mifflin.prover.arithmetic import add, apply_operator, exact_root
from mifflin.prover.array_functions import as_array, as_row, as_vector, stacked
from mifflin.prover.arrays import Array
from mifflin.prover.independent_loops import mapped
from mifflin.prover.paths import current
from mifflin.prover.scalars import Bool, Real, if_else, is_number, require, symbolic
from mifflin.prover.sequences import Entries, Repeat, SymbolicSequence, iterate_over
from mifflin.prover.values import least_pair, merge

MISSING = object()  # stands for a default that was not given


class Extreme(Enum):
    """Which end of a sequence is wanted. The value is the factor that makes that end the least."""

    MIN = 1
    MAX = -1


def truth(value: Any) -> Any:
    """The formula that `bool(value)` is True."""
    if isinstance(value, SymbolicSequence):
        pairs = mapped(lambda _: (0, 0), iterate_over(value))  # any pair will do for each item
        is_not_empty, _ = least_pair(pairs)
        return is_not_empty
    if is_number(value):
        return symbolic(value) != 0
    return value if isinstance(value, Bool) else symbolic(bool(value))


def pairs_from_array(array: Array, pair: Callable[[Any, Any], Any]) -> Entries:
    """The sequence of `pair(entry, index)` for each entry. In a matrix, the index is the column."""
    entries = array.entries()

    def from_axis(*at: Any) -> Entries:
        if len(at) == array.ndim:
            return (pair(entries(*at), at[-1]),)
        return (Repeat(array.shape[len(at)], lambda k: from_axis(*at, k)),)

    return from_axis()


def item_with_least_key(pairs: Entries, default: Any = MISSING) -> Any:
    """The item of the least pair `(key, item)`. Without a default, there must be a pair."""
    exists, pair = least_pair(pairs)
    if default is MISSING:
        require(exists, "a sequence may be empty")
        return pair[1]
    if pair is not None and is_number(pair[1]) and is_number(default):
        return merge(exists, pair[1], default)
    return pair[1] if exists else default  # no one term can stand for both, so this may branch


def extreme(end: Extreme, *values: Any, key: Any = lambda v: v, default: Any = MISSING) -> Any:
    """Python's `min` or `max`."""
    entries = values if len(values) > 1 else iterate_over(*values)
    pairs = mapped(lambda item: (end.value * symbolic(key(item)), item), entries)
    return item_with_least_key(pairs, default)


def array_extreme(end: Extreme, values: Any, *, initial: Any = None) -> Any:
    """`np.min` or `np.max`."""
    first = () if initial is None else ((end.value * initial, initial),)
    pairs = pairs_from_array(as_array(values), lambda entry, _: (end.value * entry, entry))
    return item_with_least_key((*first, *pairs))


def index_of_extreme(end: Extreme, values: Any) -> Any:
    """`np.argmin` or `np.argmax`, of a vector."""
    pairs = pairs_from_array(as_vector(values), lambda entry, index: (end.value * entry, index))
    return item_with_least_key(pairs)


def any_item(values: Any, test: Callable[[Any], Any] = truth) -> Any:
    """The formula that the test is true of some item of a sequence. By default, Python's `any`."""
    return any_is_true(mapped(lambda item: keyed_by_truth(test(item)), iterate_over(values)))


def any_entry(values: Any, test: Callable[[Any], Any] = truth) -> Any:
    """The formula that the test is true of some entry of an array. By default, `np.any`."""
    return any_is_true(pairs_from_array(as_array(values), lambda x, _: keyed_by_truth(test(x))))


def keyed_by_truth(formula: Any) -> tuple[Any, Any]:
    """The pair `(key, formula)`, with a key of 0 if the formula is true, and 1 if it is false."""
    return if_else(formula, 0, 1), formula


def any_is_true(pairs: Entries) -> Any:
    """Some formula is true if and only if the one with the least key is."""
    exists, pair = least_pair(pairs)
    least_is_true = False if pair is None else pair[1]
    return exists & least_is_true


def is_false(value: Any) -> Any:
    return ~truth(value)


def array_equal(a: Array, b: Array) -> Any:
    """`np.array_equal`, for arrays of the same shape."""
    for size, other in zip(a.shape, b.shape, strict=True):
        require(size == other, "the shapes of two arrays may differ")
    return ~any_entry(apply_operator(operator.ne, a, b))


def python_sum(values: Any, start: Any = 0) -> Any:
    """Python's `sum`, of numbers or of vectors. The sum of a matrix is that of its rows."""
    array = stacked(mapped(as_row, iterate_over(values)))
    summation = current().arithmetic.summation()
    entries = array.entries()
    length, *row_shape = array.shape
    require(not row_shape or length > 0, "a sum of no rows is a number, and not a vector")

    def entry_of_the_sum(*at: Any) -> Any:
        return summation(length, lambda k: entries(k, *at), *at)

    sums = Array(row_shape, entry_of_the_sum, array.dtype)
    total = sums if row_shape else sums.entries()()  # an array with no axes has just one entry
    return add(total, start)


def euclidean_norm(values: Any) -> Any:
    """`np.linalg.norm` or `math.hypot`, of a vector.

    The model of rounding says nothing of these functions. So in doubles the result is a new
    unknown, and a proof must hold whatever its value.
    """
    path = current()
    vector = as_vector(values)
    if not path.arithmetic.is_exact:
        return path.arithmetic.number(Real(path.fresh("norm", "Real")()))
    squares = vector @ vector
    path.add_formula((squares >= 0).term)
    return exact_root(squares)
