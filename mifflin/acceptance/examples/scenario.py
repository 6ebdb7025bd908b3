"""An example for `iterate`: the arguments of one run, with methods that adjust them."""

import math
from dataclasses import KW_ONLY, dataclass, replace

import numpy as np

from mifflin.acceptance.examples.objectives import FixedRatio, Quadratic
from mifflin.acceptance.examples.units import UNSCALED, Units
from mifflin.acceptance.formatting import assignments, round_to_digits
from mifflin.algorithm.arithmetic import Vector

# An implementation may stop when s or ‖Δf‖ is below a tolerance of its own choice. We assume only
# that no such tolerance is above this.
LARGEST_STOPPING_TOLERANCE = 0.01


def is_small_beside_x(step: float, x: Vector) -> bool:
    """Whether the step could meet a stopping tolerance that is relative to x."""
    return bool(step < 1e-4 * abs(x).max())


@dataclass(frozen=True)
class Scenario:
    """The arguments of `iterate`, and how many iterations to observe.

    A generator builds the scenario unscaled, and calls `in_units` last. It usually sets α, β and γ
    with the methods below, which keep the thesis's condition β² < ρ/(2n²γ).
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
    unchecked_iterations: int = 0  #: How many of them, at the start, only prepare for the rest.

    @property
    def parameters(self) -> dict[str, float]:
        """The keyword arguments of `iterate`, as Python floats: a target need not know NumPy's."""
        names = "alpha", "beta", "gamma", "delta", "rho"
        return {name: float(getattr(self, name)) for name in names}

    @property
    def may_stop_at_once(self) -> bool:
        """Whether a run may end without yielding anything.

        It may if it starts at a minimum, or with a step that is small beside x. It may also if we
        have rescaled the example, and s or ‖∇f‖ is small enough to meet a stopping tolerance.
        """
        f = self.f
        gradient = f.g + f.A @ (self.x0 / f.units.x - f.origin)
        if not gradient.any() and np.linalg.eigvalsh(f.A)[0] >= 0:
            return True
        is_small = (
            min(self.step, math.hypot(*gradient) * f.units.gradient) <= LARGEST_STOPPING_TOLERANCE
        )
        return (is_small and f.units != UNSCALED) or is_small_beside_x(self.step, self.x0)

    def __str__(self) -> str:
        return f"{assignments(x0=self.x0, step=self.step, **self.parameters)}; {self.f}"

    def in_units(self, units: Units) -> "Scenario":
        """The same run, with every argument rescaled exactly."""
        x_factor = units.x / self.f.units.x
        hessian_factor = units.hessian / self.f.units.hessian
        return replace(
            self,
            f=replace(self.f, units=units),
            x0=self.x0 * x_factor,
            step=self.step * x_factor,
            alpha=self.alpha * hessian_factor,
            beta=self.beta / hessian_factor**0.5,
            gamma=self.gamma * hessian_factor,
            delta=self.delta * hessian_factor,
        )

    def with_gamma(self, gamma: float, beta_share: float = 0.5) -> "Scenario":
        """A copy with this γ, and with β at this share of its bound, √(ρ/(2n²γ))."""
        gamma = round_to_digits(gamma)
        beta = beta_share * math.sqrt(self.rho / (2 * len(self.x0) ** 2 * gamma))
        return replace(self, gamma=gamma, beta=round_to_digits(beta, 2))

    def with_beta(self, beta: float) -> "Scenario":
        """A copy with this β, and with γ at nine tenths of its bound, ρ/(2n²β²)."""
        gamma = 0.9 * self.rho / (2 * len(self.x0) ** 2 * beta**2)
        return replace(self, beta=round_to_digits(beta, 14), gamma=round_to_digits(gamma, 2))

    def with_alpha_s_ratio(self, ratio: float) -> "Scenario":
        """A copy with α set so that αs/‖Δf‖ has this value at the start.

        Below 1, step 4 takes a descent direction. Above 1, it looks for negative curvature.
        """
        gradient_norm = math.hypot(*self.f.g) or 1
        return replace(self, alpha=round_to_digits(ratio * gradient_norm / self.step, 14))

    def with_decrease_ratio(self, ratio: float) -> "Scenario":
        """A copy in which actual over predicted decrease has this value at every search point.

        Step 5's test passes if the ratio is at least ρ. The new f is a `FixedRatio`.
        """
        return replace(self, f=self.f.converted_to(FixedRatio, step=self.step, ratio=ratio))

    def with_failing_search(self) -> "Scenario":
        """A copy in which no search point lowers f, so every trial fails step 5's test."""
        return self.with_decrease_ratio(0)

    def with_penalty(self) -> "Scenario":
        """A copy in which f is its quadratic, plus a penalty far away that bounds it below."""
        return self.with_decrease_ratio(1)
