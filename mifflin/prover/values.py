"""Operations on a value of any form: a number, an array, a record or a list.

`substituted` replaces unknowns in a value, and `merge` makes one value of two. Both work through
`combine`. `least_pair` finds the least of a sequence of values.
"""

from collections.abc import Callable, Mapping
from contextlib import ExitStack
from enum import Enum
from typing import Any

from mifflin.prover.arrays import Array
from mifflin.prover.definitions import argmin_indices, defined_term
from mifflin.prover.paths import current
from mifflin.prover.scalars import (
    Bool,
    EnumMember,
    Real,
    if_else,
    in_range,
    is_number,
    member,
    symbolic,
    term_of,
    value_of,
)
from mifflin.prover.sequences import Entries, Repeat, SymbolicSequence, each_entry, iterate_over
from mifflin.prover.terms import Term, substitute


class Mismatch(Exception):
    """Raised if values that are to be combined differ in form, as a number and a list do."""


class UnknownString:
    """An unknown string. The code may store it and pass it on, but not compare it or test it."""

    __eq__ = __bool__ = None  # type: ignore[assignment]


def combine(operation: Callable[..., Term], *values: Any) -> Any:
    """Apply the operation to the corresponding terms of values that all have the same form.

    The result has that form too. It is a copy, and would miss later changes to the values, so each
    array and list in them is frozen.
    """
    first = values[0]

    def all_are(kind: Any, alike_in: Callable[[Any], object] = lambda _: None) -> bool:
        return all(isinstance(v, kind) and alike_in(v) == alike_in(first) for v in values)

    def combined(part: Callable[[Any], Any]) -> Any:
        return combine(operation, *map(part, values))

    if all(map(is_number, values)) or all_are(Bool | bool):
        return value_of(operation(*map(term_of, values)))
    if all_are(Enum | EnumMember, alike_in=lambda value: member(value).kind):
        return EnumMember(member(first).kind, operation(*(member(value).term for value in values)))
    if all_are(tuple, alike_in=lambda value: (type(value), len(value))):
        fields = [combine(operation, *same_field) for same_field in zip(*values, strict=True)]
        return getattr(first, "_make", tuple)(fields)
    if all_are(Array, alike_in=lambda array: (array.ndim, array.dtype)):
        readers = [freeze(array).entries() for array in values]

        def entry(*at: Any) -> Any:
            return combine(operation, *(read(*at) for read in readers))

        return freeze(Array(combined(lambda array: array.shape), entry, first.dtype))
    if all_are(SymbolicSequence, alike_in=lambda sequence: sequence.kind):
        entries = combined(lambda sequence: iterate_over(freeze(sequence)))
        return freeze(SymbolicSequence(entries, first.kind))
    if all_are(Repeat):
        length = combined(lambda repeat: repeat.length)
        return Repeat(length, lambda k: combined(lambda repeat: repeat.at(k)))
    if all_are(UnknownString) or all_are(str | None, alike_in=lambda value: value):
        return first
    raise Mismatch("a variable or a list holds values of different forms")


def freeze(value: Any) -> Any:
    """Forbid any further change to the array or list, and return it."""
    getattr(value, "storage", value).is_frozen = True
    return value


def substituted(value: Any, replacements: Mapping[Term, Any]) -> Any:
    """A frozen copy of the value, with a replacement for each of these unknown constants."""
    terms = {constant: term_of(new) for constant, new in replacements.items()}
    return combine(lambda term: substitute(term, terms), value)


def frozen_copy(value: Any) -> Any:
    """Freeze each array and list in the value, and return a copy whose numbers are all symbolic."""
    return substituted(value, {})


def merge(condition: Any, a: Any, b: Any) -> Any:
    """`a if condition else b`, for two values of the same form. It does not branch the path."""
    return combine(lambda a, b: if_else(condition, value_of(a), value_of(b)).term, a, b)


def least_pair(pairs: Entries) -> tuple[Any, Any]:
    """Find the pair with the least key, in a sequence of pairs `(key, item)`.

    Returns the formula that the sequence is not empty, and the pair. That is None if the sequence
    is plainly empty. On a tie, Python takes the first pair. So does this, except within a `Repeat`,
    where a proof knows only that it is one of the least.
    """
    any_exists, best = symbolic(False), None
    for entry in each_entry(pairs):
        exists, pair = least_pair_of_repeat(entry) if isinstance(entry, Repeat) else (True, entry)
        if best is None:
            best = pair
        elif pair is not None:
            is_better = exists & (~any_exists | (symbolic(pair[0]) < best[0]))
            try:
                best = merge(is_better, pair, best)
            except Mismatch:  # no one value can stand for both, so branch the path
                best = pair if is_better else best
        any_exists |= exists
    return any_exists, best


def least_pair_of_repeat(pairs: Repeat) -> tuple[Any, Any]:
    """The same for one `Repeat`: take the pair at arbitrary indices, and put in their argmin."""
    entries: Entries = (pairs,)
    indices: tuple[Term, ...] = ()
    are_in_range = symbolic(True)
    with ExitStack() as blocks:
        # Nested repeats, such as the rows and columns of a matrix, get one argmin between them.
        while len(entries) == 1 and isinstance(repeat := entries[0], Repeat):
            k = blocks.enter_context(current().any_index(repeat.length.term))
            are_in_range &= in_range(Real(k), repeat.length)
            indices += (k,)
            entries = repeat.at(Real(k))
        exists, pair = least_pair(entries)
    if pair is None:
        return False, None
    exists &= are_in_range
    argmin = defined_term("argmin", "Int", indices, exists.term, term_of(pair[0]))
    at_argmin = dict(zip(indices, map(Real, argmin_indices(argmin)), strict=True))
    return substituted((exists, pair), at_argmin)  # type: ignore[no-any-return]
