"""What a caller may pass in, and the error for what they may not."""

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
    return isinstance(value, numbers.Real) and value - value == 0


def unboxed(value: Any) -> Any:
    """The number in an array of no dimensions. Anything else stays as it is."""
    is_boxed = getattr(value, "shape", None) == () and hasattr(value, "tolist")
    return value.tolist() if is_boxed and not is_plain(value) else value


def positive(name: str, value: Any) -> Number:
    """The value, if it is a finite number above zero."""
    value = unboxed(value)
    if not (is_finite_real(value) and value > 0):
        raise ValueError(f"{name} must be a finite positive number, not {value!r}")
    return value


def count(name: str, value: Any) -> int:
    """The value, if it is a whole number above zero."""
    value = unboxed(value)
    if not (is_plain(value) and is_finite_real(value) and value >= 1 and value == int(value)):
        raise ValueError(f"{name} must be a positive whole number, not {value!r}")
    return int(value)


def rank(value: Number) -> int:
    """Of mixed numbers, floats give way to fractions, and both to sympy or mpmath."""
    return 0 if is_plain(value) else 1 if isinstance(value, Fraction) else 2


def finite_array(name: str, values: Any, companion: Number = 0.0) -> Vector:
    """A new array of the values, in the highest arithmetic among them and the companion."""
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
    """x0 as a vector of at least one number. A lone number is a vector of one."""
    x = np.atleast_1d(finite_array("x0", x0, step))
    if x.size == 0:
        raise ValueError("x0 is empty: it needs at least one variable")
    if x.size != len(x):
        raise ValueError(f"x0 must be a vector, but has shape {x.shape}")
    require_rational_if_sympy(x)
    return x.ravel()


def require_rational_if_sympy(x: Vector) -> None:
    """Raise `ValueError` for an entry such as sympy's √2, on which formulas would swell."""
    if not all(getattr(entry, "is_Number", True) for entry in x.flat):
        raise ValueError(f"an exact x0 must be rational, but is {x}: use mpmath for other numbers")


def start_and_step(x0: Any, step: Any) -> tuple[Vector, Number]:
    """The starting point and step in one arithmetic, if step 2 can divide by the step's square."""
    step = positive("step", step)
    x = starting_point(x0, step)
    step = like(x[0], step)
    if square_underflows(step):
        raise ValueError(f"step = {step} is too small: its square underflows")
    require_finite("the square of the step", step * step)
    return x, step


def symmetric_matrix(name: str, values: Any, companion: Number = 0.0) -> Matrix:
    """The values as a symmetric matrix. Entries that differ by rounding give way to their mean."""
    H = finite_array(name, values, companion)
    if H.ndim != 2 or H.shape[0] != H.shape[1] or H.size == 0:
        raise ValueError(f"{name} must be a square matrix, not empty, but has shape {H.shape}")
    if (H == H.T).all():
        return H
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

    The largest magnitude in H is 1, and `spacing` is that of its numbers at 1.
    """
    asymmetry = abs(H - H.T)
    # An entry of a product such as QΛQᵀ is off by n roundings, each relative to the norm.
    of_product = 2 * len(H) * spacing
    beyond: Matrix = asymmetry > of_product
    if not beyond.any():
        return beyond
    # That of an inverse is off by the condition number times as much, but relative to its own row
    # and column. A singular matrix would excuse anything, so a third of the digits must agree.
    H = H.astype(float)
    size = np.sqrt(np.maximum(abs(H), abs(H.T)).max(axis=0, initial=np.finfo(float).tiny))
    scale = np.outer(size, size)
    condition = min(np.linalg.cond(H / scale), np.finfo(float).max / (2 * len(H)))
    of_inverse = scale * min(of_product * condition, spacing ** (1 / 3))
    return np.asarray(asymmetry > of_product + of_inverse)


class CheckedObjective:
    """The caller's function, counted, kept from changing x, and held to finite scalar values."""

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

    Wherever an overflow matters, the method raises an error that names it.
    """
    while True:
        f.callers_error_handling = np.geterr()
        with np.errstate(all="ignore"):
            record = next(run, None)
        if record is None:
            return
        yield record
