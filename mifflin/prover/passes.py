"""The rule for a loop of unknown length whose passes do not depend on one another.

The body runs once, at an arbitrary index k, on the arrays and lists as they were before the loop.
That stands for every pass, if no pass touches a position that an earlier pass has changed.
"""

import itertools
import operator
from collections.abc import Callable, Iterable
from typing import Any

from mifflin.prover.arrays import Access, add_up
from mifflin.prover.decision import entails
from mifflin.prover.paths import current, refuse
from mifflin.prover.scalars import (
    Bool,
    Real,
    either,
    implies,
    in_range,
    is_number,
    symbolic,
    term_of,
)
from mifflin.prover.sequences import Entries, Items, Repeat, each_entry
from mifflin.prover.terms import ZERO, Fact, Symbol, Term, make, minus, node, solve, substitute
from mifflin.prover.values import Mismatch, instance, least, merge

Ways = list[tuple[Term, Any]]  #: A value for each way through the body, with its condition.
PLACE = node(Symbol("place", "Int"))


def for_each(
    entries: Entries, body: Callable[[Any], object], variables: dict[str, Any], assigned: set[str]
) -> None:
    """Run the body on each item. Of the variables, it may assign those with these names."""
    for entry in each_entry(entries):
        if isinstance(entry, Repeat):
            Passes(entry, variables, assigned).run(body)
        else:
            body(entry)


def mapped(function: Callable[[Any], Any], entries: Entries) -> Entries:
    """The function's value for each item."""
    results = Items((), list)
    for_each(entries, lambda item: results.extend((function(item),)), {}, set())
    return results.content  # type: ignore[no-any-return]


