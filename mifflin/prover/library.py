"""The functions of Python and NumPy that the prover knows. It refuses all others.

`FUNCTIONS` gives the meaning of each. Those for iteration are defined here, and most others in
`array_functions` and `reductions`.
"""

import itertools
import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from mifflin.prover.arithmetic import apply_operator, dot, square_root
from mifflin.prover.array_functions import (
    as_array,
    as_float,
    as_int,
    as_object,
    as_vector,
    clip,
    diag,
    dtype_attribute,
    empty_like,
    eye,
    fill_diagonal,
    full,
    full_like,
    larger,
    new_array,
    smaller,
    where,
)
from mifflin.prover.arrays import Array
from mifflin.prover.independent_loops import mapped
from mifflin.prover.paths import current, refuse
from mifflin.prover.reductions import (
    Extreme,
    any_entry,
    any_item,
    array_equal,
    array_extreme,
    euclidean_norm,
    extreme,
    index_of_extreme,
    is_false,
    python_sum,
    truth,
)
from mifflin.prover.scalars import as_integer, if_else, require
from mifflin.prover.sequences import (
    Repeat,
    SymbolicIterator,
    SymbolicSequence,
    current_entries,
    iterate_over,
    length_and_items,
    new_sequence,
)
from mifflin.prover.values import frozen_copy


@dataclass
class Count:
    """`itertools.count`, which only a `for` statement can use."""

    start: Any = 0


def iterator_of(length: Any, item: Callable[[Any], Any]) -> SymbolicIterator:
    """An iterator over `item(0)`, …, `item(length − 1)`."""
    return SymbolicIterator(lambda: (Repeat(length, lambda k: (item(k),)),))


def python_range(*bounds: Any) -> SymbolicSequence:
    """`range`, with a step of 1 or −1."""
    if len(bounds) == 1:
        bounds = (0, *bounds)
    if len(bounds) == 2:
        bounds = (*bounds, 1)
    start, stop, step = map(as_integer, bounds)
    require(step * step == 1, "the prover knows `range` only with a step of 1 or −1")
    length = (stop - start) * step
    if not current().implies((length >= 0).term, thorough=False):
        length = larger(length, 0)
    return SymbolicSequence([Repeat(length, lambda k: (start + step * k,))], range)


def python_zip(*sequences: Any, strict: bool = False) -> SymbolicIterator:
    """`zip`, of sequences that must have the same length, whatever `strict` says."""
    parts = [length_and_items(iterate_over(values, interleaved=True)) for values in sequences]
    length, _ = parts[0]
    for other_length, _ in parts:
        require(other_length == length, "the lengths of two sequences may differ")
    return iterator_of(length, lambda k: tuple(item(k) for _, item in parts))


def python_enumerate(values: Any, start: Any = 0) -> SymbolicIterator:
    """`enumerate`."""
    length, item = length_and_items(iterate_over(values, interleaved=True))
    return iterator_of(length, lambda k: (start + k, item(k)))


def python_reversed(values: Any) -> SymbolicIterator:
    """`reversed`."""
    length, item = length_and_items(iterate_over(values, interleaved=True))
    return iterator_of(length, lambda k: item(length - 1 - k))


FUNCTIONS: dict[Any, Callable[..., Any]] = {
    abs: lambda x: apply_operator(abs, x),
    all: lambda values: ~any_item(values, is_false),
    any: lambda values: any_item(values),
    bool: truth,
    enumerate: python_enumerate,
    float: as_float,
    int: as_int,
    len: lambda values: length_and_items(iterate_over(values))[0],
    list: lambda values=(): new_sequence(list, current_entries(values)),
    map: lambda f, values: SymbolicIterator(
        lambda: mapped(f, iterate_over(values)), runs_code=True
    ),
    max: partial(extreme, Extreme.MAX),
    min: partial(extreme, Extreme.MIN),
    object: as_object,
    range: python_range,
    reversed: python_reversed,
    sum: python_sum,
    tuple: lambda values=(): new_sequence(tuple, current_entries(values)),
    zip: python_zip,
    itertools.count: Count,
    math.hypot: lambda *values: euclidean_norm(new_sequence(tuple, values)),
    math.sqrt: square_root,
    np.abs: lambda x: apply_operator(abs, x),
    np.all: lambda values: ~any_entry(values, is_false),
    np.any: lambda values: any_entry(values),
    np.argmax: partial(index_of_extreme, Extreme.MAX),
    np.argmin: partial(index_of_extreme, Extreme.MIN),
    np.array: new_array,
    np.array_equal: array_equal,
    np.asarray: as_array,
    np.atleast_1d: as_array,
    np.clip: clip,
    np.copy: lambda array: new_array(array),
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
    np.max: partial(array_extreme, Extreme.MAX),
    np.maximum: lambda a, b: apply_operator(larger, a, b),
    np.min: partial(array_extreme, Extreme.MIN),
    np.minimum: lambda a, b: apply_operator(smaller, a, b),
    np.ones: lambda shape, dtype=as_float: full(shape, 1, dtype),
    np.ones_like: partial(full_like, 1),
    np.outer: lambda a, b: apply_operator(
        operator.mul, as_vector(a)[:, None], as_vector(b)[None, :]
    ),
    np.ravel: lambda values: frozen_copy(as_vector(values)),
    np.sign: lambda a: apply_operator(lambda x: if_else(x > 0, 1, if_else(x < 0, -1, 0)), a),
    np.sqrt: square_root,
    np.square: lambda a: apply_operator(operator.mul, a, a),
    np.sum: lambda values: python_sum(as_vector(values)),
    np.transpose: lambda array: array.T,
    np.where: where,
    np.zeros: lambda shape, dtype=as_float: full(shape, 0, dtype),
    np.zeros_like: partial(full_like, 0),
}
#: These methods of an array mean what NumPy's functions of the same names do.
METHODS = "all any argmax argmin clip copy diagonal dot max min ravel sum transpose"


def array_attribute(array: Array, name: str) -> Any:
    """`array.name`, for a method or an attribute."""
    if name in METHODS.split():
        return partial(FUNCTIONS[getattr(np, name)], array)
    if name == "astype":
        return partial(new_array, array)
    if name == "size":
        return math.prod(array.shape)
    if name == "dtype":
        return dtype_attribute(array)
    if name not in ("T", "ndim", "shape"):
        refuse(f"it does not know the {name} of this array")
    return getattr(array, name)
