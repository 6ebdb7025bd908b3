"""Appendix B, statements 119–177: the line search by cubic interpolation."""

from typing import NamedTuple

from mifflin.algorithm.arithmetic import Number, Vector, dot, square_root
from mifflin.dfp.method import Stop
from mifflin.dfp.samples import Sample, Sampler

ESTIMATED_MINIMUM = 0  # the main program's estimate of the least value of f
MAX_STRIDE = 10**10  # if the search needs a longer stride, f is taken to be unbounded below
# The program has no such limit. If the gradient contradicts f, each interpolation can shrink the
# bracket by only a few roundings, and the search would never end in practice.
MOST_INTERPOLATIONS = 10_000


class Endpoint(NamedTuple):
    """The value of f, and its slope along s, at one end of an interval."""

    fun: Number
    slope: Number


class SearchResult(NamedTuple):
    """What a search returns."""

    sample: Sample  #: The point at which it ended.
    failure: Stop | None  #: Why it failed, if it did.
    z: Number  #: The value that it left in the program's variable Z.


def first_length(start: Sample, slope: Number) -> Number:
    """Statements 120–124: the step length to the minimum of the parabola that has this value and
    slope, and falls to ESTIMATED_MINIMUM. If that length is not between 0 and 1, take 1."""
    estimate = 2 * (ESTIMATED_MINIMUM - start.fun) / slope
    return estimate if 0 < estimate < 1 else 1


def cubic_search(evaluate: Sampler, here: Sample, s: Vector, z: Number) -> SearchResult:
    """Statements 125–141: take growing strides along s until a minimum is bracketed, and then
    interpolate within the last stride. The first two strides are equal, and then they double."""
    near = Endpoint(here.fun, dot(here.gradient, s))
    length = first_length(here, near.slope)
    increase = 0
    while True:
        here = evaluate(here.x + length * s)
        far = Endpoint(here.fun, dot(here.gradient, s))
        if far.slope == 0:
            return SearchResult(here, failure=None, z=z)
        if far.slope > 0 or far.fun >= near.fun:
            return interpolate(evaluate, here, s, near=near, far=far, length=length)
        near = far
        length = length + increase
        increase = length
        if sum(abs(s)) * length > MAX_STRIDE:
            return SearchResult(here, failure=Stop.UNBOUNDED, z=z)


def cubic_minimum(near: Endpoint, far: Endpoint, length: Number) -> tuple[Number | None, Number]:
    """Statements 144–155: fit a cubic to the values and slopes at both ends. Returns the distance
    from the far end back to its minimum, or None if it has none, and the intermediate result Z."""
    z = 3 * (near.fun - far.fun) / length + near.slope + far.slope
    scale = max(abs(z), abs(near.slope), abs(far.slope))
    discriminant = (z / scale) * (z / scale) - near.slope / scale * far.slope / scale
    if discriminant < 0:
        return None, z
    w = scale * square_root(discriminant)
    divisor = far.slope - near.slope + w + w
    if divisor != 0:
        return (far.slope - z + w) / divisor * length, z
    return (z + far.slope - w) / (z + near.slope + z + far.slope) * length, z


def interpolate(
    evaluate: Sampler, here: Sample, s: Vector, near: Endpoint, far: Endpoint, length: Number
) -> SearchResult:
    """Statements 142–177: shrink the bracket by cubic interpolation, until the interpolated point
    is no higher than either end. `here` is at the far end, and `length` is the bracket's length."""
    to_far_end = 0  # the distance from `here` to the far end, in multiples of s
    for _ in range(MOST_INTERPOLATIONS):
        back, z = cubic_minimum(near, far, length)
        if back is None:
            return SearchResult(here, failure=Stop.NO_PROGRESS, z=z)
        here = evaluate(here.x + (to_far_end - back) * s)
        middle = Endpoint(here.fun, dot(here.gradient, s))
        if middle.fun <= min(near.fun, far.fun):
            return SearchResult(here, failure=None, z=z)
        if middle.slope < 0 and middle.fun <= near.fun:
            is_unchanged = middle == near
            near = middle
            length = back
            to_far_end = back
        else:
            is_unchanged = middle == far
            far = middle
            length = length - back
            to_far_end = 0
        if is_unchanged or length == 0:
            return SearchResult(here, failure=None, z=z)
    return SearchResult(here, failure=Stop.NO_PROGRESS, z=z)
