"""The text of a report: numbers and arrays, each on one line, and the comparison of messages."""

import re
from fractions import Fraction
from typing import Any

import numpy as np


def show(value: Any) -> str:
    """A number, or nested sequences of numbers, with every digit, so that it can be pasted back."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(show, value))}]"
    if isinstance(value, float):
        return repr(value + 0.0).removesuffix(".0")  # adding zero turns −0.0 into 0.0
    return str(value) if isinstance(value, Fraction) else repr(value)


def round_to_digits(number: float, digits: int = 3) -> float:
    """The number rounded to this many significant digits, so that it is short in a report."""
    return float(f"{number:.{digits}g}")


def show_rounded(array: Any) -> str:
    """As `show`, but to six digits, for numbers that are only to be read."""
    return show(np.vectorize(round_to_digits)(array, 6))


def discrepancy(distance: float, tolerance: float, where: str = "") -> str:
    """The words that say how far a number is from the rule, and how far rounding could take it."""
    return f"discrepancy {distance:.3g}{where}, tolerance {tolerance:.3g}"


def assignments(**values: Any) -> str:
    """The keyword arguments as text, such as `a = 1, b = [2, 3]`."""
    return ", ".join(f"{name} = {show(value)}" for name, value in values.items())


def same_message(one: str, other: str) -> bool:
    """Whether two messages are the same, apart from the addresses of objects."""
    address = re.compile("0x[0-9a-fA-F]+")
    return address.sub("", one) == address.sub("", other)
