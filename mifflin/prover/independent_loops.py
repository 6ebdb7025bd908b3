"""The rule for a loop of unknown length whose passes do not depend on one another.

The body runs once, at an arbitrary index k, on the arrays and lists as they were before the loop.
That one run stands for every pass, provided that no pass reads or changes a position that an
earlier pass has changed, which z3 must show. The state after the loop is then put together from
what pass k did. Such a loop needs no invariant.
"""

import itertools
import operator
from collections.abc import Callable
from typing import Any, NamedTuple

from mifflin.prover.arrays import Access, EntryFunction, exact_sum
from mifflin.prover.decision import entails
from mifflin.prover.paths import current, refuse
from mifflin.prover.scalars import (
    Bool,
    Real,
    if_else,
    implies,
    in_range,
    is_number,
    symbolic,
    term_of,
)
from mifflin.prover.sequences import Entries, Repeat, SymbolicSequence, each_entry
from mifflin.prover.terms import ZERO, Fact, Symbol, Term, make, minus, raw_term, solve, substitute
from mifflin.prover.values import Mismatch, frozen_copy, least_pair, merge, substituted

#: For each way through the branches of the body, the condition that leads there, and a value.
Cases = list[tuple[Term, Any]]
COORDINATE = raw_term(Symbol("place", "Int"))  # a placeholder: see `Writer`


class Writer(NamedTuple):
    """Says which pass changes an entry of an array.

    For example, if pass k assigns `y[k + 1]`, then entry i is changed by pass i − 1.
    """

    axis: int  #: The axis on which the entry's index tells that.
    k: Term  #: The index of the pass, in terms of the entry's index `COORDINATE` on that axis.


def for_each(
    entries: Entries, body: Callable[[Any], object], variables: dict[str, Any], assigned: set[str]
) -> None:
    """Run a loop's body on each item. `assigned` names the variables that the body assigns."""
    for entry in each_entry(entries):
        if isinstance(entry, Repeat):
            IndependentLoop(entry, variables, assigned).run(body)
        else:
            body(entry)


def mapped(function: Callable[[Any], Any], entries: Entries) -> Entries:
    """The entries of `[function(item) for item in entries]`."""
    results = SymbolicSequence((), list)
    for_each(entries, lambda item: results.extend((function(item),)), {}, set())
    return results.content  # type: ignore[no-any-return]


