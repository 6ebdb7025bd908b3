"""NumPy's arrays, of unknown size. The entries of an array are a function of its indices."""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any, Literal, NamedTuple

from mifflin.prover.paths import checks, current, refuse
from mifflin.prover.scalars import (
    Real,
    either,
    in_range,
    known_integer,
    require,
    symbolic,
    term_of,
    whole,
)
from mifflin.prover.sums import total
from mifflin.prover.terms import Fact, Symbol, Term, node, within

Entries = Callable[..., Any]
Kind = Literal["read", "write", "add"]


class Access(NamedTuple):
    """That the code touched a position, for any values of the unknowns that meet the facts."""

    storage: "Storage"
    kind: Kind
    position: tuple[Term, ...]
    facts: tuple[Fact, ...]
    content_before: Any


class Storage:
    """The content of an array or a list, which can change until it is frozen."""

    def __init__(self, content: Any) -> None:
        self.content, self.serial, self.is_frozen = content, current().next_serial(), False

    def touch(self, kind: Kind, shape: tuple[Any, ...] = (), position: Entries = tuple) -> None:
        """Note an access for the loop rules, at the position of any index within the shape."""
        path = current()
        if kind != "read" and self.is_frozen:
            refuse("it changes an argument, or something that has been stored or handed on")
        if kind != "read" or (path.indices and path.checking and not self.is_frozen):
            at = [node(Symbol("offset", "Int", path.next_serial())) for _ in shape]
            inside = [Fact(within(i, size.term)) for i, size in zip(at, shape, strict=True)]
            place = tuple(map(term_of, position(*map(Real, at))))
            facts = (*path.integer_facts(), *inside)
            path.accesses.append(Access(self, kind, place, facts, self.content))


def entrywise(operation: Entries, *operands: Any, dtype: Any = None) -> "Array":
    """The operation on matching entries, with NumPy's broadcasting of scalars and of axes of 1."""
    shape: list[Any] = [1] * max(getattr(operand, "ndim", 0) for operand in operands)
    for operand in operands:
        for axis, size in enumerate(getattr(operand, "shape", ()), -getattr(operand, "ndim", 0)):
            shape[axis] = shape[axis] if known_integer(size) == 1 else size
    parts = [broadcast(operand, shape) for operand in operands]
    return Array(shape, lambda *at: operation(*(part(*at) for part in parts)), dtype)


def broadcast(value: Any, shape: Any) -> Entries:
    if not isinstance(value, Array):
        scalar = symbolic(value)
        return lambda *at: scalar
    require(value.ndim <= len(shape), "an array has too many axes")
    entries, varies = value.entries(), [known_integer(size) != 1 for size in value.shape]
    for size, due, is_long in zip(value.shape, shape[-value.ndim :], varies, strict=True):
        require(not is_long or size == due, "the shapes of two arrays may differ")
    return lambda *at: entries(
        *(i * int(v) for i, v in zip(at[-value.ndim :], varies, strict=True))
    )


def holds_reals(array: "Array") -> bool:
    """Whether the array's dtype is certain to be that of the run's numbers."""

    def is_real(term: Term) -> bool:
        return all(map(is_real, term.args[1:])) if term.head == "ite" else term.sort == "Real"

    return array.dtype is float or is_real(term_of(array.entries()(*array.shape)))


def add_up(length: Any, term: Entries, *entry: Any) -> Any:
    """The exact sum of term(k) over 0 ≤ k < length, for this entry of a result."""
    if (count := known_integer(length)) is not None:
        return sum((term(k) for k in range(count)), whole(0))
    path = current()
    k = node(Symbol("k", "Int", -path.open_sums))  # the normal form does not keep this name
    path.open_sums += 1
    general = term_of(0 + term(Real(k)))
    path.open_sums -= 1
    return Real(total(k, length.term, general))


def matrix_product(a: "Array", b: "Array", add_up: Entries = add_up) -> Any:
    require(a.shape[-1] == b.shape[0], "the shapes of two arrays may differ")
    left, right, kept = a.entries(), b.entries(), a.ndim - 1

    def entry(*at: Any) -> Any:
        return add_up(b.shape[0], lambda k: left(*at[:kept], k) * right(k, *at[kept:]), *at)

    shape = (*a.shape[:-1], *b.shape[1:])
    return Array(shape, entry, float if float in (a.dtype, b.dtype) else None) if shape else entry()


def binary(operation: Entries) -> tuple[Any, Any]:
    method = partial(entrywise, operation, dtype=float)
    return lambda a, b: method(a, b), lambda a, b: method(b, a)


