"""The language of theorems.

A theorem states its hypotheses with `assume`, and its goals with `show`. A *statement* is a
formula, such as `s > 0`, or a `for_all`. The other functions help z3 to reach a goal. None of them
can make a false statement known, so someone who only wants to know what a theorem says can skip
their calls.
"""

import itertools
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, NamedTuple

from mifflin.prover.arrays import Array, exact_sum
from mifflin.prover.decision import entails, instance
from mifflin.prover.definitions import comparable_pairs, congruence
from mifflin.prover.paths import current, fail, safety_checks
from mifflin.prover.scalars import (
    Bool,
    EnumMember,
    Real,
    if_else,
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
    Term,
    applications,
    implication,
    make,
    raw_term,
    within,
)


class ForAll(NamedTuple):
    """The statement that a formula holds at all indices. Each index has 0 ≤ index < its size."""

    sizes: tuple[Any, ...]
    formula: Callable[..., Any]
    hints: Callable[..., object] | None


def for_all(*sizes_and_formula: Any, hints: Callable[..., object] | None = None) -> ForAll:
    """A statement about all indices, as in `for_all(n, n, lambda i, j: H[i, j] == H[j, i])`.

    To prove it, the prover takes arbitrary indices. It first calls `hints` with them, which may
    deduce whatever z3 needs there.
    """
    *sizes, formula = sizes_and_formula
    return ForAll(tuple(sizes), formula, hints)


def as_for_all(statement: Any) -> ForAll:
    """The statement as a `ForAll`. A plain formula becomes one with no indices."""
    return statement if isinstance(statement, ForAll) else for_all(lambda: statement)


@contextmanager
def arbitrary_indices(statement: ForAll) -> Iterator[list[Real]]:
    """A block with an arbitrary index in each of the statement's ranges."""
    with safety_checks(enabled=False), ExitStack() as blocks:
        sizes = map(term_of, statement.sizes)
        yield [Real(blocks.enter_context(current().any_index(size))) for size in sizes]


def generalised(formula: Term, indices: list[Real], sizes: tuple[Any, ...]) -> Fact:
    """The fact that a formula about arbitrary indices holds at all indices in their ranges."""
    variables = tuple(index.term for index in indices)
    are_in_range = make("and", *map(within, variables, map(term_of, sizes)))
    return Fact(implication(are_in_range, formula), variables)


def add_without_proof(statement: Any) -> Fact:
    """Make the statement known. This is for hypotheses, and for what the prover's rules give."""
    statement = as_for_all(statement)
    with arbitrary_indices(statement) as indices:
        formula = term_of(statement.formula(*indices))
    fact = generalised(formula, indices, statement.sizes)
    current().add_fact(fact)
    return fact


def add_with_proof(name: str, statement: Any) -> Fact:
    """Have z3 derive the statement at arbitrary indices, and then make it known."""
    statement = as_for_all(statement)
    with arbitrary_indices(statement) as indices:
        if statement.hints is not None:
            statement.hints(*indices)
        formula = term_of(statement.formula(*indices))
        if not current().implies(formula):
            fail(f"z3 could not show that {name}")
    fact = generalised(formula, indices, statement.sizes)
    current().add_fact(fact)
    return fact


def assume(*statements: Any) -> None:
    """Take these as hypotheses of the theorem. The proof fails if z3 finds them contradictory."""
    path = current()
    for statement in statements:
        fact = add_without_proof(statement)
        path.notes["assumed", fact] = None
        with path.temporary_facts():
            if fact.variables:  # z3 looks only at instances, so give it one
                add_without_proof(at_index_zero(statement))
            if path.implies(FALSE, thorough=False):
                fail("the assumptions contradict each other")


def at_index_zero(statement: ForAll) -> Any:
    """What the statement says where every index is 0."""
    with safety_checks(enabled=False):
        is_in_range = Bool(make("and", *(in_range(0, size).term for size in statement.sizes)))
        return implies(is_in_range, statement.formula(*(symbolic(0) for _ in statement.sizes)))


def deduce(name: str, *statements: Any) -> list[Fact]:
    """Have z3 derive each statement from what is known, and add it to the facts.

    If z3 cannot, the proof fails with the message "z3 could not show that" and the name.
    """
    return [add_with_proof(name, statement) for statement in statements]


