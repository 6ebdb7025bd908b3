"""Functions to minimise. Each is bounded below, so that any line search comes to an end."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mifflin.acceptance.wording import assignments, show
from mifflin.algorithm.arithmetic import Matrix, Number, Vector


@dataclass(frozen=True)
class Quadratic:
    """c + q, where q = gᵀu + ½uᵀAu and u = x − origin.

    At the origin Δf = g and Δ²f = A, so a generator can put any model in front of step 4.
    """

    origin: Vector
    c: Number
    g: Vector
    A: Matrix

    def __call__(self, x: Vector) -> Number:
        u = x - self.origin
        return self.c + self.shape(u, u @ (self.g + self.A @ u / 2))

    def shape(self, u: Vector, q: Number) -> Number:
        return q

    def formula(self) -> str:
        return "q"

    def __str__(self) -> str:
        given = assignments(c=self.c, g=self.g, A=self.A)
        q = f"q = gᵀu + ½uᵀAu, u = x − {show(self.origin)}"
        return f"f = c + {self.formula()}, where {q}, {given}"


@dataclass(frozen=True)
class Wavy(Quadratic):
    """A smooth function that no quadratic model fits, with as many hollows as the wave digs."""

    quartic: float
    wave: float
    k: Vector

    def shape(self, u: Vector, q: Number) -> Number:
        return q + self.quartic * (u @ u) ** 2 + self.wave * np.sin(self.k @ u) ** 3

    def formula(self) -> str:
        wave = f" + {show(self.wave)}·sin³({show(self.k)}·u)" if self.wave else ""
        return f"q + {show(self.quartic)}·‖u‖⁴{wave}"


@dataclass(frozen=True)
class Staged(Quadratic):
    """The quadratic at the points of the first stencil, and only a share of it elsewhere.

    Every search point then earns just that share of what the model predicts, whatever t the
    implementation picks. That lets a generator aim at either side of step 5's test.
    """

    step: float
    share: float

    def shape(self, u: Vector, q: Number) -> Number:
        v = abs(u / self.step)
        if np.minimum(v, abs(v - 1)).max() < 1e-6:
            return q
        return self.share * q + max(0, v.max() - 100) * (1 + abs(self.share * q))

    def formula(self) -> str:
        s, share = show(self.step), show(self.share)
        wall = f"max(0, ‖u‖∞/{s} − 100)·(1 + |{share}·q|)"
        return f"(q if each uᵢ is 0 or ±{s}, else {share}·q + {wall})"


def value(objective: Any, x: Vector) -> float:
    """f(x) as a plain float, and a huge one where it overflows."""
    result = float(objective(x))
    return result if result < 1e300 else 1e300
