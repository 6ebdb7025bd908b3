"""Steps 3 and 4 in ball arithmetic: every direction that a correct implementation could choose.

A `Ball` is an interval, from `low` to `high`, for each entry of an array. Nothing here calls the
package's own steps, since a fault in them would then go unnoticed. The symbols are those of
spec/cholesky.md and spec/step-4.md.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mifflin.acceptance.oracle.ball import ROUNDING, ZERO, Ball
from mifflin.acceptance.oracle.scaling import equilibration_scales, scale_ratio
from mifflin.acceptance.property import Inconclusive
from mifflin.algorithm.arithmetic import Matrix, Vector


class BallModel(NamedTuple):
    """The quadratic model of f: Δf and Δ²f, each with its rounding error."""

    gradient: Ball
    hessian: Ball

    def clipped(self, gamma: float) -> "BallModel":
        """The model with each entry of Δ²f clipped to [−γ, γ].

        A clipped entry is exact, but it keeps its radius. So step 4 has the same tolerance whether
        or not anything was clipped.
        """
        hessian = self.hessian
        return BallModel(self.gradient, Ball(hessian.mid.clip(-gamma, gamma), hessian.radius))

    def predicted_change(self, y: Ball) -> Ball:
        """yᵀΔf + ½ yᵀΔ²f y, for a vector y or for each row of a matrix."""
        halves = Ball(np.full(y.mid.shape[-1], 0.5))
        quadratic_term = ((y @ self.hessian) * y) @ halves  # half the sum of each row
        return quadratic_term + y @ self.gradient


def entry_bound(H: Ball, delta: float) -> Ball:
    """The Cholesky procedure's own γ: the largest magnitude in H, and at least δ."""
    return Ball.between(max(delta, abs(H).low.max()), max(delta, abs(H).high.max()))


def pivot(column: Ball, gamma: Ball, delta: float) -> Ball:
    """Dⱼⱼ = max(δ, |Cⱼⱼ|, θ²/γ), where θ is the largest |Cᵢⱼ| with i > j.

    `column` holds Cⱼⱼ and the entries below it. Dⱼⱼ grows with their magnitudes and falls with γ,
    so its two bounds come from the ends of those balls.
    """

    def largest_term(magnitudes: list[float], divisor: float) -> float:
        theta = max([0, *magnitudes[1:]])
        return max(delta, magnitudes[0], theta * (theta / max(divisor, delta)))

    low = largest_term(abs(column).low.tolist(), gamma.high)
    high = largest_term(abs(column).high.tolist(), gamma.low)
    return Ball.between(low * (1 - 2 * ROUNDING), high * (1 + 2 * ROUNDING))


@dataclass(frozen=True)
class BallFactors:
    """The modified Cholesky factors, each with its rounding error."""

    L: Ball
    D: Ball
    unmodified_pivots: Ball  #: D − E, which is the diagonal of the working matrix C.

    @staticmethod
    def of(H: Ball, delta: float) -> "BallFactors":
        """Run the procedure on H."""
        n = len(H.mid)
        gamma = entry_bound(H, delta)
        L, D, C = Ball(np.eye(n)), Ball(np.zeros(n)), Ball(np.zeros((n, n)))
        for j in range(n):
            column = H[j:, j] - C[j:, :j] @ L[j, :j]
            C[j:, j] = column
            D[j] = pivot(column, gamma, delta)
            L[j + 1 :, j] = column[1:] / D[j]
        # An implementation may recover Cⱼⱼ as Dⱼⱼ − Eⱼⱼ, which adds an error relative to Dⱼⱼ.
        unmodified_pivots = Ball(np.diag(C.mid), np.diag(C.radius) + ROUNDING * D.mid)
        return BallFactors(L, D, unmodified_pivots)

    @property
    def are_modified(self) -> bool:
        """Whether E ≠ 0 for certain."""
        return bool(self.unmodified_pivots.is_certainly_below(self.D).any())

    @cached_property
    def product(self) -> Matrix:
        """LDLᵀ."""
        product: Matrix = (self.L.mid * self.D.mid) @ self.L.mid.T
        return product

    @cached_property
    def scales(self) -> Vector:
        """The scale of each variable, if LDLᵀ is badly scaled; otherwise ones."""
        return equilibration_scales(self.product)

    @cached_property
    def inverse_of_L(self) -> Ball:
        """L⁻¹. Its row q is the z of step 4, which solves Lᵀz = e_q."""
        inverse = Ball(np.eye(len(self.D.mid)))
        for i in range(1, len(self.D.mid)):
            inverse[i, :i] = -(self.L[i, :i] @ inverse[:i, :i])
        return inverse


