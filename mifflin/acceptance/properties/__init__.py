"""Every property, in the order of the thesis.

A property is a function under the decorator `rule`, and the first paragraph of its docstring is its
statement. It raises a `Violation` if the statement is false on an example. Start with `cholesky`,
whose properties call one function. Those of `iterate` get a `Review` of each iteration instead.
"""

import difflib
from collections.abc import Mapping, Sequence
from types import MappingProxyType

from mifflin.acceptance.properties import (
    cholesky,
    dfp,
    differences,
    directions,
    exploration,
    moves,
    ranges,
    runs,
    search,
    state,
)
from mifflin.acceptance.property import Property

MODULES = cholesky, differences, exploration, directions, search, moves, runs, dfp, ranges, state
PROPERTIES: Mapping[str, Property] = MappingProxyType(
    {
        found.id: found
        for module in MODULES
        for found in vars(module).values()
        if isinstance(found, Property)
    }
)

# The differences are exact in two senses, so the five invariants take six properties.
INVARIANTS = (
    "cholesky.reconstructs",
    "cholesky.pivots",
    "differences.exact-rationals",
    "differences.exact-floats",
    "sequence.monotone",
    "function1.one-iteration",
)


def select(only: Sequence[str], skip: Sequence[str] = ()) -> list[Property]:
    """The properties that `only` names, or all if it is empty, without those that `skip` names.

    A name is an id, a group such as `step4`, or `invariants`.
    """
    known = {name for id in PROPERTIES for name in names_of(id)}
    for name in (*only, *skip):
        if name not in known:
            nearest = difflib.get_close_matches(name, sorted(known))
            hint = (
                f"did you mean {' or '.join(nearest)}?" if nearest else "see mifflin check --list"
            )
            raise ValueError(f"there is no property {name!r}; {hint}")
    ids = [id for id in PROPERTIES if not only or names_of(id) & set(only)]
    chosen = [PROPERTIES[id] for id in ids if not names_of(id) & set(skip)]
    if not chosen:
        raise ValueError("every property is skipped, so there is nothing to check")
    return chosen


def names_of(id: str) -> set[str]:
    """The names that select a property."""
    group = id.partition(".")[0]
    return {id, group, "invariants"} if id in INVARIANTS else {id, group}
