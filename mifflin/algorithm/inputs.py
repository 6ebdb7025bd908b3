"""Checks the caller's arguments and objective function, and converts numbers to one arithmetic."""

import math
import numbers
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any, TypeVar

import numpy as np

from mifflin.algorithm.arithmetic import (
    Matrix,
    Number,
    Vector,
    epsilon,
    is_plain,
    like,
    square_underflows,
)
from mifflin.algorithm.overflow import NotFinite, require_finite

Record = TypeVar("Record")


def is_finite_real(value: Any) -> bool:
    """Whether the value is one finite real number, in any of the supported arithmetics."""
    if is_plain(value):
        return isinstance(value, int) or math.isfinite(value)
    if hasattr(value, "is_number"):  # sympy
        return bool(value.is_number and value.is_real)
    return isinstance(value, numbers.Real) and value - value == 0  # false for ∞ and NaN


def unboxed(value: Any) -> Any:
    """Take the number out of an array of no dimensions. Anything else stays as it is."""
    is_boxed = getattr(value, "shape", None) == () and hasattr(value, "tolist")
    return value.tolist() if is_boxed and not is_plain(value) else value


def positive(name: str, value: Any) -> Number:
    """Check that the value is a finite number above zero, and return it."""
    value = unboxed(value)
    if not (is_finite_real(value) and value > 0):
        raise ValueError(f"{name} must be a finite positive number, not {value!r}")
    return value


def count(name: str, value: Any) -> int:
    """Check that the value is a whole number above zero, and return it as an int."""
    value = unboxed(value)
    if not (is_plain(value) and is_finite_real(value) and value >= 1 and value == int(value)):
        raise ValueError(f"{name} must be a positive whole number, not {value!r}")
    return int(value)


def rank(value: Number) -> int:
    """A sort key for kinds of number: float or int < Fraction < any other.

    Numbers of mixed kinds are all converted to the kind of highest rank.
    """
    return 0 if is_plain(value) else 1 if isinstance(value, Fraction) else 2


def finite_array(name: str, values: Any, companion: Number = 0.0) -> Vector:
    """Check that the values are finite real numbers, and copy them into a new array.

    The array has the arithmetic of highest `rank` among the values and `companion`, which is
    another number of the same run.
    """
    if is_plain(companion) and (floats := _finite_floats(values)) is not None:
        return floats
    entries = np.array(values.tolist() if hasattr(values, "tolist") else values, dtype=object)
    for index in np.ndindex(entries.shape):
        entries[index] = entry = unboxed(entries[index])
        if np.ndim(entry) > 0:
            raise ValueError(f"{name} has rows of different lengths")
        if not is_finite_real(entry):
            raise ValueError(f"{name} must hold only finite real numbers, but has {entry!r}")
    example = max((*entries.flat, companion), key=rank)
    return np.array([like(example, entry) for entry in entries.flat]).reshape(entries.shape)


def _finite_floats(values: Any) -> Vector | None:
    """The values as floats, if all are finite machine numbers. This needs no loop in Python."""
    if isinstance(values, np.ma.MaskedArray):
        return None
    try:
        array = np.asarray(values)
    except (TypeError, ValueError):
        return None
    if array.dtype.kind not in "fiu":
        return None
    floats = array.astype(float, order="C")
    return floats if np.isfinite(floats).all() else None


def starting_point(x0: Any, step: Number = 0.0) -> Vector:
    """x0 as a vector of at least one number. A scalar counts as a vector of length 1."""
    x = np.atleast_1d(finite_array("x0", x0, step))
    if x.size == 0:
        raise ValueError("x0 is empty: it needs at least one variable")
    if x.size != len(x):  # a matrix of one column is allowed
        raise ValueError(f"x0 must be a vector, but has shape {x.shape}")
    require_rational_if_sympy(x)
    return x.ravel()


def require_rational_if_sympy(x: Vector) -> None:
    """Refuse an entry such as sympy's √2, with which the exact results would grow too large."""
    # sympy's `is_Number` is false for √2 and π, unlike its `is_number`.
    if not all(getattr(entry, "is_Number", True) for entry in x.flat):
        raise ValueError(f"an exact x0 must be rational, but is {x}: use mpmath for other numbers")


