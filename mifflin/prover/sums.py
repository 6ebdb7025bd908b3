"""Sums over an index, in a normal form under which equal expressions in vectors are one term.

A sum is multiplied out, what does not depend on the index is taken outside, and nested sums are
merged. So x·(y + cz) and y·x + c(z·x) are one term, and so are x·(Ay) and (Aᵀx)·y.
"""

import itertools
from functools import cache

from mifflin.prover.definitions import DEFINITIONS, define, parts_at, standard_indices
from mifflin.prover.terms import (
    ONE,
    ZERO,
    Symbol,
    Term,
    make,
    minus,
    node,
    product,
    solve,
    substitute,
    within,
)


@cache
def total(k: Term, length: Term, term: Term) -> Term:
    """The sum of the term over 0 ≤ k < length."""
    return make("+", *(sum_product(k, length, factors) for factors in multiply_out(k, term)))


def multiply_out(k: Term, term: Term) -> list[list[Term]]:
    """The term as a sum of products, as far as it depends on k."""
    if term.mentions(k):
        parts = [multiply_out(k, arg) for arg in term.args]
        if term.head == "+":
            return [factors for part in parts for factors in part]
        if term.head == "*":
            return [a + b for a, b in itertools.product(*parts)]
        if term.head == "/":
            return [[*factors, make("/", ONE, term.args[1])] for factors in parts[0]]
        if term.head == "ite" and term.args[2] is ZERO and term.args[1] is not ONE:
            return [[make("ite", term.args[0], ONE, ZERO), *factors] for factors in parts[1]]
    return [[term]]


def sum_product(k: Term, length: Term, factors: list[Term]) -> Term:
    in_range = make("ite", within(k, length), ONE, ZERO)
    for factor in factors:
        is_delta = factor.head == "ite" and factor.args[0].head == "=" and factor.args[2] is ZERO
        if is_delta and (only := solve(minus(*factor.args[0].args), ZERO, k)):
            return substitute(product([in_range, *factors]), {k: only})
    outside = [factor for factor in factors if not factor.mentions(k)]
    inside = [factor for factor in factors if factor.mentions(k)]
    if not inside:
        return product([*outside, make("ite", make("<", length, ZERO), ZERO, length)])
    return product([*outside, in_standard_order(*merge(k, [in_range, *inside]))])


def merge(k: Term, factors: list[Term]) -> tuple[list[Term], list[Term]]:
    """The indices and factors of one multiple sum, with each sum among the factors opened."""
    indices, opened = [k], []
    for factor in factors:
        definition = DEFINITIONS.get(factor.head)
        if definition is None or definition.kind != "sum":
            opened.append(factor)
            continue
        serials = range(len(indices), len(indices) + len(definition.indices))
        inner = [node(Symbol("inner", "Int", -serial)) for serial in serials]
        opened += parts_at(factor, *inner)
        indices += inner
    masks = [f for f in opened if f.head == "ite" and f.args[1:] == (ONE, ZERO)]
    return indices, [*dict.fromkeys(masks), *(f for f in opened if f not in masks)]


def in_standard_order(indices: list[Term], factors: list[Term]) -> Term:
    """One term for all sums that differ only in the order of their indices and factors."""
    standard, orders = standard_indices(len(indices)), []
    for order in itertools.permutations(indices):
        renamed = [substitute(f, dict(zip(order, standard, strict=True))) for f in factors]
        orders.append(sorted(renamed, key=lambda f: (pattern(f, standard), f.text)))
    first = min(orders, key=lambda order: [pattern(factor, standard) for factor in order])
    return define("sum", "Real", standard, *first)


@cache
def pattern(term: Term, indices: tuple[Term, ...]) -> str:
    """The term's text, with a blank for each part that is to be a parameter."""
    if not term.mentions(*indices):
        return f"_{term.sort}" if term.constants else term.text
    return f"({term.head} {' '.join(pattern(arg, indices) for arg in term.args)})"
