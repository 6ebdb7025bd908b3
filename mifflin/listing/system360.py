"""The hexadecimal floating point of IBM's System/360 and 370, as a type that the steps can use.

A number is ±0.d₁d₂…d₁₄ × 16ᵉ, where the d's are hexadecimal digits. Every result is *chopped*: its
further digits are dropped, never rounded. Here a `Hexadecimal` holds its value as an exact
`Fraction`, and chops it after each operation.

The rules are those of IBM's System/370 Principles of Operation (GA22-7000).
"""

import math
import numbers
from collections.abc import Callable
from fractions import Fraction
from functools import total_ordering
from typing import Any, NoReturn

from mifflin.algorithm.arithmetic import square_root

LONG = 14  # the number of hexadecimal digits in double precision
SHORT = 6  # and in single precision
LOWEST_EXPONENT, HIGHEST_EXPONENT = -64, 63
BASE = Fraction(16)


def exponent(value: Fraction) -> int:
    """The e with 16ᵉ⁻¹ ≤ |value| < 16ᵉ. Zero has the lowest possible exponent."""
    if value == 0:
        return LOWEST_EXPONENT
    # At 4 bits to a digit, the lengths of the two integers give the exponent, or one less.
    e = (value.numerator.bit_length() - value.denominator.bit_length()) // 4
    return e + 1 if abs(value) >= BASE**e else e


def chop(value: Fraction, place: int) -> Fraction:
    """The value, rounded towards zero to a multiple of 16 to the power `place`."""
    unit = BASE**place
    return math.trunc(value / unit) * unit


def stored(value: Fraction, digits: int = LONG) -> Fraction:
    """The value, chopped to that many digits. Underflow gives zero, and overflow is an error."""
    e = exponent(value)
    if e > HIGHEST_EXPONENT:
        raise OverflowError("a System/360 number must be below 16⁶³, about 7.2e75")
    return chop(value, e - digits) if e >= LOWEST_EXPONENT else Fraction(0)


def guarded_sum(a: Fraction, b: Fraction) -> Fraction:
    """a + b, before the result is stored. The machine shifts the smaller operand to the exponent of
    the larger, and keeps only one of the digits that it shifts out: the guard digit."""
    guard_place = max(exponent(a), exponent(b)) - LONG - 1
    return chop(a, guard_place) + chop(b, guard_place)


def instruction(operation: Callable[[Fraction, Fraction], Fraction]) -> Callable[[Any, Any], Any]:
    """Make a method of `Hexadecimal` that applies the operation, and chops the result."""

    def operator(self: "Hexadecimal", other: Any) -> Any:
        if not isinstance(other, numbers.Real):
            return NotImplemented  # an array, which applies the operator to each of its entries
        return Hexadecimal(operation(self.value, Hexadecimal(other).value))

    return operator


@numbers.Real.register
@total_ordering
class Hexadecimal:
    """A System/360 number. A float is converted from its decimal digits, so 0.1 means 1/10.

    A comparison converts nothing, so `Hexadecimal(0.1) == 0.1` is false.

    With `digits=SHORT` it is a single-precision constant, stored in a double-precision variable.
    """

    value: Fraction
    eps = BASE ** (1 - LONG)  # the machine epsilon, which `arithmetic.epsilon` reads

    def __init__(self, value: Any, digits: int = LONG) -> None:
        exact = value.value if isinstance(value, Hexadecimal) else value
        self.value = stored(exact if isinstance(exact, Fraction) else Fraction(str(exact)), digits)

    __add__ = __radd__ = instruction(guarded_sum)
    __sub__ = instruction(lambda a, b: guarded_sum(a, -b))
    __rsub__ = instruction(lambda a, b: guarded_sum(b, -a))
    __mul__ = __rmul__ = instruction(lambda a, b: a * b)
    __truediv__ = instruction(lambda a, b: a / b)
    __rtruediv__ = instruction(lambda a, b: b / a)

    def __pow__(self, power: Any) -> Any:
        """The machine had no instruction for powers. We take a square root to 256 bits and chop it,
        and compute whole powers by repeated squaring."""
        if power == Fraction(1, 2):
            return Hexadecimal(square_root(self.value))
        if not isinstance(power, int) or power < 0:
            raise ValueError(f"the power must be ½, or an int that is not negative, not {power!r}")
        if power == 0:
            return Hexadecimal(1)
        half_power = self ** (power // 2)
        square = half_power * half_power
        return square * self if power % 2 else square

    def __neg__(self) -> "Hexadecimal":
        return Hexadecimal(-self.value)

    def __abs__(self) -> "Hexadecimal":
        return Hexadecimal(abs(self.value))

    def __eq__(self, other: object) -> bool:
        return bool(self.value == getattr(other, "value", other))

    def __lt__(self, other: Any) -> bool:
        return bool(self.value < getattr(other, "value", other))

    def __bool__(self) -> bool:
        return self.value != 0

    def __float__(self) -> float:
        return float(self.value)

    def __repr__(self) -> str:
        return f"Hexadecimal({float(self)!r})"

    def _sympy_(self) -> NoReturn:
        """sympy calls this to convert the number, when it is put into an expression."""
        raise TypeError(
            "in System/360 arithmetic the order of operations matters, and sympy does not keep "
            "it: give a Python function, not an expression"
        )
