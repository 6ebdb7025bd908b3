"""The standard model of rounding, as an arithmetic for the prover. A proof in it trusts this file.

Each of + − × ÷ and the square root returns (exact result)·(1 + ε) + t, where |ε| ≤ u and |t| ≤ τ,
and t = 0 for a sum or a difference. A result that is a double already is not changed. Nothing
overflows, and the two zeros are one number.
"""

import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

from mifflin.algorithm.error_bounds import DOUBLE
from mifflin.prover.arithmetic import EXACT, Exact, exact_root
from mifflin.prover.arrays import add_up
from mifflin.prover.paths import current
from mifflin.prover.scalars import Bool, Real, either, implies, term_of
from mifflin.prover.terms import ZERO, Fact, Symbol, Term, applications, multiples, node

INPUT, SUM, OTHER = (Symbol(name, "Real") for name in ("double", "rounded sum", "rounded"))
COMPUTED_SUM = Symbol("computed sum", "Real")
DOUBLE_VALUED = (INPUT, SUM, OTHER, COMPUTED_SUM)
ROUNDING_OF: dict[Any, Symbol] = {
    operator.add: SUM,
    operator.sub: SUM,
    operator.mul: OTHER,
    operator.truediv: OTHER,
    exact_root: OTHER,
}


def error_bound(rounding: Symbol, underflow: Fraction) -> Fact:
    exact = Real(node(Symbol("exact", "Real")))
    result = Real(node(rounding, exact.term))
    less, more = (1 - DOUBLE.u) * exact, (1 + DOUBLE.u) * exact
    if_positive = (less - underflow <= result) & (result <= more + underflow)
    if_negative = (more - underflow <= result) & (result <= less + underflow)
    return Fact(either(exact >= 0, if_positive, if_negative).term, (exact.term,))


class Doubles(Exact):
    """Each unknown input is a double, and each operation of the code is rounded."""

    is_exact = False
    axioms = (error_bound(SUM, Fraction(0)), error_bound(OTHER, DOUBLE.tau))

    def number(self, unknown: Any) -> Any:
        return Real(node(INPUT, unknown.term))

    def result(self, operation: Callable[..., Any], *operands: Any) -> Any:
        rounding, (*first, last) = ROUNDING_OF.get(operation), operands
        if rounding is SUM and last.term.head == "ite" and ZERO in last.term.args:
            # Taken case by case, x + s·eᵢ shows itself to be exact off axis i.
            condition, *cases = last.term.args
            return either(
                Bool(condition), *(self.result(operation, *first, Real(c)) for c in cases)
            )
        exact = operation(*operands)
        return exact if rounding is None else Real(rounded(exact.term, rounding))

    def summation(self) -> Callable[..., Any]:
        """A computed sum is some double, of which only `bound_inner_products` says more."""
        unknown = current().fresh("order of summation", "Real")

        def computed(length: Any, term: Callable[[Any], Any], *entry: Any) -> Any:
            exact = add_up(length, lambda k: unrounded_product(term(k)))
            magnitude = add_up(length, lambda k: abs(unrounded_product(term(k))))
            order = unknown(*map(term_of, entry))
            return Real(node(COMPUTED_SUM, length.term, exact.term, magnitude.term, order))

        return computed


def unrounded_product(value: Any) -> Any:
    """A rounded product as it was before. The lemma below allows for that rounding too."""
    is_product = value.term.head == OTHER and value.term.args[0].head == "*"
    return Real(value.term.args[0]) if is_product else value


def bound_inner_products(value: Any, n: Any) -> None:
    """Make Higham's lemma known for each computed sum in the value.

    Let a sum have fewer than n terms, each a double or a product of two, and let n²u ≤ 1. In any
    order of summation, its error is at most nu times the sum of their magnitudes, plus 2nτ.
    """
    for part in applications(value.term):
        if part.head == COMPUTED_SUM:
            length, exact, magnitude, _ = map(Real, part.args)
            bound = n * DOUBLE.u * magnitude + 2 * n * DOUBLE.tau
            is_short = (length < n) & (n * n * DOUBLE.u <= 1)
            current().know(implies(is_short, abs(Real(part) - exact) <= bound).term)


@contextmanager
def in_exact_arithmetic() -> Iterator[None]:
    """A block in which code runs without rounding, as the formula of a bound must."""
    path = current()
    outer, path.arithmetic = path.arithmetic, EXACT
    yield
    path.arithmetic = outer


def rounded(exact: Term, rounding: Symbol) -> Term:
    if exact.sort == "Int":  # an index or a small constant
        return exact
    if isinstance(exact.head, Fraction):
        return node(Fraction(float(exact.head)))
    if exact.head == "ite":
        condition, *cases = exact.args
        return either(Bool(condition), *(Real(rounded(c, rounding)) for c in cases)).term  # type: ignore[no-any-return]
    (part, coefficient), *others = multiples(exact).items()
    is_double = not others and abs(coefficient) == 1 and part.head in DOUBLE_VALUED
    return exact if is_double else node(rounding, exact)


DOUBLES = Doubles()