def check(name: str, *statements: Any) -> None:
    """Have z3 derive each statement, but do not keep it, since each further fact slows z3 down."""
    for statement in statements:
        with current().temporary_facts():
            deduce(name, statement)


def show(name: str, *statements: Any) -> None:
    """Deduce these statements, and record them as goals of the theorem."""
    facts = deduce(name, *statements)
    current().notes["shown", (name, *facts)] = None


def lemma(formula: Callable[..., Any], *values: Any, **named_values: Any) -> None:
    """Prove a formula for all real values of its arguments, and make it known at these values.

    z3 gets no other facts for that proof. It can settle a nonlinear inequality in a few variables,
    where it would not find the same inequality among many facts.
    """
    reals = (Real(raw_term(Symbol("any real", "Real", -i))) for i in itertools.count())
    in_general = formula(*(next(reals) for _ in values), **{k: next(reals) for k in named_values})
    if not entails((), term_of(in_general)):
        fail(f"z3 could not show the lemma {formula.__name__}")
    current().add_formula(term_of(formula(*values, **named_values)))


def instantiate(fact: Fact, *values: Term) -> None:
    """Apply a quantified fact, which must be known already, to these values of its variables."""
    if fact not in current().facts:
        fail("a fact that is not known cannot be instantiated")
    current().add_fact(instance(fact, values))


def abbreviate(name: str, value: Any) -> tuple[Any, Fact]:
    """Make a new unknown that equals the number. Returns it, and the fact that the two are equal.

    That assumes nothing, since no other fact mentions the new unknown.
    """
    path = current()
    unknown = Real(path.fresh(name, term_of(value).sort)())
    return unknown, add_without_proof(unknown == value)


def facts_in_use() -> tuple[Fact, ...]:
    """The facts that z3 is given at this point of the proof."""
    return current().facts_in_use()


def use_only(facts: Iterable[Fact]) -> None:
    """Of the facts that are known so far, give z3 only these from now on.

    The others are set aside, because z3 is much faster without facts that it does not need. That is
    sound, since what follows from some of the facts follows from all of them. This function cannot
    add a fact: one that is not known is ignored. A later call can bring back what has been set
    aside.
    """
    path = current()
    path.set_aside = set(path.facts) - set(facts)


def same(a: Any, b: Any) -> Iterator[Any]:
    """The statements that two values are equal, field by field and entry by entry.

    If they differ in form, one of the statements is False.
    """
    if a is b:
        return
    if isinstance(a, Array) and isinstance(b, Array) and a.ndim == b.ndim:
        yield from same(a.shape, b.shape)
        yield for_all(*a.shape, lambda *at: a[at] == b[at])
    elif isinstance(a, tuple) and type(a) is type(b) and len(a) == len(b):
        yield from itertools.chain(*map(same, a, b))
    elif isinstance(a, EnumMember | Bool) or isinstance(b, EnumMember | Bool) or is_number(a):
        yield a == b
    else:
        yield False


def compare_sums(a: Array, b: Array) -> None:
    """Make it known that Σa ≤ Σb if aᵢ ≤ bᵢ for every i. A shorter vector is padded with zeros.

    The new unknown i stands for an index with aᵢ > bᵢ, if there is one. So if aᵢ ≤ bᵢ even there,
    it holds at every index.
    """
    i = Real(current().fresh("exception", "Int")())
    a_i, b_i = (if_else(in_range(i, *v.shape), v.entries()(i), 0) for v in (a, b))
    sum_a, sum_b = (exact_sum(v.shape[0], v.entries()) for v in (a, b))
    current().add_formula(implies(a_i <= b_i, sum_a <= sum_b).term)


def reverse_sum(a: Array) -> None:
    """Make it known that the entries of a have the same sum in reverse order."""
    forwards, backwards = (exact_sum(v.shape[0], v.entries()) for v in (a, a[::-1]))
    current().add_formula((forwards == backwards).term)


def equate_termwise(*values: Any) -> None:
    """Make it known that two sums are equal if their terms are.

    This is done for each two sums that occur anywhere in the formulas of these values.
    """
    for a, b in comparable_pairs(part for value in values for part in applications(term_of(value))):
        current().add_formula(congruence(a, b).formula)
