"""What f does far from the candidate, along rays in which it may have no curvature.

A ray may lead to a lower point. If f stays level one way and rises the other way, the candidate is
either on an asymptote, as of eˣ, or at the edge of a level region, as of max(x, 0)². The way in
which the rise begins tells the two apart.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mifflin.algorithm.arithmetic import Vector
from mifflin.algorithm.points import Point
from mifflin.solver.convergence.candidate import Candidate, Comparison, sample_and_compare
from mifflin.solver.evaluation.problem import Problem
from mifflin.solver.model.noise import RESOLVED
from mifflin.solver.model.quadratic import EPSILON

# Distances t along a ray, whose direction is about one unit of x long.
GROWTH = 4.0
NEAREST = GROWTH**-4
FAR = GROWTH**2  # beyond this, t grows by GROWTH³ while f is level
FARTHEST = 1e12  # times 1/unit if the unit is below 1, since a tiny x0 may have stood for zero

LEVEL_RATIO = 100.0  # of the three levels at which a rise is located
CLEAR_SHARE = 1e-3  # of the range of f: such a rise need not reach the highest level to count
LEAST_WIDENING = 1.5  # see `probe_for_edge`: it is 1 for eˣ, and 100^(1/p) for max(x, 0)^p
LOCATION_ACCURACY = 1 / 30  # as a share of the distance between the outer levels
MOST_BISECTIONS = 200  # enough to locate three levels to the last digit


class Probe(NamedTuple):
    """The point at the distance t along a ray, and the change in f from the candidate."""

    t: float
    point: Point
    change: float


class Ray(NamedTuple):
    """A direction from the candidate, and the probes along it in the order of t."""

    direction: Vector
    probes: list[Probe]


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
    is_over_a_hill = last.t >= 1 and before.change > max(margin, last.change / 2)
    if is_at_bound or has_risen or is_over_a_hill or last.t > farthest(candidate):
        return None
    return last.t * (GROWTH if last.t < FAR or last.change > margin else GROWTH**3)


def farthest(candidate: Candidate) -> float:
    """The distance at which a ray ends."""
    return float(FARTHEST * max(1, 1 / candidate.unit.min()))


def confirm_lower(problem: Problem, candidate: Candidate, probe: Probe) -> bool:
    """Whether the probe is lower than the candidate by more than the noise at its place."""
    if probe.change >= 0:
        return False
    return sample_and_compare(problem, candidate, probe.point) is Comparison.LOWER


def follow_downhill(problem: Problem, candidate: Candidate, ray: Ray) -> Point:
    """Go on from the ray's last probe for as long as f falls."""
    lowest = ray.probes[-1]
    while lowest.t < farthest(candidate):
        (farther,) = probe_all(problem, candidate, [(ray, lowest.t * GROWTH)])
        if not (farther.change < lowest.change and confirm_lower(problem, candidate, farther)):
            break
        lowest = farther
    return lowest.point


def clear_rise(candidate: Candidate, ray: Ray) -> Probe | None:
    """The ray's highest probe, if that is well above the noise. A finite one is preferred."""
    low, range_of_f = least_rise(candidate), candidate.scales.range(candidate.model.fun)
    threshold = np.clip(CLEAR_SHARE * range_of_f, LEVEL_RATIO * low, LEVEL_RATIO**2 * low)
    high = [probe for probe in ray.probes if probe.change > threshold]
    finite = [probe for probe in high if probe.change < math.inf]
    return max(finite or high, key=lambda probe: probe.change, default=None)


def probe_for_asymptote(problem: Problem, candidate: Candidate, ray: Ray, opposite: Ray) -> bool:
    """Whether f rises along the ray, and approaches an asymptote along its opposite."""
    rise = clear_rise(candidate, ray)
    if rise is None:
        return False
    allowance = least_rise(candidate)
    if np.count_nonzero(ray.direction) > 1 and rise.change < math.inf:
        # An oblique direction is never exact. So f rises a little along its opposite too, and has
        # a narrow spike where the ray passes a singularity, such as the origin for x/y.
        allowance = max(allowance, rise.change / LEVEL_RATIO)
        (beyond,) = probe_all(problem, candidate, [(ray, 2 * rise.t)])
        if beyond.change < rise.change / GROWTH:
            return False
    # Only the first change there is sampled. If that is noise, no value beyond it can be trusted.
    facing = [each for each in opposite.probes if each.t <= rise.t and allowance < abs(each.change)]
    rises_both_ways = (
        bool(facing)
        and facing[0].change < math.inf
        and sample_and_compare(problem, candidate, facing[0].point) is Comparison.HIGHER
    )
    return not (rises_both_ways or probe_for_edge(problem, candidate, ray, rise))


def probe_for_edge(problem: Problem, candidate: Candidate, ray: Ray, rise: Probe) -> bool:
    """Whether f begins to rise at some point of the ray, and not gradually from far behind.

    Bisection locates three levels of f in geometric progression. After an edge, f is a power of
    the distance, so the second interval between them is wider than the first. On an asymptote it
    is no wider. At a jump the three coincide, which also counts as an edge.
    """
    low = least_rise(candidate)
    high = min(rise.change / 2, LEVEL_RATIO**2 * low)
    changes = {0.0: 0.0} | {probe.t: probe.change for probe in ray.probes}
    for _ in range(MOST_BISECTIONS):
        brackets = [bracket(changes, level) for level in np.geomspace(low, high, 3)]
        (first, _), (middle_start, middle_end), (_, last) = brackets
        start, end = max(brackets, key=lambda ends: ends[1] - ends[0])
        if end - start < LOCATION_ACCURACY * (last - first):
            return last - middle_end > LEAST_WIDENING * (middle_start - first)
        if end - start < 4 * EPSILON * end:
            break
        (probe,) = probe_all(problem, candidate, [(ray, (start + end) / 2)])
        changes[probe.t] = probe.change
    return True


def bracket(changes: dict[float, float], level: float) -> tuple[float, float]:
    """The distances between which the change in f first reaches the level."""
    end = min(t for t, change in changes.items() if change >= level)
    return max(t for t in changes if t < end), end


def distance_to_rise(candidate: Candidate, ray: Ray) -> float:
    """The distance at which f has first risen enough to show curvature; 0 if it never does."""
    threshold = RESOLVED * candidate.noise
    return next((probe.t for probe in ray.probes if threshold < probe.change < math.inf), 0.0)
