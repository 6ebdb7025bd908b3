"""The language of theorems: what a proof assumes, what it shows, and the rules that it may use."""

import itertools
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from typing import Any, NamedTuple

from mifflin.prover.arrays import Array, add_up
from mifflin.prover.decision import entails
from mifflin.prover.definitions import comparable_pairs, congruence
from mifflin.prover.paths import checks, current, fail
from mifflin.prover.scalars import (
    Bool,
    Member,
    Real,
    either,
    implies,
    in_range,
    is_number,
    symbolic,
    term_of,
)
from mifflin.prover.terms import (
    FALSE,
    Fact,
    Symbol,
    applications,
    implication,
    make,
    node,
    within,
)


class ForAll(NamedTuple):
    """A formula for all indices, each from 0 to below its size."""

    sizes: tuple[Any, ...]
    formula: Callable[..., Any]
    hints: Callable[..., object] | None


def for_all(*sizes_and_formula: Any, hints: Callable[..., object] | None = None) -> ForAll:
    """As in `for_all(n, n, lambda i, j: H[i, j] == H[j, i])`. Hints run before it is shown."""
    *sizes, formula = sizes_and_formula
    return ForAll(tuple(sizes), formula, hints)


def establish(name: str, statement: Any, by_z3: bool) -> Fact:
    """Make the statement known. If `by_z3`, it must first follow, at arbitrary indices."""
    path = current()
    if not isinstance(statement, ForAll):
        statement = for_all(lambda value=statement: value)
    with checks(False), ExitStack() as blocks:
        sizes = [term_of(size) for size in statement.sizes]
        indices = [blocks.enter_context(path.any_index(size)) for size in sizes]
        if by_z3 and statement.hints is not None:
            statement.hints(*map(Real, indices))
        formula = term_of(statement.formula(*map(Real, indices)))
        if by_z3 and not path.implies(formula):
            fail(f"z3 could not show that {name}")
    fact = Fact(implication(make("and", *map(within, indices, sizes)), formula), tuple(indices))
    path.facts += [] if fact in path.facts else [fact]
    return fact


def assume(*statements: Any) -> None:
    """Take these as hypotheses of the theorem. They must not contradict what is known."""
    for statement in statements:
        fact = establish("", statement, by_z3=False)
        current().notes["assumed", fact] = None
        first = [establish("", at_zero(statement), by_z3=False)] if fact.variables else []
        if current().implies(FALSE, patient=False):
            fail("the assumptions contradict each other")
        del current().facts[len(current().facts) - len(first) :]


def at_zero(statement: ForAll) -> Any:
    with checks(False):
        is_first = Bool(make("and", *(in_range(0, size).term for size in statement.sizes)))
        return implies(is_first, statement.formula(*(symbolic(0) for _ in statement.sizes)))


def deduce(name: str, *statements: Any) -> list[Fact]:
    """Have z3 derive these from what is known, or else end the proof."""
    return [establish(name, statement, by_z3=True) for statement in statements]


def check(name: str, *statements: Any) -> None:
    """Deduce these, and then forget them, so that they do not burden z3."""
    for statement in statements:
        known = len(current().facts)
        deduce(name, statement)
        del current().facts[known:]


def show(name: str, *statements: Any) -> None:
    """Deduce a goal of the theorem."""
    current().notes["shown", (name, *deduce(name, *statements))] = None


def lemma(formula: Callable[..., Any], *values: Any) -> None:
    """Have z3 show the formula for all reals, with no other fact in the way, and then use it."""
    reals = [Real(node(Symbol("any real", "Real", -i))) for i in range(len(values))]
    if not entails((), term_of(formula(*reals))):
        fail(f"z3 could not show the lemma {formula.__name__}")
    current().know(term_of(formula(*values)))


def same(a: Any, b: Any) -> Iterator[Any]:
    """The statements that two values are equal, field by field and entry by entry."""
    if a is b:
        return
    if isinstance(a, Array) and isinstance(b, Array) and a.ndim == b.ndim:
        yield from same(a.shape, b.shape)
        yield for_all(*a.shape, lambda *at: a[at] == b[at])
    elif isinstance(a, tuple) and type(a) is type(b) and len(a) == len(b):
        yield from itertools.chain(*map(same, a, b))
    elif isinstance(a, Member | Bool) or isinstance(b, Member | Bool) or is_number(a):
        yield a == b
    else:
        yield False


def compare_sums(a: Array, b: Array) -> None:
    """Make it known that Σa ≤ Σb, unless some aᵢ > bᵢ. The shorter is filled up with zeros."""
    i = Real(current().fresh("exception", "Int")())
    a_i, b_i = (either(in_range(i, *v.shape), v.entries()(i), 0) for v in (a, b))
    sum_a, sum_b = (add_up(v.shape[0], v.entries()) for v in (a, b))
    current().know(implies(a_i <= b_i, sum_a <= sum_b).term)


def reverse_sum(a: Array) -> None:
    """Make it known that a has the same sum backwards."""
    forwards, backwards = (add_up(v.shape[0], v.entries()) for v in (a, a[::-1]))
    current().know((forwards == backwards).term)


def equate_termwise(*values: Any) -> None:
    """Make it known that any two sums in these numbers are equal, unless some terms differ."""
    for a, b in comparable_pairs(part for value in values for part in applications(term_of(value))):
        current().know(congruence(a, b).formula)
