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
LEAST_T = 1e-3  # a search that falls shorter has found luck, not the model's decrease
SURPRISE = 20.0  # a curvature this far from the expected one was measured with the wrong step
SHRINK = 0.03  # step 7, applied to the stencil's height
MOST_DOUBTS = 5
SLIGHT = 1e-10  # of the range of f
VANISHING = 1e-6  # of the rise in f nearby


class Judge:
    """Decides, from each model and each search, whether the method goes on."""

    def __init__(self, layout: Layout) -> None:
        self.layout, self.oracle, self.noise = layout, layout.oracle, layout.noise
        self.tol = layout.oracle.settings.tol
        self.doubts = 0  # stencils since the last progress that settled nothing
        self.stalled = False

    def accepts(self, model: Model, found: Found) -> bool:
        """Step 6: whether the search made progress."""
        if found.t < LEAST_T or model.fun - found.fun <= WORTH_TRYING * self.noise.at(model).level:
            return False
        self.layout.refuse_divergence(found.x, found.fun)
        self.doubts = 0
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
        return within or newton.promise <= self.negligible(model)

    def negligible(self, model: Model) -> float:
        """A decrease that is far within the tolerance, however flat the direction that gives it."""
        nearby = self.noise.at(model).of_x / EPSILON**2  # the change in f across the size of x
        return self.tol**2 * min(self.tol * nearby, self.noise.range(model))

    def is_reliable(self, model: Model) -> bool:
        """Whether the Hessian was measured, and with steps that suited it.

        At a minimum like that of x⁴ no step agrees with the curvature that it measures. So steps
        that are too long are forgiven in the end; and those too short, which may miss a slope,
        if the noise that would hide it is slight.
        """
        if model.hessian is None or model.surprise is None:
            return False
        level = self.noise.at(model).level
        if self.doubts >= 2 and level <= self.negligible(model):
            return True
        if model.surprise.min() < 1 / SURPRISE:
            return self.doubts >= MOST_DOUBTS and level <= SLIGHT * self.noise.range(model)
        return bool(model.surprise.max() < SURPRISE) or self.doubts >= 3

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
            if (2 if expected else 1) <= self.doubts <= 2:
                moves = self.layout.around(model.x, model, Extent.FULL, 0).moves
                if self.finds_more_noise(model, mixture(moves) / (1 + self.doubts)):
                    return 1.0
        stationary = self.is_stationary(model, newton, searched=True)
        if stationary and reliable:
            return self.conclude(model, newton)
        if self.doubts <= MOST_DOUBTS:
            return 1.0 if stationary else SHRINK ** (self.doubts - 1)
        self.stalled = True
        on_axes = Survey(self.layout, model, np.eye(len(model.x)))
        on_axes.finds_lower(VISIBLE * self.noise.at(model).level)
        return None

    def conclude(self, model: Model, newton: Step) -> float | None:
        """Take the last Newton step, and end in success unless the survey speaks against it."""
        last = self.oracle.inside(model.x + newton.vector)
        if (last != model.x).any() and newton.length < 1 and self.is_stationary(model, newton):
            self.oracle.value(last)
        survey = Survey(
            self.layout, model, self.layout.around(model.x, model, Extent.FULL, 0).moves
        )
        margin = VISIBLE * (self.noise.at(model).level + newton.promise) + self.negligible(model)
        lower, sharp = survey.finds_lower(margin), survey.is_sharp()
        if sharp and any(self.finds_more_noise(model, d * survey.units[-1]) for d in DISTANCES[:2]):
            return None
        self.stalled = sharp and survey.has_kink() and not self.is_zero_of_a_norm(model, survey)
        if lower or self.stalled:
            return None
        raise Finished(Status.CONVERGED)

    def is_zero_of_a_norm(self, model: Model, survey: Survey) -> bool:
        """A kink may hide a way down, but one at which f vanishes is taken for that of ‖r(x)‖."""
        return bool(
            abs(model.fun) <= VANISHING * np.nanmax(survey.probe(DISTANCES[0] * survey.units))
        )

    def finds_more_noise(self, model: Model, ray: Vector) -> bool:
        """Measure the noise along the ray. Is there so much that the stencil was too small?"""
        before = self.noise.at(model).level
        self.noise.measure(model, ray, self.layout.size(model.x))
        return self.noise.at(model).level > 10 * before
