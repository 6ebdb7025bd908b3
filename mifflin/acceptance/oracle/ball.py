"""Ball arithmetic: interval arithmetic in which each interval is a midpoint and a radius.

Evaluate a formula on balls, and the result contains both the exact value and whatever doubles give
for it, in any order of summation. So no tolerance has to be guessed. A rule counts as broken only
if it is broken for every value in the ball.
"""

import math
import sys
from typing import Any

import numpy as np

from mifflin.acceptance.formatting import assignments, discrepancy
from mifflin.acceptance.property import Inconclusive, Violation
from mifflin.algorithm.error_bounds import Precision

# The relative error that is allowed for each operation. Let ε be the machine epsilon. A sum of k
# terms, in any order, is off by at most (k − 1)·ε/2 times the sum of their magnitudes. No sum here
# has more than 64 terms, so 32ε covers every order.
ROUNDING = 32 * sys.float_info.epsilon
# The absolute error that is allowed for underflow: each of 64 products may be off by half the
# smallest double.
UNDERFLOW = 32 * math.ulp(0.0)
# The bounds of `error_bounds` are proved for the thesis's own formulas. Evaluated with these larger
# constants, they also cover equivalent formulas with more operations, and the check's own rounding.
# u is the relative error of an operation, and tau is its absolute error.
TOLERATED_PRECISION = Precision(u=ROUNDING, tau=UNDERFLOW)


class Ball:
    """The set of all arrays that are within `radius` of `mid`, entry by entry."""

    __array_ufunc__ = None  # NumPy must not treat a ball as an entry, as in `array * ball`

    def __init__(self, mid: Any, radius: Any = 0.0) -> None:
        self.mid: Any = mid if isinstance(mid, np.ndarray) else np.float64(mid)
        # A radius of another shape, such as a single number, is broadcast to every entry.
        has_same_shape = getattr(radius, "shape", None) == self.mid.shape
        self.radius: Any = radius if has_same_shape else radius + np.zeros(self.mid.shape)

    @staticmethod
    def between(low: Any, high: Any) -> "Ball":
        """The ball that reaches from `low` to `high`."""
        mid = (low + high) / 2
        return Ball(mid, np.maximum(high - mid, mid - low))

    @property
    def low(self) -> Any:
        return self.mid - self.radius

    @property
    def high(self) -> Any:
        return self.mid + self.radius

    @property
    def magnitude(self) -> Any:
        """The largest magnitude that each entry may have."""
        return abs(self.mid) + self.radius

    def __getitem__(self, index: Any) -> "Ball":
        return Ball(self.mid[index], self.radius[index])

    def __setitem__(self, index: Any, value: "Ball") -> None:
        self.mid[index] = value.mid
        self.radius[index] = value.radius

    def __neg__(self) -> "Ball":
        return Ball(-self.mid, self.radius)

    def __abs__(self) -> "Ball":
        return Ball(abs(self.mid), self.radius)

    def __add__(self, other: "Ball") -> "Ball":
        rounding = ROUNDING * (abs(self.mid) + abs(other.mid))
        return Ball(self.mid + other.mid, self.radius + other.radius + rounding)

    def __sub__(self, other: "Ball") -> "Ball":
        return self + -other

    def __mul__(self, other: Any) -> "Ball":
        return self._product(np.multiply, other if isinstance(other, Ball) else Ball(other))

    def __matmul__(self, other: "Ball") -> "Ball":
        return self._product(np.matmul, other)

    def _product(self, times: Any, other: "Ball") -> "Ball":
        """The product of two balls, where `times` multiplies entries or matrices."""
        error = times(self.radius, other.magnitude)
        error += times(abs(self.mid), other.radius + ROUNDING * abs(other.mid))
        return Ball(times(self.mid, other.mid), error + UNDERFLOW)

    def __truediv__(self, other: "Ball") -> "Ball":
        """The quotient. If the divisor may be zero, the example is inconclusive."""
        least_divisor = abs(other.mid) - other.radius
        if not (least_divisor > 0).all():
            raise Inconclusive
        mid = self.mid / other.mid
        error = (self.radius + abs(mid) * other.radius) / least_divisor
        return Ball(mid, error + ROUNDING * abs(mid) + UNDERFLOW)

    def norm(self) -> "Ball":
        """The Euclidean length of a vector."""
        length = np.sqrt(self.mid @ self.mid)
        return Ball(length, np.sqrt(self.radius @ self.radius) + ROUNDING * length)

    def min(self) -> "Ball":
        """The least entry."""
        return Ball.between(self.low.min(), self.high.min())

    def is_certainly_below(self, other: "Ball") -> Any:
        """Whether every value in this ball is below every value in the other, entry by entry.

        If two balls overlap, neither is certainly below the other.
        """
        return self.high < other.low

    def excludes(self, value: Any) -> Any:
        """For each entry, whether the value lies outside the ball.

        A NaN is not excluded. `targets.results` has already refused any NaN in a target's result.
        """
        return abs(value - self.mid) > self.radius

    def require_contains(self, value: Any, expected: str, **found: Any) -> None:
        """Raise a `Violation` unless the value lies inside the ball.

        `expected` says what the rule requires, and the keywords are the values to show as found.
        """
        if self.excludes(value).any():
            raise Violation(expected, f"{assignments(**found)}: {self.discrepancy_from(value)}")

    def discrepancy_from(self, other: Any) -> str:
        """For a report: the distance to a value or ball, and the tolerance, at the worst entry."""
        other = other if isinstance(other, Ball) else Ball(other)
        sizes, tolerances = np.broadcast_arrays(
            abs(self.mid - other.mid), self.radius + other.radius
        )
        worst = np.unravel_index(np.argmax(sizes - tolerances), sizes.shape)
        where = f" in entry {list(map(int, worst))}" if sizes.size > 1 else ""
        return discrepancy(sizes[worst], tolerances[worst], where)


ZERO = Ball(0.0)
