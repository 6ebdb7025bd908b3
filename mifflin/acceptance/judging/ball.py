"""Arrays with a bound on their rounding error, so that no tolerance has to be guessed.

A ball holds the exact result of a formula, and what floats give for it in any order of
operations. A rule counts as broken only if it is broken for everything in the ball.
"""

import math
import sys
from typing import Any

import numpy as np

from mifflin.acceptance.property import Unjudged, Violation
from mifflin.acceptance.wording import assignments, discrepancy
from mifflin.algorithm.error_bounds import Precision

# A sum of k terms, in any order, is off by at most (k − 1)·ε/2 times the sum of their magnitudes.
# No sum here has more than 64 terms, so charging each operation 32ε covers every order.
ROUNDING = 32 * sys.float_info.epsilon
# Likewise for underflow, where each of 64 products is off by at most half the smallest double.
UNDERFLOW = 32 * math.ulp(0.0)
# The proved bounds are for the thesis's own formulas. With these constants they also cover
# equivalent formulas that take more operations, and the rounding of the check itself.
TOLERATED = Precision(u=ROUNDING, tau=UNDERFLOW)


class Ball:
    """Every array within `radius` of `mid`, entry by entry."""

    __array_ufunc__ = None  # so that `array * ball` comes here

    def __init__(self, mid: Any, radius: Any = 0.0) -> None:
        self.mid: Any = mid if isinstance(mid, np.ndarray) else np.float64(mid)
        has_shape = getattr(radius, "shape", None) == self.mid.shape
        self.radius: Any = radius if has_shape else radius + np.zeros(self.mid.shape)

    @staticmethod
    def between(low: Any, high: Any) -> "Ball":
        mid = (low + high) / 2
        return Ball(mid, np.maximum(high - mid, mid - low))

    @property
    def low(self) -> Any:
        return self.mid - self.radius

    @property
    def high(self) -> Any:
        return self.mid + self.radius

    @property
    def size(self) -> Any:
        """The largest magnitude that each entry may have."""
        return abs(self.mid) + self.radius

    def __getitem__(self, index: Any) -> "Ball":
        return Ball(self.mid[index], self.radius[index])

    def __setitem__(self, index: Any, value: "Ball") -> None:
        self.mid[index], self.radius[index] = value.mid, value.radius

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
        spread = times(self.radius, other.size)
        spread += times(abs(self.mid), other.radius + ROUNDING * abs(other.mid))
        return Ball(times(self.mid, other.mid), spread + UNDERFLOW)

    def __truediv__(self, other: "Ball") -> "Ball":
        least = abs(other.mid) - other.radius
        if not (least > 0).all():
            raise Unjudged
        mid = self.mid / other.mid
        spread = (self.radius + abs(mid) * other.radius) / least
        return Ball(mid, spread + ROUNDING * abs(mid) + UNDERFLOW)

    def norm(self) -> "Ball":
        length = np.sqrt(self.mid @ self.mid)
        return Ball(length, np.sqrt(self.radius @ self.radius) + ROUNDING * length)

    def max(self) -> "Ball":
        return Ball.between(self.low.max(initial=0), self.high.max(initial=0))

    def min(self) -> "Ball":
        return Ball.between(self.low.min(), self.high.min())

    def is_below(self, other: "Ball") -> Any:
        """Whether it is lower beyond doubt. On a tie, neither of two balls is below the other."""
        return self.high < other.low

    def misses(self, value: Any) -> Any:
        """For each entry, whether the value lies outside the ball."""
        return abs(value - self.mid) > self.radius

    def require(self, value: Any, expected: str, **found: Any) -> None:
        """Raise a violation, which shows what was found, unless the value lies inside."""
        if self.misses(value).any():
            raise Violation(expected, f"{assignments(**found)}: {self.gap_to(value)}")

    def gap_to(self, other: Any) -> str:
        """The distance to a value or a ball, beside the tolerance, at the entry that is worst."""
        other = other if isinstance(other, Ball) else Ball(other)
        sizes, tolerances = np.broadcast_arrays(
            abs(self.mid - other.mid), self.radius + other.radius
        )
        worst = np.unravel_index(np.argmax(sizes - tolerances), sizes.shape)
        where = f" in entry {list(map(int, worst))}" if sizes.size > 1 else ""
        return discrepancy(sizes[worst], tolerances[worst], where)


ZERO = Ball(0.0)
