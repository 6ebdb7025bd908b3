"""Points that the method has evaluated, and what it carries from one iteration to the next."""

from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple

from mifflin.algorithm.arithmetic import Number, Vector


class Move(StrEnum):
    """Where a point came from."""

    NONE = "none"  #: It is the base point itself.
    AXIS = "axis"  #: Step 1.
    CORNER = "corner"  #: Step 2.
    SEARCH = "search"  #: Step 5.


class Point(NamedTuple):
    """A point at which f has been evaluated."""

    x: Vector  #: The point.
    fun: Number  #: The value of f there.
    move: Move = Move.NONE  #: The kind of move that leads there from the base point.


class SequencePoint(NamedTuple):
    """An entry of the sequence that steps 0 and 8 record."""

    k: int  #: Its index k, counted from 1.
    x: Vector  #: xᵏ.
    fun: Number  #: f(xᵏ).
    step: Number  #: sₖ.


class State(NamedTuple):
    """Everything that one iteration passes to the next."""

    base: Point  #: The base point x.
    step: Number  #: The step s.
    sequence: SequencePoint  #: The latest sequence point.


def lowest(points: Iterable[Point]) -> Point:
    """The point with the lowest value of f. On a tie, the first of them."""
    return min(points, key=lambda point: point.fun)
