"""Functions to minimise. Each is bounded below, so that any line search comes to an end.

All are built on a quadratic q, and most equal it on the first stencil. That fixes Δf and Δ²f, and
leaves the generator free to choose what a search finds elsewhere.
"""

import math
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from mifflin.acceptance.examples.units import PLAIN, Units
from mifflin.acceptance.wording import assignments, show
from mifflin.algorithm.arithmetic import Matrix, Number, Vector

Kind = TypeVar("Kind", bound="Quadratic")

PENALTY_FROM = 100  # steps from the origin


@dataclass(frozen=True, kw_only=True)
class Quadratic:
    """c + q, where q = gᵀu + ½uᵀAu and u = x − origin.

    At the origin Δf = g and Δ²f = A, so a generator can put any model in front of step 4.
    The fields are in plain units; `units` rescales the argument and the value.
    """

    origin: Vector
    c: Number
    g: Vector
    A: Matrix
    units: Units = PLAIN

    def __call__(self, x: Vector) -> Number:
        if self.units == PLAIN:
            return self.in_plain_units(x)  # which keeps rationals rational
        return self.units.f * self.in_plain_units(x / self.units.x)

    def in_plain_units(self, x: Vector) -> Number:
        u = x - self.origin
        return self.c + self.shape(u, u @ (self.g + self.A @ u / 2))

    def shape(self, u: Vector, q: Number) -> Number:
        """f − c. Each subclass has its own."""
        return q

    def formula(self) -> str:
        """`shape`, as a report shows it."""
        return "q"

    def recast(self, kind: type[Kind], **fields: Any) -> Kind:
        """A function of another kind, on the same quadratic."""
        return kind(origin=self.origin, c=self.c, g=self.g, A=self.A, units=self.units, **fields)

    def __str__(self) -> str:
        given = assignments(c=self.c, g=self.g, A=self.A)
        x_power, f_power = self.units.x_exponent, self.units.f_exponent
        x = f"x/2^{x_power}" if x_power else "x"
        f = f"f(x)/2^{f_power}" if f_power else "f(x)"
        q = f"q = gᵀu + ½uᵀAu, u = {x} − {show(self.origin)}"
        return f"{f} = c + {self.formula()}, {q}, {given}"


@dataclass(frozen=True, kw_only=True)
class Wavy(Quadratic):
    """A smooth function that no quadratic model fits. A large wave gives it many local minima."""

    quartic: float
    wave: float
    k: Vector

    def shape(self, u: Vector, q: Number) -> Number:
        return q + self.quartic * (u @ u) ** 2 + self.wave * np.sin(self.k @ u) ** 3

    def formula(self) -> str:
        wave = f" + {show(self.wave)}·sin³({show(self.k)}·u)" if self.wave else ""
        return f"q + {show(self.quartic)}·‖u‖⁴{wave}"


@dataclass(frozen=True, kw_only=True)
class FixedRatio(Quadratic):
    """q on the stencils of s and s/2 around the origin, and a multiple of q elsewhere.

    The ratio of actual to predicted decrease is then the same for every t that the implementation
    may try. So a generator can put the whole search on either side of step 5's test. Far from the
    origin, a penalty keeps the function bounded below.
    """

    step: float
    ratio: float

    def shape(self, u: Vector, q: Number) -> Number:
        steps = [abs(entry) / self.step for entry in u.tolist()]
        on_stencil = all(round(size, 6) in (0, 0.5, 1) for size in steps)
        distance = max(steps)
        p = q if on_stencil else self.off_stencil(q, distance)
        return p + max(0, distance - PENALTY_FROM) * (1 + abs(p))

    def off_stencil(self, q: Number, distance: float) -> Number:
        """The value without c and the penalty. The distance is ‖u‖∞/s."""
        return self.ratio * q

    def off_stencil_formula(self) -> str:
        return "q" if self.ratio == 1 else f"{show(self.ratio)}·q"

    def formula(self) -> str:
        step, elsewhere = show(self.step), self.off_stencil_formula()
        p = "q" if elsewhere == "q" else "p"
        text = f"{p} + penalty, penalty = max(0, ‖u‖∞/{step} − {PENALTY_FROM})·(1 + |{p}|)"
        if p == "q":
            return text
        return f"{text}, p = q where each |uᵢ|/{step} is 0, ½ or 1 and elsewhere {elsewhere}"


