"""What can be done to a whole value, be it a number, an array, a record or a list."""

from collections.abc import Callable, Mapping
from contextlib import ExitStack
from enum import Enum
from typing import Any

from mifflin.prover.arrays import Array
from mifflin.prover.definitions import coordinates, define
from mifflin.prover.paths import current
from mifflin.prover.scalars import (
    Bool,
    Member,
    Real,
    either,
    in_range,
    is_number,
    member,
    symbolic,
    term_of,
    value_of,
)
from mifflin.prover.sequences import Entries, Items, Repeat, each_entry, entries_of
from mifflin.prover.terms import Term, substitute


class Mismatch(Exception):
    """The values are not of one form."""


class Text:
    """An unknown string, which the code can only hand on."""

    __eq__ = __bool__ = None  # type: ignore[assignment]


def combine(operation: Callable[..., Term], *values: Any) -> Any:
    """A value of the same form as these, with the operation on each set of matching terms.

    It is a copy, which would not see later changes. So the arrays and lists in them are frozen.
    """
    first = values[0]

    def all_are(kind: Any, feature: Callable[[Any], object] = lambda _: None) -> bool:
        return all(isinstance(v, kind) and feature(v) == feature(first) for v in values)

    def of(part: Callable[[Any], Any]) -> Any:
        return combine(operation, *map(part, values))

    if all(map(is_number, values)) or all_are(Bool | bool):
        return value_of(operation(*map(term_of, values)))
    if all_are(Enum | Member, lambda value: member(value).kind):
        return Member(member(first).kind, operation(*(member(value).term for value in values)))
    if all_are(tuple, lambda value: (type(value), len(value))):
        parts = [combine(operation, *same_field) for same_field in zip(*values, strict=True)]
        return getattr(first, "_make", tuple)(parts)
    if all_are(Array, lambda array: (array.ndim, array.dtype)):
        entries = [freeze(array).entries() for array in values]
        shape = of(lambda array: array.shape)
        return freeze(
            Array(shape, lambda *at: combine(operation, *(e(*at) for e in entries)), first.dtype)
        )
    if all_are(Items, lambda items: items.kind):
        return freeze(Items(of(lambda items: entries_of(freeze(items))), first.kind))
    if all_are(Repeat):
        return Repeat(of(lambda repeat: repeat.length), lambda k: of(lambda repeat: repeat.at(k)))
    if all_are(Text) or all_are(str | None, lambda value: value):
        return first
    raise Mismatch("a variable or a list holds values of different forms")


def freeze(value: Any) -> Any:
    """Forbid any further change to the array or list, and return it."""
    getattr(value, "storage", value).is_frozen = True
    return value


def instance(value: Any, values: Mapping[Term, Any]) -> Any:
    """The value, with these values in the place of these constants."""
    terms = {constant: term_of(new) for constant, new in values.items()}
    return combine(lambda term: substitute(term, terms), value)


def merge(condition: Any, a: Any, b: Any) -> Any:
    """`a if condition else b`, without a branch."""
    return combine(lambda a, b: either(condition, value_of(a), value_of(b)).term, a, b)


def least(pairs: Entries) -> tuple[Any, Any]:
    """Whether there is any pair of a key and an item, and the pair with the least key.

    On a tie within a `Repeat`, it is any of the least.
    """
    found, best = symbolic(False), None
    for entry in each_entry(pairs):
        exists, pair = least_in(entry) if isinstance(entry, Repeat) else (True, entry)
        if best is None:
            best = pair
        elif pair is not None:
            is_better = exists & (~found | (symbolic(pair[0]) < best[0]))
            try:
                best = merge(is_better, pair, best)
            except Mismatch:
                best = pair if is_better else best
        found |= exists
    return found, best


def least_in(pairs: Repeat) -> tuple[Any, Any]:
    entries: Entries = (pairs,)
    indices, inside = tuple[Term, ...](), symbolic(True)
    with ExitStack() as blocks:
        while len(entries) == 1 and isinstance(repeat := entries[0], Repeat):
            k = blocks.enter_context(current().any_index(repeat.length.term))
            inside &= in_range(Real(k), repeat.length)
            entries, indices = repeat.at(Real(k)), (*indices, k)
        exists, pair = least(entries)
    if pair is None:
        return False, None
    argmin = define("argmin", "Int", indices, (exists & inside).term, term_of(pair[0]))
    at = dict(zip(indices, map(Real, coordinates(argmin)), strict=True))
    return instance((exists & inside, pair), at)  # type: ignore[no-any-return]
