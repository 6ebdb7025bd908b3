"""The arguments of one run, and the ways in which a generator adjusts them."""

import math
from dataclasses import KW_ONLY, dataclass, replace

import numpy as np

from mifflin.acceptance.examples.objectives import FixedRatio, Quadratic
from mifflin.acceptance.examples.units import PLAIN, Units
from mifflin.acceptance.wording import assignments, short
from mifflin.algorithm.arithmetic import Vector

# The user chooses the limits that end a run. We assume only that none is above this.
LARGEST_LIMIT = 0.01


def is_short(step: float, x: Vector) -> bool:
    """Whether the step may meet a limit that is relative to x."""
    return bool(step < 1e-4 * abs(x).max())


@dataclass(frozen=True)
class Scenario:
    """The arguments of `iterate`, and how many iterations to observe.

    A generator adjusts them in plain units, and changes the units last. It usually leaves α, β and
    γ to the methods below, which set them from the function.
    """

    f: Quadratic
    x0: Vector
    _: KW_ONLY
    step: float
    alpha: float = 1
    beta: float = 1
    gamma: float = 1
    delta: float
    rho: float
    iterations: int = 1
    unjudged_iterations: int = 0  #: How many of them only lead up to the first that is judged.

    @property
    def parameters(self) -> dict[str, float]:
        """As Python's own floats, which a target on plain lists expects."""
        names = "alpha", "beta", "gamma", "delta", "rho"
        return {name: float(getattr(self, name)) for name in names}

    @property
    def may_end_at_once(self) -> bool:
        """Whether the start is a minimum, or may already meet the user's limits on s or ‖Δf‖."""
        f = self.f
        gradient = f.g + f.A @ (self.x0 / f.units.x - f.origin)
        if not gradient.any() and np.linalg.eigvalsh(f.A)[0] >= 0:
            return True
        is_small = min(self.step, math.hypot(*gradient) * f.units.gradient) <= LARGEST_LIMIT
        return (is_small and f.units != PLAIN) or is_short(self.step, self.x0)

    def __str__(self) -> str:
        return f"{assignments(x0=self.x0, step=self.step, **self.parameters)}; {self.f}"

    def in_units(self, units: Units) -> "Scenario":
        """The same run, with every argument rescaled exactly."""
        old = self.f.units
        x = units.x / old.x
        hessian = units.hessian / old.hessian
        scaled = {name: getattr(self, name) * hessian for name in ("alpha", "gamma", "delta")}
        scaled |= {"x0": self.x0 * x, "step": self.step * x, "beta": self.beta / hessian**0.5}
        return replace(self, f=replace(self.f, units=units), **scaled)

    def with_gamma(self, gamma: float, share: float = 0.5) -> "Scenario":
        """With β at this share of the most that β² < ρ/(2n²γ) allows."""
        beta = share * math.sqrt(self.rho / (2 * len(self.x0) ** 2 * short(gamma)))
        return replace(self, gamma=short(gamma), beta=short(beta, 2))

    def with_beta(self, beta: float) -> "Scenario":
        """With γ close to the most that the same condition allows."""
        gamma = 0.9 * self.rho / (2 * len(self.x0) ** 2 * beta**2)
        return replace(self, beta=short(beta, 14), gamma=short(gamma, 2))

    def with_alpha(self, ratio: float) -> "Scenario":
        """With αs at this multiple of ‖g‖."""
        return replace(self, alpha=short(ratio * (math.hypot(*self.f.g) or 1) / self.step, 14))

    def with_decrease_ratio(self, ratio: float) -> "Scenario":
        """With every search point gaining this multiple of what the model predicts."""
        return replace(self, f=self.f.recast(FixedRatio, step=self.step, ratio=ratio))
