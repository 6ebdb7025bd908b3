"""NumPy's arrays, of unknown size.

The entries of an array are held as a function from indices to terms. An assignment replaces that
function by one that gives the new value at the assigned positions, and the old value elsewhere. As
in NumPy, a view shares the `Storage` of the array that it was taken from.
"""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any, Literal, NamedTuple

from mifflin.prover.paths import current, refuse, safety_checks
from mifflin.prover.scalars import (
    Real,
    as_integer,
    if_else,
    in_range,
    known_integer,
    require,
    symbolic,
    term_of,
)
from mifflin.prover.sums import symbolic_sum
from mifflin.prover.terms import Fact, Symbol, Term, raw_term, within

EntryFunction = Callable[..., Any]  #: Takes an index for each axis, and gives the entry there.
AccessKind = Literal["read", "write", "add"]  #: "add" is `+=` or `-=`, or an append to a list.


class Access(NamedTuple):
    """A record that the code read or changed some entries of an array or a list."""

    storage: "Storage"
    kind: AccessKind
    position: tuple[Term, ...]  #: The position of any one of those entries, in terms of unknowns.
    facts: tuple[Fact, ...]  #: What is known of those unknowns.
    content_before: Any  #: The storage's content before the access, so that it can be undone.


class Storage:
    """The content of an array or a list, which the code can change until it is *frozen*.

    It is frozen as soon as the prover holds a copy where Python would hold a reference, since the
    copy would miss a later change. The arguments of the code are frozen from the start.
    """

    def __init__(self, content: Any) -> None:
        self.content = content
        self.serial = current().next_serial()
        self.is_frozen = False

    def record_access(
        self, kind: AccessKind, shape: tuple[Any, ...] = (), position: EntryFunction = tuple
    ) -> None:
        """Record an access to each entry of a view, for the rules for loops to examine.

        `position` is as in `Array`. A list passes neither it nor a shape, and then has the one
        position ().
        """
        path = current()
        if kind != "read" and self.is_frozen:
            refuse("it changes an argument, or something that has been stored or passed on")
        # A read matters only in the code of a loop, where another pass could change the entry.
        if kind == "read" and (self.is_frozen or not path.indices or not path.checks_safety):
            return
        at = [raw_term(Symbol("offset", "Int", path.next_serial())) for _ in shape]
        inside = [Fact(within(i, size.term)) for i, size in zip(at, shape, strict=True)]
        access = Access(
            storage=self,
            kind=kind,
            position=tuple(map(term_of, position(*map(Real, at)))),
            facts=(*path.integer_facts(), *inside),
            content_before=self.content,
        )
        path.accesses.append(access)


def shape_of(value: Any) -> tuple[Any, ...]:
    """The shape of an array, or () for a scalar."""
    return value.shape if isinstance(value, Array) else ()


def entrywise(operation: EntryFunction, *operands: Any, dtype: Any = None) -> "Array":
    """Apply the operation entry by entry, with NumPy's broadcasting."""
    shapes = [shape_of(operand) for operand in operands]
    shape: list[Any] = [1] * max(map(len, shapes))
    for sizes in shapes:
        for axis, size in enumerate(sizes, start=-len(sizes)):  # shapes are aligned at their ends
            if known_integer(size) != 1:
                shape[axis] = size
    parts = [broadcast(operand, shape) for operand in operands]
    return Array(shape, lambda *at: operation(*(part(*at) for part in parts)), dtype)


def broadcast(value: Any, shape: Any) -> EntryFunction:
    """The entries of a scalar or an array, repeated as NumPy would to fill the shape."""
    if not isinstance(value, Array):
        scalar = symbolic(value)
        return lambda *at: scalar
    require(value.ndim <= len(shape), "an array has too many axes")
    entries = value.entries()
    is_repeated = [known_integer(size) == 1 for size in value.shape]
    for size, needed, repeated in zip(value.shape, shape[-value.ndim :], is_repeated, strict=True):
        require(repeated or size == needed, "the shapes of two arrays may differ")

    def entry(*at: Any) -> Any:
        pairs = zip(at[-value.ndim :], is_repeated, strict=True)
        return entries(*(0 if repeated else i for i, repeated in pairs))

    return entry


def has_real_dtype(array: "Array") -> bool:
    """Whether the array is certain to have the dtype of real numbers, and not that of integers."""

    def is_real(term: Term) -> bool:
        return all(map(is_real, term.args[1:])) if term.head == "ite" else term.sort == "Real"

    return array.dtype is float or is_real(term_of(array.sample_entry()))


