"""The meaning of each function of Python and NumPy that the prover knows. It refuses all others."""

import itertools
import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial, reduce
from typing import Any

import numpy as np

from mifflin.prover.arithmetic import add, dot, exact_root, operate, square_root
from mifflin.prover.arrays import Array, entrywise, holds_reals
from mifflin.prover.passes import mapped
from mifflin.prover.paths import current, refuse
from mifflin.prover.scalars import Bool, Real, either, is_number, require, symbolic, term_of, whole
from mifflin.prover.sequences import (
    Entries,
    Items,
    Lazy,
    Repeat,
    collection,
    copy_of,
    entries_of,
    has_known_length,
    indexed,
)
from mifflin.prover.values import freeze, instance, least, merge

MISSING = object()
NUMBERS = object()  #: The dtype of the run's numbers, which may be `float` or `object`.


@dataclass
class Count:
    """`itertools.count`, which only a `for` statement can use."""

    start: Any = 0


def truth(value: Any) -> Any:
    """The formula that the value counts as true."""
    if isinstance(value, Items):
        return least(mapped(lambda _: (0, 0), entries_of(value)))[0]
    return (
        symbolic(value) != 0
        if is_number(value)
        else value
        if isinstance(value, Bool)
        else symbolic(bool(value))
    )


def each_number(values: Array, pair: Callable[..., Any]) -> Entries:
    """`pair(entry, last index)` for each entry of the array."""
    entries = values.entries()

    def from_axis(*at: Any) -> Entries:
        if len(at) == values.ndim:
            return (pair(entries(*at), at[-1]),)
        return (Repeat(values.shape[len(at)], lambda k: from_axis(*at, k)),)

    return from_axis()


def best_of(pairs: Entries, default: Any = MISSING) -> Any:
    """The item with the least key."""
    exists, pair = least(pairs)
    if default is MISSING:
        require(exists, "a sequence may be empty")
        return pair[1]
    if pair is not None and is_number(pair[1]) and is_number(default):
        return merge(exists, pair[1], default)
    return pair[1] if exists else default


def extreme(sign: int, *values: Any, key: Any = lambda v: v, default: Any = MISSING) -> Any:
    """Python's `min` if the sign is 1, and `max` if it is −1."""
    entries = values if len(values) > 1 else entries_of(*values)
    return best_of(mapped(lambda item: (sign * symbolic(key(item)), item), entries), default)


def array_extreme(sign: int, values: Any, *, initial: Any = None) -> Any:
    first = () if initial is None else ((sign * initial, initial),)
    return best_of((*first, *each_number(as_array(values), lambda entry, _: (sign * entry, entry))))


def index_of_extreme(sign: int, values: Any) -> Any:
    require((vector := as_array(values)).ndim == 1, "it knows argmin and argmax only of vectors")
    return best_of(each_number(vector, lambda entry, index: (sign * entry, index)))


def any_is(wanted: bool, values: Any, numpy: bool) -> Any:
    """Whether some item has this truth value."""

    def pair(item: Any, *_: Any) -> tuple[Any, Any]:
        is_wanted = truth(item) if wanted else ~truth(item)
        return either(is_wanted, 0, 1), is_wanted

    pairs = each_number(as_array(values), pair) if numpy else mapped(pair, entries_of(values))
    exists, first = least(pairs)
    return exists & (first is not None and first[1])


def total(values: Any, start: Any = 0) -> Any:
    """Python's `sum`, which runs over the first axis."""
    array, add_up = stacked(mapped(as_row, entries_of(values))), current().arithmetic.summation()
    entries, (length, *rest) = array.entries(), array.shape
    require(not rest or length > 0, "a sum of no rows is a number, and not a vector")
    sums = Array(rest, lambda *at: add_up(length, lambda k: entries(k, *at), *at), array.dtype)
    return add(sums if rest else sums.entries()(), start)


def as_array(values: Any, dtype: Any = None) -> Array:
    """The array itself, or a new one from a sequence of numbers or of rows."""
    if isinstance(values, Lazy):
        refuse("NumPy takes an iterator for a single object, and does not iterate over it")
    array = values if isinstance(values, Array) else stacked(mapped(as_row, entries_of(values)))
    if dtype is None:
        return array
    converted = copy(array, dtype)
    freeze(array)  # NumPy may or may not make a copy
    return freeze(converted)  # type: ignore[no-any-return]


def as_row(item: Any) -> Array:
    is_scalar = not isinstance(item, tuple | Items | Array)
    row = Array((), lambda: item) if is_scalar else as_array(item)
    return Array(row.shape, row.entries())


