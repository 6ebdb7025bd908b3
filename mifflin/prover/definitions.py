"""Terms that depend on a whole range of an index, such as a sum Σₖ aₖbₖ.

z3 gets no quantifiers, so it cannot be given such a term as it stands. Instead, the term becomes an
application of an unknown function, whose arguments are the parts that do not depend on the index.
For example, Σₖ Lᵢₖ yₖ over k < n becomes S(n, i). The name S is a hash of the rest of the
expression, so the same expression always gets the same function. `DEFINITIONS` records what each
such function stands for, and `axioms` and `congruence` give z3 facts about them.
"""

import hashlib
import itertools
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple, cast

from mifflin.prover.terms import (
    ZERO,
    Fact,
    Sort,
    Symbol,
    Term,
    implication,
    make,
    product,
    raw_term,
    substitute,
)

SQUARE_ROOT = Symbol("square root", "Real")


class Definition(NamedTuple):
    """What a defined function stands for. There are four kinds, each with its own `parts`.

    - "sum": the sum, over all values of the indices, of the product of the parts.
    - "argmin": the indices at which the second part is least, among those at which the first holds.
    - "exception": an index at which the one part is false, if there is such an index.
    - "value of f", for each unknown f: its value at the vector whose entries are the one part.
    """

    kind: str
    indices: tuple[Term, ...]  #: The bound variables in the parts.
    parameters: tuple[Term, ...]  #: The placeholders in the parts for the function's arguments.
    parts: tuple[Term, ...]


DEFINITIONS: dict[object, Definition] = {}


def standard_indices(count: int) -> tuple[Term, ...]:
    """The bound variables that every definition uses, so that their names do not tell two apart."""
    return tuple(raw_term(Symbol("#", "Int", -i)) for i in range(count))


def defined_term(kind: str, sort: Sort, indices: tuple[Term, ...], *parts: Term) -> Term:
    """The term of this kind, made from these parts, in which the indices are bound variables."""
    standard = standard_indices(len(indices))
    parts = tuple(substitute(part, dict(zip(indices, standard, strict=True))) for part in parts)
    arguments: list[Term] = []

    def with_parameters(term: Term) -> Term:
        if term.mentions(*standard) or not term.constants:
            return raw_term(term.head, *map(with_parameters, term.args))
        # In a sum, each occurrence gets its own parameter, even if two are equal. So Σₖ Lᵢₖ Lᵢₖ is
        # S(i, i), with the same function S as Σₖ Lᵢₖ Lⱼₖ = S(i, j).
        if kind == "sum" or term not in arguments:
            arguments.append(term)
        return parameter(len(arguments) - 1 if kind == "sum" else arguments.index(term))

    def parameter(place: int) -> Term:
        return raw_term(Symbol(f"?{arguments[place].sort}", arguments[place].sort, -place))

    general = tuple(map(with_parameters, parts))
    digest = hashlib.sha256(repr([len(indices), *(part.text for part in general)]).encode())
    symbol = Symbol(f"{kind} {digest.hexdigest()[:24]}", sort)
    parameters = tuple(map(parameter, range(len(arguments))))
    DEFINITIONS[symbol] = Definition(kind, standard, parameters, general)
    return raw_term(symbol, *arguments)


def parts_at(defined: Term, *at: Term) -> list[Term]:
    """The parts of a defined term, at these values of its indices."""
    _, indices, parameters, parts = DEFINITIONS[defined.head]
    values = dict(zip((*indices, *parameters), (*at, *defined.args), strict=True))
    return [substitute(part, values) for part in parts]


def argmin_indices(argmin: Term) -> list[Term]:
    """All the indices of a least entry, one for each axis. The term `argmin` is the first of
    them."""
    name, sort, _ = cast(Symbol, argmin.head)
    axes = range(len(DEFINITIONS[argmin.head].indices))
    return [raw_term(Symbol(name, sort, -axis), *argmin.args) for axis in axes]


@cache
def axioms(term: Term) -> tuple[Fact, ...]:
    """The facts that define the term, if it is a square root or the index of a least entry."""
    if term.head == SQUARE_ROOT:
        # If a ≥ 0, then √a ≥ 0 and √a·√a = a.
        (a,) = term.args
        is_root = make("and", make("<=", ZERO, term), make("=", make("*", term, term), a))
        return (Fact(implication(make("<=", ZERO, a), is_root)),)
    if term.head in DEFINITIONS and DEFINITIONS[term.head].kind == "argmin":
        # If there is an entry at any indices, then there is one at the argmin, and it is no larger.
        indices = DEFINITIONS[term.head].indices
        entry_exists, entry = parts_at(term, *indices)
        least_exists, least = parts_at(term, *argmin_indices(term))
        is_least = make("and", least_exists, make("<=", least, entry))
        return (Fact(implication(entry_exists, is_least), indices),)
    return ()


@cache
def congruence(a: Term, b: Term) -> Fact:
    """The fact that two sums are equal if their terms are, or that f(x) = f(y) if x = y.

    To say that without a quantifier, let k be an index at which the two differ, if there is one. If
    they agree even at k, then they agree at every index, and so a = b.
    """
    (k,) = standard_indices(1)
    agree = make("=", *(product(parts_at(defined, k)) for defined in (a, b)))
    exception = defined_term("exception", "Int", (k,), agree)
    return Fact(implication(substitute(agree, {k: exception}), make("=", a, b)))


def comparable_pairs(terms: Iterable[Term]) -> Iterator[tuple[Term, Term]]:
    """The pairs of these terms to which `congruence` applies."""
    defined = [term for term in terms if term.head in DEFINITIONS and term.sort == "Real"]
    for a, b in itertools.combinations(dict.fromkeys(defined), 2):
        first, second = DEFINITIONS[a.head], DEFINITIONS[b.head]
        if first.kind == second.kind and len(first.indices) == len(second.indices) == 1:
            yield a, b