class Array:
    """A vector or a matrix, or a view of one. The operators are exact, for use in statements.

    `dtype` is `float` if it can hold any number of the run, `int`, or None if that is not known.
    """

    def __init__(self, shape: Any, entries: Entries, dtype: Any = None) -> None:
        self.shape: tuple[Any, ...] = tuple(map(whole, shape))
        self.ndim, self.dtype, self.storage = len(self.shape), dtype, Storage(entries)
        require(self.ndim <= 2, "an array has more than two axes")
        #: Where in the storage an entry is.
        self.position: Entries = lambda *at: at
        #: Whether a position of the storage belongs to this array, and its indices here.
        self.locate: Entries = lambda *position: (True, position)

    def view(self, shape: Any, position: Entries, locate: Entries) -> "Array":
        """An array that shares this one's storage."""

        def locate_in_view(*stored: Any) -> tuple[Any, Any]:
            in_base, at = self.locate(*stored)
            in_view, offsets = locate(*at)
            return in_base & in_view, offsets

        view = Array(shape, position, self.dtype)
        view.storage, view.locate = self.storage, locate_in_view
        view.position = lambda *at: self.position(*position(*at))
        return view

    def entries(self) -> Entries:
        """The entries as they are now."""
        self.storage.touch("read", self.shape, self.position)
        content = self.storage.content

        def entry(*at: Any) -> Any:
            with checks(False):
                return symbolic(content(*self.position(*map(whole, at))))

        return entry

    def copy(self) -> "Array":
        return Array(self.shape, self.entries(), self.dtype)

    def fill(self, value: Any, add: Entries | None = None) -> None:
        """Set every entry to the value's, or to what `add` makes of the two."""
        new, old = broadcast(value, self.shape), self.storage.content
        sort = term_of(new(*self.shape)).sort
        if (self.dtype, sort) not in ((float, "Real"), (float, "Int"), (int, "Int")):
            refuse("the array's dtype may not hold the value")
        self.storage.touch("write" if add is None else "add", self.shape, self.position)

        def entry(*stored: Any) -> Any:
            (inside, at), before = self.locate(*stored), old(*stored)
            return either(inside, new(*at) if add is None else add(before, new(*at)), before)

        self.storage.content = entry

    def select(self, key: Any) -> "Array":
        """The view that a key of indices, slices and `np.newaxis` picks out."""
        keys = key if isinstance(key, tuple) else (key,)
        keys += (slice(None),) * (self.ndim - sum(part is not None for part in keys))
        sizes = iter(self.shape)
        axes = [Axis(None, 1, 1) if part is None else axis(part, next(sizes)) for part in keys]

        def position(*at: Any) -> list[Any]:
            given = iter(at)
            offsets = [stride * next(given) if stride else 0 for _, stride, _ in axes]
            return [a.start + i for a, i in zip(axes, offsets, strict=True) if a.start is not None]

        def locate(*at: Any) -> tuple[Any, list[Any]]:
            given, inside, offsets = iter(at), True, []
            for start, stride, length in axes:
                offset = 0 if start is None else next(given) - start
                inside &= in_range(stride * offset, length) if stride else offset == 0
                offsets += [stride * offset] if stride else []
            return inside, offsets

        return self.view([length for _, stride, length in axes if stride], position, locate)

    def __getitem__(self, key: Any) -> Any:
        view = self.select(key)
        return view if view.ndim else view.entries()()

    @property
    def T(self) -> "Array":
        return self.view(self.shape[::-1], lambda *at: at[::-1], lambda *at: (True, at[::-1]))

    def diagonal(self) -> "Array":
        rows, columns = self.shape
        require(rows == columns, "a matrix may not be square")
        return self.view((rows,), lambda i: (i, i), lambda i, j: (i == j, (i,)))

    __add__, __radd__ = binary(operator.add)
    __sub__, __rsub__ = binary(operator.sub)
    __mul__, __rmul__ = binary(operator.mul)
    __truediv__, __rtruediv__ = binary(operator.truediv)
    __matmul__ = matrix_product
    __iter__ = __eq__ = None  # type: ignore[assignment]

    def __bool__(self) -> bool:
        refuse("it tests the truth of an array")


class Axis(NamedTuple):
    """What a key picks on one axis. A single index has the stride 0, and a new axis no start."""

    start: Any
    stride: int
    length: Any


def axis(key: Any, size: Any) -> Axis:
    if not isinstance(key, slice):
        index = from_start(key, size)
        require(in_range(index, size), "an index may be out of range")
        return Axis(index, 0, 1)
    if key.step is not None:
        if key.start is not None or key.stop is not None or known_integer(key.step) != -1:
            refuse("the only slice with a step that it knows is [::-1]")
        return Axis(size - 1, -1, size)
    start = from_start(0 if key.start is None else key.start, size)
    stop = from_start(size if key.stop is None else key.stop, size)
    require((start >= 0) & (start <= stop) & (stop <= size), "a slice may be out of range")
    return Axis(start, 1, stop - start)


def from_start(index: Any, size: Any) -> Any:
    """An index that is written as a negative number counts from the end."""
    return whole(index) + (size if (known_integer(index) or 0) < 0 else 0)
