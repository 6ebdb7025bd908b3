"""What the methods do when a float overflows. In exact arithmetic none of this has any effect."""

import math
from collections.abc import Callable

import numpy as np

from mifflin.algorithm.arithmetic import Number, Vector


class NotFinite(ValueError, OverflowError):
    """A number is too large for a float. That is an error, except at a trial point of a search."""


def has_floats(value: Number | Vector) -> bool:
    """Whether the value is an array of floats."""
    return isinstance(value, np.ndarray) and value.dtype.kind == "f"


def require_finite(name: str, *values: Number | Vector) -> None:
    """Raise `NotFinite` if any of the values has overflowed. The message calls them `name`."""
    for value in values:
        if isinstance(value, float):
            is_finite = math.isfinite(value)
        else:
            is_finite = not has_floats(value) or bool(np.isfinite(value).all())
        if not is_finite:
            raise NotFinite(f"overflow in {name}: a result is too large for a float")


def value_unless_overflow(f: Callable[[Vector], Number], x: Vector) -> Number | None:
    """f(x), or None if x or f(x) overflows, as they can far out along a search."""
    try:
        require_finite("a trial point", x)
        value = f(x)
        require_finite("f", value)
    except OverflowError:
        return None
    return value