class Passes:
    """One use of the rule."""

    def __init__(self, repeat: Repeat, variables: dict[str, Any], assigned: set[str]) -> None:
        path = current()
        self.repeat, self.variables, self.assigned = repeat, variables, assigned
        self.serial = path.next_serial()  # whatever has a higher one belongs to a single pass
        # A number that the body assigns is any number when a pass begins. Others are unassigned.
        self.initial = {v: variables[v] for v in sorted(assigned) if is_number(variables.get(v))}
        self.carried = {v: node(Symbol(v, "Real", path.next_serial())) for v in self.initial}
        self.history = {constant: path.fresh(v, "Real") for v, constant in self.carried.items()}

    def run(self, body: Callable[[Any], object]) -> None:
        path, logged = current(), len(current().accesses)
        with path.any_index(self.repeat.length.term) as self.k:
            ways = path.each_way(lambda: self.one_pass(body))
        accesses = [a for a in path.accesses[logged:] if a.storage.serial < self.serial]
        changed = dict.fromkeys(access.storage for access in accesses if access.kind != "read")
        for storage in changed:
            contents = [(when, after.get(storage, storage.content)) for when, after in ways]
            own = [access for access in accesses if access.storage is storage]
            summary = self.list_after if isinstance(storage, Items) else self.array_after
            storage.content = summary(storage.content, contents, own)
        if any(storage.is_frozen for storage in changed):
            refuse("one pass stores or hands on what another changes")
        self.assign({v: self.number_after(v, [(c, a[v]) for c, a in ways]) for v in self.carried})

    def assign(self, values: dict[str, Any]) -> None:
        for name in self.assigned:
            self.variables.pop(name, None)
        self.variables.update(values)

    def one_pass(self, body: Callable[[Any], object]) -> dict[Any, Any]:
        """Run pass k, and undo its changes. Returns what it left in each storage and number."""
        logged, after = len(current().accesses), dict[Any, Any]()
        self.assign({name: Real(constant) for name, constant in self.carried.items()})
        for_each(self.repeat.at(Real(self.k)), body, self.variables, self.assigned)
        for storage, kind, _, _, content_before in reversed(current().accesses[logged:]):
            if kind != "read" and storage.serial < self.serial:
                after.setdefault(storage, storage.content)
                storage.content = content_before
        return after | {name: 0 + symbolic(self.variables.get(name)) for name in self.carried}

    def in_pass(self, value: Any, k: Any) -> Any:
        """What a value of the arbitrary pass is in pass k."""
        history = {constant: Real(at(term_of(k))) for constant, at in self.history.items()}
        return instance(value, {self.k: k, **history})

    def require_independence(self, accesses: list[Access], additions_commute: bool) -> None:
        for earlier, later in itertools.product(accesses, accesses):
            if earlier.kind == "read" or (
                additions_commute and earlier.kind == later.kind == "add"
            ):
                continue
            facts = [Fact(self.renamed(fact.formula)) for fact in earlier.facts]
            meet = map(
                make, itertools.repeat("="), map(self.renamed, earlier.position), later.position
            )
            clash = make("and", make("<", self.renamed(self.k), self.k), *meet)
            if not entails((*facts, *later.facts), make("not", clash)):
                refuse("a pass uses what an earlier one has changed, and the loop has no invariant")

    def renamed(self, term: Term) -> Term:
        """The term in another pass, which has unknowns of its own."""
        own = [symbol for symbol in term.constants if symbol.serial > self.serial]
        return substitute(term, {node(s): node(s._replace(name=f"{s.name}'")) for s in own})

    def list_after(self, before: Entries, contents: Ways, accesses: list[Access]) -> Entries:
        """A list gains the items that each pass appends, in order."""
        self.require_independence(accesses, additions_commute=True)
        added = [(when, instance(content[len(before) :], {})) for when, content in contents]
        try:
            entries = merged(added)
        except Mismatch:
            entries = tuple(Repeat(either(Bool(c), 1, 0), lambda _, e=e: e) for c, e in added)  # type: ignore[misc]
        return (*before, Repeat(self.repeat.length, lambda k: self.in_pass(entries, k)))

    def array_after(self, before: Any, contents: Ways, accesses: list[Access]) -> Any:
        """An entry has the value of the one pass that sets it, or gains what all passes add."""
        changes = [access for access in accesses if access.kind != "read"]
        owners = dict.fromkeys(self.pass_that_changes(access.position) for access in changes)
        self.require_independence(accesses, additions_commute=None in owners)
        if None in owners and any(access.kind != "add" for access in changes):
            refuse("it cannot tell which pass sets which entry, and the loop has no invariant")
        rounded, is_exact = current().fresh("rounded", "Real"), current().arithmetic.is_exact

        def entry(*at: Any) -> Any:
            old = symbolic(before(*at))
            new = merged([(when, content(*at)) for when, content in contents])
            if None in owners:
                gain = Real(increase(new.term, old.term))
                if not is_exact:  # how a sum is rounded depends on the passes before
                    gain = Real(increase(new.term, old.term, rounded(self.k, *map(term_of, at))))
                return old + add_up(self.repeat.length, lambda k: self.in_pass(gain, k))
            value = old
            for number, (axis, solution) in enumerate(owners):  # type: ignore[misc]
                k = instance(Real(solution), {PLACE: at[axis]})
                is_set = in_range(k, self.repeat.length) & (
                    not number or self.in_pass(new, k) != old
                )
                value = either(is_set, self.in_pass(new, k), value)
            return value

        return entry

    def pass_that_changes(self, position: tuple[Term, ...]) -> tuple[int, Term] | None:
        """An axis on which the position determines k, and k in terms of the `PLACE` on it."""
        for axis, coordinate in enumerate(position):
            k = solve(coordinate, PLACE, self.k)
            if k is not None and self.renamed(k) is k:
                return axis, k
        return None

    def number_after(self, name: str, values: Ways) -> Any:
        """A running sum, maximum or minimum has its value. Any other number is unknown."""
        initial, old, new = self.initial[name], Real(self.carried[name]), merged(values)
        gain = increase(new.term, old.term)
        if not gain.mentions(old.term):
            return initial + add_up(self.repeat.length, lambda k: self.in_pass(Real(gain), k))
        offer = instance(new, {old.term: initial})
        for sign, beats in ((1, operator.le), (-1, operator.ge)):
            keeps_the_best = new == either(beats(offer, old), offer, old)
            if entails((), implies(beats(old, initial), keeps_the_best).term, False):
                pair = (sign * offer, offer)
                offers = Repeat(self.repeat.length, lambda k, p=pair: (self.in_pass(p, k),))  # type: ignore[misc]
                return least(((sign * initial, initial), offers))[1][1]
        return Real(current().fresh(name, "Real")())


def merged(ways: Iterable[tuple[Term, Any]]) -> Any:
    """One value for all the ways, of which one is always taken."""
    *others, (_, value) = ways
    for condition, other in others:
        value = merge(Bool(condition), other, value)
    return instance(value, {})


def increase(new: Term, old: Term, unless_unchanged: Term | None = None) -> Term:
    """new − old, case by case."""
    if new is old:
        return ZERO
    if new.head == "ite":
        condition, *cases = new.args
        return make("ite", condition, *(increase(case, old, unless_unchanged) for case in cases))
    return unless_unchanged or minus(new, old)
