"""Evaluate f along the lines, at the steps that `lines` asks for, and refine the noise from them.

All lines advance together, so that a batch evaluates the next points of them all.
"""

import math
import statistics
from collections.abc import Callable, Sequence

import numpy as np

from mifflin.solver.convergence.candidate import Candidate
from mifflin.solver.convergence.lines import (
    AGREEMENT,
    RATIO,
    Estimate,
    Line,
    LineDifferences,
    Shape,
    classify,
    confirmed_shape,
    estimates_from,
    longer_step,
    shorter_step,
)
from mifflin.solver.evaluation.problem import Problem
from mifflin.solver.model.noise import SIGNIFICANT, has_jump, is_smooth, scatter, values_along

VERY_SHORT = 1e-5  # of the longest step: the truncation error is then far below rounding
# Scatter along a line counts as noise only if it is small, and recurs farther along the line.
MOST_SCATTER = 1e-3  # as a share of the range of f
OTHER_SEGMENTS = ((3, 6), (10, 20))  # where it must recur, in multiples of the step
SAME_SCATTER = 4.0  # the factor by which it may differ there


class StepSearch:
    """The differences taken so far along each line, and the estimates from them."""

    def __init__(self, problem: Problem, candidate: Candidate, lines: list[Line]) -> None:
        self.problem, self.candidate, self.lines = problem, candidate, lines
        self.noise = candidate.noise
        self.tables: list[list[LineDifferences]] = [[] for _ in lines]
        self.estimates: list[list[Estimate]] = [[] for _ in lines]
        # For each line, once `run` has ended: its shape, and the estimate to use.
        self.shapes: list[Shape] = []
        self.chosen: list[Estimate] = []

    def run(self) -> None:
        """Lengthen each step until it stands above the noise, then shorten it until it is right."""
        self.evaluate([(i, t) for t in (1.0, RATIO) for i in range(len(self.lines))])
        self.raise_noise(self.hidden_rounding_shown())
        self.extend(longer_step)
        while self.raise_noise(self.sample_coarse_noise()):
            self.extend(longer_step)
        self.extend(shorter_step)
        for shape, estimate in map(classify, self.lines, self.estimates):
            self.shapes.append(shape)
            self.chosen.append(estimate)

    def evaluate(self, steps: Sequence[tuple[int, float]]) -> None:
        """Add a row to the tables for each pair of a line's index and a step."""
        x, fun = self.candidate.model.x, self.candidate.model.fun
        multiples = np.array([self.lines[i].ends(t) for i, t in steps])
        moves = np.array([self.lines[i].move for i, _ in steps])
        points = (x + multiples[:, :, None] * moves[:, None]).reshape(-1, len(x))
        changes = self.problem.values(points, len(points)) - fun
        for (i, t), (forward, backward) in zip(steps, changes.reshape(-1, 2).tolist(), strict=True):
            self.tables[i].append(self.lines[i].differences(t, forward, backward))
        for i in {i for i, _ in steps}:
            self.estimates[i] = estimates_from(self.tables[i], self.noise)

    def extend(self, next_step: Callable[[Line, list[Estimate]], float | None]) -> None:
        """Evaluate the steps that `next_step` asks for, until it asks for none."""
        unfinished: Sequence[int] = range(len(self.lines))
        while steps := [
            (i, t) for i in unfinished if (t := next_step(self.lines[i], self.estimates[i]))
        ]:
            self.evaluate(steps)
            unfinished = [i for i, _ in steps]

    def raise_noise(self, noise: float) -> bool:
        """Adopt this noise if it is more than the present one, and say whether it was."""
        if not noise > self.noise:
            return False
        self.noise = noise
        self.estimates = [estimates_from(table, noise) for table in self.tables]
        return True

    def hidden_rounding_shown(self) -> float:
        """The noise that very short steps show, up to the guess of `Scales.hidden_rounding`.

        Such a step seldom has a truncation error to speak of, so its gap is rounding. Rounding is
        the same on every line, so the median leaves out a line that is the exception.
        """
        gaps = [
            abs(first.second_gap)
            for line, (first, *_) in zip(self.lines, self.estimates, strict=True)
            if first.error <= AGREEMENT and first.short.t < VERY_SHORT * line.longest
        ]
        most = self.candidate.scales.hidden_rounding(self.candidate.model.fun)
        return min(statistics.median_high(gaps), most) if gaps else 0.0

    def sample_coarse_noise(self) -> float:
        """Noise that shows only over a whole step, as from an adaptive integrator; or 0.

        It is looked for on the line whose steps disagree most. A kink or a narrow dip also makes
        scatter about a parabola, but only near x, whereas noise is the same farther along.
        """
        suspects = [
            (line, estimates[-1])
            for line, estimates in zip(self.lines, self.estimates, strict=True)
            if may_be_noise(line, estimates[-1])
        ]
        if not suspects:
            return 0.0
        line, estimate = max(suspects, key=lambda suspect: suspect[1].gap)
        t, model = estimate.long.t, self.candidate.model

        def scatter_between(start: float, end: float) -> float:
            origin, segment = model.x + start * t * line.move, (end - start) * t * line.move
            changes = values_along(self.problem, origin, segment) - model.fun
            return 0.0 if is_smooth(changes) or has_jump(model.fun, changes) else scatter(changes)

        here = scatter_between(0, 2) if line.one_sided else scatter_between(-1, 1)
        if not 2 * self.noise < here < MOST_SCATTER * self.candidate.scales.range(model.fun):
            return 0.0
        largest = here
        for segment in OTHER_SEGMENTS:
            there = scatter_between(*segment)
            if not here / SAME_SCATTER < there < here * SAME_SCATTER:
                return 0.0
            largest = max(largest, there)
        return largest


def may_be_noise(line: Line, estimate: Estimate) -> bool:
    """Whether the two steps disagree in a way that noise could explain, and a sample could show.

    They also disagree for x⁴, but there the longer step sees much more curvature.
    """
    if confirmed_shape(line, estimate):
        return False
    disagree = 2 * SIGNIFICANT * estimate.noise < estimate.gap < math.inf
    is_like_quartic = estimate.second_gap > 2 * abs(estimate.short.second)
    has_room = OTHER_SEGMENTS[-1][-1] * estimate.long.t <= line.longest
    return disagree and has_room and not is_like_quartic
