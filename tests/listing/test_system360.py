"""System/360 arithmetic, on IBM's worked examples and on the rules that define it.

The examples are from Appendix A of IBM's ESA/370 Principles of Operation (SA22-7200), as
`tests/float.asm` of the Hercules emulator quotes them.
"""

import operator
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import example, given
from hypothesis import strategies as st

import mifflin
from mifflin.algorithm.arithmetic import epsilon, like, square_root
from mifflin.listing.system360 import LONG, SHORT, Hexadecimal

SIXTEEN = Fraction(16)


def word(text):
    """The value of a machine word: a sign bit, 7 bits of exponent plus 64, and the fraction."""
    head, fraction = int(text[:2], 16), text[2:].replace(" ", "")
    sign = -1 if head >= 128 else 1
    return sign * int(fraction, 16) * SIXTEEN ** (head % 128 - 64 - len(fraction))


def number(text):
    """The `Hexadecimal` that a machine word holds."""
    return Hexadecimal(word(text))


@pytest.mark.parametrize(
    ("first", "operation", "second", "result", "digits"),
    [
        ("C3 082100", operator.truediv, "43 001234", "C2 72522F", SHORT),
        ("42 101010", operator.truediv, "45 111111", "3D F0F0F0", SHORT),
        ("48 30000F", operator.truediv, "41 400000", "47 C0003C", SHORT),
        ("48 30000F", operator.truediv, "41 200000", "48 180007", SHORT),
        ("48 180007", operator.truediv, "41 200000", "47 C00038", SHORT),
        ("48 300000 0000000F", operator.truediv, "41 200000", "48 180000 00000007", LONG),
        ("B3 606060 60606060", operator.mul, "DA 200000 20000020", "4C C0C0C1 81818241", LONG),
    ],
)
def test_ibms_products_and_quotients(first, operation, second, result, digits):
    # Chopping to 14 digits and then to 6 is chopping to 6.
    assert Hexadecimal(operation(number(first), number(second)), digits) == word(result)


def test_ibms_sum():
    """IBM's example has 6 digits and no normalisation. Adding a large number first uses up eight
    of our 14 digits, which leaves the same 6."""
    front = number("CB 100000")
    assert (front + number("C3 082100")) + number("41 123456") - front == word("C3 080ECB")


@pytest.mark.parametrize(
    ("first", "second", "difference"),
    [
        ("41 100000", "40 FFFFFF FFFFFFFF", "33 100000"),  # exact, thanks to the guard digit
        ("41 100000", "33 1F0000", "40 FFFFFF FFFFFFFF"),  # the true difference, chopped, ends in E
        ("41 100000", "32 FFFFFF", "41 100000"),  # shifted out altogether
        ("41 200000", "33 100000", "41 1FFFFF FFFFFFFF"),  # the guard digit borrows, and is dropped
    ],
)
def test_one_guard_digit_and_no_more(first, second, difference):
    assert number(first) - number(second) == word(difference)
    assert number(second) - number(first) == -word(difference)


# A machine number as its signed fraction, in units of the last digit, and its exponent.
FRACTIONS = st.integers(16**13, 16**14 - 1) | st.sampled_from([16**13, 16**14 - 1])
MACHINE_NUMBERS = st.tuples(FRACTIONS | FRACTIONS.map(operator.neg), st.integers(-9, 9))


def value(pair):
    """The exact value of a pair of fraction and exponent."""
    return pair[0] * SIXTEEN ** (pair[1] - 14)


def leading_digits(whole):
    """The first 14 digits of a whole number as it is written in base 16, and then zeros."""
    digits = f"{abs(whole):x}"
    return int(digits[:14].ljust(len(digits), "0"), 16) * (-1 if whole < 0 else 1)


@given(MACHINE_NUMBERS, MACHINE_NUMBERS)
@example((16**13, 1), (-(16**14) + 1, -1))
def test_a_sum_agrees_with_shifting_and_adding_whole_digits(a, b):
    (small, low), (large, high) = sorted([a, b], key=lambda pair: pair[1])
    shifted = (abs(small) * 16 >> 4 * (high - low)) * (-1 if small < 0 else 1)
    expected = leading_digits(large * 16 + shifted) * SIXTEEN ** (high - 15)
    assert Hexadecimal(value(a)) + Hexadecimal(value(b)) == expected
    assert value(a) - Hexadecimal(-value(b)) == expected


@given(MACHINE_NUMBERS, MACHINE_NUMBERS)
def test_products_and_quotients_are_chopped(a, b):
    product = leading_digits(a[0] * b[0]) * SIXTEEN ** (a[1] + b[1] - 28)
    quotient = leading_digits(int(Fraction(a[0] * 16**20, b[0]))) * SIXTEEN ** (a[1] - b[1] - 20)
    assert Hexadecimal(value(a)) * Hexadecimal(value(b)) == product
    assert Hexadecimal(value(a)) / value(b) == value(a) / Hexadecimal(value(b)) == quotient


@given(MACHINE_NUMBERS)
def test_roots_are_chopped_and_powers_are_taken_by_squaring(a):
    x = abs(Hexadecimal(value(a)))
    root = square_root(x).value
    assert root**2 <= x.value < (root * (1 + epsilon(x))) ** 2
    assert [x**0, x**1, x**3, x**4] == [1, x, x * x * x, (x * x) * (x * x)]


def test_constants_are_chopped():
    assert Hexadecimal(0.1) == like(Hexadecimal(1), 0.1) == word("40 199999 99999999")
    assert Hexadecimal(-1.2, SHORT) == word("C1 133333")


def test_underflow_gives_zero_and_overflow_raises():
    least, greatest = number("00 100000"), number("7F FFFFFF FFFFFFFF")
    assert least
    assert not least / 2
    assert greatest + 1 == greatest
    with pytest.raises(OverflowError, match="below 16⁶³"):
        greatest + number("72 100000")
    with pytest.raises(ZeroDivisionError):
        greatest / 0


def test_every_result_of_a_run_is_a_hexadecimal_number():
    x0 = [Hexadecimal(1), 2]
    *_, method = mifflin.iterate(lambda v: v @ v + v[0] ** 4, x0, 0.1, reading="listing", maxiter=3)
    *_, dfp = mifflin.iterate_dfp(lambda v: v @ v, x0, lambda v: 2 * v, reading="listing")
    numbers = [
        *method.x,
        method.fun,
        method.step,
        *np.ravel(method.factors.L),
        *dfp.x,
        *np.ravel(dfp.H),
    ]
    assert {type(entry) for entry in numbers} == {Hexadecimal}


def test_sympy_expressions_and_negative_powers_are_refused():
    with pytest.raises(TypeError, match="give a Python function"):
        next(mifflin.iterate(sympy.Symbol("x") ** 2, [Hexadecimal(1)], 1))
    with pytest.raises(ValueError, match="the power must be"):
        Hexadecimal(2) ** -1
