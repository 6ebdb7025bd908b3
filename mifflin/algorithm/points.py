"""Points that the method has evaluated, and what it carries from one iteration to the next."""

from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple

from mifflin.algorithm.arithmetic import Number, Vector


class Move(StrEnum):
    """Where a point came from."""

    NONE = "none"
    AXIS = "axis"
    CORNER = "corner"
    SEARCH = "search"


class Point(NamedTuple):
    """x and f(x), and the kind of move that leads there from the base point."""

    x: Vector
    fun: Number
    move: Move = Move.NONE


class SequencePoint(NamedTuple):
    """The values xᵏ and sₖ of steps 0 and 8, with f(xᵏ)."""

    k: int
    x: Vector
    fun: Number
    step: Number


class State(NamedTuple):
    """The base point, the step s, and the latest sequence point."""

    base: Point
    step: Number
    sequence: SequencePoint


def best(points: Iterable[Point]) -> Point:
    """The point with the lowest value; the first of them on a tie."""
    return min(points, key=lambda point: point.fun)
