"""Where the stencil goes: along directions that the model makes conjugate, each to its own step.

The directions are the columns of R⁻¹, which are the thesis's vectors z for every index q. The
model's curvature is 1 along each, so that a step h has the second difference h², its height.
"""

import math
from itertools import cycle

import numpy as np
from scipy.linalg.blas import dnrm2, idamax
from scipy.linalg.lapack import dtrtri

from mifflin.algorithm.arithmetic import Matrix, Vector
from mifflin.solver.model import Model, decoupled
from mifflin.solver.noise import Noise
from mifflin.solver.oracle import Oracle
from mifflin.solver.status import Finished, Status
from mifflin.solver.stencil import Extent, Stencil

SHARE_OF_DECREASE = 1e-6  # the height, while the last decrease is far above the noise
LEAST_MARGIN = 50.0  # no height is less than this many times the noise
CLEARANCE = 100.0  # a step this many times the least one is in no danger from noise
LENGTHENING = 8.0  # of a step whose second difference was lost in the noise
# For each extent: the height as a multiple of the noise, and the longest step as a share of x.
MARGIN = {Extent.FORWARD: 1e3, Extent.FULL: 1e6}
LONGEST = {Extent.FORWARD: 1e-3, Extent.FULL: 1e-2}
FARTHEST = 0.5  # the longest step that the noise may force, as a share of x
VARIETY = tuple(0.995**k for k in range(23))
HORIZON = 1e20  # as a multiple of the largest of 1, x0 and the bounds
ABYSS = 1e100  # likewise for f


class Layout:
    """Lays stencils. It knows the typical size of each variable, and the noise in f."""

    def __init__(self, oracle: Oracle, typical: Vector) -> None:
        self.oracle, self.typical = oracle, typical
        self.noise = Noise(oracle, typical)
        # A stencil laid twice at one point would repeat its values, and their errors.
        self.variety = cycle(VARIETY)
        self.shrink = 1.0  # what step 7 has left of the margin
        known = np.concatenate([oracle.start, typical, oracle.lower, oracle.upper])
        self.horizon = HORIZON * float(abs(known[np.isfinite(known)]).max(initial=1))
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
        if dnrm2(x) > self.horizon or (fun < -ABYSS and fun < -ABYSS * abs(self.noise.ceiling)):
            raise Finished(Status.UNBOUNDED)

    def on_axes(self, x: Vector, steps: Vector, extent: Extent) -> Stencil:
        """The thesis's stencil, for when nothing is known of f."""
        steps = steps * next(self.variety)
        stencil = Stencil(x, extent, np.diag(steps), np.diag(1 / steps), 0 * steps)
        return self.within_bounds(stencil, np.ones(len(x), dtype=bool))

    def around(self, x: Vector, model: Model, extent: Extent, decrease: float) -> Stencil:
        """The stencil at x, which lies `decrease` below the model's own point."""
        rounding = self.noise.at(model)
        # This margin balances the noise in a second difference against the third derivative.
        margin = min(MARGIN[extent], math.cbrt(self.noise.range(model) / rounding.level))
        wanted = max(SHARE_OF_DECREASE * decrease, rounding.height(self.shrink * margin))
        limits = (math.sqrt(wanted), math.sqrt(rounding.height(LEAST_MARGIN)))
        stencil = self.conjugate(x, model, model.R, extent, *limits)
        if not self.oracle.bounded:
            return stencil
        room = np.minimum(x - self.oracle.lower, self.oracle.upper - x)
        near = room < 2 * abs(stencil.moves).max(axis=0)
        if not near.any():
            return stencil
        stencil = self.conjugate(x, model, decoupled(model.R, near), extent, *limits)
        return self.within_bounds(stencil, near)

    def conjugate(
        self, x: Vector, model: Model, R: Matrix, extent: Extent, wanted: float, least: float
    ) -> Stencil:
        """Steps of the wanted length, cut where they are long beside x, if the noise allows."""
        Z = dtrtri(R)[0].T
        reach = abs(Z).dot(np.reciprocal(self.size(x)))  # of a unit step, relative to x
        s = min(wanted, LONGEST[extent] / reach[idamax(reach)])
        if extent is Extent.FORWARD and s > CLEARANCE * least:  # one step will do for all
            return Stencil(x, extent, Z * s, R / s, s * s)
        lost = extent is Extent.FULL and model.surprise is not None and model.surprise == 0
        h = np.minimum(LONGEST[extent] / reach, wanted)
        h = np.maximum(h, least * LENGTHENING**lost)
        cramped = h * reach > FARTHEST
        h = np.where(cramped, FARTHEST / reach, h) * next(self.variety)
        if not 0 < h.min() <= h.max() < math.inf:
            raise Finished(Status.STALLED, "Stalled: the derivatives of the objective overflow.")
        return Stencil(x, extent, Z * h[:, None], R / h[:, None], h * h, cramped=cramped)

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