def start_and_step(x0: Any, step: Any) -> tuple[Vector, Number]:
    """Convert x0 and s to one arithmetic, and check that s² neither underflows nor overflows."""
    step = positive("step", step)
    x = starting_point(x0, step)
    step = like(x[0], step)
    if square_underflows(step):
        raise ValueError(f"step = {step} is too small: its square underflows")
    require_finite("the square of the step", step * step)
    return x, step


def symmetric_matrix(name: str, values: Any, companion: Number = 0.0) -> Matrix:
    """Check that the matrix is symmetric up to rounding, and return its symmetric part."""
    H = finite_array(name, values, companion)
    if H.ndim != 2 or H.shape[0] != H.shape[1] or H.size == 0:
        raise ValueError(f"{name} must be a square matrix, not empty, but has shape {H.shape}")
    if (H == H.T).all():
        return H
    # Values that came as float32, say, have the larger rounding errors of that type.
    given = np.asarray(values).dtype
    spacing = max(epsilon(H[0, 0]), float(np.finfo(given).eps) if given.kind == "f" else 0)
    beyond_rounding = np.argwhere(np.tril(_asymmetric_beyond_rounding(H / abs(H).max(), spacing)))
    if len(beyond_rounding):
        i, j = beyond_rounding[0]
        raise ValueError(
            f"{name} must be symmetric, but {name}[{i}, {j}] = {H[i, j]} "
            f"and {name}[{j}, {i}] = {H[j, i]}; use ({name} + {name}.T)/2 if that is meant"
        )
    half = H / 2
    return np.where(H == H.T, H, half + half.T)


def _asymmetric_beyond_rounding(H: Matrix, spacing: Number) -> Matrix:
    """Which entries differ from their mirror images by more than rounding explains.

    H is scaled so that its largest magnitude is 1. `spacing` is its machine epsilon.
    """
    asymmetry = abs(H - H.T)
    # If H is a product such as QΛQᵀ, an entry has n rounding errors, each relative to the norm.
    of_product = 2 * len(H) * spacing
    beyond: Matrix = asymmetry > of_product
    if not beyond.any():
        return beyond
    # If H is a computed inverse, the error is larger by a factor of the condition number, and is
    # relative to the entry's own row and column. For a singular matrix that would allow any
    # asymmetry, so we also require a third of the digits to agree.
    H = H.astype(float)
    size = np.sqrt(np.maximum(abs(H), abs(H.T)).max(axis=0, initial=np.finfo(float).tiny))
    scale = np.outer(size, size)
    condition = min(np.linalg.cond(H / scale), np.finfo(float).max / (2 * len(H)))
    of_inverse = scale * min(of_product * condition, spacing ** (1 / 3))
    return np.asarray(asymmetry > of_product + of_inverse)


class CheckedObjective:
    """Wraps the caller's f: counts its calls, gives it a copy of x, and checks each value."""

    def __init__(self, fun: Callable[[Vector], Any]) -> None:
        if not callable(fun):
            raise TypeError(f"the objective must be callable, not {fun!r}")
        self.fun = fun
        self.nfev = 0
        self.callers_error_handling = np.geterr()

    def __call__(self, x: Vector) -> Number:
        self.nfev += 1
        value = self.call(self.fun, x)
        if isinstance(value, np.ndarray) and value.size == 1:
            value = value.item()
        if not is_finite_real(value):
            shown = value if is_plain(value) else repr(value)
            # +∞ counts as an overflow, which a search can recover from. NaN and −∞ do not.
            raise (NotFinite if is_plain(value) and value > 0 else ValueError)(
                f"the objective must return a finite real scalar, but gave {shown} at x = {x}"
            )
        return like(x[0], value)

    def call(self, function: Callable[[Vector], Any], x: Vector) -> Any:
        """Call a function of the caller's on a copy of x, with the caller's settings of NumPy."""
        with np.errstate(**self.callers_error_handling):
            return function(x.copy())


def without_warnings(run: Iterator[Record], f: CheckedObjective) -> Iterator[Record]:
    """The same run, with NumPy's warnings off in the method's own arithmetic, but not in f.

    The warnings are not needed: wherever an overflow matters, the method raises an error.
    Before each iteration, the caller's current settings are stored in f, which restores them for
    the length of each call.
    """
    while True:
        f.callers_error_handling = np.geterr()
        with np.errstate(all="ignore"):
            record = next(run, None)
        if record is None:
            return
        yield record
