"""The standard model of rounding, as an arithmetic for the prover. A proof in it trusts this file.

Each of + − × ÷ and the square root returns (exact result)·(1 + ε) + t, where |ε| ≤ u and |t| ≤ τ,
and t = 0 for a sum or a difference. A result that is a double already is not changed. Nothing
overflows, and the two zeros are one number. Of a computed inner product, nothing is assumed.
"""

import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from mifflin.algorithm.error_bounds import DOUBLE
from mifflin.prover.arithmetic import Exact, exact_root
from mifflin.prover.paths import current
from mifflin.prover.scalars import Bool, Real, either, term_of
from mifflin.prover.terms import ZERO, Fact, Symbol, Term, multiples, node

INPUT, SUM, OTHER = (Symbol(name, "Real") for name in ("double", "rounded sum", "rounded"))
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
        """A computed sum is any double."""
        unknown = current().fresh("computed sum", "Real")
        return lambda length, term, *entry: self.number(Real(unknown(*map(term_of, entry))))


def rounded(exact: Term, rounding: Symbol) -> Term:
    if exact.sort == "Int":  # an index or a small constant
        return exact
    if isinstance(exact.head, Fraction):
        return node(Fraction(float(exact.head)))
    if exact.head == "ite":
        condition, *cases = exact.args
        return either(Bool(condition), *(Real(rounded(c, rounding)) for c in cases)).term  # type: ignore[no-any-return]
    (part, coefficient), *others = multiples(exact).items()
    is_double = not others and abs(coefficient) == 1 and part.head in (INPUT, SUM, OTHER)
    return exact if is_double else node(rounding, exact)


DOUBLES = Doubles()
