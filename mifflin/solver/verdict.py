"""Steps 6 and 7, and the end of a run: what counts as progress, and what as a minimum."""

import numpy as np

from mifflin.solver.layout import Layout
from mifflin.solver.model import Model
from mifflin.solver.search import Found
from mifflin.solver.status import Finished, Status
from mifflin.solver.stencil import Extent
from mifflin.solver.steps import Step
from mifflin.solver.survey import mixture, survey

# Multiples of the noise. Differences resolve a decrease that no single value could show, so the
# method tries for one; but it does not count on seeing anything less than several times the noise.
WORTH_TRYING = 0.25
VISIBLE = 3.0
LEAST_T = 1e-3  # a search that falls shorter has found luck, not the model's decrease
SURPRISE = 100.0  # a curvature this far from the expected one was measured with the wrong step
SHRINK = 0.03  # step 7, applied to the stencil's height
MOST_DOUBTS = 5
COARSEST_X = 1e-6  # of the range of f: if the last bit of x is worth more, x lies at a pole


class Judge:
    """Decides, from each model and each search, whether the method goes on."""

    def __init__(self, layout: Layout) -> None:
        self.layout, self.oracle, self.noise = layout, layout.oracle, layout.noise
        self.tol = layout.oracle.settings.tol
        self.doubts = 0  # stencils since the last progress that settled nothing
        self.converged = False

    def accepts(self, model: Model, found: Found) -> bool:
        """Step 6: whether the search made progress."""
        if found.t < LEAST_T or model.fun - found.fun <= WORTH_TRYING * self.noise.at(model).level:
            return False
        self.layout.refuse_divergence(found.x)
        self.doubts = 0
        return True

    def is_stationary(self, model: Model, newton: Step, searched: bool = False) -> bool:
        """Whether the Newton step is lost in the noise, or within the tolerance in both f and x.

        A variable whose minimum is at zero has no size of its own, so it borrows one: a tiny one,
        until a search has failed.
        """
        if newton.promise <= (VISIBLE if searched else WORTH_TRYING) * self.noise.at(model).level:
            return True
        if not newton.promise <= self.tol**2 * self.noise.range(model):
            return False
        size = np.maximum(abs(model.x), self.noise.floor * (1 if searched else self.tol))
        return bool((abs(newton.vector) <= self.tol * size).all())

    def is_reliable(self, model: Model) -> bool:
        """Whether the Hessian was measured, and with steps that suited it.

        Steps that were too short may have missed a slope. Those too long are forgiven in the end,
        since at a minimum like that of x⁴ no step agrees with the curvature that it measures.
        """
        if model.hessian is None or model.surprise is None:
            return False
        too_short, too_long = model.surprise.min() < 1 / SURPRISE, model.surprise.max() > SURPRISE
        return not too_short and (not too_long or self.doubts >= 2)

    def reconsider(self, model: Model, newton: Step) -> float | None:
        """Step 7, after an iteration without progress: the factor for the next stencil's height.

        None means that a new attempt should begin. If the run has converged, this ends it.
        """
        expected = self.is_stationary(model, newton)
        if expected and model.hessian is None:
            return 1.0
        reliable = self.is_reliable(model)
        if not (expected and reliable):
            self.doubts += 1
            if (2 if expected else 1) <= self.doubts <= 2 and self.finds_more_noise(model):
                return 1.0
        stationary = self.is_stationary(model, newton, searched=True)
        if stationary and reliable and self.resolves_x(model):
            self.converged = True
            self.conclude(model, newton)
        elif self.doubts <= MOST_DOUBTS and not (stationary and reliable):
            return 1.0 if stationary else SHRINK ** (self.doubts - 1)
        else:
            survey(self.layout, model, np.eye(len(model.x)), VISIBLE * self.noise.at(model).level)
        return None

    def resolves_x(self, model: Model) -> bool:
        """Whether floats lie close enough together here to show the shape of f."""
        return self.noise.at(model).of_x <= COARSEST_X * self.noise.range(model)

    def finds_more_noise(self, model: Model) -> bool:
        """Measure the noise. Is there so much that the stencil was too small?"""
        before = self.noise.at(model).level
        moves = self.layout.around(model.x, model, Extent.FULL, 0.0).moves
        self.noise.measure(model, mixture(moves) / (1 + self.doubts), self.layout.size(model.x))
        return self.noise.at(model).level > 10 * before

    def conclude(self, model: Model, newton: Step) -> None:
        """Take the last Newton step, and end in success unless a lower point lies farther off."""
        last = self.oracle.inside(model.x + newton.vector)
        if (last != model.x).any() and newton.length < 1 and self.is_stationary(model, newton):
            self.oracle.value(last)
        moves = self.layout.around(model.x, model, Extent.FULL, 0.0).moves
        margin = VISIBLE * (self.noise.at(model).level + newton.promise)
        if not survey(self.layout, model, moves, margin):
            raise Finished(Status.CONVERGED)
