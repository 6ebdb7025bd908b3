"""Every property: those of the thesis in its order, and then those of range and of state.

A property is a function under the decorator `rule`, and the first paragraph of its docstring is its
statement. It raises a `Violation` if the statement is false on an example, and calls `only_if` to
set aside an example to which the statement does not apply. The decorator's arguments are the fields
of a `Property`. The symbols are those of spec/notation.md.

Start with `cholesky`, whose properties call one function of the target and check its result. Most
properties of `iterate` have the decorator `every_iteration` as well. They are called once for each
iteration of a run, with an `AnalyzedIteration` from the `oracle`.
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
    interleaved_runs,
    moves,
    ranges,
    repeated_calls,
    runs,
    search,
)
from mifflin.acceptance.property import Property

MODULES = (
    cholesky,
    differences,
    exploration,
    directions,
    search,
    moves,
    runs,
    dfp,
    ranges,
    interleaved_runs,
    repeated_calls,
)
#: Every property, by its id.
PROPERTIES: Mapping[str, Property] = MappingProxyType(
    {
        found.id: found
        for module in MODULES
        for found in vars(module).values()
        if isinstance(found, Property)
    }
)

# The five invariants. The differences have two properties: one on rationals, and one on floats.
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
