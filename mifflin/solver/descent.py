"""Steps 4 and 5 together, with the radius that carries over from one search to the next."""

import math

import numpy as np

from mifflin.solver.fan import fan_search
from mifflin.solver.layout import Layout
from mifflin.solver.model import Model
from mifflin.solver.search import Found, line_search, wall_height
from mifflin.solver.stencil import Extent
from mifflin.solver.steps import Step, chosen_step, newton_step

FIRST_RADIUS = 1.0


class Descent:
    """Searches downhill. A first trial goes no farther than the radius, relative to x."""

    def __init__(self, layout: Layout, radius: float | None = None) -> None:
        self.layout, self.oracle = layout, layout.oracle
        self.radius = FIRST_RADIUS if radius is None else radius

    def search(self, model: Model, newton: Step, extent: Extent | None = None) -> Found:
        """Search along the best direction. `extent` is that of the stencil that will follow."""
        step = chosen_step(self.oracle, model, newton, self.layout.size(model.x), self.radius)
        found = self.along(model, step, extent)
        if found.blocked and found.t < 0.5 and len(model.x) > 1:
            found = self.along_wall(model, step, found)
        if found.t > 0:
            kept = self.radius if found.t > 0.5 else self.radius / 2
            self.radius = max(2 * found.t * step.length, kept)
        return found

    def along(self, model: Model, step: Step, extent: Extent | None) -> Found:
        """Step 5, in the way that suits the batch."""
        if not (0 < step.length < math.inf and step.promise > 0):
            return Found(model.x, model.fun, 0.0)
        if self.oracle.batch > 1:
            return fan_search(self.layout, model, step, extent)
        return line_search(self.oracle, model, step, self.layout.noise.at(model).level)

    def along_wall(self, model: Model, step: Step, found: Found) -> Found:
        """Fence in the variables that leave f's domain on their own, and let the others go on."""
        moving = step.vector != 0
        culprits = np.zeros_like(moving)
        alone = (model.x + np.diag(step.vector))[moving]
        culprits[moving] = self.oracle.values(alone, len(alone)) > wall_height(model, step)
        if culprits[moving].all() or not culprits.any():
            return found
        fence = np.where(culprits, found.t * abs(step.vector), math.inf)
        step = newton_step(self.oracle, model, self.layout.size(model.x), self.radius, fence)
        return min(found, self.along(model, step, None), key=lambda each: each.fun)