def stacked(rows: Entries) -> Array:
    length, row = indexed(rows)
    if has_known_length(rows):  # then a row is picked without a branch

        def row(k: Any) -> Any:
            cases = enumerate(rows or [as_row(0)])
            return reduce(lambda a, b: (0, merge(k == b[0], b[1], a[1])), cases)[1]

    shape = row(whole(0)).shape
    require(not shape or length > 0, "an array of no rows has only one axis")
    with current().any_index(length.term) as k:
        example = row(Real(k))
        for size, due in zip(example.shape, shape, strict=True):
            require(size == due, "the rows of an array may differ in length")
    dtype = float if holds_reals(example) else None
    return Array((length, *shape), lambda k, *at: row(k).entries()(*at), dtype)


def copy(values: Any, dtype: Any = None) -> Array:
    source = as_array(values)
    if dtype is None:
        return source.copy()
    result = full(source.shape, 0, dtype)
    result.fill(source)
    return result


def dtype_of(dtype: Any) -> type:
    """Floats and objects both stand for the numbers of the run."""
    if dtype not in (as_float, as_object, as_int, NUMBERS):
        refuse("the only dtypes that it knows are float, object and int")
    return int if dtype is as_int else float


def as_float(value: Any) -> Any:
    refuse("it makes a machine number of an unknown")


def as_int(value: Any) -> Any:
    return either(value, 1, 0) if isinstance(value, Bool | bool) else whole(value)


def as_object() -> Any:
    refuse("it makes an object")


def full(shape: Any, fill_value: Any, dtype: Any = as_float) -> Array:
    sizes = shape if isinstance(shape, tuple) else (shape,)
    for size in sizes:
        require(whole(size) >= 0, "a size may be negative")
    return Array(sizes, lambda *_: fill_value, dtype_of(dtype))


def full_like(fill_value: Any, array: Array, dtype: Any = None) -> Array:
    return full(array.shape, fill_value, attribute_of(array, "dtype") if dtype is None else dtype)


def eye(n: Any, *, dtype: Any = as_float) -> Array:
    return Array(full((n, n), 0).shape, lambda i, j: either(i == j, 1, 0), dtype_of(dtype))


def diag(array: Array) -> Array:
    if array.ndim == 2:
        return array.diagonal()
    entries = array.entries()
    return Array(array.shape * 2, lambda i, j: either(i == j, entries(i), 0), array.dtype)


def where(condition: Array, a: Any, b: Any) -> Array:
    dtype = float if float in (getattr(a, "dtype", None), getattr(b, "dtype", None)) else None
    return entrywise(lambda c, a, b: either(truth(c), a, b), condition, a, b, dtype=dtype)


def larger(a: Any, b: Any) -> Any:
    return either(b > a, b, a)


def smaller(a: Any, b: Any) -> Any:
    return either(b < a, b, a)


def clip(a: Any, a_min: Any = None, a_max: Any = None, *, min: Any = None, max: Any = None) -> Any:
    (low,), (high,) = ([b for b in pair if b is not None] for pair in ((a_min, min), (a_max, max)))
    return operate(smaller, operate(larger, a, low), high)


def array_equal(a: Array, b: Array) -> Any:
    for size, other in zip(a.shape, b.shape, strict=True):
        require(size == other, "the shapes of two arrays may differ")
    return ~any_is(True, operate(operator.ne, a, b), numpy=True)


def fill_diagonal(matrix: Array, values: Any) -> None:
    require(getattr(values, "storage", None) is not matrix.storage, "the values overlap the matrix")
    matrix.diagonal().fill(values)


def empty_like(array: Array) -> Array:
    require(array.dtype is float, "it knows np.empty_like only for the run's numbers")
    unknown, number = current().fresh("uninitialised", "Real"), current().arithmetic.number
    return Array(array.shape, lambda *at: number(Real(unknown(*map(term_of, at)))), float)


def vector_of(values: Any) -> Array:
    require((vector := as_array(values)).ndim == 1, "it knows this only for vectors")
    return vector


def euclidean_norm(values: Any) -> Any:
    path, vector = current(), vector_of(values)
    if not path.arithmetic.is_exact:
        return path.arithmetic.number(Real(path.fresh("norm", "Real")()))
    squares = vector @ vector
    path.know((squares >= 0).term)
    return exact_root(squares)


