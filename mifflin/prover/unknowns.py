"""An arbitrary value of a type, and the check that a value is one that the type allows."""

from collections.abc import Callable
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

from mifflin.algorithm.arithmetic import Matrix, Number, Objective, Vector
from mifflin.algorithm.inputs import CheckedObjective
from mifflin.prover.arrays import Array, holds_reals
from mifflin.prover.definitions import define
from mifflin.prover.paths import checks, current, refuse
from mifflin.prover.scalars import (
    Bool,
    Member,
    Real,
    either,
    in_range,
    is_number,
    require,
    term_of,
    whole,
)
from mifflin.prover.sequences import Items, Repeat, copy_of
from mifflin.prover.values import Text, freeze, instance

AXES = {Vector: 1, Matrix: 2}
FUNCTIONS = (Objective, CheckedObjective)


class Function:
    """A function of vectors of n entries, such as f. It has no effect but on its count of calls."""

    def __init__(self, n: Any, value: Callable[[Array], Any]) -> None:
        self.n, self.value = n, value

    def __call__(self, x: Any) -> Any:
        check_type(x, Vector, self.n)
        x = freeze(x.copy())
        with checks(False):
            return self.value(x)


def any_function(n: Any, name: str) -> Function:
    """Any real function. Of its values we know only that equal vectors give equal ones."""
    kind = f"value of {name}.{current().next_serial()}"

    def value(x: Array) -> Any:
        with current().any_index(n.term) as k:
            entry = either(in_range(Real(k), n), x[Real(k)], 0)
        return current().arithmetic.number(Real(define(kind, "Real", (k,), entry.term)))

    return Function(n, value)


def choose(*options: Any) -> Any:
    """Each of the options, on a path of its own."""
    for option in options[:-1]:
        if current().branch(current().fresh("choice", "Bool")()):
            return option
    return options[-1]


@cache
def annotations(owner: Any) -> dict[str, Any]:
    return get_type_hints(owner, include_extras=True)


def field_types(kind: Any) -> list[tuple[str, Any]]:
    """The name and type of each field of a record, those with defaults too, or of a tuple."""
    if get_origin(kind) is tuple:
        return [(f"result {i}", part) for i, part in enumerate(get_args(kind))]
    if not hasattr(kind, "_fields"):
        refuse(f"it has no unknowns of the type {kind}")
    return [(name, annotations(kind)[name]) for name in kind._fields]


def arbitrary(kind: Any, n: Any, name: str) -> Any:
    """Any value of the type, whose vectors have n entries. Each number in it is a new unknown."""
    path = current()
    if kind in AXES or kind in (Number, float):
        unknown, axes = path.fresh(name, "Real"), AXES.get(kind, 0)
        array = Array(
            [n] * axes, lambda *at: path.arithmetic.number(Real(unknown(*map(term_of, at)))), float
        )
        return freeze(array) if axes else array.entries()()
    if kind is int:
        return Real(path.fresh(name, "Int")())
    if kind is bool:
        return Bool(path.fresh(name, "Bool")())
    if kind in (str, NoneType):
        return Text() if kind is str else None
    if kind in FUNCTIONS:
        return any_function(n, name)
    if isinstance(kind, type) and issubclass(kind, Enum):
        return Member(kind, path.fresh(name, "Int")())
    if get_origin(kind) in (Union, UnionType):
        return arbitrary(choose(*get_args(kind)), n, name)
    if get_origin(kind) is tuple and get_args(kind)[-1] is ...:
        length = abs(arbitrary(int, n, f"length of {name}"))
        with path.any_index(length.term) as k:
            item = arbitrary(get_args(kind)[0], n, name)
        return Items([Repeat(length, lambda i: (instance(item, {k: i}),))], tuple)
    fields = [arbitrary(part, n, f"{name}.{field}") for field, part in field_types(kind)]
    return getattr(kind, "_make", tuple)(fields)


def check_type(value: Any, kind: Any, n: Any) -> None:
    """Show that `arbitrary` could have given the value."""
    if get_origin(kind) in (Union, UnionType):
        is_none = value is None and NoneType in get_args(kind)
        check_type(value, NoneType if is_none else get_args(kind)[0], n)
    elif kind in AXES:
        require(isinstance(value, Array) and value.ndim == AXES[kind], "an array has wrong axes")
        require(holds_reals(value), "an array may not have the dtype of the run's numbers")
        for size in value.shape:
            require(size == n, "an array may not have n entries along each axis")
    elif kind is int:
        whole(value)
    elif get_origin(kind) is tuple and get_args(kind)[-1] is ...:
        require(isinstance(value, tuple) or value.kind is tuple, "a tuple is due")
        check_entries(copy_of(value), get_args(kind)[0], n)
    elif isinstance(value, tuple) and (kind is type(value) or get_origin(kind) is tuple):
        for field, (_, part) in zip(value, field_types(kind), strict=True):
            check_type(field, part, n)
    else:
        require(is_simple_value(value, kind), f"a {type(value).__name__} is not of the type {kind}")


def check_entries(entries: tuple[Any, ...], kind: Any, n: Any) -> None:
    for entry in entries:
        if isinstance(entry, Repeat):
            with current().any_index(entry.length.term) as k:
                check_entries(entry.at(Real(k)), kind, n)
        else:
            check_type(entry, kind, n)


def is_simple_value(value: Any, kind: Any) -> bool:
    unknown = {Text: str, Bool: bool}.get(type(value), getattr(value, "kind", None))
    if kind in (Number, float):
        return is_number(value)
    return isinstance(value, Function) if kind in FUNCTIONS else kind in (type(value), unknown)
