"""The minimisation along a line that DFP asks for. Chapter III does not say how to do it.

We find a zero of the slope by the secant method. The slope of a quadratic is linear, so on a
quadratic the first secant step gives the minimum, exactly if the arithmetic is exact.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from mifflin.algorithm.arithmetic import Number, Vector, dot, epsilon, like
from mifflin.algorithm.overflow import require_finite
from mifflin.dfp.samples import Sample

SLOPE_REDUCTION = 10**10
MOST_TRIALS = 100


class Trial(NamedTuple):
    """The sample at x + α s, and the slope of f along s there."""

    alpha: Number
    sample: Sample
    slope: Number


def minimize_along(evaluate: Callable[[Vector], Sample], start: Sample, s: Vector) -> Sample | None:
    """DFP's second step: minimise f along the direction.

    The next point is x + α s, for the α > 0 that minimises f(x + α s). The thesis does not say how
    to find it. We double α from 1 until a minimum is bracketed. We then apply the secant method to
    the slope, until it is 1e-10 of what it was at x. On a quadratic, one secant step is exact.

    Parameters
    ----------
    evaluate : callable
        Takes a point x, and returns the `Sample` of x, f(x) and ∇f(x).
    start : Sample
        The current point xᵢ, with its value and gradient.
    s : ndarray
        The downhill direction sᵢ, from `search_direction`.

    Returns
    -------
    Sample or None
        The next point xᵢ₊₁, with its value and gradient. Go to `dfp_update`. It is None if f seems
        to fall for ever along s, and then the run ends.

    References
    ----------
    Robison (1977), Chapter III, the iteration of DFP.

    Examples
    --------
    On x² from x = 3, the direction −6 is twice as long as it should be, so α = ½.

    >>> import numpy as np
    >>> def evaluate(x):
    ...     return Sample(x=x, fun=x[0] ** 2, gradient=2 * x)
    >>> minimize_along(evaluate, evaluate(np.array([3.0])), s=np.array([-6.0])).x
    array([0.])
    """

    def try_at(alpha: Number) -> Trial:
        x = start.x + alpha * s
        try:
            sample = evaluate(x)
        except OverflowError:
            sample = start._replace(x=x, fun=math.inf)
        return Trial(alpha, sample, dot(sample.gradient, s))

    low = Trial(like(s[0], 0), start, dot(start.gradient, s))
    steepness = abs(low.slope)
    require_finite("the slope along DFP's direction", steepness)
    high = try_at(like(s[0], 1))
    for _ in range(MOST_TRIALS):
        if still_falling(low, high):
            low, high = high, try_at(2 * high.alpha)
        elif high.sample.fun - start.fun > 10 * high.alpha * steepness:
            # The trial overshot by far, and secant steps would be slow. So shorten it tenfold.
            high = try_at(low.alpha + (high.alpha - low.alpha) / 10)
        else:
            break
    if still_falling(low, high):
        return None
    return close_in(try_at, low, high, steepness / SLOPE_REDUCTION).sample


def still_falling(low: Trial, trial: Trial) -> bool:
    """Whether f still falls at the trial. If it does not, `low` and the trial bracket a minimum."""
    return bool(trial.slope < 0 and trial.sample.fun <= low.sample.fun)


def close_in(try_at: Callable[[Number], Trial], low: Trial, high: Trial, flat: Number) -> Trial:
    """Shrink the bracket until |slope| ≤ `flat`, or until rounding leaves no point inside it."""
    if high.slope == 0 and high.sample.fun <= low.sample.fun:
        return high
    previous, latest = low, high
    for tried in range(MOST_TRIALS):
        alpha = next_alpha(previous, latest, low, high)
        if tried and epsilon(alpha) == 0:
            # Round an exact α, or its number of digits would multiply with every secant step.
            alpha = like(alpha, float(alpha))
        previous, latest = latest, try_at(alpha)
        if abs(latest.slope) <= flat and latest.sample.fun <= low.sample.fun:
            return latest
        if any(all(latest.sample.x == end.sample.x) for end in (low, high)):
            break
        low, high = (latest, high) if still_falling(low, latest) else (low, latest)
    return min(low, high, key=lambda trial: trial.sample.fun)


def next_alpha(previous: Trial, latest: Trial, low: Trial, high: Trial) -> Number:
    """The secant method's next α, if that is inside the bracket. Otherwise its midpoint."""
    if latest.slope != previous.slope:
        share = latest.slope / (latest.slope - previous.slope)
        alpha = latest.alpha - share * (latest.alpha - previous.alpha)
        if low.alpha < alpha < high.alpha:
            return alpha
    return (low.alpha + high.alpha) / 2
