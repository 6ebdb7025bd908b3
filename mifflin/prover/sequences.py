"""Lists, tuples, ranges and iterators whose length may be unknown."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from mifflin.prover.arrays import Array, Storage, axis
from mifflin.prover.paths import checks, current, refuse
from mifflin.prover.scalars import known_integer, whole

Entries = tuple[Any, ...]  #: Each is an item, or a `Repeat`.


@dataclass(frozen=True, eq=False)
class Repeat:
    """The entries `at(0)`, then `at(1)`, and so on below the length."""

    length: Any
    at: Callable[[Any], Entries]


class Items(Storage):
    """A list, or a tuple or a range of unknown length. Its content is its entries."""

    def __init__(self, entries: Iterable[Any], kind: type) -> None:
        super().__init__(tuple(entries))
        self.kind, self.is_frozen = kind, kind is not list

    def extend(self, values: Any) -> None:
        content, self.content = self.content, None  # a generator may not read the growing list
        entries = copy_of(values)
        self.content = content
        self.touch("add")
        self.content += entries

    __hash__ = Storage.__hash__

    def __eq__(self, other: object) -> bool:
        refuse("it compares lists")


class Lazy(Storage):
    """An iterator, which can be used once. `runs_code` if it is a generator expression or a map."""

    def __init__(self, compute: Callable[[], Entries], runs_code: bool = False) -> None:
        super().__init__(compute)
        self.runs_code = runs_code

    def use(self) -> Entries:
        """All the items at once. That is Python's meaning only if to make them changes nothing."""
        self.touch("write")
        path, compute, self.content = current(), self.content, None
        serial, logged = path.next_serial(), len(path.accesses)
        entries: Entries = compute()
        for storage, kind, *_ in path.accesses[logged:]:
            if kind != "read" and storage.serial < serial and not isinstance(storage, Lazy):
                refuse("a generator changes an array or a list")
        return entries


def entries_of(value: Any, in_turn: bool = False) -> Entries:
    """What iteration over the value gives. `in_turn` if other code runs between its items."""
    if isinstance(value, Array):
        return (Repeat(value.shape[0], lambda k: (value[k],)),)
    if isinstance(value, Items):
        value.touch("read")
        value.is_frozen |= in_turn  # or the loop could change the list under itself
        return value.content  # type: ignore[no-any-return]
    if isinstance(value, Lazy) and value.content and not (in_turn and value.runs_code):
        return value.use()
    if not isinstance(value, tuple):
        refuse("it iterates over a used iterator, a generator in a loop, or what is no sequence")
    return tuple(value)


def copy_of(value: Any) -> Entries:
    """The entries, as they are now. Only the numbers of a vector could change later."""
    if isinstance(value, Lazy) and not value.runs_code:
        refuse("it knows zip, enumerate and reversed only in loops and comprehensions")
    return unrolled(entries_of(value.copy() if getattr(value, "ndim", 0) == 1 else value))


def each_entry(entries: Entries) -> Iterator[Any]:
    """The entries, with each `Repeat` of known length taken apart when its turn comes."""
    for entry in entries:
        if isinstance(entry, Repeat) and (count := known_integer(entry.length)) is not None:
            for k in range(count):
                yield from each_entry(entry.at(whole(k)))
        else:
            yield entry


def unrolled(entries: Entries) -> Entries:
    return tuple(each_entry(entries))


def has_known_length(entries: Entries) -> bool:
    return not any(isinstance(entry, Repeat) for entry in entries)


def indexed(entries: Entries) -> tuple[Any, Callable[[Any], Any]]:
    """The number of items, and the function from an index to its item."""
    if has_known_length(entries):
        return whole(len(entries)), lambda k: next(e for i, e in enumerate(entries) if k == i)
    repeat = entries[0]
    if len(entries) > 1 or not is_one_item_each(repeat):
        refuse("it counts or indexes a list that was joined, filtered or made by nested loops")
    return repeat.length, lambda k: repeat.at(k)[0]


def is_one_item_each(repeat: Repeat) -> bool:
    with checks(False):
        example = repeat.at(repeat.length)
    return len(example) == 1 and has_known_length(example)


def item_of(sequence: Any, key: Any) -> Any:
    """`sequence[key]`, for an index or a slice."""
    if not isinstance(sequence, tuple | Items):
        refuse("it indexes what is no array, list or tuple")
    length, item = indexed(entries_of(sequence))
    start, stride, count = axis(key, length)
    if not stride:
        return item(start)
    return collection(kind_of(sequence), (Repeat(count, lambda k: (item(start + stride * k),)),))


def kind_of(sequence: Any) -> type:
    return sequence.kind if isinstance(sequence, Items) else tuple


def collection(kind: type, entries: Entries) -> Any:
    """A list or a tuple of the entries. A tuple of known length is Python's own."""
    entries = unrolled(entries)
    return entries if kind is tuple and has_known_length(entries) else Items(entries, kind)
