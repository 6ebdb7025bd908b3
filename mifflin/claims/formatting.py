"""Numbers as the evidence prints them."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import mpmath
import numpy as np

LONGEST_EXACT = 12  # characters; an exact number that is longer is printed as a decimal


def show(value: Any, digits: int = 4) -> str:
    """A number, vector or matrix on one line, to that many digits. A short fraction stays exact."""
    if isinstance(value, np.ndarray | list | tuple):
        return f"({show_each(value, digits)})"
    if _is_short_and_exact(value):
        return str(value)
    if isinstance(value, mpmath.mpf):
        return str(mpmath.nstr(value, digits))
    return f"{float(value) + 0.0:.{digits}g}"  # adding 0.0 turns −0 into 0


def show_each(values: Iterable[Any], digits: int = 4) -> str:
    """The values with commas between them, and no brackets."""
    return ", ".join(show(value, digits) for value in values)


def _is_short_and_exact(value: Any) -> bool:
    # Python refuses to convert a huge integer to a string, so a fraction's size is tested first.
    if (
        isinstance(value, Fraction)
        and abs(value.numerator) + value.denominator >= 10**LONGEST_EXACT
    ):
        return False
    is_sympy = hasattr(value, "is_number")
    return (isinstance(value, int | Fraction) or is_sympy) and len(str(value)) <= LONGEST_EXACT
