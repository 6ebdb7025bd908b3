"""Quadratic models that are built from their Cholesky factors.

With the factors known, it is cheap to predict what step 4 will do. So these generators can bring
its comparisons close to a tie, for any n.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mifflin.acceptance.examples.entries import decimal, vector
from mifflin.acceptance.examples.objectives import Quadratic
from mifflin.acceptance.examples.scenario import Scenario
from mifflin.acceptance.sampling import Pick
from mifflin.algorithm.arithmetic import Matrix, Vector

SECTIONS = 32  # each round of `near_tie` divides its interval into this many parts


class KnownFactors(NamedTuple):
    """The factors of a matrix H, from which H itself is computed."""

    L: Matrix  #: So near to I that the third term of Dⱼⱼ, θ²/γ, is never the largest.
    pivots: Vector  #: D − E: the pivots before the procedure modifies them.
    delta: float = 0.5

    @property
    def D(self) -> Vector:
        """The pivots after the procedure has modified them."""
        return abs(self.pivots).clip(min=self.delta)

    @property
    def H(self) -> Matrix:
        """LDLᵀ − E, made exactly symmetric."""
        product = (self.L * self.D) @ self.L.T
        H: Matrix = (product + product.T) / 2 - np.diag(self.D - self.pivots)
        return H

    def chosen_candidates(self, gradients: Matrix) -> Vector:
        """Which of y¹, y² and y³ step 4 chooses, as 1, 2 or 3, if Δf is each row in turn."""
        inverse = np.linalg.inv(self.L)
        y1 = -((gradients @ inverse.T) / self.D) @ inverse
        y2 = -gradients
        z = inverse[self.pivots.argmin()]
        y3 = np.where(gradients @ z > 0, -1, 1)[:, None] * z
        # The axes of y are the candidate, the gradient and the variable.
        y = np.array([y1, y2, y3] if self.pivots.min() < 0 else [y1, y2])
        y *= np.linalg.norm(y1, axis=1, keepdims=True) / np.linalg.norm(y, axis=2, keepdims=True)
        predicted_changes = (y * (gradients + y @ self.H / 2)).sum(axis=2)
        chosen: Vector = 1 + predicted_changes.argmin(axis=0)
        return chosen

    def scenario(self, pick: Pick, g: Vector) -> Scenario:
        """One iteration on the model with Δ²f = H and Δf = g. αs is just below ‖Δf‖."""
        x0 = vector(pick, len(g), decimal)
        f = Quadratic(origin=x0, c=0, g=g, A=self.H)
        scenario = Scenario(f, x0, step=0.25, delta=self.delta, rho=0.3)
        return scenario.with_alpha_s_ratio(1 - 1e-6).with_gamma(100).with_penalty()


def convex(pick: Pick, n: int) -> KnownFactors:
    """The factors of a dense, well-conditioned, positive definite matrix, for which E = 0."""
    L = np.eye(n)
    for i in range(n):
        L[i, :i] = (vector(pick, i, decimal) / (2 * n + 2)).round(3)
    return KnownFactors(L, 1 + abs(vector(pick, n, decimal)))


def near_tie(
    pick: Pick, n: int, *, candidate: int, rounds: int, is_chosen: bool = True
) -> Scenario:
    """A model on which step 4 only just chooses y¹, y² or y³, as `candidate` is 1, 2 or 3.

    If `is_chosen` is False, step 4 only just prefers another. We find one random gradient for which
    the candidate wins, and one for which it loses. As in bisection, each round then brings the two
    closer together, by a factor of 32.
    """
    model = convex(pick, n)
    model = model._replace(pivots=model.pivots * [pick((-1, -1, 1, 0.1)) for _ in range(n)])
    source = np.random.RandomState(pick(range(1000)))  # NumPy never changes its sequence
    gradients = source.standard_normal((200, n)) * source.lognormal(0, 1.5, (200, n))
    gradients /= abs(gradients).max(axis=1, keepdims=True)
    is_win = model.chosen_candidates(gradients) == candidate
    winning, losing = gradients[is_win.argmax()], gradients[is_win.argmin()]
    if n > 1 and is_win.any() and not is_win.all():
        for _ in range(rounds):
            between = np.linspace(winning, losing, SECTIONS + 1)
            first_loss = (model.chosen_candidates(between) == candidate).argmin()
            winning, losing = between[first_loss - 1], between[first_loss]
    return model.scenario(pick, winning if is_chosen else losing)


def nearly_tied_candidates(pick: Pick) -> Scenario:
    """The two best candidates of step 4 have nearly the same predicted change."""
    scenario = near_tie(
        pick, n=pick((2, 3, 4)), candidate=pick((1, 2, 3)), rounds=pick((1, 4, 6, 7))
    )
    return replace(scenario, alpha=scenario.alpha / 2)


def nearly_tied_pivots(pick: Pick) -> Scenario:
    """αs is above ‖Δf‖, and the least pivot is within 10⁻⁹ of zero or of another pivot."""
    n = pick((2, 3, 4))
    gap = pick((1e-9, -1e-9))
    model = convex(pick, n)
    q = pick(range(n))
    near_zero, near_each_other = (gap, 1), (gap - 1, -1)
    model.pivots[[q, q - 1]] = pick((near_zero, near_zero, near_each_other))
    return model.scenario(pick, vector(pick, n, decimal)).with_alpha_s_ratio(2)
