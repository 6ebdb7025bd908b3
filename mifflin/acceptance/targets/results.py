"""A target's results, converted to arrays. One of the wrong type or shape is a violation."""

from typing import Any

import numpy as np

from mifflin.acceptance.formatting import show
from mifflin.acceptance.property import Violation
from mifflin.acceptance.targets.calls import exceptions_as_violations
from mifflin.algorithm.arithmetic import Vector


def unpack(name: str, result: Any, **shapes: tuple[int, ...]) -> list[Vector]:
    """The values that the function `name` returned, as arrays.

    Each keyword gives the name and the required shape of one value, in order.
    """
    expected = f"{name} to return {len(shapes)} values: {', '.join(shapes)}"
    if isinstance(result, np.ndarray) or not hasattr(result, "__iter__"):
        raise Violation(expected, f"a {type(result).__name__}")
    with exceptions_as_violations(name):
        parts = list(result)
    if len(parts) != len(shapes):
        raise Violation(expected, f"{len(parts)} values")
    return [
        as_finite_array(label, shapes[label], part)
        for label, part in zip(shapes, parts, strict=True)
    ]


def as_finite_array(label: str, shape: tuple[int, ...], value: Any) -> Vector:
    """The value as a new array of finite floats, which must have this shape.

    `label` is what a report calls the value.
    """
    try:
        if value is None or np.iscomplexobj(value):
            raise TypeError  # NumPy would turn None into NaN, and drop an imaginary part
        array = np.array(value, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise Violation(f"{label} to be real, of shape {shape}", f"{value!r:.200}") from None
    if array.shape != shape:
        raise Violation(f"{label} to have the shape {shape}", f"the wrong shape, {array.shape}")
    if not np.isfinite(array).all():
        raise Violation(f"{label} to be finite", show(array))
    return array
