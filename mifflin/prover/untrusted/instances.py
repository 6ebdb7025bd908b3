"""Chooses the instances of a quantified fact that z3 is given, by matching patterns.

Suppose that a fact is about D(i) for all i, and that the term D(j + 1) occurs in the question. Then
z3 gets the fact at i = j + 1.
"""

from collections.abc import Iterable, Iterator
from functools import cache

from mifflin.prover.definitions import standard_indices
from mifflin.prover.terms import ONE, ZERO, Fact, Term, applications, solve


@cache
def is_about_integers(term: Term) -> bool:
    """Whether no part of the term is a real number. z3 is quick with such formulas alone."""
    return term.sort != "Real" and all(map(is_about_integers, term.args))


def useful_values(fact: Fact, seen: Iterable[Term]) -> Iterator[tuple[Term, ...]]:
    """The values of the fact's variables at which it mentions one of the terms that have been
    seen."""
    if fact.variables == standard_indices(count := len(fact.variables)):
        # This is the axiom of an argmin, which says nothing until z3 knows of some entry. So offer
        # the first entry of an array, and the first below the diagonal of a matrix.
        yield (ZERO,) * count
        if count == 2:
            yield ONE, ZERO
    heads = patterns(fact)
    for term in seen:
        if term.head in heads:
            yield from matches(fact, term)


@cache
def patterns(fact: Fact) -> dict[object, list[Term]]:
    """For each function in the fact, its applications that mention all the variables."""
    found: dict[object, list[Term]] = {}
    for term in applications(fact.formula):
        if term.args and all(map(term.mentions, fact.variables)):
            found.setdefault(term.head, []).append(term)
    return found


@cache
def matches(fact: Fact, term: Term) -> list[tuple[Term, ...]]:
    """The values at which one of the fact's patterns has the arguments of the term."""
    found = []
    for pattern in patterns(fact)[term.head]:
        values = {
            variable: value
            for part, given in zip(pattern.args, term.args, strict=False)
            for variable in fact.variables
            if (value := solve(part, given, variable)) and not value.mentions(*fact.variables)
        }
        if len(values) == len(fact.variables):
            found.append(tuple(values[variable] for variable in fact.variables))
    return found
