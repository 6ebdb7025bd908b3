"""The minimisation along a line that DFP asks for. Chapter III does not say how to do it.

Ours finds a zero of the slope by secants. The slope of a quadratic is linear, so there the first
secant is the exact answer, in any arithmetic.
"""

from collections.abc import Callable
from typing import NamedTuple

from mifflin.algorithm.arithmetic import Number, Vector, like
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
        sample = evaluate(start.x + alpha * s)
        return Trial(alpha, sample, sample.gradient @ s)

    low = Trial(like(s[0], 0), start, start.gradient @ s)
    flat = abs(low.slope) / SLOPE_REDUCTION
    high = try_at(like(s[0], 1))
    for _ in range(MOST_TRIALS):
        if not still_falling(low, high):
            return close_in(try_at, low, high, flat).sample
        low, high = high, try_at(2 * high.alpha)
    return None


def still_falling(low: Trial, trial: Trial) -> bool:
    """If not, a minimum lies between the two."""
    return bool(trial.slope < 0 and trial.sample.fun <= low.sample.fun)


def close_in(try_at: Callable[[Number], Trial], low: Trial, high: Trial, flat: Number) -> Trial:
    """Shrink the bracket until the slope is flat, or rounding leaves nothing inside it."""
    if high.slope == 0 and high.sample.fun <= low.sample.fun:
        return high
    previous, latest = low, high
    for _ in range(MOST_TRIALS):
        previous, latest = latest, try_at(next_alpha(previous, latest, low, high))
        if abs(latest.slope) <= flat and latest.sample.fun <= low.sample.fun:
            return latest
        if any(all(latest.sample.x == end.sample.x) for end in (low, high)):
            break
        low, high = (latest, high) if still_falling(low, latest) else (low, latest)
    return min(low, high, key=lambda trial: trial.sample.fun)


def next_alpha(previous: Trial, latest: Trial, low: Trial, high: Trial) -> Number:
    """Where the secant of the last two slopes is zero, or else the middle of the bracket."""
    if latest.slope != previous.slope:
        run = (latest.alpha - previous.alpha) / (latest.slope - previous.slope)
        alpha = latest.alpha - latest.slope * run
        if low.alpha < alpha < high.alpha:
            return alpha
    return (low.alpha + high.alpha) / 2
