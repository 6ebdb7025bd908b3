"""Terms that depend on a whole range of an index: a sum, the index of a least entry, f of a vector.

z3 sees each as an unknown function of those parts that do not depend on the index. Its name comes
from the rest, so the same expression is always the same term. `axioms` says what else is known.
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
    node,
    product,
    substitute,
)

SQUARE_ROOT = Symbol("square root", "Real")


class Definition(NamedTuple):
    """What a symbol stands for: something of this kind, made from parts that have these indices."""

    kind: str
    indices: tuple[Term, ...]
    parameters: tuple[Term, ...]
    parts: tuple[Term, ...]


DEFINITIONS: dict[object, Definition] = {}


def standard_indices(count: int) -> tuple[Term, ...]:
    return tuple(node(Symbol("#", "Int", -i)) for i in range(count))


def define(kind: str, sort: Sort, indices: tuple[Term, ...], *parts: Term) -> Term:
    """The term for this kind of thing, made from these parts as the indices take all values."""
    standard = standard_indices(len(indices))
    parts = tuple(substitute(part, dict(zip(indices, standard, strict=True))) for part in parts)
    arguments: list[Term] = []

    def with_parameters(term: Term) -> Term:
        if term.mentions(*standard) or not term.constants:
            return node(term.head, *map(with_parameters, term.args))
        # A sum has a parameter for each place, so that Σ Lᵢₖ Lⱼₖ at j = i is the term Σ Lᵢₖ Lᵢₖ.
        if kind == "sum" or term not in arguments:
            arguments.append(term)
        return parameter(len(arguments) - 1 if kind == "sum" else arguments.index(term))

    def parameter(place: int) -> Term:
        return node(Symbol(f"?{arguments[place].sort}", arguments[place].sort, -place))

    general = tuple(map(with_parameters, parts))
    digest = hashlib.sha256(repr([len(indices), *(part.text for part in general)]).encode())
    symbol = Symbol(f"{kind} {digest.hexdigest()[:24]}", sort)
    parameters = tuple(map(parameter, range(len(arguments))))
    DEFINITIONS[symbol] = Definition(kind, standard, parameters, general)
    return node(symbol, *arguments)


def parts_at(defined: Term, *at: Term) -> list[Term]:
    """The parts of a defined term, at these values of its indices."""
    _, indices, parameters, parts = DEFINITIONS[defined.head]
    values = dict(zip((*indices, *parameters), (*at, *defined.args), strict=True))
    return [substitute(part, values) for part in parts]


def coordinates(argmin: Term) -> list[Term]:
    """The indices of a least entry, given the first of them."""
    name, sort, _ = cast(Symbol, argmin.head)
    axes = range(len(DEFINITIONS[argmin.head].indices))
    return [node(Symbol(name, sort, -axis), *argmin.args) for axis in axes]


@cache
def axioms(term: Term) -> tuple[Fact, ...]:
    """What is known of a square root, and of the index of a least entry."""
    if term.head == SQUARE_ROOT:
        is_root = make("and", make("<=", ZERO, term), make("=", make("*", term, term), *term.args))
        return (Fact(implication(make("<=", ZERO, *term.args), is_root)),)
    if term.head in DEFINITIONS and DEFINITIONS[term.head].kind == "argmin":
        indices = DEFINITIONS[term.head].indices
        exists, entry = parts_at(term, *indices)
        found, least = parts_at(term, *coordinates(term))
        return (Fact(implication(exists, make("and", found, make("<=", least, entry))), indices),)
    return ()


@cache
def congruence(a: Term, b: Term) -> Fact:
    """Two sums, or two values of one function, are equal unless they differ at some index."""
    (k,) = standard_indices(1)
    agree = make("=", *(product(parts_at(defined, k)) for defined in (a, b)))
    exception = define("exception", "Int", (k,), agree)
    return Fact(implication(substitute(agree, {k: exception}), make("=", a, b)))


def comparable_pairs(terms: Iterable[Term]) -> Iterator[tuple[Term, Term]]:
    """The pairs of these terms to which `congruence` applies."""
    defined = [term for term in terms if term.head in DEFINITIONS and term.sort == "Real"]
    for a, b in itertools.combinations(dict.fromkeys(defined), 2):
        first, second = DEFINITIONS[a.head], DEFINITIONS[b.head]
        if first.kind == second.kind and len(first.indices) == len(second.indices) == 1:
            yield a, b
