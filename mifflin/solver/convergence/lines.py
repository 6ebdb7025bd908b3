"""The choice of a difference step along one line through x, and what the differences show.

A derivative is believed only if a step three times as long gives the same. A step is lengthened
while its second difference is lost in the noise, and shortened while the two steps disagree. So
the step comes from f and its noise. Nothing in this module calls f.
"""

import math
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

from mifflin.algorithm.arithmetic import Vector
from mifflin.solver.model.noise import RESOLVED, SIGNIFICANT

RATIO = 3.0  # of one step to the next
AGREEMENT = 0.01  # of two curvatures. A standard error is then good to half of this
ROUGH_AGREEMENT = 0.3  # beyond this, a difference says nothing about the derivative
# A kink is looked for within this share of the longest step. Farther out, a smooth f may also rise
# more slowly than a parabola.
KINK_RANGE = 0.01
# Second differences, as multiples of the noise.
PRECISE = 2 * SIGNIFICANT / AGREEMENT  # the noise takes up half of AGREEMENT
NOISE_FREE = RATIO**2 * PRECISE  # even the next shorter step is precise


class Shape(Enum):
    """What f does along a line."""

    CURVED = auto()  # it is a parabola that opens upwards
    SLOPED = auto()  # it falls
    ACTIVE = auto()  # it rises from the bound on which x lies
    FLAT = auto()  # it has no curvature that can be measured: it is level, or like x⁴
    NOT_SMOOTH = auto()  # it has a kink or a jump, or its domain ends


class LineDifferences(NamedTuple):
    """The changes in f at the two points of the step t, and the differences from them."""

    t: float
    forward: float  # f(x + t·move) − f(x)
    backward: float  # likewise at −t, or at 2t if the line is one-sided
    first: float  # about t times the slope
    second: float  # about t² times the curvature


class Estimate:
    """The differences with one step, checked against those with the next longer step.

    On a parabola, the long step's first difference is RATIO times the short one's, and its second
    is RATIO² times. The *gaps* measure how far f departs from that. By Taylor's theorem, a central
    difference with the short step has a truncation error of its gap over (RATIO² − 1).
    """

    def __init__(self, short: LineDifferences, long: LineDifferences, noise: float) -> None:
        self.short, self.long, self.noise = short, long, noise
        self.first_gap = long.first / RATIO - short.first
        self.second_gap = long.second / RATIO**2 - short.second
        self.gap = abs(self.first_gap) + abs(self.second_gap)  # not finite if a value is not
        # A cautious relative error of the curvature, from the whole gap and the noise. It is
        # infinite unless the curvature is positive, and outweighs the gap in the slope.
        self.error = math.inf
        if abs(self.first_gap) < short.second:
            self.error = (abs(self.second_gap) + SIGNIFICANT * noise) / short.second

    def exceeds(self, multiple: float) -> bool:
        """Whether the second difference is this multiple of the noise or more, or undefined."""
        return not abs(self.short.second) < multiple * self.noise

    def has_slope(self) -> bool:
        """Whether both steps agree that f is lower on one side of x."""
        fall = abs(self.short.first) - self.short.second / 2  # from x to the lower end
        return fall > SIGNIFICANT * self.noise and self.gap < ROUGH_AGREEMENT * fall

    def is_sharp(self) -> bool:
        """Whether the longer step sees less than half of the curvature. For |t| it sees a third."""
        lost = -self.second_gap * math.copysign(1, self.short.second)
        return lost > abs(self.short.second) / 2 + SIGNIFICANT * self.noise

    def extrapolated(self) -> tuple[float, float]:
        """The first and second difference after Richardson extrapolation."""
        first = self.short.first - self.first_gap / (RATIO**2 - 1)
        return first, self.short.second - self.second_gap / (RATIO**2 - 1)

    def curvature_change(self) -> float:
        """By what share the curvature may change over one step, in any direction.

        Along the line, the second difference changes by f‴t³. The first difference has the
        truncation error f‴t³/6, so its gap gives that.

        Across the line, a valley may curve away: f = (u + κt²)²/2, at the distance u from the line.
        On the line this adds κ²t⁴ to the second difference, so the second gap gives κ²t⁴. A step
        across with an equal second difference has u = √second, and changes the second difference
        along the line by 2κt²u.
        """
        allowance, second = SIGNIFICANT * self.noise, abs(self.short.second) + self.noise
        cubic = 6 * max(abs(self.first_gap) - allowance, 0) / (RATIO**2 - 1)  # f‴t³
        quartic = max(abs(self.second_gap) - allowance, 0) / (RATIO**2 - 1)  # κ²t⁴
        return max(cubic / second, 2 * math.sqrt(quartic / second))


