"""How much rounding error the values of an example's quadratic can have."""

from mifflin.acceptance.examples.objectives import Quadratic
from mifflin.acceptance.oracle.ball import ROUNDING
from mifflin.algorithm.arithmetic import Vector


def value_error_bound(f: Quadratic, x: Vector, reach: float | Vector) -> float:
    """Bound the rounding error in a value of the quadratic, within `reach` of x on each axis.

    The error comes from rounding the point, and then from rounding the terms of f. The arguments
    and the result are in unscaled units.
    """
    farthest = abs(x - f.origin) + reach
    slopes = abs(f.g) + abs(f.A) @ farthest
    return float(ROUNDING * (abs(f.c) + (farthest + abs(x)) @ slopes))
