"""Lists, tuples, ranges and iterators whose length may be unknown.

The content of a sequence is a tuple of *entries*. An entry is either a single item, or a `Repeat`,
which stands for any number of items. For example, `[0, *(x[k] for k in range(n))]` has two entries:
the item 0, and a `Repeat` of length n.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from mifflin.prover.arrays import Array, Storage, axis_selection
from mifflin.prover.paths import current, refuse, safety_checks
from mifflin.prover.scalars import as_integer, known_integer

Entries = tuple[Any, ...]  #: Each entry is an item, or a `Repeat`.


@dataclass(frozen=True, eq=False)
class Repeat:
    """The entries `at(0)`, followed by `at(1)`, and so on up to `at(length − 1)`.

    Each `at(k)` is a tuple of entries, since one pass of a loop may append several items, or none.
    """

    length: Any
    at: Callable[[Any], Entries]


class SymbolicSequence(Storage):
    """A list, or a tuple or a range of unknown length. `kind` is `list`, `tuple` or `range`."""

    def __init__(self, entries: Iterable[Any], kind: type) -> None:
        super().__init__(tuple(entries))
        self.kind = kind
        self.is_frozen = kind is not list

    def extend(self, values: Any) -> None:
        """`list.extend`."""
        # Python would let a generator see the list grow. Hide the list, so that this is refused.
        content = self.content
        self.content = None
        entries = current_entries(values)
        self.content = content
        self.record_access("add")
        self.content += entries

    __hash__ = Storage.__hash__

    def __eq__(self, other: object) -> bool:
        refuse("it compares lists")


class SymbolicIterator(Storage):
    """An iterator, which can be used only once.

    `runs_code` is true of a generator expression or a `map`, which runs code for each item. It is
    false of `zip`, `enumerate` and `reversed`.
    """

    def __init__(self, compute: Callable[[], Entries], runs_code: bool = False) -> None:
        super().__init__(compute)
        self.runs_code = runs_code

    def consume(self) -> Entries:
        """Use up the iterator, and return all its items at once.

        Python makes them one at a time. That comes to the same only if to make an item changes
        nothing, so anything else is refused.
        """
        self.record_access("write")
        compute = self.content
        self.content = None
        path = current()
        serial = path.next_serial()
        logged = len(path.accesses)
        entries: Entries = compute()
        for storage, kind, *_ in path.accesses[logged:]:
            is_older = storage.serial < serial
            if kind != "read" and is_older and not isinstance(storage, SymbolicIterator):
                refuse("a generator changes an array or a list")
        return entries


def iterate_over(value: Any, interleaved: bool = False) -> Entries:
    """The entries that iteration over the value gives. This uses up an iterator.

    `interleaved` says that other code runs between one item and the next, as the body of a loop
    does. Such code could change the list that it iterates over, so the list is frozen.
    """
    if isinstance(value, Array):
        return (Repeat(value.shape[0], lambda k: (value[k],)),)
    if isinstance(value, SymbolicSequence):
        value.record_access("read")
        if interleaved:
            value.is_frozen = True
        return value.content  # type: ignore[no-any-return]
    if isinstance(value, SymbolicIterator):
        if value.content is None:
            refuse("it iterates over an iterator that has been used")
        if interleaved and value.runs_code:
            refuse("it loops over a generator expression or a map")
        return value.consume()
    if not isinstance(value, tuple):
        refuse("it iterates over something that is not a sequence")
    return tuple(value)


def current_entries(value: Any) -> Entries:
    """The entries as they are now, for a new list or tuple to hold.

    A vector is copied first, since its numbers could change later. The rows of a matrix stay views
    of it, as they do in NumPy.
    """
    if isinstance(value, SymbolicIterator) and not value.runs_code:
        refuse("it knows zip, enumerate and reversed only in loops and comprehensions")
    is_vector = isinstance(value, Array) and value.ndim == 1
    return unrolled(iterate_over(value.copy() if is_vector else value))


def each_entry(entries: Entries) -> Iterator[Any]:
    """Yield the entries, with each `Repeat` of known length replaced by its items.

    An item is made only when it is needed, so it sees what earlier passes of a loop have changed.
    """
    for entry in entries:
        if isinstance(entry, Repeat) and (count := known_integer(entry.length)) is not None:
            for k in range(count):
                yield from each_entry(entry.at(as_integer(k)))
        else:
            yield entry


def unrolled(entries: Entries) -> Entries:
    """The entries, with each `Repeat` of known length replaced by its items."""
    return tuple(each_entry(entries))


def has_known_length(entries: Entries) -> bool:
    """Whether each entry is a single item."""
    return not any(isinstance(entry, Repeat) for entry in entries)


def length_and_items(entries: Entries) -> tuple[Any, Callable[[Any], Any]]:
    """The number of items, and a function from an index to the item there."""
    if has_known_length(entries):
        return as_integer(len(entries)), lambda k: next(e for i, e in enumerate(entries) if k == i)
    repeat = entries[0]
    if len(entries) > 1 or not is_one_item_each(repeat):
        refuse("it counts or indexes a list that was joined, filtered or made by nested loops")
    return repeat.length, lambda k: repeat.at(k)[0]


def is_one_item_each(repeat: Repeat) -> bool:
    """Whether each `at(k)` is exactly one item. They all have one form, so it tries just one."""
    with safety_checks(enabled=False):
        example = repeat.at(repeat.length)
    return len(example) == 1 and has_known_length(example)


def item_of(sequence: Any, key: Any) -> Any:
    """`sequence[key]`, for an index or a slice."""
    if not isinstance(sequence, tuple | SymbolicSequence):
        refuse("it indexes something that is not an array, a list or a tuple")
    length, item = length_and_items(iterate_over(sequence))
    start, stride, count = axis_selection(key, length)
    if not stride:
        return item(start)
    return new_sequence(
        sequence_type(sequence), (Repeat(count, lambda k: (item(start + stride * k),)),)
    )


def sequence_type(sequence: Any) -> type:
    """`list`, `tuple` or `range`."""
    return sequence.kind if isinstance(sequence, SymbolicSequence) else tuple


def new_sequence(kind: type, entries: Entries) -> Any:
    """A list or a tuple of the entries. A tuple of known length is an ordinary Python tuple."""
    entries = unrolled(entries)
    return (
        entries if kind is tuple and has_known_length(entries) else SymbolicSequence(entries, kind)
    )
