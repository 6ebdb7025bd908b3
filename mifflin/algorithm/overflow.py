"""What the methods do when a float overflows. In exact arithmetic none of this has any effect."""

from collections.abc import Callable

import numpy as np

from mifflin.algorithm.arithmetic import Number, Vector


class NotFinite(ValueError, OverflowError):
    """A number is too large for a float. That is an error, except at a trial point of a search."""


def is_finite(values: Number | Vector) -> bool:
    """Whether the number, or each entry of the array, is neither infinite nor NaN."""
    array = np.asarray(values)
    return array.dtype == object or bool(np.isfinite(array).all())


def require_finite(name: str, *values: Number | Vector) -> None:
    """Raise `ValueError` if one of the values, which together have this name, has overflowed."""
    if not all(map(is_finite, values)):
        raise NotFinite(f"overflow in {name}: a result is too large for a float, so scale it down")


def value_unless_overflow(f: Callable[[Vector], Number], x: Vector) -> Number | None:
    """f(x), or None if x or f(x) overflows, as they can far out along a search."""
    try:
        require_finite("a trial point", x)
        value = f(x)
        require_finite("f", value)
    except OverflowError:
        return None
    return value
