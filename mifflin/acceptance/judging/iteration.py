"""One observed iteration, beside what Chapter II allows it to have been."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from mifflin.acceptance.examples.scenario import Scenario
from mifflin.acceptance.judging.ball import ROUNDING, ZERO, Ball
from mifflin.acceptance.judging.directions import (
    BallDirection,
    BallFactors,
    BallModel,
    curvature_directions,
    descent_candidates,
    lowest_scoring,
)
from mifflin.acceptance.judging.evaluations import Evaluations
from mifflin.acceptance.judging.observation import Observation
from mifflin.acceptance.judging.scaling import scales_of
from mifflin.acceptance.judging.stencil import Stencil
from mifflin.acceptance.property import only_if
from mifflin.acceptance.wording import assignments
from mifflin.algorithm.arithmetic import Matrix, Vector


class Placement(NamedTuple):
    """Where some points lie beside the line x + t d. Each field has an entry for each point."""

    t: Vector
    offsets: Ball  #: From the line.
    on_line: Any  #: Whether rounding could explain the offset.
    ahead: Any  #: Whether it is on the line, at a t > 0.


@dataclass(frozen=True)
class Review:
    """What an iteration did, and what it should have done given the values of f that it saw.

    Everything is worked out when a rule first asks for it. If rounding hides the answer, that
    raises `Unjudged`. If a point of the stencil was never evaluated, it raises `Missing`.
    """

    scenario: Scenario
    observation: Observation

    @cached_property
    def stencil(self) -> Stencil:
        x, _, s = self.observation.before
        return Stencil(x, s, self.observation.seen)

    @cached_property
    def model(self) -> BallModel:
        """Δf and the clipped Δ²f, which step 4 may also form as LDLᵀ − E."""
        gradient, H = self.stencil.model.clipped(self.scenario.gamma)
        # Forming LDLᵀ rounds terms of up to n² times the largest entry. If Δ²f is badly scaled,
        # that holds in the variables that undo the scaling.
        sizes = H.size + self.scenario.delta * np.eye(len(H.mid))
        scales = scales_of(sizes)
        scaling = np.outer(scales, scales)
        largest_in_LDL = len(H.mid) ** 2 * (sizes / scaling).max() * scaling
        return BallModel(gradient, Ball(H.mid, H.radius + ROUNDING * largest_in_LDL))

    @cached_property
    def factors(self) -> BallFactors:
        return BallFactors.of(self.model.hessian, self.scenario.delta)

    @cached_property
    def is_clipped(self) -> bool:
        return bool(self.stencil.model.hessian.size.max() > self.scenario.gamma)

    @cached_property
    def has_large_gradient(self) -> bool:
        """Whether αs < ‖Δf‖ beyond doubt."""
        return bool(self.alpha_s.is_below(self.model.gradient.norm()))

    @cached_property
    def has_small_gradient(self) -> bool:
        """Whether αs > ‖Δf‖ beyond doubt."""
        return bool(self.model.gradient.norm().is_below(self.alpha_s))

    @cached_property
    def alpha_s(self) -> Ball:
        return Ball(self.scenario.alpha) * self.stencil.s

    @cached_property
    def must_search(self) -> bool:
        """Whether step 4 calls for a search beyond doubt."""
        return self.has_large_gradient or bool(self.factors.C.min().is_below(ZERO))

    @cached_property
    def candidates(self) -> list[BallDirection]:
        """y¹, y² and y³, if step 4 may have compared them."""
        return [] if self.has_small_gradient else descent_candidates(self.model, self.factors)

    @cached_property
    def directions(self) -> list[BallDirection]:
        """Every d that step 4 may have chosen."""
        descents = self.candidates and lowest_scoring(self.model, self.candidates)
        escapes = (
            []
            if self.has_large_gradient
            else curvature_directions(self.model.gradient, self.factors)
        )
        return descents + escapes

    @cached_property
    def move(self) -> Vector:
        """From the base point to the next."""
        move: Vector = self.observation.after.x - self.stencil.x
        return move

    @cached_property
    def stayed(self) -> bool:
        """Whether x is unchanged but for rounding. If f fell too, the iteration is not judged."""
        is_near = bool(abs(self.move).max() <= self.stencil.point_error)
        fell = self.observation.after.fun < self.observation.before.fun
        only_if(not (is_near and fell and self.move.any()))
        return is_near

    @cached_property
    def took_search_point(self) -> bool:
        return not self.stayed and not self.stencil.is_exploratory(self.observation.after.x)

    @property
    def center(self) -> Ball:
        """f(x)."""
        return self.stencil.axis_values[0]

    def change(self, values: Ball) -> Ball:
        """The values less f(x)."""
        return values - self.center

    @cached_property
    def reached(self) -> Ball:
        """The value at the next base point."""
        return self.stencil.value_after(self.move, "the new base point")

    @cached_property
    def first_threshold(self) -> Ball:
        """−α²β²s²."""
        return -(self.alpha_s * self.alpha_s * self.scenario.beta**2)

    @property
    def rules_out_no_change(self) -> bool:
        """Whether the first threshold is large enough to show beside f(x)."""
        return bool(self.first_threshold.is_below(self.change(self.center)))

    @cached_property
    def second_threshold(self) -> Ball:
        """−β²‖Δf‖²."""
        return -((self.model.gradient @ self.model.gradient) * self.scenario.beta**2)

    @cached_property
    def trials(self) -> Evaluations:
        """What this iteration evaluated besides the stencil."""
        fresh = self.observation.fresh
        return fresh[~self.stencil.contains(fresh.points)]

    @cached_property
    def runs_ahead(self) -> bool:
        """Whether the next iteration had begun before this one was yielded."""
        x, _, s = self.observation.after
        following = Stencil(x, s, self.observation.seen)
        return s <= 2 * following.point_error or following.has_axis_values

    def moves_to(self, points: Matrix) -> Ball:
        """Each point less x. A point may be computed from a farther trial, with its rounding."""
        moves = points - self.stencil.x
        trials = self.trials.points - self.stencil.x
        farthest = abs(moves if self.runs_ahead else trials).max(initial=0)
        return Ball(moves, self.stencil.point_error + ROUNDING * (abs(moves) + farthest))

    def is_negligible(self, d: Ball) -> bool:
        """Whether d is so short beside s that it need not be tried."""
        return bool(d.size.max() < self.stencil.s / 100 + self.stencil.point_error)

    def place(self, points: Matrix, d: Ball) -> Placement:
        moves = self.moves_to(points)
        longest = int(abs(d.mid).argmax())
        t = moves[:, [longest]] / d[longest]
        offsets = moves - t * d
        on_line = ~offsets.misses(0).any(axis=1)
        elsewhere = abs(moves.mid).max(axis=1) > self.stencil.point_error
        ahead = on_line & elsewhere & (t.high[:, 0] > 0)
        return Placement(t=t.mid[:, 0], offsets=offsets, on_line=on_line, ahead=ahead)

    def margins(self, evaluations: Evaluations) -> Ball:
        """The left side of step 5's test less the right side: a point passes at zero or below."""
        allowed = self.model.change(self.moves_to(evaluations.points)) * self.scenario.rho
        return self.change(Ball(evaluations.values)) - allowed

    @cached_property
    def worst_search_point(self) -> Evaluations | None:
        """The highest trial of a search in which every trial passes step 5's test.

        A search is free to choose among its trials, but in this case it must take one of them.
        """
        if not (self.must_search and len(self.directions) == 1):
            return None
        seen, d = self.observation.seen, self.directions[0].vector
        if self.is_negligible(d):
            return None
        trials = seen[self.place(seen.points, d).ahead]
        all_pass = len(trials.values) and self.margins(trials).is_below(ZERO).all()
        return trials[int(trials.values.argmax())] if all_pass else None

    def context(self) -> str:
        number, before, *_ = self.observation
        return f"in iteration {number}, from {assignments(x=before.x, s=before.step)}"