class IndependentLoop:
    """One use of the rule."""

    k: Term  #: The index of the arbitrary pass.

    def __init__(self, repeat: Repeat, variables: dict[str, Any], assigned: set[str]) -> None:
        path = current()
        self.repeat = repeat
        self.variables = variables
        self.assigned = assigned
        #: An unknown or an array with a higher serial number was made within the arbitrary pass.
        self.serial = path.next_serial()
        #: The numbers that one pass can leave for the next, with their values before the loop. Any
        #: other variable that the body assigns has no value when a pass begins.
        self.initial = {v: variables[v] for v in sorted(assigned) if is_number(variables.get(v))}
        #: For each of those numbers, an unknown that is its value when pass k begins.
        self.carried = {v: raw_term(Symbol(v, "Real", path.next_serial())) for v in self.initial}
        #: For each of those unknowns, an unknown function that gives its value in any pass.
        self.history = {constant: path.fresh(v, "Real") for v, constant in self.carried.items()}

    def run(self, body: Callable[[Any], object]) -> None:
        """Run the arbitrary pass, and then give each array, list and number its final value."""
        path = current()
        logged = len(path.accesses)
        with path.any_index(self.repeat.length.term) as self.k:
            cases = path.explore_branches(lambda: self.one_pass(body))
        accesses = [a for a in path.accesses[logged:] if a.storage.serial < self.serial]

        changed = dict.fromkeys(access.storage for access in accesses if access.kind != "read")
        for storage in changed:
            contents = [(when, after.get(storage, storage.content)) for when, after in cases]
            own_accesses = [access for access in accesses if access.storage is storage]
            if isinstance(storage, SymbolicSequence):
                storage.content = self.list_after(storage.content, contents, own_accesses)
            else:
                storage.content = self.array_after(storage.content, contents, own_accesses)
        if any(storage.is_frozen for storage in changed):
            refuse("one pass stores or passes on an array or a list that another pass changes")

        numbers = {
            name: self.number_after(name, [(when, after[name]) for when, after in cases])
            for name in self.carried
        }
        self.reset_variables(numbers)

    def reset_variables(self, values: dict[str, Any]) -> None:
        """Remove each variable that the body assigns, and then set those that are given."""
        for name in self.assigned:
            self.variables.pop(name, None)
        self.variables.update(values)

    def one_pass(self, body: Callable[[Any], object]) -> dict[Any, Any]:
        """Run pass k, and then undo its changes to arrays and lists.

        Returns what the pass left in each storage that it changed, and in each carried number.
        """
        path = current()
        logged = len(path.accesses)
        self.reset_variables({name: Real(constant) for name, constant in self.carried.items()})
        for_each(self.repeat.at(Real(self.k)), body, self.variables, self.assigned)
        after: dict[Any, Any] = {}
        for access in reversed(path.accesses[logged:]):
            if access.kind != "read" and access.storage.serial < self.serial:
                after.setdefault(access.storage, access.storage.content)
                access.storage.content = access.content_before
        for name in self.carried:
            after[name] = 0 + symbolic(self.variables.get(name))  # refused if not still a number
        return after

    def in_pass(self, value: Any, k: Any) -> Any:
        """Turn a value of the arbitrary pass into the corresponding value of pass k."""
        history = {constant: Real(at(term_of(k))) for constant, at in self.history.items()}
        return substituted(value, {self.k: k, **history})

    def in_another_pass(self, term: Term) -> Term:
        """The term in a second arbitrary pass, which has its own index and its own unknowns."""
        own = [symbol for symbol in term.constants if symbol.serial > self.serial]
        return substitute(term, {raw_term(s): raw_term(s._replace(name=f"{s.name}'")) for s in own})

    def require_independence(self, accesses: list[Access], may_accumulate: bool) -> None:
        """Show that no pass touches a position that an earlier pass has changed.

        If `may_accumulate`, several passes may add to the same position.
        """
        for earlier, later in itertools.product(accesses, accesses):
            if earlier.kind == "read":
                continue
            if may_accumulate and earlier.kind == later.kind == "add":
                continue
            facts = [Fact(self.in_another_pass(fact.formula)) for fact in earlier.facts]
            same_position = [
                make("=", self.in_another_pass(a), b)
                for a, b in zip(earlier.position, later.position, strict=True)
            ]
            conflict = make("and", make("<", self.in_another_pass(self.k), self.k), *same_position)
            if not entails((*facts, *later.facts), make("not", conflict)):
                refuse("a pass uses what an earlier one has changed, and the loop has no invariant")

    def list_after(self, before: Entries, contents: Cases, accesses: list[Access]) -> Entries:
        """A list after the loop: its old items, followed by those that each pass appends."""
        self.require_independence(accesses, may_accumulate=True)
        appended = [(when, frozen_copy(content[len(before) :])) for when, content in contents]
        try:
            entries = merged(appended)
        except Mismatch:  # for example, one branch appends an item, and another does not
            entries = tuple(only_if(when, items) for when, items in appended)
        return (*before, Repeat(self.repeat.length, lambda k: self.in_pass(entries, k)))

    def array_after(self, before: Any, contents: Cases, accesses: list[Access]) -> EntryFunction:
        """An array after the loop. Each entry is set by one pass, or else is added to by all."""
        changes = [access for access in accesses if access.kind != "read"]
        writers = list(dict.fromkeys(self.writer_of(access.position) for access in changes))
        accumulates = None in writers
        self.require_independence(accesses, may_accumulate=accumulates)
        if accumulates and any(access.kind != "add" for access in changes):
            refuse("it cannot tell which pass sets which entry, and the loop has no invariant")
        rounded = current().fresh("rounded", "Real")
        is_exact = current().arithmetic.is_exact

        def entry(*at: Any) -> Any:
            old = symbolic(before(*at))
            new = merged([(when, content(*at)) for when, content in contents])
            if not accumulates:
                return self.entry_as_set(at, old, new, list(filter(None, writers)))
            # With rounding, what a pass adds depends on the passes before it, and so is unknown.
            unknown = None if is_exact else rounded(self.k, *map(term_of, at))
            return old + self.sum_over_passes(increment(new.term, old.term, unknown))

        return entry

    def writer_of(self, position: tuple[Term, ...]) -> Writer | None:
        """Solve a position that pass k changes for k. Returns None if no axis determines k."""
        for axis, coordinate in enumerate(position):
            k = solve(coordinate, COORDINATE, self.k)
            if k is not None and self.in_another_pass(k) is k:  # it has no unknown of the pass
                return Writer(axis, k)
        return None

    def entry_as_set(self, at: tuple[Any, ...], old: Any, new: Any, writers: list[Writer]) -> Any:
        """The final value of the entry at these indices. Pass k would take it from `old` to `new`.

        Each writer names a pass that might set the entry. At most one pass does, and the others
        leave it as it was.
        """
        value = old
        for number, writer in enumerate(writers):
            k = substituted(Real(writer.k), {COORDINATE: at[writer.axis]})
            is_set = in_range(k, self.repeat.length)
            if number > 0:  # a pass that leaves the entry alone must not hide the one that sets it
                is_set &= self.in_pass(new, k) != old
            value = if_else(is_set, self.in_pass(new, k), value)
        return value

    def sum_over_passes(self, term: Term) -> Any:
        """The sum of what a term of the arbitrary pass is in each pass."""
        return exact_sum(self.repeat.length, lambda k: self.in_pass(Real(term), k))

    def number_after(self, name: str, values: Cases) -> Any:
        """The value of a carried number after the loop.

        It is known for a running sum, minimum or maximum, and is otherwise a new unknown.
        """
        initial = self.initial[name]
        old, new = Real(self.carried[name]), merged(values)
        added = increment(new.term, old.term)
        if not added.mentions(old.term):
            return initial + self.sum_over_passes(added)

        # In a running minimum, each pass takes the lower of the old value and a candidate of its
        # own. What the pass would make of the initial value can serve as that candidate.
        candidate = substituted(new, {old.term: initial})
        for sign, is_as_good in ((1, operator.le), (-1, operator.ge)):  # a minimum, or a maximum
            keeps_the_best = new == if_else(is_as_good(candidate, old), candidate, old)
            if entails((), implies(is_as_good(old, initial), keeps_the_best).term, thorough=False):
                return self.best_candidate(initial, candidate, sign)
        return Real(current().fresh(name, "Real")())

    def best_candidate(self, initial: Any, candidate: Any, sign: int) -> Any:
        """The minimum, or with the sign −1 the maximum, of the initial value and all candidates."""
        pair = (sign * candidate, candidate)
        pairs = Repeat(self.repeat.length, lambda k: (self.in_pass(pair, k),))
        _, (_, best) = least_pair(((sign * initial, initial), pairs))
        return best


def only_if(condition: Term, entries: Entries) -> Repeat:
    """The entries if the condition holds, and otherwise none."""
    return Repeat(if_else(Bool(condition), 1, 0), lambda _: entries)


def merged(cases: Cases) -> Any:
    """One value for all the cases. One of them always applies, so the last needs no condition."""
    *others, (_, value) = cases
    for condition, other in others:
        value = merge(Bool(condition), other, value)
    return frozen_copy(value)


def increment(new: Term, old: Term, unknown: Term | None = None) -> Term:
    """new − old, worked out in each branch of `new`, so that `old` cancels there.

    If `unknown` is given, it takes the place of the difference in each branch that changes the
    value.
    """
    if new is old:
        return ZERO
    if new.head == "ite":
        condition, *branches = new.args
        return make("ite", condition, *(increment(branch, old, unknown) for branch in branches))
    return minus(new, old) if unknown is None else unknown
