"""Steps 6 and 7, and the end of a run: what counts as progress, and what as a minimum."""

import numpy as np

from mifflin.algorithm.arithmetic import Vector
from mifflin.solver.layout import Layout
from mifflin.solver.model import EPSILON, Model
from mifflin.solver.search import Found
from mifflin.solver.status import Finished, Status
from mifflin.solver.stencil import Extent
from mifflin.solver.steps import Step
from mifflin.solver.survey import DISTANCES, Survey, mixture

# Multiples of the noise. Differences resolve a decrease that no single value could show, so the
# method tries for one; but it does not count on seeing anything less than several times the noise.
WORTH_TRYING = 0.25
VISIBLE = 3.0
PLAIN = 1e5
LEAST_T = 1e-3  # a search that falls shorter has found luck, not the model's decrease
SURPRISE = 20.0  # a curvature this far from the expected one was measured with the wrong step
SHRINK = 0.03  # step 7, applied to the stencil's height
MOST_DOUBTS = 5


class Judge:
    """Decides, from each model and each search, whether the method goes on."""

    def __init__(self, layout: Layout) -> None:
        self.layout, self.oracle, self.noise = layout, layout.oracle, layout.noise
        self.tol = layout.oracle.settings.tol
        self.doubts = 0  # stencils since the last progress that settled nothing
        self.stalled = False
        layout.shrink = 1.0

    def accepts(self, model: Model, found: Found) -> bool:
        """Step 6: whether the search made progress."""
        decrease, level = model.fun - found.fun, self.noise.at(model).level
        if found.t < LEAST_T or decrease <= WORTH_TRYING * level:
            return False
        self.layout.refuse_divergence(found.x, found.fun)
        self.doubts = 0
        if decrease > PLAIN * level:
            self.layout.shrink = 1.0
        return True

    def is_stationary(self, model: Model, newton: Step, searched: bool = False) -> bool:
        """Whether the Newton step is lost in the noise, or within the tolerance in both f and x.

        A minimum at zero, or a singular one, never brings the step within a share of x. There it
        is enough that a search has failed, or that the decrease left is negligible.
        """
        if newton.promise <= (VISIBLE if searched else WORTH_TRYING) * self.noise.at(model).level:
            return True
        if not newton.promise <= self.tol**2 * self.noise.range(model):
            return False
        size = np.maximum(abs(model.x), self.noise.floor * searched)
        within = bool((abs(newton.vector) <= self.tol * size).all())
        return within or newton.promise <= self.noise.negligible(model)

    def is_reliable(self, model: Model) -> bool:
        """Whether the Hessian was measured, and with steps that suited it."""
        if model.hessian is None or model.surprise is None:
            return False
        if self.doubts >= 2 and abs(model.fun) <= self.noise.negligible(model):
            return True  # a sum of squares that is as good as zero needs no further proof
        return bool(model.surprise.min() > 1 / SURPRISE and model.surprise.max() < SURPRISE)

    def is_degenerate(self, model: Model, newton: Step) -> bool:
        """At a minimum like that of x⁴, no step agrees with the curvature that it measures.

        Then many stencils settle nothing, although each leaves next to nothing to gain.
        """
        return newton.promise <= PLAIN * EPSILON * abs(model.fun) + self.noise.negligible(model)

    def wants_another_stencil(self, model: Model, newton: Step) -> bool:
        """Step 7, after an iteration without progress. If not, a new attempt is to begin.

        If the run has converged, this ends it.
        """
        expected, reliable = self.is_stationary(model, newton), self.is_reliable(model)
        if expected and model.hessian is None:
            return True
        if not (expected and reliable):
            self.doubts += 1
            if (2 if expected else 1) <= self.doubts <= 2:
                ray = mixture(self.layout.around(model.x, model, Extent.FULL, 0).moves)
                if self.finds_more_noise(model, ray / (1 + self.doubts)):
                    return True
        if reliable and self.is_stationary(model, newton, searched=True):
            self.conclude(model, newton)
        elif self.doubts <= MOST_DOUBTS:
            self.layout.shrink *= SHRINK if model.hessian is not None and not expected else 1
            return True
        elif self.is_degenerate(model, newton):
            self.conclude(model, newton)
        else:
            self.stalled = True
            Survey(self.layout, model, np.eye(len(model.x))).finds_lower(self.margin(model))
        return False

    def conclude(self, model: Model, newton: Step) -> None:
        """Take the last Newton step, and end in success unless the survey speaks against it."""
        last = self.oracle.inside(model.x + newton.vector)
        is_new = (last != model.x).any() and (last != self.oracle.best()[0]).any()
        if is_new and newton.length < 1 and self.is_stationary(model, newton):
            self.oracle.value(last)
        moves = self.layout.around(model.x, model, Extent.FULL, 0).moves
        survey = Survey(self.layout, model, moves)
        lower = survey.finds_lower(self.margin(model) + VISIBLE * newton.promise)
        if survey.is_sharp():
            if any(self.finds_more_noise(model, far * survey.units[-1]) for far in DISTANCES[:2]):
                return
            self.stalled = survey.has_kink() and not survey.is_zero_of_a_norm()
        if not (lower or self.stalled):
            raise Finished(Status.CONVERGED)

    def margin(self, model: Model) -> float:
        """How much lower a point must be to matter."""
        return VISIBLE * self.noise.at(model).level + self.noise.negligible(model)

    def finds_more_noise(self, model: Model, ray: Vector) -> bool:
        """Measure the noise along the ray. Is there so much that the stencil was too small?"""
        before = self.noise.at(model).level
        self.noise.measure(model, ray, self.layout.size(model.x))
        return self.noise.at(model).level > 10 * before