def exact_sum(length: Any, term: EntryFunction, *result_indices: Any) -> Any:
    """The sum of term(k) over 0 ≤ k < length, without rounding.

    `result_indices` say which entry of a result the sum is for. They are not used here, but a sum
    with rounding needs them, and the two are called in the same way.
    """
    if (count := known_integer(length)) is not None:
        return sum((term(k) for k in range(count)), as_integer(0))
    path = current()
    # The index is a placeholder, numbered by the depth of nesting, so an inner sum has another.
    k = raw_term(Symbol("k", "Int", -path.open_sums))
    path.open_sums += 1
    general_term = term_of(0 + term(Real(k)))  # adding 0 refuses a term that is a truth value
    path.open_sums -= 1
    return Real(symbolic_sum(k, length.term, general_term))


def matrix_product(a: "Array", b: "Array", summation: Callable[..., Any] = exact_sum) -> Any:
    """`a @ b`, for vectors and matrices. The product of two vectors is a number."""
    require(a.shape[-1] == b.shape[0], "the shapes of two arrays may differ")
    left, right = a.entries(), b.entries()

    def entry(*at: Any) -> Any:
        row, column = at[: a.ndim - 1], at[a.ndim - 1 :]  # a vector has no index of its own here
        return summation(b.shape[0], lambda k: left(*row, k) * right(k, *column), *at)

    shape = (*a.shape[:-1], *b.shape[1:])
    if not shape:
        return entry()
    return Array(shape, entry, dtype=float if float in (a.dtype, b.dtype) else None)


def operator_methods(operation: EntryFunction) -> tuple[Any, Any]:
    """The two methods for an operator on arrays, such as `__add__` and `__radd__`."""
    method = partial(entrywise, operation, dtype=float)
    return lambda a, b: method(a, b), lambda a, b: method(b, a)