class BallDirection(NamedTuple):
    """A candidate for the direction d, under its name in step 4: y1, y2, y3 or z."""

    name: str
    vector: Ball
    is_certain: bool = True  #: False if rounding decides whether it is a candidate.


def with_solver_error(solution: Ball, scaled_matrix: Matrix, scales: Vector) -> Ball:
    """The solution of a linear system, with the error of a general solver added to its radius.

    An implementation may use LU or QR in place of the thesis's triangular solves. The error of
    those grows with the condition number. `scaled_matrix` is the matrix of the system in the
    variables `scales * solution`: see `scaling`.
    """
    largest = abs(solution.mid * scales).max()
    error = ROUNDING * np.linalg.cond(scaled_matrix) * scale_ratio(scales) * largest
    if not np.isfinite(error):
        raise Inconclusive
    return Ball(solution.mid, solution.radius + error / scales)


def curvature_directions(gradient: Ball, factors: BallFactors) -> list[BallDirection]:
    """Every direction of negative curvature, −sign(zᵀΔf) z, that step 4 may use.

    There are several if rounding decides which pivot is the least, or the sign of zᵀΔf. There are
    none if every pivot is positive for certain.
    """
    least = factors.unmodified_pivots.min()
    if ZERO.is_certainly_below(least):
        return []
    scales = factors.scales
    scaled_L = factors.L.mid * scales / scales[:, None]  # the L of the equilibrated LDLᵀ
    directions = []
    may_be_least = factors.unmodified_pivots.low <= least.high
    for q in np.flatnonzero(may_be_least):
        z = with_solver_error(factors.inverse_of_L[q], scaled_L, scales)
        downhill = [y for y in (z, -z) if (y @ gradient).low <= 0]
        directions += [BallDirection("z", y, is_certain=False) for y in downhill]
    if len(directions) == 1 and least.is_certainly_below(ZERO):
        return [directions[0]._replace(is_certain=True)]
    return directions


def descent_candidates(model: BallModel, factors: BallFactors) -> list[BallDirection]:
    """The candidates that step 4 compares if αs ≤ ‖Δf‖: y¹, y² and each possible y³."""
    inverse, scales = factors.inverse_of_L, factors.scales
    y1 = -(((inverse @ model.gradient) / factors.D) @ inverse)  # −L⁻ᵀD⁻¹L⁻¹Δf
    y1 = with_solver_error(y1, factors.product / np.outer(scales, scales), scales)
    # The thesis has no y² if E = 0. It does no harm to list it then: y¹ minimises the model, so y²
    # cannot be better.
    others = [BallDirection("y2", -model.gradient, is_certain=factors.are_modified)]
    others += [z._replace(name="y3") for z in curvature_directions(model.gradient, factors)]
    as_long_as_y1 = [y._replace(vector=y.vector * (y1.norm() / y.vector.norm())) for y in others]
    return [BallDirection("y1", y1), *as_long_as_y1]


def with_least_predicted_change(
    model: BallModel, candidates: list[BallDirection]
) -> list[BallDirection]:
    """The candidates whose predicted change may be the least, as far as rounding lets us tell."""
    changes = [(y, model.predicted_change(y.vector)) for y in candidates]
    least = min(change.high for y, change in changes if y.is_certain)
    return [y for y, change in changes if change.low <= least]