def indices(*bounds: Any) -> Items:
    """Python's `range`, with a step of 1 or −1."""
    start, stop, step = map(whole, (0, *bounds, 1) if len(bounds) == 1 else (*bounds, 1)[:3])
    require(step * step == 1, "the only steps of a range that it knows are 1 and −1")
    length = (stop - start) * step
    length = length if current().implies((length >= 0).term, False) else larger(length, 0)
    return Items([Repeat(length, lambda k: (start + step * k,))], range)


def zipped(*sequences: Any, strict: bool = False) -> Lazy:
    lengths, items = zip(*(indexed(entries_of(v, in_turn=True)) for v in sequences), strict=True)
    for length in lengths:
        require(length == lengths[0], "the lengths of two sequences may differ")
    return Lazy(lambda: (Repeat(lengths[0], lambda k: (tuple(item(k) for item in items),)),))


def enumerated(values: Any, start: Any = 0) -> Lazy:
    length, item = indexed(entries_of(values, in_turn=True))
    return Lazy(lambda: (Repeat(length, lambda k: ((start + k, item(k)),)),))


def backwards(values: Any) -> Lazy:
    length, item = indexed(entries_of(values, in_turn=True))
    return Lazy(lambda: (Repeat(length, lambda k: (item(length - 1 - k),)),))


FUNCTIONS: dict[Any, Callable[..., Any]] = {
    abs: lambda x: operate(abs, x),
    all: lambda values: ~any_is(False, values, numpy=False),
    any: lambda values: any_is(True, values, numpy=False),
    bool: truth,
    enumerate: enumerated,
    float: as_float,
    int: as_int,
    len: lambda values: indexed(entries_of(values))[0],
    list: lambda values=(): collection(list, copy_of(values)),
    map: lambda f, values: Lazy(lambda: mapped(f, entries_of(values)), runs_code=True),
    max: partial(extreme, -1),
    min: partial(extreme, 1),
    object: as_object,
    range: indices,
    reversed: backwards,
    sum: total,
    tuple: lambda values=(): collection(tuple, copy_of(values)),
    zip: zipped,
    itertools.count: Count,
    math.hypot: lambda *values: euclidean_norm(collection(tuple, values)),
    math.sqrt: square_root,
    np.abs: lambda x: operate(abs, x),
    np.all: lambda values: ~any_is(False, values, numpy=True),
    np.any: lambda values: any_is(True, values, numpy=True),
    np.argmax: partial(index_of_extreme, -1),
    np.argmin: partial(index_of_extreme, 1),
    np.array: copy,
    np.array_equal: array_equal,
    np.asarray: as_array,
    np.atleast_1d: as_array,
    np.clip: clip,
    np.copy: lambda array: copy(array),
    np.diag: diag,
    np.diagonal: Array.diagonal,
    np.dot: dot,
    np.empty_like: empty_like,
    np.eye: eye,
    np.fill_diagonal: fill_diagonal,
    np.float64: as_float,
    np.identity: eye,
    np.linalg.norm: euclidean_norm,
    np.matmul: dot,
    np.max: partial(array_extreme, -1),
    np.maximum: lambda a, b: operate(larger, a, b),
    np.min: partial(array_extreme, 1),
    np.minimum: lambda a, b: operate(smaller, a, b),
    np.ones: lambda shape, dtype=as_float: full(shape, 1, dtype),
    np.ones_like: partial(full_like, 1),
    np.outer: lambda a, b: operate(operator.mul, vector_of(a)[:, None], vector_of(b)[None, :]),
    np.ravel: lambda values: instance(vector_of(values), {}),
    np.sign: lambda a: operate(lambda x: either(x > 0, 1, either(x < 0, -1, 0)), a),
    np.sqrt: square_root,
    np.square: lambda a: operate(operator.mul, a, a),
    np.sum: lambda values: total(vector_of(values)),
    np.transpose: lambda array: array.T,
    np.where: where,
    np.zeros: lambda shape, dtype=as_float: full(shape, 0, dtype),
    np.zeros_like: partial(full_like, 0),
}
#: These methods of an array mean what NumPy's functions of the same names do.
METHODS = "all any argmax argmin clip copy diagonal dot max min ravel sum transpose"


def attribute_of(array: Array, name: str) -> Any:
    if name in METHODS.split():
        return partial(FUNCTIONS[getattr(np, name)], array)
    if name == "astype":
        return partial(copy, array)
    if name == "size":
        return math.prod(array.shape)
    if name == "dtype" and array.dtype is not None:
        return as_int if array.dtype is int else NUMBERS
    if name not in ("T", "ndim", "shape"):
        refuse(f"it does not know the {name} of this array")
    return getattr(array, name)
