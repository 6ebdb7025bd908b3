"""The functions that `iterate` and `differences` are given.

All are built on a quadratic q, and most equal it on the first stencil. That fixes Δf and Δ²f, and
leaves the generator free to choose what a search finds elsewhere. Each function that `iterate` is
given is bounded below, so that any line search comes to an end.

Several are discontinuous. That is fair, since the method's rules speak only of values of f.
"""

import math
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from mifflin.acceptance.examples.units import UNSCALED, Units
from mifflin.acceptance.formatting import assignments, show
from mifflin.algorithm.arithmetic import Matrix, Number, Vector

Subclass = TypeVar("Subclass", bound="Quadratic")

PENALTY_DISTANCE = 100  # the penalty of `FixedRatio` begins this many steps from the origin


@dataclass(frozen=True, kw_only=True)
class Quadratic:
    """f = c + q, where q = gᵀu + ½uᵀAu and u = x − origin.

    At the origin Δf = g and Δ²f = A, so a generator can give step 4 any model that it likes. The
    fields are unscaled, and `units` rescales the argument and the value.
    """

    origin: Vector
    c: Number
    g: Vector
    A: Matrix
    units: Units = UNSCALED

    def __call__(self, x: Vector) -> Number:
        if self.units == UNSCALED:
            return self.unscaled_value(x)  # with no float factor, so fractions stay exact
        return self.units.f * self.unscaled_value(x / self.units.x)

    def unscaled_value(self, x: Vector) -> Number:
        """f(x), where both x and the value are unscaled."""
        u = x - self.origin
        return self.c + self.value_less_c(u, u @ (self.g + self.A @ u / 2))

    def value_less_c(self, u: Vector, q: Number) -> Number:
        """f − c, from u and the value of q there. Each subclass has its own."""
        return q

    def formula(self) -> str:
        """The formula of `value_less_c`, as a report shows it."""
        return "q"

    def stationary_point(self) -> Vector:
        """The unscaled x at which the gradient of q is zero."""
        point: Vector = self.origin - np.linalg.solve(self.A, self.g)
        return point

    def converted_to(self, kind: type[Subclass], **fields: Any) -> Subclass:
        """A function of another class, with the same quadratic and these further fields."""
        return kind(origin=self.origin, c=self.c, g=self.g, A=self.A, units=self.units, **fields)

    def __str__(self) -> str:
        given = assignments(c=self.c, g=self.g, A=self.A)
        x_power, f_power = self.units.x_exponent, self.units.f_exponent
        x = f"x/2^{x_power}" if x_power else "x"
        f = f"f(x)/2^{f_power}" if f_power else "f(x)"
        q = f"q = gᵀu + ½uᵀAu, u = {x} − {show(self.origin)}"
        return f"{f} = c + {self.formula()}, {q}, {given}"


@dataclass(frozen=True, kw_only=True)
class QuarticWithWave(Quadratic):
    """q + quartic·‖u‖⁴ + wave·sin³(kᵀu): a smooth function that no quadratic model fits.

    A large `wave` gives it many local minima.
    """

    quartic: float
    wave: float
    k: Vector

    def value_less_c(self, u: Vector, q: Number) -> Number:
        return q + self.quartic * (u @ u) ** 2 + self.wave * np.sin(self.k @ u) ** 3

    def formula(self) -> str:
        wave = f" + {show(self.wave)}·sin³({show(self.k)}·u)" if self.wave else ""
        return f"q + {show(self.quartic)}·‖u‖⁴{wave}"


@dataclass(frozen=True, kw_only=True)
class FixedRatio(Quadratic):
    """q on the stencils of the steps s and s/2 around the origin, and `ratio` times q elsewhere.

    The ratio of actual to predicted decrease is then the same for every t that the implementation
    may try. So a generator can make every trial of a search pass step 5's test, or every trial fail
    it. Far from the origin, a penalty keeps the function bounded below.

    For simplicity, a point counts as on the stencils whenever each |uᵢ|/s is 0, ½ or 1.
    """

    step: float
    ratio: float

    def value_less_c(self, u: Vector, q: Number) -> Number:
        distances = self.distances_in_steps(u)
        on_stencil = all(round(each, 6) in (0, 0.5, 1) for each in distances)
        distance = max(distances)
        value = q if on_stencil else self.off_stencil(q, distance)
        penalty = max(0, distance - PENALTY_DISTANCE) * (1 + abs(value))
        return value + penalty

    def distances_in_steps(self, u: Vector) -> list[float]:
        """|uᵢ|/s for each axis i."""
        return [abs(entry) / self.step for entry in u.tolist()]

    def off_stencil(self, q: Number, distance: float) -> Number:
        """The value off the stencils, without c and the penalty. `distance` is ‖u‖∞/s."""
        return self.ratio * q

    def off_stencil_formula(self) -> str:
        """The formula of `off_stencil`, as a report shows it."""
        return "q" if self.ratio == 1 else f"{show(self.ratio)}·q"

    def formula(self) -> str:
        step, elsewhere = show(self.step), self.off_stencil_formula()
        penalty = f"penalty = max(0, ‖u‖∞/{step} − {PENALTY_DISTANCE})"
        if elsewhere == "q":
            return f"q + penalty, {penalty}·(1 + |q|)"
        p = f"p = q where each |uᵢ|/{step} is 0, ½ or 1 and elsewhere {elsewhere}"
        return f"p + penalty, {penalty}·(1 + |p|), {p}"


