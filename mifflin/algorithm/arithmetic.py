"""The operations beyond + − × ÷ that the steps need, for every supported kind of number.

An *arithmetic* is one such kind: float, `Fraction`, sympy, mpmath or System/360. Floats are kept in
float64 arrays, and the others in object arrays.
"""

import math
import numbers
import sys
from collections.abc import Callable
from fractions import Fraction
from typing import Annotated, Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

# The prover reads these annotations, to know whether an unknown is a number, a vector or a matrix.
Number: TypeAlias = Annotated[Any, "number"]
Vector: TypeAlias = Annotated[NDArray[Any], "vector"]
Matrix: TypeAlias = Annotated[NDArray[Any], "matrix"]
Objective: TypeAlias = Callable[[Vector], Number]
Record = TypeVar("Record")

PLAIN = (float, int, np.floating, np.integer)
ROOT_BITS = 256


def is_plain(value: Number) -> bool:
    """Whether the value is a float or an int, of Python or of NumPy."""
    return isinstance(value, PLAIN)


def like(example: Number, value: Number) -> Number:
    """Convert the value to the arithmetic of the example. The float 0.1 becomes exactly 1/10."""
    if is_plain(example):
        return float(value)
    zero = example * 0
    if is_plain(value) or isinstance(value, Fraction):
        ratio = value if isinstance(value, Fraction) else Fraction(str(value + 0))
        return (zero + ratio.numerator) / ratio.denominator
    return zero + value


def epsilon(example: Number) -> Number:
    """The machine epsilon of the example's arithmetic. It is zero for exact numbers."""
    if is_plain(example):
        return sys.float_info.epsilon
    return getattr(getattr(example, "context", example), "eps", 0)  # mpmath's is in its context


def square_underflows(s: Number) -> bool:
    """Whether s is a float whose square is below the normal range."""
    return is_plain(s) and s * s < sys.float_info.min


def square_root(value: Number) -> Number:
    """√value. For a rational value it is rounded to 256 bits, so that the run stays rational."""
    if isinstance(value, numbers.Rational) and not is_plain(value):
        top, bottom = int(value.numerator), int(value.denominator)
        return like(value, Fraction(math.isqrt(top * bottom << 2 * ROOT_BITS), bottom << ROOT_BITS))
    return value ** like(value, 0.5)


def dot(rows: Vector | Matrix, vector: Vector) -> Any:
    """`rows @ vector`, summed from left to right. With `@`, the order depends on the processor."""
    return sum((rows * vector).T)


def norm(vector: Vector) -> Number:
    """The Euclidean norm. For floats, it avoids the overflow and underflow of squaring."""
    return square_root(vector @ vector) if vector.dtype == object else math.hypot(*vector)


def identity_like(vector: Vector) -> Matrix:
    """The identity matrix in the vector's size and arithmetic."""
    return np.eye(len(vector), dtype=vector.dtype) * like(vector[0], 1)  # type: ignore[no-any-return]


def make_read_only(record: Record) -> Record:
    """Make each array in the record read-only, in place, and return the record."""
    if isinstance(record, np.ndarray):
        record.flags.writeable = False
    elif isinstance(record, tuple):
        for field in record:
            if isinstance(field, (np.ndarray, tuple)):
                make_read_only(field)
    return record