@dataclass(frozen=True, kw_only=True)
class AlternatingRatio(FixedRatio):
    """As `FixedRatio`, but two ratios take turns as the distance from the origin grows."""

    other_ratio: float
    frequency: float  #: How often the ratio changes while the distance doubles.

    def off_stencil(self, q: Number, distance: float) -> Number:
        is_even = self.frequency * math.log2(distance) % 2 < 1
        return (self.ratio if is_even else self.other_ratio) * q

    def off_stencil_formula(self) -> str:
        band = f"⌊{show(self.frequency)}·log₂(‖u‖∞/{show(self.step)})⌋"
        return f"{show(self.ratio)}·q if {band} is even and {show(self.other_ratio)}·q if it is odd"


@dataclass(frozen=True, kw_only=True)
class Plateau(FixedRatio):
    """As `FixedRatio` on the stencils, but f is exactly 0 elsewhere, up to the penalty."""

    def off_stencil(self, q: Number, distance: float) -> Number:
        return -self.c

    def off_stencil_formula(self) -> str:
        return "−c"


@dataclass(frozen=True, kw_only=True)
class Delayed(FixedRatio):
    """As `FixedRatio`, but ‖u‖²/4 on the stencils of 2s, 4s, 8s, ….

    On those the origin looks like a minimum. So a run that starts with a much larger step halves
    it many times, and only then meets the model q.
    """

    def shape(self, u: Vector, q: Number) -> Number:
        steps = {abs(entry) / self.step for entry in u.tolist()} - {0}
        is_wider = len(steps) == 1 and min(steps) >= 2 and math.frexp(min(steps))[0] == 0.5
        return u @ u / 4 if is_wider else super().shape(u, q)

    def formula(self) -> str:
        wider = f"(‖u‖²/4 on the stencils of {show(self.step)} times 2, 4, 8, …; elsewhere"
        return f"{wider} {super().formula()})"


@dataclass(frozen=True, kw_only=True)
class MisleadingStencil(Quadratic):
    """q everywhere but on the first stencil, where Δf and Δ²f come out as multiples of g and A."""

    step: float
    slope_factor: float
    curvature_factor: float

    def shape(self, u: Vector, q: Number) -> Number:
        on_stencil = all(round(abs(entry) / self.step, 6) in (0, 1) for entry in u.tolist())
        if not on_stencil:
            return q
        return self.slope_factor * (self.g @ u) + self.curvature_factor * (u @ self.A @ u) / 2

    def formula(self) -> str:
        on_stencil = f"{show(self.slope_factor)}·gᵀu + {show(self.curvature_factor)}·½uᵀAu"
        return f"p, p = {on_stencil} where each |uᵢ|/{show(self.step)} is 0 or 1 and elsewhere q"


@dataclass(frozen=True, kw_only=True)
class Lattice(Quadratic):
    """q where each uᵢ is a multiple of s, and |q| elsewhere, so that searches fail."""

    step: float

    def shape(self, u: Vector, q: Number) -> Number:
        on_lattice = all(round(entry / self.step, 6) % 1 == 0 for entry in u.tolist())
        return q if on_lattice else abs(q)

    def formula(self) -> str:
        return f"p, p = q where each uᵢ/{show(self.step)} is whole and elsewhere |q|"


@dataclass(frozen=True, kw_only=True)
class Spiral(Quadratic):
    """A positive definite q with a ripple that looks the same at every distance from the origin.

    No model is ever good enough to end the run. And x shrinks along with s, so the differences
    keep their accuracy however long the run lasts.
    """

    ripple: float
    k: Vector

    def shape(self, u: Vector, q: Number) -> Number:
        r = math.hypot(*u)
        return q * (2 + self.ripple * np.sin(self.k @ u / r + 2 * math.log(r))) if r else q

    def formula(self) -> str:
        return f"q·(2 + {show(self.ripple)}·sin({show(self.k)}·u/‖u‖ + 2 ln ‖u‖))"


def value(objective: Any, x: Vector) -> float:
    """f(x) as a plain float, and a huge one where it overflows."""
    result = float(objective(x))
    return result if abs(result) < 1e300 else 1e300
