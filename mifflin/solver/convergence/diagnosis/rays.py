"""The values of f far from the candidate, along rays in which it may have no curvature."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mifflin.algorithm.arithmetic import Vector
from mifflin.algorithm.points import Point
from mifflin.solver.convergence.candidate import (
    Candidate,
    Ordering,
    sample_and_compare,
)
from mifflin.solver.evaluation.problem import Problem
from mifflin.solver.model.noise import RESOLVED

# Distances t along a ray, whose direction is about one unit of x long.
GROWTH = 4.0  # from one probe to the next
NEAREST = GROWTH**-4
FAR = GROWTH**2  # beyond this, t grows by GROWTH³ while f is level
FARTHEST = 1e12  # times 1/unit if the unit is below 1, since a tiny x0 may have stood for zero

# `asymptotes` compares where f has risen by three amounts: `least_rise`, and that times LEVEL_RATIO
# and LEVEL_RATIO². So a ray ends once f has risen by the last.
LEVEL_RATIO = 100.0


class Probe(NamedTuple):
    """The point at the distance t along a ray, and the change in f from the candidate."""

    t: float
    point: Point
    change: float


class Ray(NamedTuple):
    """A direction from the candidate, and the probes along it in the order of t."""

    direction: Vector
    probes: list[Probe]


Pair = tuple[Ray, Ray]  # two opposite rays


def both_ways(directions: Sequence[Vector]) -> list[Pair]:
    """A pair of opposite rays for each direction."""
    return [(Ray(direction, []), Ray(-direction, [])) for direction in directions]


def least_rise(candidate: Candidate) -> float:
    """The smallest rise in f that neither noise nor rounding distorts."""
    return RESOLVED * max(candidate.noise, candidate.scales.hidden_rounding(candidate.model.fun))


def probe_all(
    problem: Problem, candidate: Candidate, wanted: Sequence[tuple[Ray, float]]
) -> list[Probe]:
    """Evaluate f in one batch, at the given distance along each ray."""
    x, fun = candidate.model.x, candidate.model.fun
    points = problem.inside(x + np.array([t * ray.direction for ray, t in wanted]))
    values = problem.values(points, len(points)).tolist()
    return [
        Probe(t, Point(point, value), value - fun)
        for (_, t), point, value in zip(wanted, points, values, strict=True)
    ]


def walk(problem: Problem, candidate: Candidate, rays: Sequence[Ray]) -> Point | None:
    """Add probes to all the rays side by side. Stop at a lower point, and return it."""
    while wanted := [(ray, t) for ray in rays if (t := next_distance(candidate, ray))]:
        for (ray, _), probe in zip(wanted, probe_all(problem, candidate, wanted), strict=True):
            ray.probes.append(probe)
        lowest, _ = min(wanted, key=lambda pair: pair[0].probes[-1].change)
        if confirm_lower(problem, candidate, lowest.probes[-1]):
            return follow_downhill(problem, candidate, lowest)
    return None


def next_distance(candidate: Candidate, ray: Ray) -> float | None:
    """Where to probe next. None once the ray has met a bound, or f has plainly risen."""
    if not ray.probes:
        return NEAREST
    origin = Probe(0.0, Point(candidate.model.x, candidate.model.fun), 0.0)
    before, last = [origin, *ray.probes][-2:]
    margin = RESOLVED * candidate.noise / 2
    is_at_bound = (last.point.x == before.point.x).all()
    has_risen = last.change > LEVEL_RATIO**2 * least_rise(candidate)
    # f had risen at the probe before, and since then the rise has not even doubled.
    rise_has_slowed = last.t >= 1 and before.change > max(margin, last.change / 2)
    if is_at_bound or has_risen or rise_has_slowed or last.t > farthest(candidate):
        return None
    return last.t * (GROWTH if last.t < FAR or last.change > margin else GROWTH**3)


def farthest(candidate: Candidate) -> float:
    """The distance at which a ray ends."""
    return float(FARTHEST * max(1, 1 / candidate.unit.min()))


def confirm_lower(problem: Problem, candidate: Candidate, probe: Probe) -> bool:
    """Whether the probe is lower than the candidate by more than the noise at its place."""
    if probe.change >= 0:
        return False
    return sample_and_compare(problem, candidate, probe.point) is Ordering.LOWER


def follow_downhill(problem: Problem, candidate: Candidate, ray: Ray) -> Point:
    """Go on from the ray's last probe for as long as f falls."""
    lowest = ray.probes[-1]
    while lowest.t < farthest(candidate):
        (farther,) = probe_all(problem, candidate, [(ray, lowest.t * GROWTH)])
        if not (farther.change < lowest.change and confirm_lower(problem, candidate, farther)):
            break
        lowest = farther
    return lowest.point


def distance_to_rise(candidate: Candidate, ray: Ray) -> float:
    """The distance at which f has first risen enough to show curvature; 0 if it never does."""
    threshold = RESOLVED * candidate.noise
    return next((probe.t for probe in ray.probes if threshold < probe.change < math.inf), 0.0)