class Array:
    """A vector or a matrix, or a view of one.

    Its Python operators are exact, and are for the formulas of theorems. The operators of the code
    go through `arithmetic` instead, which may round.

    `dtype` is `float` if the array can hold any real number, `int` if it holds integers, and None
    if the prover does not know which dtype NumPy would give it.
    """

    def __init__(self, shape: Any, entries: EntryFunction, dtype: Any = None) -> None:
        self.shape: tuple[Any, ...] = tuple(map(as_integer, shape))
        self.ndim = len(self.shape)
        self.dtype = dtype
        self.storage = Storage(entries)
        require(self.ndim <= 2, "an array has more than two axes")
        #: From the indices of an entry to its position in the storage. They differ only in a view.
        self.position: EntryFunction = lambda *at: at
        #: The inverse: from a position in the storage to whether this array has an entry there, and
        #: that entry's indices.
        self.locate: EntryFunction = lambda *position: (True, position)

    def view(self, shape: Any, position: EntryFunction, locate: EntryFunction) -> "Array":
        """An array that shares this one's storage.

        `position` and `locate` are like the attributes of those names, but relate the view's
        indices to those of this array.
        """

        def locate_in_view(*stored: Any) -> tuple[Any, Any]:
            in_base, at = self.locate(*stored)
            in_view, offsets = locate(*at)
            return in_base & in_view, offsets

        view = Array(shape, position, self.dtype)  # its own storage is discarded unread
        view.storage = self.storage
        view.locate = locate_in_view
        view.position = lambda *at: self.position(*position(*at))
        return view

    def entries(self) -> EntryFunction:
        """Read the array, and record that access.

        The function that is returned is not affected by later assignments. It does not check that
        its indices are in range.
        """
        self.storage.record_access("read", self.shape, self.position)
        content = self.storage.content

        def entry(*at: Any) -> Any:
            with safety_checks(enabled=False):
                return symbolic(content(*self.position(*map(as_integer, at))))

        return entry

    def sample_entry(self) -> Any:
        """An entry from which to tell the sort of the terms, such as "Int" or "Real".

        Any indices will do for that, even out of range, so the sizes are used as indices.
        """
        return self.entries()(*self.shape)

    def copy(self) -> "Array":
        return Array(self.shape, self.entries(), self.dtype)

    def fill(self, value: Any, add: Callable[[Any, Any], Any] | None = None) -> None:
        """`self[...] = value`. For `+=` and `-=`, `add` combines the old entry with the value's."""
        new = broadcast(value, self.shape)
        old = self.storage.content
        sort = term_of(new(*self.shape)).sort  # as in `sample_entry`
        if (self.dtype, sort) not in ((float, "Real"), (float, "Int"), (int, "Int")):
            refuse("the array's dtype might not hold the value")
        self.storage.record_access("write" if add is None else "add", self.shape, self.position)

        def entry(*stored: Any) -> Any:
            is_assigned, at = self.locate(*stored)
            before = old(*stored)
            after = new(*at) if add is None else add(before, new(*at))
            return if_else(is_assigned, after, before)

        self.storage.content = entry

    def select(self, key: Any) -> "Array":
        """The view `self[key]`, for a key of indices, slices and `np.newaxis`.

        A single entry is given as a view with no axes.
        """
        keys = key if isinstance(key, tuple) else (key,)
        keys += (slice(None),) * (self.ndim - sum(part is not None for part in keys))
        sizes = iter(self.shape)
        axes = [NEW_AXIS if part is None else axis_selection(part, next(sizes)) for part in keys]

        def position(*in_view: Any) -> list[Any]:
            indices = iter(in_view)
            in_base = []
            for start, stride, _ in axes:
                offset = stride * next(indices) if stride else 0
                if start is not None:
                    in_base.append(start + offset)
            return in_base

        def locate(*in_base: Any) -> tuple[Any, list[Any]]:
            indices = iter(in_base)
            is_inside, in_view = True, []
            for start, stride, length in axes:
                offset = 0 if start is None else next(indices) - start
                if stride:
                    is_inside &= in_range(stride * offset, length)
                    in_view.append(stride * offset)
                else:
                    is_inside &= offset == 0
            return is_inside, in_view

        return self.view([length for _, stride, length in axes if stride], position, locate)

    def __getitem__(self, key: Any) -> Any:
        view = self.select(key)
        if view.ndim:
            return view
        single_entry = view.entries()
        return single_entry()

    @property
    def T(self) -> "Array":
        return self.view(self.shape[::-1], lambda *at: at[::-1], lambda *at: (True, at[::-1]))

    def diagonal(self) -> "Array":
        rows, columns = self.shape
        require(rows == columns, "a matrix might not be square")
        return self.view((rows,), lambda i: (i, i), lambda i, j: (i == j, (i,)))

    __add__, __radd__ = operator_methods(operator.add)
    __sub__, __rsub__ = operator_methods(operator.sub)
    __mul__, __rmul__ = operator_methods(operator.mul)
    __truediv__, __rtruediv__ = operator_methods(operator.truediv)
    __matmul__ = matrix_product
    # In a theorem, `for entry in a` and `a == b` would not mean what they do in NumPy. Forbid them.
    __iter__ = __eq__ = None  # type: ignore[assignment]

    def __bool__(self) -> bool:
        refuse("it tests the truth of an array")


class AxisSelection(NamedTuple):
    """The entries that one part of a key selects along its axis."""

    start: Any  #: The index of the first of them. It is None for `np.newaxis`.
    stride: int  #: 1 or −1 for a slice. It is 0 for a single index, which removes the axis.
    length: Any


NEW_AXIS = AxisSelection(start=None, stride=1, length=1)


def axis_selection(key: Any, size: Any) -> AxisSelection:
    """What an index or a slice selects on an axis of this size. It must be shown to be in range."""
    if not isinstance(key, slice):
        index = from_start(key, size)
        require(in_range(index, size), "an index may be out of range")
        return AxisSelection(start=index, stride=0, length=1)
    if key.step is not None:
        if key.start is not None or key.stop is not None or known_integer(key.step) != -1:
            refuse("the only slice with a step that it knows is [::-1]")
        return AxisSelection(start=size - 1, stride=-1, length=size)
    start = from_start(0 if key.start is None else key.start, size)
    stop = from_start(size if key.stop is None else key.stop, size)
    require((start >= 0) & (start <= stop) & (stop <= size), "a slice may be out of range")
    return AxisSelection(start=start, stride=1, length=stop - start)


def from_start(index: Any, size: Any) -> Any:
    """The index, counted from the start. Only a negative constant counts from the end."""
    constant = known_integer(index)
    is_from_end = constant is not None and constant < 0
    return as_integer(index) + (size if is_from_end else 0)
