"""Numbers as the evidence prints them."""

from fractions import Fraction
from typing import Any

import mpmath
import numpy as np

LONGEST_FRACTION = 12


def show(value: Any, digits: int = 4) -> str:
    """A number, vector or matrix on one line. A short fraction stays exact."""
    if isinstance(value, np.ndarray | list | tuple):
        return "(" + ", ".join(show(entry, digits) for entry in value) + ")"
    if isinstance(value, int | Fraction) or hasattr(value, "is_number"):
        size = abs(value.numerator) + value.denominator if isinstance(value, Fraction) else 0
        if size < 10**LONGEST_FRACTION and len(str(value)) <= LONGEST_FRACTION:
            return str(value)
    if isinstance(value, mpmath.mpf):
        return str(mpmath.nstr(value, digits))
    return f"{float(value) + 0.0:.{digits}g}"
