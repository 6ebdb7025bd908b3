"""Models that are built from their factors, so that step 4's choice can be made close for any n."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mifflin.acceptance.examples.matrices import decimal, vector
from mifflin.acceptance.examples.objectives import Quadratic
from mifflin.acceptance.examples.scenario import Scenario
from mifflin.acceptance.sampling import Pick
from mifflin.algorithm.arithmetic import Matrix, Vector

SECTIONS = 32  # into which each round of `near_tie` divides its interval


class KnownFactors(NamedTuple):
    """L, and the pivots D − E. L is so near to I that the third term of Dⱼⱼ never wins."""

    L: Matrix
    pivots: Vector
    delta: float = 0.5

    @property
    def D(self) -> Vector:
        return abs(self.pivots).clip(min=self.delta)

    @property
    def H(self) -> Matrix:
        product = (self.L * self.D) @ self.L.T
        H: Matrix = (product + product.T) / 2 - np.diag(self.D - self.pivots)
        return H

    def winners(self, gradients: Matrix) -> Vector:
        """For each row as Δf, the i of the yⁱ that step 4 takes."""
        inverse = np.linalg.inv(self.L)
        y1 = -((gradients @ inverse.T) / self.D) @ inverse
        z = inverse[self.pivots.argmin()]
        y3 = np.where(gradients @ z > 0, -1, 1)[:, None] * z
        y = np.array([y1, -gradients, y3] if self.pivots.min() < 0 else [y1, -gradients])
        y *= np.linalg.norm(y1, axis=1, keepdims=True) / np.linalg.norm(y, axis=2, keepdims=True)
        predicted_changes = (y * (gradients + y @ self.H / 2)).sum(axis=2)
        winners: Vector = 1 + predicted_changes.argmin(axis=0)
        return winners

    def scenario(self, pick: Pick, g: Vector) -> Scenario:
        """One iteration on this model, with αs just below ‖Δf‖."""
        x0 = vector(pick, len(g), decimal)
        f = Quadratic(origin=x0, c=0, g=g, A=self.H)
        scenario = Scenario(f, x0, step=0.25, delta=self.delta, rho=0.3)
        return scenario.with_alpha(1 - 1e-6).with_gamma(100).with_decrease_ratio(1)


def convex(pick: Pick, n: int) -> KnownFactors:
    """Dense and well conditioned, with E = 0."""
    L = np.eye(n)
    for i in range(n):
        L[i, :i] = (vector(pick, i, decimal) / (2 * n + 2)).round(3)
    return KnownFactors(L, 1 + abs(vector(pick, n, decimal)))


def near_tie(pick: Pick, n: int, *, winner: int, rounds: int, wins: bool = True) -> Scenario:
    """Step 4 only just takes the candidate with the number `winner`, or only just does not.

    Of two random gradients, one makes it win and one does not. Each round brings them 32 times
    closer together.
    """
    model = convex(pick, n)
    model = model._replace(pivots=model.pivots * [pick((-1, -1, 1, 0.1)) for _ in range(n)])
    source = np.random.RandomState(pick(range(1000)))  # whose numbers no release may change
    gradients = source.standard_normal((200, n)) * source.lognormal(0, 1.5, (200, n))
    gradients /= abs(gradients).max(axis=1, keepdims=True)
    is_win = model.winners(gradients) == winner
    winning, losing = gradients[is_win.argmax()], gradients[is_win.argmin()]
    if n > 1 and is_win.any() and not is_win.all():
        for _ in range(rounds):
            between = np.linspace(winning, losing, SECTIONS + 1)
            first_loss = (model.winners(between) == winner).argmin()
            winning, losing = between[first_loss - 1], between[first_loss]
    return model.scenario(pick, winning if wins else losing)


def close_choices(pick: Pick) -> Scenario:
    scenario = near_tie(pick, n=pick((2, 3, 4)), winner=pick((1, 2, 3)), rounds=pick((1, 4, 6, 7)))
    return replace(scenario, alpha=scenario.alpha / 2)


def close_pivots(pick: Pick) -> Scenario:
    """αs is above ‖Δf‖, and the least pivot is within a billionth of zero or of another pivot."""
    n = pick((2, 3, 4))
    gap = pick((1e-9, -1e-9))
    model = convex(pick, n)
    q = pick(range(n))
    model.pivots[[q, q - 1]] = pick(((gap, 1), (gap, 1), (gap - 1, -1)))
    return model.scenario(pick, vector(pick, n, decimal)).with_alpha(2)
