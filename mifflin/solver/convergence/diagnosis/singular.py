"""A candidate with a singular Hessian: a minimum that is not isolated, an asymptote, or neither."""

from collections.abc import Sequence

import numpy as np

from mifflin.algorithm.arithmetic import Vector
from mifflin.algorithm.points import Point
from mifflin.solver.convergence.candidate import Candidate, confirm_best_point
from mifflin.solver.convergence.covariance import flat_directions
from mifflin.solver.convergence.diagnosis.asymptotes import divergent_variables, find_asymptotes
from mifflin.solver.convergence.diagnosis.rays import (
    GROWTH,
    Pair,
    both_ways,
    distance_to_rise,
    walk,
)
from mifflin.solver.convergence.finding import Finding, Verdict
from mifflin.solver.convergence.measure import Measurement, with_unit_diagonal
from mifflin.solver.descent.continuation import correct, with_penalty_along
from mifflin.solver.evaluation.problem import Problem
from mifflin.solver.model.noise import SIGNIFICANT, uneven_weights

DOUBTFUL = 0.1  # a Hessian with so large a relative error may be that of an asymptote
RAY_LENGTH = 0.8  # in units of x: not 1, which would often hit the origin, where f may be singular
FIRST_VALLEY_STEP = 1 / 16  # in units of x
VALLEY_STEPS = 7  # each is up to three times as long as the last
MOST_VALLEYS = 2  # each costs some dozens of gradients


def diagnose_singular(
    problem: Problem, measured: Measurement, minimum: Finding, path: Sequence[Point]
) -> Finding:
    """Test a candidate that is a minimum along the curved lines, but has other or doubtful lines.

    The finding `minimum` stands if no ray or valley leads lower, and none is an asymptote.
    """
    candidate = measured.candidate._replace(earlier_best=problem.best())
    flat = list(flat_directions(measured))

    # 1. Does a straight ray lead lower?
    axes = both_ways(axis_directions(candidate))
    suspects = flat + doubtful_directions(measured) + negative_curvature(measured)
    oblique = both_ways(oblique_directions(candidate, suspects))
    rays = [ray for pair in axes + oblique for ray in pair]
    lower = walk(problem, candidate, rays)
    problem.reset_best(lower or candidate.earlier_best)
    if lower:
        return Finding(Verdict.LOWER_POINT, candidate)

    # 2. Is there an asymptote?
    asymptotic = find_asymptotes(problem, candidate, axes, oblique)
    if confirm_best_point(problem, candidate) > 0:  # the search for one met a lower point
        return Finding(Verdict.LOWER_POINT, candidate)
    if not asymptotic.any():
        # If f soon rises along every ray, the flat valley may curve away from them all. No ray can
        # follow such an asymptote, but the path of the run may have done so.
        all_rays_rise = all(0 < distance_to_rise(candidate, ray) <= 1 for ray in rays)
        divergent = divergent_variables(problem, candidate, path) & all_rays_rise
        undetermined = minimum.variables
        asymptotic = undetermined & (divergent | candidate.ran_into_noise)
    if asymptotic.any():
        return minimum._replace(verdict=Verdict.ASYMPTOTE, variables=asymptotic)

    # 3. Did f seem flat only because the units, and so the steps, were too small?
    if rescaled := with_larger_units(candidate, axes):
        return Finding(Verdict.UNCONFIRMED, rescaled)

    # 4. Does a curved valley lead lower? The flattest lines are those whose steps grew longest.
    flattest = sorted(flat, key=lambda z: abs(z / candidate.unit).max())[-MOST_VALLEYS:]
    if any(descend_valley(problem, candidate, sign * z) for z in flattest for sign in (1, -1)):
        return Finding(Verdict.LOWER_POINT, candidate)
    return minimum


def axis_directions(candidate: Candidate) -> list[Vector]:
    """A direction along each coordinate axis, about one unit long.

    If the variable has travelled about a unit, that distance is the length. Then one probe has the
    variable's value at x0, where f is likely to be higher.
    """
    travelled = abs(candidate.model.x - candidate.scales.start) / candidate.unit
    lengths = np.where((travelled > 1 / 2) & (travelled < 2), travelled, RAY_LENGTH)
    return list(np.diag(lengths * candidate.unit))


def oblique_directions(candidate: Candidate, directions: list[Vector]) -> list[Vector]:
    """Those of the directions that are not axes, and two mixtures if there are several.

    One mixture has uneven weights, so that no symmetry of f cancels them. The other is the way back
    to x0, projected onto the span of the directions.
    """
    unit = candidate.unit
    scaled = [direction / unit for direction in directions]
    if len(scaled) > 1:
        basis = np.linalg.qr(np.transpose(scaled)).Q
        way_back = (candidate.scales.start - candidate.model.x) / unit
        scaled += [basis @ uneven_weights(basis.shape[1]), basis @ (way_back @ basis)]
    return [RAY_LENGTH * unit * z / abs(z).max() for z in scaled if np.count_nonzero(z) > 1]


def doubtful_directions(measured: Measurement) -> list[Vector]:
    """The moves of the curved lines whose curvature is far from certain."""
    derivatives = measured.derivatives
    return list(derivatives.stencil.moves[measured.curved & (derivatives.errors > DOUBTFUL / 2)])


def negative_curvature(measured: Measurement) -> list[Vector]:
    """A direction of negative curvature, if there is one among the lines that are not active."""
    H, lines = measured.derivatives.hessian, ~measured.active
    values, vectors = np.linalg.eigh(with_unit_diagonal(H, lines))
    moves = measured.derivatives.stencil.moves[lines] / np.sqrt(H.diagonal()[lines, None])
    return [vectors[:, 0] @ moves] if values[0] < 0 else []


def with_larger_units(candidate: Candidate, axes: list[Pair]) -> Candidate | None:
    """The candidate with larger units for the variables whose units were too small.

    Along those, f rises both ways, but only a unit or more away, so that it seemed flat. Return
    None if there is no such variable.
    """
    distances = np.array([min(distance_to_rise(candidate, ray) for ray in pair) for pair in axes])
    if not (distances >= 1).any():
        return None
    scales = candidate.scales
    least = np.where(distances >= 1, GROWTH * distances * candidate.unit, scales.least_magnitude)
    scales = scales._replace(least_magnitude=least, first_size=np.maximum(scales.first_size, least))
    return candidate._replace(scales=scales)


def descend_valley(problem: Problem, candidate: Candidate, direction: Vector) -> bool:
    """Follow a valley that curves away from this flat direction; say whether it led lower.

    Each step goes straight ahead, and the corrector of `continuation` then minimises across it.
    """
    model, unit = candidate.model, candidate.unit
    if len(unit) == 1:
        return False
    margin = SIGNIFICANT * candidate.noise
    x, move = model.x, FIRST_VALLEY_STEP * direction / abs(direction / unit).max()
    for _ in range(VALLEY_STEPS):
        length = float(np.linalg.norm(move / unit))
        R = with_penalty_along(model.R, move, unit, moves=length * unit)
        predicted = model._replace(x=problem.inside(x + move), R=R)
        correction = correct(problem, candidate.scales, predicted, length, goal=model.fun - margin)
        if confirm_best_point(problem, candidate) > 0:
            return True
        reached = correction.point
        if reached.fun > model.fun + margin or (reached.x == x).all():
            break
        was_easy_to_correct = correction.iterations <= 2
        growth = 3 if was_easy_to_correct else 1.5
        x, move = reached.x, growth * (reached.x - x)
    return False
