"""The meaning of the code's operators."""

import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from mifflin.prover.arrays import Array, add_up, broadcast, entrywise, matrix_product
from mifflin.prover.definitions import SQUARE_ROOT
from mifflin.prover.logic import check, for_all
from mifflin.prover.paths import current, refuse
from mifflin.prover.scalars import Real, known_integer, symbolic, term_of
from mifflin.prover.sequences import Items, collection, entries_of, kind_of
from mifflin.prover.terms import Fact, node


class Exact:
    """The arithmetic of real numbers. A model of rounding overrides these."""

    is_exact = True
    axioms: tuple[Fact, ...] = ()

    def summation(self) -> Callable[..., Any]:
        """What adds up the terms, in one operation of the code."""
        return add_up

    def number(self, unknown: Any) -> Any:
        """The number that an unknown input stands for."""
        return unknown

    def result(self, operation: Callable[..., Any], *operands: Any) -> Any:
        """What the code gets from an operation on scalars."""
        return operation(*operands)


EXACT = Exact()
COMPARISONS = (operator.lt, operator.le, operator.gt, operator.ge, operator.eq, operator.ne)


def operate(operation: Callable[..., Any], *operands: Any) -> Any:
    """An operation on scalars, or on arrays entry by entry."""
    arithmetic = current().arithmetic
    if not any(isinstance(operand, Array) for operand in operands):
        return arithmetic.result(operation, *map(symbolic, operands))
    has_floats = any(getattr(operand, "dtype", None) is float for operand in operands)
    dtype = float if has_floats and operation not in COMPARISONS else None
    return entrywise(lambda *a: arithmetic.result(operation, *a), *operands, dtype=dtype)


def require_domain(name: str, condition: Callable[[Any], Any], value: Any) -> None:
    """Show that the number, or each entry of the array, is in the domain of an operation."""
    if current().checking and current().checks_domains:
        entries = broadcast(value, getattr(value, "shape", ()))
        check(name, for_all(*getattr(value, "shape", ()), lambda *at: condition(entries(*at))))


def add(a: Any, b: Any) -> Any:
    if not isinstance(a, tuple | Items):
        return operate(operator.add, a, b)
    if not isinstance(b, tuple | Items) or kind_of(a) is not kind_of(b) or kind_of(a) is range:
        refuse("only two lists or two tuples can be joined")
    return collection(kind_of(a), entries_of(a) + entries_of(b))


def divide(a: Any, b: Any) -> Any:
    require_domain("the divisor is not zero", lambda divisor: divisor != 0, b)
    return operate(operator.truediv, a, b)


def exact_root(value: Any) -> Any:
    return Real(node(SQUARE_ROOT, term_of(value)))


def square_root(value: Any) -> Any:
    require_domain("the root is of a number that is not negative", lambda x: x >= 0, value)
    return operate(exact_root, value)


def power(base: Any, exponent: Any) -> Any:
    if term_of(exponent).head == Fraction(1, 2):
        return square_root(base)
    count = known_integer(exponent)
    if count is None or not 0 < abs(count) <= 400:
        refuse("the only powers that it knows are ½ and fixed whole numbers other than 0")
    result = operate(operator.mul, base, 1)
    for _ in range(abs(count) - 1):
        result = operate(operator.mul, result, base)
    return result if count > 0 else divide(1, result)


def dot(a: Array, b: Array) -> Any:
    return matrix_product(a, b, current().arithmetic.summation())


def invert(value: Any) -> Any:
    """`~` on an array of truth values."""
    if not isinstance(value, Array):
        refuse("~True is −2 in Python but False in NumPy, and a comparison can give either kind")
    return operate(operator.invert, value)
