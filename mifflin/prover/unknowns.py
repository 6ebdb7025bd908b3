"""Arbitrary values of the package's types.

`arbitrary` makes a value of which nothing is known but its type. `check_type` is its counterpart.
Wherever the prover lets an arbitrary value stand for one that the code has computed, it first
checks that the computed value is of that type.
"""

from collections.abc import Callable
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

from mifflin.algorithm.arithmetic import Matrix, Number, Objective, Vector
from mifflin.algorithm.inputs import CheckedObjective
from mifflin.prover.arrays import Array, has_real_dtype
from mifflin.prover.definitions import defined_term
from mifflin.prover.paths import current, refuse, safety_checks
from mifflin.prover.scalars import (
    Bool,
    EnumMember,
    Real,
    as_integer,
    if_else,
    in_range,
    is_number,
    require,
    term_of,
)
from mifflin.prover.sequences import Repeat, SymbolicSequence, current_entries
from mifflin.prover.values import UnknownString, freeze, substituted

AXES = {Vector: 1, Matrix: 2}  #: The number of axes of each type of array.
FUNCTION_TYPES = (Objective, CheckedObjective)


class Function:
    """A function of vectors of n entries, such as f, for the code to call. It has no side
    effects."""

    def __init__(self, n: Any, value: Callable[[Array], Any]) -> None:
        self.n = n
        self.value = value

    def __call__(self, x: Any) -> Any:
        check_type(x, Vector, self.n)
        x = freeze(x.copy())
        with safety_checks(enabled=False):
            return self.value(x)


def any_function(n: Any, name: str) -> Function:
    """Any real function of vectors. All that is known of it is that f(x) = f(y) if x = y."""
    # The serial number keeps two functions of the same name apart. See `Definition` for the kinds.
    kind = f"value of {name}.{current().next_serial()}"

    def value(x: Array) -> Any:
        with current().any_index(n.term) as k:
            entry = if_else(in_range(Real(k), n), x[Real(k)], 0)
        return current().arithmetic.number(Real(defined_term(kind, "Real", (k,), entry.term)))

    return Function(n, value)


def choose(*options: Any) -> Any:
    """Branch the path, so that each of the options is returned on a path of its own."""
    for option in options[:-1]:
        if current().branch(current().fresh("choice", "Bool")()):
            return option
    return options[-1]


@cache
def annotations(owner: Any) -> dict[str, Any]:
    """The annotated types of a function's parameters and result, or of a record's fields."""
    return get_type_hints(owner, include_extras=True)


def field_types(kind: Any) -> list[tuple[str, Any]]:
    """The name and type of each field of a record or a tuple. Fields with defaults are included."""
    if get_origin(kind) is tuple:
        return [(f"result {i}", part) for i, part in enumerate(get_args(kind))]
    if not hasattr(kind, "_fields"):
        refuse(f"it cannot make an arbitrary value of the type {kind}")
    return [(name, annotations(kind)[name]) for name in kind._fields]


def arbitrary(kind: Any, n: Any, name: str) -> Any:
    """Make an arbitrary value of a type. Each number in it is a new unknown.

    Parameters
    ----------
    kind : type
        A number, vector, matrix, function, enumeration, record or tuple. For a union such as
        ``Point | None``, each alternative gets a path of its own.
    n : Real or None
        The length of each vector in the value. It may be None if there are no vectors.
    name : str
        The name of the unknown. The fields of a record get names such as "state.base.x".
    """
    path = current()
    if kind in AXES or kind in (Number, float):
        return arbitrary_numbers([n] * AXES.get(kind, 0), name)
    if kind is int:
        return Real(path.fresh(name, "Int")())
    if kind is bool:
        return Bool(path.fresh(name, "Bool")())
    if kind is str:
        return UnknownString()
    if kind is NoneType:
        return None
    if kind in FUNCTION_TYPES:
        return any_function(n, name)
    if isinstance(kind, type) and issubclass(kind, Enum):
        return EnumMember(kind, path.fresh(name, "Int")())
    if get_origin(kind) in (Union, UnionType):
        return arbitrary(choose(*get_args(kind)), n, name)
    if is_tuple_of_any_length(kind):
        return arbitrary_tuple(get_args(kind)[0], n, name)
    fields = [arbitrary(part, n, f"{name}.{field}") for field, part in field_types(kind)]
    return getattr(kind, "_make", tuple)(fields)


def arbitrary_numbers(shape: list[Any], name: str) -> Any:
    """A frozen array of unknown numbers, or a single number if the shape is empty."""
    path = current()
    unknown = path.fresh(name, "Real")

    def entry(*at: Any) -> Any:
        return path.arithmetic.number(Real(unknown(*map(term_of, at))))

    array = Array(shape, entry, dtype=float)
    return freeze(array) if shape else array.entries()()


def arbitrary_tuple(item_type: Any, n: Any, name: str) -> SymbolicSequence:
    """A tuple of any length, whose items are arbitrary values of the type."""
    length = abs(arbitrary(int, n, f"length of {name}"))
    with current().any_index(length.term) as k:
        item = arbitrary(item_type, n, name)
    return SymbolicSequence([Repeat(length, lambda i: (substituted(item, {k: i}),))], tuple)


def is_tuple_of_any_length(kind: Any) -> bool:
    """Whether the type has the form ``tuple[X, ...]``."""
    return get_origin(kind) is tuple and get_args(kind)[-1] is ...


def check_type(value: Any, kind: Any, n: Any) -> None:
    """Show that the value is one of those for which `arbitrary(kind, n, ...)` stands."""
    if get_origin(kind) in (Union, UnionType):
        # A value other than None must be of the union's first type, as in `Point | None`.
        is_none = value is None and NoneType in get_args(kind)
        check_type(value, NoneType if is_none else get_args(kind)[0], n)
    elif kind in AXES:
        require(
            isinstance(value, Array) and value.ndim == AXES[kind],
            "an array has the wrong number of axes",
        )
        require(has_real_dtype(value), "an array might have a dtype for integers")
        for size in value.shape:
            require(size == n, "an array might not have n entries along each axis")
    elif kind is int:
        as_integer(value)
    elif is_tuple_of_any_length(kind):
        require(isinstance(value, tuple) or value.kind is tuple, "a value is not a tuple")
        check_entries(current_entries(value), get_args(kind)[0], n)
    elif isinstance(value, tuple) and (kind is type(value) or get_origin(kind) is tuple):
        for field, (_, part) in zip(value, field_types(kind), strict=True):
            check_type(field, part, n)
    else:
        require(is_simple_value(value, kind), f"a {type(value).__name__} is not of the type {kind}")


def check_entries(entries: tuple[Any, ...], kind: Any, n: Any) -> None:
    """Check the type of each item of a sequence."""
    for entry in entries:
        if isinstance(entry, Repeat):
            with current().any_index(entry.length.term) as k:
                check_entries(entry.at(Real(k)), kind, n)
        else:
            check_type(entry, kind, n)


def is_simple_value(value: Any, kind: Any) -> bool:
    """Whether a value that is not an array or a tuple, be it symbolic or concrete, has the type."""
    if kind in (Number, float):
        return is_number(value)
    if kind in FUNCTION_TYPES:
        return isinstance(value, Function)
    if isinstance(value, EnumMember):
        return kind is value.kind
    python_type_of = {UnknownString: str, Bool: bool}
    return kind is python_type_of.get(type(value), type(value))
