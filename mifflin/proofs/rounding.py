"""The standard model of rounding, as an arithmetic for the prover. Proofs about doubles trust it.

Each of + − × ÷ and the square root returns (exact result)·(1 + ε) + t, where |ε| ≤ u and |t| ≤ τ,
and t = 0 for a sum or a difference. Here u is the unit roundoff, and τ is the largest error of an
underflow. A result that is a double already is not changed. Nothing overflows, and +0 and −0 are
the same number.

Rounding is an unknown function of the exact result, of which z3 knows only that bound.
"""

import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

from mifflin.algorithm.error_bounds import DOUBLE
from mifflin.prover.arithmetic import EXACT, Arithmetic, exact_root
from mifflin.prover.arrays import exact_sum
from mifflin.prover.paths import current
from mifflin.prover.scalars import Bool, Real, if_else, implies, term_of
from mifflin.prover.terms import (
    ZERO,
    Fact,
    Symbol,
    Term,
    applications,
    linear_combination,
    make,
    raw_term,
)

INPUT = Symbol("double", "Real")  #: Marks an unknown as a double.
ROUND_SUM = Symbol("rounded sum", "Real")  #: Rounds a sum or a difference.
ROUND_OTHER = Symbol("rounded", "Real")  #: Rounds any other result, which may underflow.
#: The computed value of a whole `@` or `sum`. Its arguments are the number of terms, their exact
#: sum, the sum of their magnitudes, and an unknown that stands for the order of summation.
COMPUTED_SUM = Symbol("computed sum", "Real")
DOUBLE_VALUED = (INPUT, ROUND_SUM, ROUND_OTHER, COMPUTED_SUM)
ROUNDING_OF: dict[Any, Symbol] = {
    operator.add: ROUND_SUM,
    operator.sub: ROUND_SUM,
    operator.mul: ROUND_OTHER,
    operator.truediv: ROUND_OTHER,
    exact_root: ROUND_OTHER,
}


def rounding_axiom(rounding: Symbol, underflow: Fraction) -> Fact:
    """The fact that |rounding(x) − x| ≤ u|x| + underflow, for every real x."""
    exact = Real(raw_term(Symbol("exact", "Real")))
    result = Real(raw_term(rounding, exact.term))
    shrunk, stretched = (1 - DOUBLE.u) * exact, (1 + DOUBLE.u) * exact
    if_positive = (shrunk - underflow <= result) & (result <= stretched + underflow)
    if_negative = (stretched - underflow <= result) & (result <= shrunk + underflow)
    return Fact(if_else(exact >= 0, if_positive, if_negative).term, variables=(exact.term,))


class Doubles(Arithmetic):
    """Each unknown input is a double, and each operation of the code is rounded."""

    is_exact = False
    axioms = (
        rounding_axiom(ROUND_SUM, underflow=Fraction(0)),
        rounding_axiom(ROUND_OTHER, underflow=DOUBLE.tau),
    )

    def number(self, unknown: Any) -> Any:
        return Real(raw_term(INPUT, unknown.term))

    def result(self, operation: Callable[..., Any], *operands: Any) -> Any:
        rounding = ROUNDING_OF.get(operation)
        *others, last = operands
        if rounding is ROUND_SUM and last.term.head == "ite" and ZERO in last.term.args:
            # Round x + (s if c else 0) in each case separately, so that x + 0 is seen to be exact.
            # This is how the points x + s eᵢ agree with x on the other axes.
            condition, *cases = last.term.args
            results = [self.result(operation, *others, Real(case)) for case in cases]
            return if_else(Bool(condition), *results)
        exact = operation(*operands)
        return exact if rounding is None else Real(rounded(exact.term, rounding))

    def summation(self) -> Callable[..., Any]:
        """A computed sum is an unknown double. Only `bound_inner_products` bounds its error."""
        unknown = current().fresh("order of summation", "Real")

        def computed(length: Any, term: Callable[[Any], Any], *entry: Any) -> Any:
            exact = exact_sum(length, lambda k: unrounded_product(term(k)))
            magnitude = exact_sum(length, lambda k: abs(unrounded_product(term(k))))
            order = unknown(*map(term_of, entry))
            return Real(raw_term(COMPUTED_SUM, length.term, exact.term, magnitude.term, order))

        return computed


def unrounded_product(value: Any) -> Any:
    """The exact value of a rounded product. Higham's lemma below allows for its rounding too."""
    is_product = value.term.head == ROUND_OTHER and value.term.args[0].head == "*"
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
            current().add_formula(implies(is_short, abs(Real(part) - exact) <= bound).term)


@contextmanager
def in_exact_arithmetic() -> Iterator[None]:
    """A block in which the code runs without rounding, for a function that states an error
    bound."""
    path = current()
    outer = path.arithmetic
    path.arithmetic = EXACT
    yield
    path.arithmetic = outer


def rounded(exact: Term, rounding: Symbol) -> Term:
    """The term after rounding. It is unchanged if it is plainly a double already."""
    if exact.sort == "Int":  # an index or a small constant
        return exact
    if isinstance(exact.head, Fraction):
        return raw_term(Fraction(float(exact.head)))
    if exact.head == "ite":
        condition, *cases = exact.args
        return make("ite", condition, *(rounded(case, rounding) for case in cases))
    (part, coefficient), *others = linear_combination(exact).items()
    is_plus_or_minus_a_double = not others and abs(coefficient) == 1 and part.head in DOUBLE_VALUED
    return exact if is_plus_or_minus_a_double else raw_term(rounding, exact)


DOUBLES = Doubles()
