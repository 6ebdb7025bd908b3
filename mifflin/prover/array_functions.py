"""The meaning of NumPy's functions that make arrays, or that work on them entry by entry.

In the code, `float`, `int` and `object` are both functions and dtypes. Here they are `as_float`,
`as_int` and `as_object`, in both roles.
"""

from functools import partial
from typing import Any

from mifflin.prover.arithmetic import apply_operator
from mifflin.prover.arrays import Array, entrywise, has_real_dtype
from mifflin.prover.independent_loops import mapped
from mifflin.prover.paths import current, refuse
from mifflin.prover.scalars import Bool, Real, as_integer, if_else, require, term_of
from mifflin.prover.sequences import (
    Entries,
    SymbolicIterator,
    SymbolicSequence,
    has_known_length,
    iterate_over,
    length_and_items,
)
from mifflin.prover.values import freeze, merge

#: What the code gets for the `dtype` of an array of real numbers. In a real run, that is `float` or
#: `object`, and a proof must hold for both.
NUMBER_DTYPE = object()


def as_float(value: Any) -> Any:
    """`float`, which may serve as a dtype but may not be called."""
    refuse("it converts an unknown number to a float")


def as_int(value: Any) -> Any:
    """`int`, of a truth value or of an integer."""
    return if_else(value, 1, 0) if isinstance(value, Bool | bool) else as_integer(value)


def as_object() -> Any:
    """`object`, which may serve as a dtype but may not be called."""
    refuse("it makes an object")


def dtype_of(dtype: Any) -> type:
    """The `Array.dtype` for a dtype in the code. Floats and objects both stand for real numbers."""
    if dtype not in (as_float, as_object, as_int, NUMBER_DTYPE):
        refuse("the only dtypes that it knows are float, object and int")
    return int if dtype is as_int else float


def dtype_attribute(array: Array) -> Any:
    """`array.dtype`."""
    if array.dtype is None:
        refuse("it does not know the dtype of this array")
    return as_int if array.dtype is int else NUMBER_DTYPE


def as_array(values: Any, dtype: Any = None) -> Array:
    """`np.asarray`: the array itself, or a new one from a sequence of numbers or of rows."""
    if isinstance(values, SymbolicIterator):
        refuse("NumPy takes an iterator for a single object, and does not iterate over it")
    array = values if isinstance(values, Array) else stacked(mapped(as_row, iterate_over(values)))
    if dtype is None:
        return array
    # NumPy may or may not make a copy. If neither array can change, that makes no difference.
    converted = new_array(array, dtype)
    freeze(array)
    freeze(converted)
    return converted


def as_vector(values: Any) -> Array:
    """The same, for a function whose meaning the prover knows only on vectors."""
    vector = as_array(values)
    require(vector.ndim == 1, "the prover knows this function only for vectors")
    return vector


def as_row(item: Any) -> Array:
    """A copy of an item of a sequence, as an array. A number becomes an array with no axes."""
    is_scalar = not isinstance(item, tuple | SymbolicSequence | Array)
    row = Array((), lambda: item) if is_scalar else as_array(item)
    return Array(row.shape, row.entries())


def stacked(rows: Entries) -> Array:
    """The array with these rows, which must all have the same shape."""
    length, row = length_and_items(rows)
    if has_known_length(rows):
        row = partial(row_without_branching, rows or (as_row(0),))
    shape = row(as_integer(0)).shape
    require(not shape or length > 0, "an array of no rows has only one axis")
    with current().any_index(length.term) as k:
        any_row = row(Real(k))
        for size, needed in zip(any_row.shape, shape, strict=True):
            require(size == needed, "the rows of an array may differ in length")
    dtype = float if has_real_dtype(any_row) else None
    return Array((length, *shape), lambda k, *at: row(k).entries()(*at), dtype)


def row_without_branching(rows: Entries, k: Any) -> Any:
    """`rows[k]` for an unknown k, as one value that has a case for each row."""
    result = rows[0]
    for i in range(1, len(rows)):
        result = merge(k == i, rows[i], result)
    return result


def new_array(values: Any, dtype: Any = None) -> Array:
    """`np.array`, which always makes a copy."""
    source = as_array(values)
    if dtype is None:
        return source.copy()
    result = full(source.shape, 0, dtype)
    result.fill(source)
    return result


def full(shape: Any, fill_value: Any, dtype: Any = as_float) -> Array:
    """An array with the same value in every entry, as `np.zeros` and `np.ones` make."""
    sizes = shape if isinstance(shape, tuple) else (shape,)
    for size in sizes:
        require(as_integer(size) >= 0, "a size may be negative")
    return Array(sizes, lambda *_: fill_value, dtype_of(dtype))


def full_like(fill_value: Any, array: Array, dtype: Any = None) -> Array:
    """The same with the shape of another array, as `np.zeros_like` and `np.ones_like` make."""
    return full(array.shape, fill_value, dtype_attribute(array) if dtype is None else dtype)


def eye(n: Any, *, dtype: Any = as_float) -> Array:
    """`np.eye`: the n by n identity matrix."""
    return Array(full((n, n), 0).shape, lambda i, j: if_else(i == j, 1, 0), dtype_of(dtype))


def diag(array: Array) -> Array:
    """`np.diag`: the diagonal of a matrix, or the diagonal matrix of a vector."""
    if array.ndim == 2:
        return array.diagonal()
    entries = array.entries()
    return Array(array.shape * 2, lambda i, j: if_else(i == j, entries(i), 0), array.dtype)


def where(condition: Array, a: Any, b: Any) -> Array:
    """`np.where`: the entries of a where the condition holds, and those of b elsewhere."""
    dtype = float if float in (getattr(a, "dtype", None), getattr(b, "dtype", None)) else None
    return entrywise(
        lambda c, a, b: if_else(c if isinstance(c, Bool) else c != 0, a, b),
        condition,
        a,
        b,
        dtype=dtype,
    )


def larger(a: Any, b: Any) -> Any:
    """The larger of two numbers, as one term."""
    return if_else(b > a, b, a)


def smaller(a: Any, b: Any) -> Any:
    """The smaller of two numbers, as one term."""
    return if_else(b < a, b, a)


def clip(a: Any, a_min: Any = None, a_max: Any = None, *, min: Any = None, max: Any = None) -> Any:
    """`np.clip`. Each of the two bounds must be given, under just one of its two names."""
    (low,) = [bound for bound in (a_min, min) if bound is not None]
    (high,) = [bound for bound in (a_max, max) if bound is not None]
    return apply_operator(smaller, apply_operator(larger, a, low), high)


def fill_diagonal(matrix: Array, values: Any) -> None:
    """`np.fill_diagonal`."""
    require(getattr(values, "storage", None) is not matrix.storage, "the values overlap the matrix")
    matrix.diagonal().fill(values)


def empty_like(array: Array) -> Array:
    """`np.empty_like`: an array of unknown numbers."""
    require(array.dtype is float, "the prover knows np.empty_like only for arrays of real numbers")
    unknown = current().fresh("uninitialised", "Real")
    number = current().arithmetic.number
    return Array(array.shape, lambda *at: number(Real(unknown(*map(term_of, at)))), dtype=float)