@dataclass(frozen=True, kw_only=True)
class AlternatingRatio(FixedRatio):
    """As `FixedRatio`, but the ratio alternates between two values as ‖u‖ grows."""

    other_ratio: float
    frequency: float  #: How often the ratio changes while the distance doubles.

    def off_stencil(self, q: Number, distance: float) -> Number:
        band = self.frequency * math.log2(distance)
        is_even = band % 2 < 1
        return (self.ratio if is_even else self.other_ratio) * q

    def off_stencil_formula(self) -> str:
        band = f"⌊{show(self.frequency)}·log₂(‖u‖∞/{show(self.step)})⌋"
        return f"{show(self.ratio)}·q if {band} is even and {show(self.other_ratio)}·q if it is odd"


@dataclass(frozen=True, kw_only=True)
class ZeroOffStencil(FixedRatio):
    """As `FixedRatio` on the stencils, but f is exactly 0 elsewhere, up to the penalty."""

    def off_stencil(self, q: Number, distance: float) -> Number:
        return -self.c  # cancels the c that `unscaled_value` adds

    def off_stencil_formula(self) -> str:
        return "−c"


@dataclass(frozen=True, kw_only=True)
class DelayedFixedRatio(FixedRatio):
    """As `FixedRatio`, but ‖u‖²/4 on the stencils of the steps 2s, 4s, 8s, ….

    On those stencils the origin looks like a minimum. So a run that starts with a much larger step
    halves it many times, and only then meets the model q.
    """

    def value_less_c(self, u: Vector, q: Number) -> Number:
        # At a point of a stencil, every nonzero |uᵢ| is that stencil's step.
        distances = self.distances_in_steps(u)
        widest = max(distances)
        on_a_stencil = set(distances) <= {0, widest}
        on_wider_stencil = on_a_stencil and widest >= 2 and is_power_of_two(widest)
        return u @ u / 4 if on_wider_stencil else super().value_less_c(u, q)

    def formula(self) -> str:
        wider = f"(‖u‖²/4 on the stencils of {show(self.step)} times 2, 4, 8, …; elsewhere"
        return f"{wider} {super().formula()})"


@dataclass(frozen=True, kw_only=True)
class ScaledOnStencil(Quadratic):
    """q everywhere but on the first stencil, where Δf and Δ²f come out as multiples of g and A.

    So the first iteration gets a wrong model, and later iterations get the right one.
    """

    step: float
    slope_factor: float
    curvature_factor: float

    def value_less_c(self, u: Vector, q: Number) -> Number:
        on_stencil = all(round(abs(entry) / self.step, 6) in (0, 1) for entry in u.tolist())
        if not on_stencil:
            return q
        return self.slope_factor * (self.g @ u) + self.curvature_factor * (u @ self.A @ u) / 2

    def formula(self) -> str:
        on_stencil = f"{show(self.slope_factor)}·gᵀu + {show(self.curvature_factor)}·½uᵀAu"
        return f"p, p = {on_stencil} where each |uᵢ|/{show(self.step)} is 0 or 1 and elsewhere q"


@dataclass(frozen=True, kw_only=True)
class QuadraticOnLattice(Quadratic):
    """q where each uᵢ is a multiple of s, and |q| elsewhere, so that every search fails."""

    step: float

    def value_less_c(self, u: Vector, q: Number) -> Number:
        on_lattice = all(round(entry / self.step, 6) % 1 == 0 for entry in u.tolist())
        return q if on_lattice else abs(q)

    def formula(self) -> str:
        return f"p, p = q where each uᵢ/{show(self.step)} is whole and elsewhere |q|"


@dataclass(frozen=True, kw_only=True)
class RippledQuadratic(Quadratic):
    """A positive definite q, times a ripple that has the same shape at every scale.

    However near x comes to the minimum, no quadratic model fits, so the run never converges in one
    step. And the minimum is at zero, so x shrinks along with s, and the differences keep their
    relative accuracy however long the run lasts.
    """

    ripple: float
    k: Vector

    def value_less_c(self, u: Vector, q: Number) -> Number:
        r = math.hypot(*u)
        return q * (2 + self.ripple * np.sin(self.k @ u / r + 2 * math.log(r))) if r else q

    def formula(self) -> str:
        return f"q·(2 + {show(self.ripple)}·sin({show(self.k)}·u/‖u‖ + 2 ln ‖u‖))"


def is_power_of_two(number: float) -> bool:
    fraction, _ = math.frexp(number)
    return fraction == 0.5


def evaluate(objective: Any, x: Vector) -> float:
    """f(x) as a Python float. A value that overflows, or nearly does, is replaced by 10³⁰⁰."""
    result = float(objective(x))
    return result if abs(result) < 1e300 else 1e300
