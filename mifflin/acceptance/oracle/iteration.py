"""One observed iteration, and what the thesis's steps require of it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from mifflin.acceptance.examples.scenario import Scenario
from mifflin.acceptance.formatting import assignments
from mifflin.acceptance.oracle.ball import ROUNDING, ZERO, Ball
from mifflin.acceptance.oracle.directions import (
    BallDirection,
    BallFactors,
    BallModel,
    curvature_directions,
    descent_candidates,
    with_least_predicted_change,
)
from mifflin.acceptance.oracle.evaluations import Evaluations
from mifflin.acceptance.oracle.observation import Observation
from mifflin.acceptance.oracle.scaling import equilibration_scales
from mifflin.acceptance.oracle.stencil import Stencil
from mifflin.acceptance.property import Inconclusive
from mifflin.algorithm.arithmetic import Matrix, Vector


class LinePositions(NamedTuple):
    """Where some points lie relative to the line x + t d. Each field has an entry per point."""

    t: Vector  #: The t at which the line matches the point, in d's largest coordinate.
    deviations: Ball  #: The point less x + t d.
    on_line: Any  #: Whether rounding could explain the deviation.
    at_positive_t: Any  #: Whether the point is on the line, at a t > 0.


@dataclass(frozen=True)
class AnalyzedIteration:
    """What an iteration did, and what it should have done given the values of f that it saw.

    Below, x and s are the base point and the step at the start of the iteration. Each quantity is
    computed when a rule first asks for it. That raises `Inconclusive` if rounding hides the answer,
    and `MissingEvaluation` if the answer needs a point at which f was never evaluated.
    """

    scenario: Scenario
    observation: Observation

    # Steps 1 to 4: what the iteration should have computed.

    @cached_property
    def stencil(self) -> Stencil:
        """The points of steps 1 and 2, with the values that the run saw there."""
        before = self.observation.before
        return Stencil(before.x, before.step, self.observation.evaluations)

    @cached_property
    def model(self) -> BallModel:
        """Δf and the clipped Δ²f."""
        gradient, H = self.stencil.model.clipped(self.scenario.gamma)
        # An implementation may overwrite Δ²f with its factors, and recover it as LDLᵀ − E. The
        # terms of that product can be n² times the largest entry, so we add their rounding error.
        # If Δ²f is badly scaled, this bound is applied to the equilibrated matrix.
        sizes = H.magnitude + self.scenario.delta * np.eye(len(H.mid))
        scales = equilibration_scales(sizes)
        scaling = np.outer(scales, scales)
        largest_in_LDL = len(H.mid) ** 2 * (sizes / scaling).max() * scaling
        return BallModel(gradient, Ball(H.mid, H.radius + ROUNDING * largest_in_LDL))

    @cached_property
    def factors(self) -> BallFactors:
        """The modified Cholesky factors of the clipped Δ²f."""
        return BallFactors.of(self.model.hessian, self.scenario.delta)

    @cached_property
    def is_clipped(self) -> bool:
        """Whether an entry of Δ²f may be beyond ±γ."""
        return bool(self.stencil.model.hessian.magnitude.max() > self.scenario.gamma)

    @cached_property
    def has_large_gradient(self) -> bool:
        """Whether αs < ‖Δf‖ for certain."""
        return bool(self.alpha_s.is_certainly_below(self.model.gradient.norm()))

    @cached_property
    def has_small_gradient(self) -> bool:
        """Whether αs > ‖Δf‖ for certain."""
        return bool(self.model.gradient.norm().is_certainly_below(self.alpha_s))

    @cached_property
    def alpha_s(self) -> Ball:
        """αs, which step 4 compares with ‖Δf‖."""
        return Ball(self.scenario.alpha) * self.stencil.s

    @cached_property
    def must_search(self) -> bool:
        """Whether step 4 calls for a search for certain: αs < ‖Δf‖, or a pivot is negative."""
        if self.has_large_gradient:
            return True
        return bool(self.factors.unmodified_pivots.min().is_certainly_below(ZERO))

    @cached_property
    def candidates(self) -> list[BallDirection]:
        """y¹, y² and y³, if step 4 may have compared them."""
        return [] if self.has_small_gradient else descent_candidates(self.model, self.factors)

    @cached_property
    def directions(self) -> list[BallDirection]:
        """Every d that step 4 may have chosen. If αs ties with ‖Δf‖, both branches count."""
        directions = []
        if self.candidates:
            directions += with_least_predicted_change(self.model, self.candidates)
        if not self.has_large_gradient:
            directions += curvature_directions(self.model.gradient, self.factors)
        return directions

    # Steps 6 to 9: the move that was made, and the thresholds that it must meet.

    @cached_property
    def move(self) -> Vector:
        """The new base point less x."""
        move: Vector = self.observation.after.x - self.stencil.x
        return move

    @cached_property
    def stayed(self) -> bool:
        """Whether the new base point is x, but for rounding.

        If the point changed by no more than rounding and yet f fell, it is not known whether that
        was a move, and the iteration is inconclusive.
        """
        is_near = bool(abs(self.move).max() <= self.stencil.point_error)
        fell = self.observation.after.fun < self.observation.before.fun
        if is_near and fell and self.move.any():
            raise Inconclusive
        return is_near

    @cached_property
    def moved_to_search_point(self) -> bool:
        """Whether x moved, and not to an axis point or a corner point."""
        return not self.stayed and not self.stencil.is_exploratory(self.observation.after.x)

    @property
    def base_value(self) -> Ball:
        """f(x)."""
        return self.stencil.axis_values.center

    def change_to(self, values: Ball) -> Ball:
        """The change in f from x to points with these values: each value less f(x)."""
        return values - self.base_value

    @cached_property
    def new_value(self) -> Ball:
        """The value of f that the run saw at the new base point."""
        return self.stencil.value_after(self.move, "the new base point")

    @cached_property
    def first_threshold(self) -> Ball:
        """−α²β²s². Step 6 rejects a move whose change in f is above this."""
        return -(self.alpha_s * self.alpha_s * self.scenario.beta**2)

    @property
    def first_threshold_is_resolved(self) -> bool:
        """Whether α²β²s² exceeds the rounding error of f(x).

        If so, step 6 must reject a move that leaves f unchanged.
        """
        no_change = self.change_to(self.base_value)  # zero, with the rounding error of f(x)
        return bool(self.first_threshold.is_certainly_below(no_change))

    @cached_property
    def second_threshold(self) -> Ball:
        """−β²‖Δf‖². Step 6 reduces the step after a move whose change in f is at most this."""
        return -((self.model.gradient @ self.model.gradient) * self.scenario.beta**2)

    # Step 5: the search.

    @cached_property
    def trials(self) -> Evaluations:
        """The trials of the search: what this iteration evaluated besides the stencil."""
        new = self.observation.new_evaluations
        return new[~self.stencil.contains(new.points)]

    @cached_property
    def has_begun_next(self) -> bool:
        """Whether the run may have begun the next iteration before it yielded this one.

        If so, some of `trials` may belong to later iterations. With a step near the rounding error
        of x we cannot tell, and assume that it has.
        """
        after = self.observation.after
        following = Stencil(after.x, after.step, self.observation.evaluations)
        return after.step <= 2 * following.point_error or following.has_axis_values

    def moves_to(self, points: Matrix) -> Ball:
        """Each point less x.

        A search may compute a point from a farther trial, by interpolation. So the radius includes
        the rounding error of the farthest trial. If `trials` may hold points of later iterations,
        the farthest of the given points is used instead.
        """
        moves = points - self.stencil.x
        trials = self.trials.points - self.stencil.x
        farthest = abs(moves if self.has_begun_next else trials).max(initial=0)
        return Ball(moves, self.stencil.point_error + ROUNDING * (abs(moves) + farthest))

    def is_too_short_to_try(self, d: Ball) -> bool:
        """Whether d is so short beside s that it need not be tried."""
        return bool(d.magnitude.max() < self.stencil.s / 100 + self.stencil.point_error)

    def relative_to_line(self, points: Matrix, d: Ball) -> LinePositions:
        """Where the points lie relative to the line x + t d."""
        moves = self.moves_to(points)
        axis = int(abs(d.mid).argmax())
        t = moves[:, [axis]] / d[axis]
        deviations = moves - t * d
        on_line = ~deviations.excludes(0).any(axis=1)
        differs_from_x = abs(moves.mid).max(axis=1) > self.stencil.point_error
        at_positive_t = on_line & differs_from_x & (t.high[:, 0] > 0)
        return LinePositions(
            t=t.mid[:, 0], deviations=deviations, on_line=on_line, at_positive_t=at_positive_t
        )

    def excess_over_bound(self, evaluations: Evaluations) -> Ball:
        """For each point, the change in f less ρ times the predicted change.

        A point passes step 5's test if this is zero or negative.
        """
        predicted = self.model.predicted_change(self.moves_to(evaluations.points))
        return self.change_to(Ball(evaluations.values)) - predicted * self.scenario.rho

    @cached_property
    def highest_trial_if_all_pass(self) -> Evaluations | None:
        """The trial with the highest value, if every trial at a t > 0 passes step 5's test.

        A search is free to choose among its trials. But if all of them pass it must take one, so
        its result is at least as good as this. Otherwise nothing is known, and this is None.
        """
        if not (self.must_search and len(self.directions) == 1):
            return None
        d = self.directions[0].vector
        if self.is_too_short_to_try(d):
            return None
        # Not `self.trials`: a stencil point or a remembered one may have served as a trial too.
        evaluations = self.observation.evaluations
        trials = evaluations[self.relative_to_line(evaluations.points, d).at_positive_t]
        if len(trials.values) and self.excess_over_bound(trials).is_certainly_below(ZERO).all():
            return trials[int(trials.values.argmax())]
        return None

    def context(self) -> str:
        """The words that say in a report which iteration this is."""
        number, before = self.observation.number, self.observation.before
        return f"in iteration {number}, from {assignments(x=before.x, s=before.step)}"
