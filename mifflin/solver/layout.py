"""Where the stencil goes: along directions that the model makes conjugate, each to its own step.

The directions are the columns of R⁻¹, which are the thesis's vectors z for every index q. The
model's curvature is 1 along each, so that a step h has the second difference h², its height.
"""

import math

import numpy as np
from scipy.linalg.lapack import dtrtri

from mifflin.algorithm.arithmetic import Matrix, Vector
from mifflin.solver.model import Model, decoupled
from mifflin.solver.noise import Noise
from mifflin.solver.oracle import Oracle
from mifflin.solver.status import Finished, Status
from mifflin.solver.stencil import Extent, Stencil

SHARE_OF_DECREASE = 1e-6  # the height, while the last decrease is far above the noise
LEAST_MARGIN = 50.0  # no height is less than this many times the noise
LENGTHENING = 8.0  # of a step whose second difference was lost in the noise
# For each extent: the height as a multiple of the noise, and the longest step as a share of x.
MARGIN = {Extent.FORWARD: 1e3, Extent.FULL: 1e6}
LONGEST = {Extent.FORWARD: 1e-4, Extent.FULL: 1e-2}
HORIZON = 1e20  # as a multiple of the size of x0, or of 1 if that is more
ABYSS = 1e100  # likewise for f


class Layout:
    """Lays stencils. It knows the typical size of each variable, and the noise in f."""

    def __init__(self, oracle: Oracle, typical: Vector) -> None:
        self.oracle, self.typical = oracle, typical
        self.noise = Noise(oracle, typical)
        self.shrink = 1.0  # what step 7 has left of the margin
        boxed = np.isfinite(oracle.upper - oracle.lower)
        self.horizon = np.where(boxed, np.inf, HORIZON * np.maximum(abs(oracle.start) + typical, 1))
        self.latest: tuple[Vector | None, Vector] = (None, typical)

    def size(self, x: Vector) -> Vector:
        """What a change in each variable is measured against."""
        if x is not self.latest[0]:
            self.latest = (x, np.maximum(abs(x), self.typical))
        return self.latest[1]

    def enlarge_to(self, x: Vector) -> None:
        """A variable is typically at least as large as the distance that it has come."""
        self.typical = np.maximum(self.typical, abs(x - self.oracle.start))

    def refuse_divergence(self, x: Vector, fun: float) -> None:
        """End the run if x or f has left all proportion to where it began."""
        abyss = -ABYSS * max(abs(self.noise.ceiling), 1)
        if fun < abyss or np.count_nonzero(self.size(x) > self.horizon):
            raise Finished(Status.UNBOUNDED)

    def on_axes(self, x: Vector, steps: Vector, extent: Extent) -> Stencil:
        """The thesis's stencil, for when nothing is known of f."""
        stencil = Stencil(x, extent, np.diag(steps), np.diag(1 / steps), 0 * steps)
        return self.within_bounds(stencil, np.ones(len(x), dtype=bool))

    def around(self, x: Vector, model: Model, extent: Extent, decrease: float) -> Stencil:
        """The stencil at x, which lies `decrease` below the model's own point."""
        rounding = self.noise.at(model)
        # This margin balances the noise in a second difference against the third derivative.
        margin = min(MARGIN[extent], math.cbrt(self.noise.range(model) / rounding.level))
        wanted = max(SHARE_OF_DECREASE * decrease, rounding.height(self.shrink * margin))
        least: float | Vector = math.sqrt(rounding.height(LEAST_MARGIN))
        if extent is Extent.FULL and model.surprise is not None:
            least = least * np.where(model.surprise == 0, LENGTHENING, 1)
        limits = (math.sqrt(wanted), least)
        stencil = self.conjugate(x, model.R, extent, *limits)
        if not self.oracle.bounded:
            return stencil
        room = np.minimum(x - self.oracle.lower, self.oracle.upper - x)
        near = room < 2 * abs(stencil.moves).max(axis=0)
        if not near.any():
            return stencil
        stencil = self.conjugate(x, decoupled(model.R, near), extent, *limits)
        return self.within_bounds(stencil, near)

    def conjugate(
        self, x: Vector, R: Matrix, extent: Extent, wanted: float, least: float | Vector
    ) -> Stencil:
        """Steps of the wanted length, cut where they are long beside x, if the noise allows."""
        Z = dtrtri(R)[0].T
        whole_size = 1 / abs(Z).dot(1 / self.size(x))
        h = np.minimum(LONGEST[extent] * whole_size, wanted)
        h = np.minimum(np.maximum(h, least), whole_size / 2)
        column = h[:, None]
        return Stencil(x, extent, Z * column, R / column, h * h)

    def within_bounds(self, stencil: Stencil, on_axis: Vector) -> Stencil:
        """Turn the moves that lie on an axis away from the nearer bound, and cut all to fit."""
        if not self.oracle.bounded:
            return stencil
        below, above = stencil.x - self.oracle.lower, self.oracle.upper - stencil.x
        steps = stencil.moves.diagonal()
        one_sided = on_axis & (np.minimum(below, above) < 2 * abs(steps))
        room = np.where(one_sided, np.maximum(below, above), np.minimum(below, above))
        factors = 1 / np.maximum((2 * abs(stencil.moves) / room).max(axis=1), 1)
        factors[one_sided & ((steps > 0) == (above < below))] *= -1
        return stencil.scaled(factors)._replace(one_sided=one_sided)
