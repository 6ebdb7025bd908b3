"""The minimisation along a line that DFP asks for. Chapter III does not say how to do it.

Ours finds a zero of the slope by secants. The slope of a quadratic is linear, so there the first
secant is the exact answer, in any arithmetic.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from mifflin.algorithm.arithmetic import Number, Vector, dot, epsilon, like
from mifflin.dfp.samples import Sample, Sampler

SLOPE_REDUCTION = 10**10
MOST_TRIALS = 100


class Trial(NamedTuple):
    """The sample at x + α s, and the slope of f along s there."""

    alpha: Number
    sample: Sample
    slope: Number


def minimize_along(evaluate: Sampler, start: Sample, s: Vector) -> Sample | None:
    """A minimum of f(x + α s) over α > 0, or `None` if f seems to fall for ever."""

    def try_at(alpha: Number) -> Trial:
        x = start.x + alpha * s
        try:
            sample = evaluate(x)
        except OverflowError:
            sample = start._replace(x=x, fun=math.inf)
        return Trial(alpha, sample, dot(sample.gradient, s))

    low = Trial(like(s[0], 0), start, dot(start.gradient, s))
    steepness = abs(low.slope)
    high = try_at(like(s[0], 1))
    for _ in range(MOST_TRIALS):
        if still_falling(low, high):
            low, high = high, try_at(2 * high.alpha)
        elif high.sample.fun - start.fun > 10 * high.alpha * steepness:
            # Far up the other side, a secant would only creep back.
            high = try_at(low.alpha + (high.alpha - low.alpha) / 10)
        else:
            break
    if still_falling(low, high):
        return None
    return close_in(try_at, low, high, steepness / SLOPE_REDUCTION).sample


def still_falling(low: Trial, trial: Trial) -> bool:
    """If not, a minimum lies between the two."""
    return bool(trial.slope < 0 and trial.sample.fun <= low.sample.fun)


def close_in(try_at: Callable[[Number], Trial], low: Trial, high: Trial, flat: Number) -> Trial:
    """Shrink the bracket until the slope is flat, or rounding leaves nothing inside it."""
    if high.slope == 0 and high.sample.fun <= low.sample.fun:
        return high
    previous, latest = low, high
    for tried in range(MOST_TRIALS):
        alpha = next_alpha(previous, latest, low, high)
        if tried and epsilon(alpha) == 0:
            alpha = like(alpha, float(alpha))  # or each secant would multiply a fraction's length
        previous, latest = latest, try_at(alpha)
        if abs(latest.slope) <= flat and latest.sample.fun <= low.sample.fun:
            return latest
        if any(all(latest.sample.x == end.sample.x) for end in (low, high)):
            break
        low, high = (latest, high) if still_falling(low, latest) else (low, latest)
    return min(low, high, key=lambda trial: trial.sample.fun)


def next_alpha(previous: Trial, latest: Trial, low: Trial, high: Trial) -> Number:
    """Where the secant of the last two slopes is zero, or else the middle of the bracket."""
    if latest.slope != previous.slope:
        share = latest.slope / (latest.slope - previous.slope)
        alpha = latest.alpha - share * (latest.alpha - previous.alpha)
        if low.alpha < alpha < high.alpha:
            return alpha
    return (low.alpha + high.alpha) / 2
