"""A run that makes no progress, although the convergence test does not confirm a minimum."""

import math
from collections.abc import Sequence

import numpy as np

from mifflin.algorithm.arithmetic import Vector
from mifflin.algorithm.points import Point
from mifflin.solver.convergence.candidate import (
    NEAR,
    Candidate,
    confirm_best_point,
)
from mifflin.solver.convergence.diagnosis.asymptotes import divergent_variables, find_asymptotes
from mifflin.solver.convergence.diagnosis.rays import (
    both_ways,
    walk,
)
from mifflin.solver.convergence.finding import Finding, Verdict
from mifflin.solver.evaluation.problem import Problem

# f counts as zero if |f| is at most this share of the smaller of two amounts: the range of f, and
# the rise in f at the distance NEAR.
# On a cone, x is then within ZERO_SHARE·NEAR = 1e-8 of the tip, relative to its typical size.
ZERO_SHARE = 1e-6


def try_pattern_move(problem: Problem, finding: Finding) -> Finding:
    """Go as far again in the direction that the run came, in case f is lower there.

    On an asymptote, the rounding of f makes jumps that stop the descent, although f falls beyond.
    """
    candidate = finding.candidate._replace(earlier_best=problem.best())
    x = candidate.model.x
    ahead = problem.inside(2 * x - candidate.scales.start)
    with problem.checking():
        seems_lower = problem.value(ahead) < candidate.earlier_best.fun
        if seems_lower and confirm_best_point(problem, candidate) > 0:
            return Finding(Verdict.LOWER_POINT, candidate)
    return finding


def diagnose_stall(problem: Problem, finding: Finding, path: Sequence[Point]) -> Finding:
    """The last finding of a run that has stalled for good."""
    candidate = finding.candidate
    with problem.checking():
        asymptotic = divergent_variables(problem, candidate, path) | candidate.ran_into_noise
        if not asymptotic.any():
            asymptotic = find_asymptote_ahead(problem, candidate)
        if asymptotic.any():
            problem.reset_best(candidate.earlier_best)
            return Finding(Verdict.ASYMPTOTE, candidate, asymptotic)
        if probe_for_zero_of_norm(problem, candidate):
            return Finding(Verdict.ZERO_OF_NORM, candidate)
    return finding


def find_asymptote_ahead(problem: Problem, candidate: Candidate) -> Vector:
    """The mask of the variables along which f levels off, in the direction that the run came."""
    best = problem.best()
    ((ahead, back),) = both_ways([candidate.model.x - candidate.scales.start])
    lower = walk(problem, candidate._replace(earlier_best=best), [ahead, back])
    problem.reset_best(lower or best)
    if lower:  # f still falls, so it has not levelled off
        return np.zeros(len(best.x), dtype=bool)
    return find_asymptotes(problem, candidate, axes=[], oblique=[(ahead, back)])


def probe_for_zero_of_norm(problem: Problem, candidate: Candidate) -> bool:
    """Whether the best point is the tip of a cone, at which f is zero.

    A kink may hide a way down, but a norm cannot fall below zero. Both ways along every axis that
    changes f, it must rise to far more than its value. At least one way it must go on rising,
    as it would not after a jump.
    """
    best = problem.best()
    moves = np.diag(NEAR * candidate.scales.size(best.x))
    points = problem.inside(best.x + np.vstack([moves, -moves, 2 * moves, -2 * moves]))
    # The rises in f at one move and at two. Each has a row for a sign, and a column for an axis.
    near, far = problem.values(points, len(points)).reshape(2, 2, -1) - best.fun
    has_moved = (points != best.x).any(axis=1).reshape(2, 2, -1)[0]  # a bound may be in the way
    axis_changes_f = (abs(near) > candidate.noise).any(axis=0)
    usable = has_moved & (near < math.inf) & axis_changes_f
    near, far = near[usable], far[usable]
    rise = np.minimum(near, candidate.scales.range(best.fun))
    # Each rise must dwarf |f|, and be no less than the noise.
    is_zero = ZERO_SHARE * rise >= max(abs(best.fun), ZERO_SHARE * candidate.noise)
    keeps_rising = far > 1.5 * near  # the ratio is 2 on a cone, and 1 after a jump
    return bool(is_zero.all() and keeps_rising.any())
