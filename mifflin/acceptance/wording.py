"""Numbers and arrays as a report shows them: on one line, and in full, to be pasted back."""

import re
from fractions import Fraction
from typing import Any

import numpy as np


def show(value: Any) -> str:
    """A number, or nested sequences of them."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(show, value))}]"
    if isinstance(value, float):
        return repr(value + 0.0).removesuffix(".0")
    return str(value) if isinstance(value, Fraction) else repr(value)


def short(number: float, digits: int = 3) -> float:
    """Rounded, to be easy to read in a report."""
    return float(f"{number:.{digits}g}")


def roughly(array: Any) -> str:
    """To six digits, for numbers that are only to be read, and not pasted back."""
    return show(np.vectorize(short)(array, 6))


def discrepancy(size: float, tolerance: float, where: str = "") -> str:
    """How far a number is from what the rule asks, and how much of that rounding could explain."""
    return f"discrepancy {size:.3g}{where}, tolerance {tolerance:.3g}"


def assignments(**values: Any) -> str:
    """`a = 1, b = [2, 3]`."""
    return ", ".join(f"{name} = {show(value)}" for name, value in values.items())


def same_words(one: str, other: str) -> bool:
    """Whether two messages are the same, apart from the addresses of objects."""
    address = re.compile("0x[0-9a-fA-F]+")
    return address.sub("", one) == address.sub("", other)