class Line(NamedTuple):
    """The points x ± t·move, or x + t·move and x + 2t·move if the line is one-sided."""

    move: Vector
    one_sided: bool
    on_bound: bool  # whether x is on a bound that the move leaves
    shortest: float  # the least t that the rounding of x allows
    longest: float  # the greatest t that the bounds and the unit of x allow

    def ends(self, t: float) -> tuple[float, float]:
        """The multiples of the move at which f is evaluated for the step t."""
        return t, 2 * t if self.one_sided else -t

    def differences(self, t: float, forward: float, backward: float) -> LineDifferences:
        """The differences, from the changes in f at the ends of the step t."""
        second = backward - 2 * forward if self.one_sided else forward + backward
        return LineDifferences(t, forward, backward, forward - second / 2, second)


def estimates_from(table: list[LineDifferences], noise: float) -> list[Estimate]:
    """An estimate from each pair of neighbouring steps, the shortest first."""
    return [Estimate(short, long, noise) for short, long in pairwise(sorted(table))]


def confirmed_shape(line: Line, estimate: Estimate) -> Shape | None:
    """The shape on which the estimate's two steps agree, if they do."""
    if estimate.error <= AGREEMENT and not (line.on_bound and estimate.has_slope()):
        return Shape.CURVED
    # Beside a bound, a sharp bend may hide a minimum that is closer than the step.
    if not estimate.has_slope() or (line.one_sided and estimate.is_sharp()):
        return None
    return Shape.ACTIVE if line.on_bound and estimate.short.forward > 0 else Shape.SLOPED


def longer_step(line: Line, estimates: list[Estimate]) -> float | None:
    """The next step to try, if it is the noise that keeps the longest from being confirmed."""
    longest = estimates[-1]
    if longest.exceeds(PRECISE) or confirmed_shape(line, longest) or not longest.gap < math.inf:
        return None
    t = longest.long.t * RATIO
    return t if t <= line.longest else None


def shorter_step(line: Line, estimates: list[Estimate]) -> float | None:
    """The next step to try, if the shortest has truncation error and still stands above noise."""
    shortest = estimates[0]
    if confirmed_shape(line, shortest) is Shape.CURVED:
        has_third_derivative = abs(shortest.first_gap) > AGREEMENT * shortest.short.second
        is_worth_trying = has_third_derivative and shortest.exceeds(NOISE_FREE)
    elif any(confirmed_shape(line, estimate) for estimate in estimates):
        is_worth_trying = False
    else:
        is_worth_trying = shortest.exceeds(RESOLVED) or not shortest.gap < math.inf
    t = shortest.short.t / RATIO
    return t if is_worth_trying and t >= line.shortest else None


def classify(line: Line, estimates: list[Estimate]) -> tuple[Shape, Estimate]:
    """The line's shape, and the estimate to use: the shortest that is confirmed, if any is."""
    for estimate in estimates:
        if shape := confirmed_shape(line, estimate):
            return shape, estimate
    # No two steps agree. Only the noise could make a long step better than a short one, so all
    # beyond the first that is free of noise are left out.
    lost_in_noise = count_below(estimates, RESOLVED)
    usable = estimates[: count_below(estimates, NOISE_FREE) + 1]
    resolved = usable[lost_in_noise:]
    is_undefined = bool(resolved) and not resolved[0].gap < math.inf
    if is_undefined or any(is_kink(line, estimate) for estimate in resolved):
        rises = all(0 < estimate.short.forward < math.inf for estimate in resolved)
        return (Shape.ACTIVE if line.on_bound and rises else Shape.NOT_SMOOTH), resolved[0]
    best = min(usable, key=lambda estimate: estimate.error)
    if best.error <= ROUGH_AGREEMENT:
        return Shape.CURVED, best
    return Shape.FLAT, estimates[max(lost_in_noise - 1, 0)]  # the longest step that shows nothing


def best_second_difference(chosen: Estimate, estimates: list[Estimate]) -> float:
    """The chosen step's extrapolated second difference, with less noise if a longer step allows.

    Extrapolation removes the fourth derivative, which dominates along a curved valley. So a longer
    step may give the same value to within the noise, and then gives it more precisely.
    """
    _, second = chosen.extrapolated()
    if chosen is estimates[-1]:
        return second
    _, longer = estimates[estimates.index(chosen) + 1].extrapolated()
    allowance = min(SIGNIFICANT * chosen.noise, ROUGH_AGREEMENT * second)
    return longer / RATIO**2 if abs(longer / RATIO**2 - second) < allowance else second


def count_below(estimates: list[Estimate], multiple: float) -> int:
    """How many estimates come before the first that exceeds this multiple of the noise."""
    return next((i for i, each in enumerate(estimates) if each.exceeds(multiple)), len(estimates))


def is_kink(line: Line, estimate: Estimate) -> bool:
    """Whether f rises on both sides close to x, but more slowly than a parabola."""
    is_close = estimate.short.t < KINK_RANGE * line.longest
    rises = min(estimate.long.forward, estimate.long.backward) > 0
    return is_close and rises and estimate.is_sharp()
