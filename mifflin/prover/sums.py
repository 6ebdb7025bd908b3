"""Sums over an index, in a normal form, so that z3 sees equal sums as one and the same term.

A sum is multiplied out, each factor that does not depend on the index is taken outside, and nested
sums become one multiple sum. So x·(y + cz) and y·x + c(z·x) are the same term, and so are x·(Ay)
and (Aᵀx)·y.

Below, [c] is 1 if the condition c holds, and 0 otherwise. The range of a sum is one of its factors:
[0 ≤ k < length].
"""

import itertools
from functools import cache

from mifflin.prover.definitions import DEFINITIONS, defined_term, parts_at, standard_indices
from mifflin.prover.terms import (
    ONE,
    ZERO,
    Symbol,
    Term,
    make,
    minus,
    product,
    raw_term,
    solve,
    substitute,
    within,
)


@cache
def symbolic_sum(k: Term, length: Term, term: Term) -> Term:
    """The sum of the term over 0 ≤ k < length."""
    return make("+", *(sum_of_product(k, length, factors) for factors in multiply_out(k, term)))


def multiply_out(k: Term, term: Term) -> list[list[Term]]:
    """The term as a sum of products, each given as a list of factors.

    A part that does not depend on k stays whole.
    """
    if term.mentions(k):
        parts = [multiply_out(k, arg) for arg in term.args]
        if term.head == "+":
            return [factors for part in parts for factors in part]
        if term.head == "*":
            return [a + b for a, b in itertools.product(*parts)]
        if term.head == "/":
            return [[*factors, make("/", ONE, term.args[1])] for factors in parts[0]]
        if term.head == "ite" and term.args[2] is ZERO and term.args[1] is not ONE:
            # (a if c else 0) is [c]·a.
            return [[make("ite", term.args[0], ONE, ZERO), *factors] for factors in parts[1]]
    return [[term]]


def sum_of_product(k: Term, length: Term, factors: list[Term]) -> Term:
    """The sum of the product of the factors, over 0 ≤ k < length."""
    in_range = make("ite", within(k, length), ONE, ZERO)
    for factor in factors:
        # A Kronecker delta, such as [k = i], leaves only one term of the sum.
        is_delta = factor.head == "ite" and factor.args[0].head == "=" and factor.args[2] is ZERO
        if is_delta and (only_index := solve(minus(*factor.args[0].args), ZERO, k)):
            return substitute(product([in_range, *factors]), {k: only_index})
    outside = [factor for factor in factors if not factor.mentions(k)]
    inside = [factor for factor in factors if factor.mentions(k)]
    if not inside:
        number_of_terms = make("ite", make("<", length, ZERO), ZERO, length)
        return product([*outside, number_of_terms])
    return product([*outside, in_standard_order(*flatten_nested_sums(k, [in_range, *inside]))])


def flatten_nested_sums(k: Term, factors: list[Term]) -> tuple[list[Term], list[Term]]:
    """Write Σₖ aₖ (Σₘ bₖₘ) as Σₖₘ aₖ bₖₘ. Returns the indices and the factors of the latter."""
    indices, flattened = [k], []
    for factor in factors:
        definition = DEFINITIONS.get(factor.head)
        if definition is None or definition.kind != "sum":
            flattened.append(factor)
            continue
        serials = range(len(indices), len(indices) + len(definition.indices))
        # The inner sum's indices become placeholders, which have negative serial numbers.
        inner = [raw_term(Symbol("inner", "Int", -serial)) for serial in serials]
        flattened += parts_at(factor, *inner)
        indices += inner
    # [c]·[c] = [c], so each such factor is needed only once.
    brackets = [f for f in flattened if f.head == "ite" and f.args[1:] == (ONE, ZERO)]
    return indices, [*dict.fromkeys(brackets), *(f for f in flattened if f not in brackets)]


def in_standard_order(indices: list[Term], factors: list[Term]) -> Term:
    """One term for all sums that differ only in the order of their indices and factors."""
    standard, orders = standard_indices(len(indices)), []
    for order in itertools.permutations(indices):
        renamed = [substitute(f, dict(zip(order, standard, strict=True))) for f in factors]
        orders.append(sorted(renamed, key=lambda f: (pattern(f, standard), f.text)))
    first = min(orders, key=lambda order: [pattern(factor, standard) for factor in order])
    return defined_term("sum", "Real", standard, *first)


@cache
def pattern(term: Term, indices: tuple[Term, ...]) -> str:
    """A key by which to sort the factors of a sum.

    It is the term's text, with a blank for each unknown part that does not depend on the indices.
    """
    if not term.mentions(*indices):
        return f"_{term.sort}" if term.constants else term.text
    return f"({term.head} {' '.join(pattern(arg, indices) for arg in term.args)})"
