"""Whether f levels off without reaching a minimum, as eˣ does.

If f stays level one way along a line and rises the other way, the candidate is either on an
asymptote, or at the edge of a level region, as of max(x, 0)². The way in which the rise begins
tells the two apart. No line can follow an asymptote that curves, but the path of the run may have.
"""

import math
from collections.abc import Sequence

import numpy as np

from mifflin.algorithm.arithmetic import Vector
from mifflin.algorithm.points import Point
from mifflin.solver.convergence.candidate import (
    NEAR,
    Candidate,
    Ordering,
    sample_and_compare,
)
from mifflin.solver.convergence.diagnosis.rays import (
    GROWTH,
    LEVEL_RATIO,
    Pair,
    Probe,
    Ray,
    least_rise,
    probe_all,
)
from mifflin.solver.evaluation.problem import Problem
from mifflin.solver.model.quadratic import EPSILON

CLEAR_SHARE = 1e-3  # a rise by this share of the range of f is clear even if the noise is large
LEAST_WIDENING = 1.5  # see `probe_for_edge`: it is 1 for eˣ, and 100^(1/p) for max(x, 0)^p
LOCATION_ACCURACY = 1 / 30  # as a share of the distance between the outer levels
MOST_BISECTIONS = 200  # enough to locate three levels to the last digit
# These were chosen by experiment. A variable diverges if it moves this many times its size for
# this last share of the decrease in f.
DIVERGENT_MOVE, LAST_SHARE = 30.0, 1e-4


def find_asymptotes(
    problem: Problem, candidate: Candidate, axes: list[Pair], oblique: list[Pair]
) -> Vector:
    """The mask of the variables along which f approaches an asymptote.

    An asymptote in one variable is also one along any mixture that includes it. So an oblique
    direction is tried only while nothing has been found.
    """
    found = np.zeros(len(candidate.unit), dtype=bool)
    for pair in axes:
        found |= probe_both_ways(problem, candidate, pair)
    for pair in oblique:
        if not found.any():
            found |= probe_both_ways(problem, candidate, pair)
    return found


def probe_both_ways(problem: Problem, candidate: Candidate, pair: Pair) -> Vector:
    """The mask of the variables that move along a ray of the pair, if that is an asymptote."""
    found = np.zeros(len(candidate.unit), dtype=bool)
    for rising, level in (pair, pair[::-1]):
        moving = abs(level.direction) > NEAR * candidate.unit
        is_endless = problem.is_open_towards(level.direction)[moving].all()
        if is_endless and probe_for_asymptote(problem, candidate, rising, level):
            found |= moving
    return found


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
        if beyond.change < rise.change / GROWTH:  # the rise was such a spike
            return False
        if opposite.probes[-1].t < rise.t:  # it ended sooner, so the two cannot be compared yet
            opposite.probes.extend(probe_all(problem, candidate, [(opposite, rise.t)]))
    # Does f rise along the opposite ray too, within the same distance? Only the first probe at
    # which it has changed is sampled. If that change is noise, no value beyond it can be trusted.
    changed = [
        probe for probe in opposite.probes if probe.t <= rise.t and allowance < abs(probe.change)
    ]
    rises_both_ways = (
        bool(changed)
        and changed[0].change < math.inf
        and sample_and_compare(problem, candidate, changed[0].point) is Ordering.HIGHER
    )
    return not (rises_both_ways or probe_for_edge(problem, candidate, ray, rise))


def clear_rise(candidate: Candidate, ray: Ray) -> Probe | None:
    """The ray's highest probe, if that is well above the noise. A finite one is preferred."""
    low, range_of_f = least_rise(candidate), candidate.scales.range(candidate.model.fun)
    threshold = np.clip(CLEAR_SHARE * range_of_f, LEVEL_RATIO * low, LEVEL_RATIO**2 * low)
    high = [probe for probe in ray.probes if probe.change > threshold]
    finite = [probe for probe in high if probe.change < math.inf]
    return max(finite or high, key=lambda probe: probe.change, default=None)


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
        start, end = max(brackets, key=lambda ends: ends[1] - ends[0])  # the widest is bisected
        if end - start < LOCATION_ACCURACY * (last - first):
            # The second interval at its shortest, against the first at its longest.
            return last - middle_end > LEAST_WIDENING * (middle_start - first)
        if end - start < 4 * EPSILON * end:  # a jump
            break
        (probe,) = probe_all(problem, candidate, [(ray, (start + end) / 2)])
        changes[probe.t] = probe.change
    return True


def bracket(changes: dict[float, float], level: float) -> tuple[float, float]:
    """The distances between which the change in f first reaches the level."""
    end = min(t for t, change in changes.items() if change >= level)
    return max(t for t in changes if t < end), end


def divergent_variables(problem: Problem, candidate: Candidate, path: Sequence[Point]) -> Vector:
    """The mask of the variables that travelled very far after f had nearly stopped falling."""
    x, fun, scales = candidate.model.x, candidate.model.fun, candidate.scales
    last_decrease = LAST_SHARE * (path[0].fun - fun)
    settled = next((point.x for point in path if point.fun - fun <= last_decrease), x)
    move = x - settled
    is_far = abs(move) > DIVERGENT_MOVE * scales.size(settled)
    return np.asarray(is_far & problem.is_open_towards(move))
