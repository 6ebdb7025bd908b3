"""The meaning of the arithmetic operators in the code, on numbers and on arrays."""

import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from mifflin.prover.arrays import Array, broadcast, entrywise, exact_sum, matrix_product, shape_of
from mifflin.prover.definitions import SQUARE_ROOT
from mifflin.prover.logic import check, for_all
from mifflin.prover.paths import current, refuse
from mifflin.prover.scalars import Real, known_integer, symbolic, term_of
from mifflin.prover.sequences import SymbolicSequence, iterate_over, new_sequence, sequence_type
from mifflin.prover.terms import Fact, raw_term


class Arithmetic:
    """How the code computes. This class is exact arithmetic, and a model of rounding overrides
    it."""

    is_exact = True
    axioms: tuple[Fact, ...] = ()  #: The facts with which each path begins.

    def summation(self) -> Callable[..., Any]:
        """The function that adds up terms, for one `@` or `sum`. It is called as `exact_sum` is."""
        return exact_sum

    def number(self, unknown: Any) -> Any:
        """Turn an unknown real number into an unknown input of the code."""
        return unknown

    def result(self, operation: Callable[..., Any], *operands: Any) -> Any:
        """The computed result of an operation on scalars."""
        return operation(*operands)


EXACT = Arithmetic()
MAX_EXPONENT = 400  # a power is written out as a product
COMPARISONS = (operator.lt, operator.le, operator.gt, operator.ge, operator.eq, operator.ne)


def apply_operator(operation: Callable[..., Any], *operands: Any) -> Any:
    """Compute an operation in the current arithmetic, on scalars or entry by entry on arrays."""
    arithmetic = current().arithmetic
    if not any(isinstance(operand, Array) for operand in operands):
        return arithmetic.result(operation, *map(symbolic, operands))
    has_floats = any(getattr(operand, "dtype", None) is float for operand in operands)
    dtype = float if has_floats and operation not in COMPARISONS else None
    return entrywise(lambda *a: arithmetic.result(operation, *a), *operands, dtype=dtype)


def require_domain(name: str, condition: Callable[[Any], Any], value: Any) -> None:
    """Show that the number, or each entry of the array, meets an operation's condition."""
    if current().checks_safety and current().checks_totality:
        shape = shape_of(value)
        entries = broadcast(value, shape)
        check(name, for_all(*shape, lambda *at: condition(entries(*at))))


def add(a: Any, b: Any) -> Any:
    """`a + b`, which adds numbers and arrays, but joins lists and tuples."""
    if not isinstance(a, tuple | SymbolicSequence):
        return apply_operator(operator.add, a, b)
    if (
        not isinstance(b, tuple | SymbolicSequence)
        or sequence_type(a) is not sequence_type(b)
        or sequence_type(a) is range
    ):
        refuse("only two lists or two tuples can be joined")
    return new_sequence(sequence_type(a), iterate_over(a) + iterate_over(b))


def divide(a: Any, b: Any) -> Any:
    """`a / b`."""
    require_domain("the divisor is not zero", lambda divisor: divisor != 0, b)
    return apply_operator(operator.truediv, a, b)


def exact_root(value: Any) -> Any:
    """√value, without rounding. `definitions.axioms` says what z3 knows of it."""
    return Real(raw_term(SQUARE_ROOT, term_of(value)))


def square_root(value: Any) -> Any:
    """The computed square root of a number, or of each entry of an array."""
    require_domain("the root is of a number that is not negative", lambda x: x >= 0, value)
    return apply_operator(exact_root, value)


def power(base: Any, exponent: Any) -> Any:
    """`base ** exponent`, as a square root or as repeated multiplication."""
    if term_of(exponent).head == Fraction(1, 2):
        return square_root(base)
    count = known_integer(exponent)
    if count is None or not 0 < abs(count) <= MAX_EXPONENT:
        refuse("the only powers that it knows are ½ and fixed whole numbers other than 0")
    result = apply_operator(operator.mul, base, 1)
    for _ in range(abs(count) - 1):
        result = apply_operator(operator.mul, result, base)
    return result if count > 0 else divide(1, result)


def dot(a: Array, b: Array) -> Any:
    """`a @ b`."""
    return matrix_product(a, b, current().arithmetic.summation())


def invert(value: Any) -> Any:
    """`~` on an array of truth values."""
    if not isinstance(value, Array):
        refuse("~True is −2 in Python but False in NumPy, and a comparison can give either kind")
    return apply_operator(operator.invert, value)
