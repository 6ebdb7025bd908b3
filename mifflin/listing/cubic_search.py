"""Appendix B, statements 119–177: the line search by cubic interpolation."""

from typing import NamedTuple

from mifflin.algorithm.arithmetic import Number, Vector, dot, square_root
from mifflin.dfp.method import Stop
from mifflin.dfp.samples import Sample, Sampler

ESTIMATED_MINIMUM = 0
FARTHEST = 10**10


class End(NamedTuple):
    """The value and the slope at one end of an interval."""

    fun: Number
    slope: Number


class Outcome(NamedTuple):
    """Where the search ended, what went wrong if anything did, and what it left in Z."""

    sample: Sample
    trouble: Stop | None
    z: Number


def first_length(start: Sample, slope: Number) -> Number:
    """120–124: the step to the estimated minimum of a parabola, if that is in (0, 1)."""
    estimate = 2 * (ESTIMATED_MINIMUM - start.fun) / slope
    return estimate if 0 < estimate < 1 else 1


def cubic_search(evaluate: Sampler, here: Sample, s: Vector, z: Number) -> Outcome:
    """125–141: stride on until a minimum is passed; then interpolate in the last stride."""
    near = End(here.fun, dot(here.gradient, s))
    length, last_length = first_length(here, near.slope), 0
    while True:
        here = evaluate(here.x + length * s)
        far = End(here.fun, dot(here.gradient, s))
        if far.slope == 0:
            return Outcome(here, None, z)
        if far.slope > 0 or far.fun >= near.fun:
            return interpolate(evaluate, here, s, near, far, length)
        near = far
        length = last_length = length + last_length
        if sum(abs(s)) * length > FARTHEST:
            return Outcome(here, Stop.UNBOUNDED, z)


def cubic_minimum(near: End, far: End, length: Number) -> tuple[Number | None, Number]:
    """144–155: how far before the far end the cubic has its minimum, if it has one; and Z."""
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
    evaluate: Sampler, here: Sample, s: Vector, near: End, far: End, length: Number
) -> Outcome:
    """142–177: take the first interpolated point that is no higher than both ends."""
    to_far_end = 0
    while True:
        back, z = cubic_minimum(near, far, length)
        if back is None:
            return Outcome(here, Stop.NO_PROGRESS, z)
        here = evaluate(here.x + (to_far_end - back) * s)
        middle = End(here.fun, dot(here.gradient, s))
        if middle.fun <= min(near.fun, far.fun):
            return Outcome(here, None, z)
        if middle.slope < 0 and middle.fun <= near.fun:
            repeated, near, length, to_far_end = middle == near, middle, back, back
        else:
            repeated, far, length, to_far_end = middle == far, middle, length - back, 0
        if repeated or length == 0:
            return Outcome(here, None, z)
