"""Steps 3 and 4 once more, on balls: all that a correct implementation could have computed.

Nothing here calls the package's own steps, since a fault in them would then go unnoticed.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mifflin.acceptance.judging.ball import ROUNDING, ZERO, Ball
from mifflin.acceptance.judging.scaling import scales_of, spread
from mifflin.acceptance.property import Unjudged
from mifflin.algorithm.arithmetic import Matrix, Vector


class BallModel(NamedTuple):
    """Δf and Δ²f."""

    gradient: Ball
    hessian: Ball

    def clipped(self, gamma: float) -> "BallModel":
        """Each entry keeps its radius, so that step 4 is held no tighter here than elsewhere."""
        hessian = self.hessian
        return BallModel(self.gradient, Ball(hessian.mid.clip(-gamma, gamma), hessian.radius))

    def change(self, y: Ball) -> Ball:
        """yᵀΔf + ½ yᵀΔ²f y, for a vector or for each row of a matrix."""
        return ((y @ self.hessian) * y) @ Ball(np.full(y.mid.shape[-1], 0.5)) + y @ self.gradient


def entry_bound(H: Ball, delta: float) -> Ball:
    """The procedure's own γ."""
    return Ball.between(max(delta, abs(H).low.max()), max(delta, H.size.max()))


def pivot(column: Ball, gamma: Ball, delta: float) -> Ball:
    """Dⱼⱼ, from Cⱼⱼ and the entries below it. It grows with each of them, and falls with γ."""

    def largest_term(sizes: list[float], divisor: float) -> float:
        below = max([0, *sizes[1:]])
        return max(delta, sizes[0], below * (below / max(divisor, delta)))

    low = largest_term(abs(column).low.tolist(), gamma.high)
    high = largest_term(column.size.tolist(), gamma.low)
    return Ball.between(low * (1 - 2 * ROUNDING), high * (1 + 2 * ROUNDING))


@dataclass(frozen=True)
class BallFactors:
    """L, D, and the diagonal of C, which is D − E."""

    L: Ball
    D: Ball
    C: Ball

    @staticmethod
    def of(H: Ball, delta: float) -> "BallFactors":
        n, gamma = len(H.mid), entry_bound(H, delta)
        L, D, C = Ball(np.eye(n)), Ball(np.zeros(n)), Ball(np.zeros((n, n)))
        for j in range(n):
            C[j:, j] = column = H[j:, j] - C[j:, :j] @ L[j, :j]
            D[j] = pivot(column, gamma, delta)
            L[j + 1 :, j] = column[1:] / D[j]
        # An implementation may get C back as D − E, and E was rounded beside D.
        return BallFactors(L, D, Ball(np.diag(C.mid), np.diag(C.radius) + ROUNDING * D.mid))

    @property
    def are_modified(self) -> bool:
        """Whether E ≠ 0 beyond doubt."""
        return bool(self.C.is_below(self.D).any())

    @cached_property
    def product(self) -> Matrix:
        """LDLᵀ."""
        product: Matrix = (self.L.mid * self.D.mid) @ self.L.mid.T
        return product

    @cached_property
    def scales(self) -> Vector:
        return scales_of(self.product)

    @cached_property
    def inverse_of_L(self) -> Ball:
        """Its row q is the z of step 4, which solves Lᵀz = e_q."""
        inverse = Ball(np.eye(len(self.D.mid)))
        for i in range(1, len(self.D.mid)):
            inverse[i, :i] = -(self.L[i, :i] @ inverse[:i, :i])
        return inverse


class BallDirection(NamedTuple):
    name: str
    vector: Ball
    is_certain: bool = True  #: False if rounding decides whether it is a candidate.


def widened(solution: Ball, scaled_matrix: Matrix, scales: Vector) -> Ball:
    """The solution of a system, widened by the error of a general solver such as LU.

    The matrix is that of the system in the variables `scales * solution`.
    """
    largest = abs(solution.mid * scales).max()
    error = ROUNDING * np.linalg.cond(scaled_matrix) * spread(scales) * largest
    if not np.isfinite(error):
        raise Unjudged
    return Ball(solution.mid, solution.radius + error / scales)


def curvature_directions(gradient: Ball, factors: BallFactors) -> list[BallDirection]:
    """−sign(zᵀΔf) z, for each q that may hold the least pivot and each sign that may be meant."""
    directions = []
    least = factors.C.min()
    if ZERO.is_below(least):
        return []
    scales = factors.scales
    scaled_L = factors.L.mid * scales / scales[:, None]
    for q in np.flatnonzero(factors.C.low <= least.high):
        z = widened(factors.inverse_of_L[q], scaled_L, scales)
        downhill = [y for y in (z, -z) if (y @ gradient).low <= 0]
        directions += [BallDirection("z", y, is_certain=False) for y in downhill]
    if len(directions) == 1 and least.is_below(ZERO):
        return [directions[0]._replace(is_certain=True)]
    return directions


def descent_candidates(model: BallModel, factors: BallFactors) -> list[BallDirection]:
    """y¹, y² and each possible y³."""
    inverse, scales = factors.inverse_of_L, factors.scales
    y1 = -(((inverse @ model.gradient) / factors.D) @ inverse)
    y1 = widened(y1, factors.product / np.outer(scales, scales), scales)
    # Where E = 0, y¹ minimises the model, so y² cannot win and may be listed as uncertain.
    others = [BallDirection("y2", -model.gradient, is_certain=factors.are_modified)]
    others += [z._replace(name="y3") for z in curvature_directions(model.gradient, factors)]
    candidates = [BallDirection("y1", y1)]
    candidates += [y._replace(vector=y.vector * (y1.norm() / y.vector.norm())) for y in others]
    return candidates


def lowest_scoring(model: BallModel, candidates: list[BallDirection]) -> list[BallDirection]:
    """Those that may have the least predicted change."""
    scores = [model.change(y.vector) for y in candidates]
    best = min(score.high for y, score in zip(candidates, scores, strict=True) if y.is_certain)
    return [y for y, score in zip(candidates, scores, strict=True) if score.low <= best]
