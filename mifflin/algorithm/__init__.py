"""Mifflin's method as Chapter II of Robison (1977) states it, with one function for each step.

Start with `loop.iterate_once`, which calls steps 1 to 9 in order. Each step's docstring says what
it does and which step comes next, so the ten functions are enough to write a loop of your own.

The *base point* x is where an iteration starts, and the *move point* xₘ is the best candidate for
the next base point. The *sequence* holds the base points that steps 0 and 8 record, with their
steps. The convergence theorems are about those.

==== ======================= =====================================================
Step Function                Does
==== ======================= =====================================================
0    `initialize`            Sets the first base point x and step s
1    `estimate_gradient`     Takes first differences along the axes
2    `estimate_hessian`      Takes second differences, and picks a move point
3    `build_model`           Clips the second differences, and factors them
4    `choose_direction`      Decides whether to search, and along which direction
5    `line_search`           Searches for a lower point along that direction
6    `assess_move`           Decides whether to move, and whether s may shrink
7    `reject_move`           Keeps x, and halves s
8    `record_sequence_point` Records x and s in the sequence
9    `advance`               Makes the move
==== ======================= =====================================================

The steps work on floats, `Fraction`, sympy and mpmath numbers. Give all the numbers of one run in
the same kind. Vectors and matrices are NumPy arrays, and no step changes its arguments.
"""

from mifflin.algorithm.cholesky import Factors
from mifflin.algorithm.differences import (
    FirstDifferences,
    SecondDifferences,
    estimate_gradient,
    estimate_hessian,
)
from mifflin.algorithm.directions import (
    Branch,
    Direction,
    DirectionChoice,
    Model,
    build_model,
    choose_direction,
)
from mifflin.algorithm.moves import (
    Decrease,
    advance,
    assess_move,
    record_sequence_point,
    reject_move,
)
from mifflin.algorithm.points import Move, Point, SequencePoint, State
from mifflin.algorithm.search import line_search
from mifflin.algorithm.start import initialize

__all__ = [  # noqa: RUF022 (the steps are in the thesis's order)
    "initialize",
    "estimate_gradient",
    "estimate_hessian",
    "build_model",
    "choose_direction",
    "line_search",
    "assess_move",
    "reject_move",
    "record_sequence_point",
    "advance",
    "Branch",
    "Decrease",
    "Direction",
    "DirectionChoice",
    "Factors",
    "FirstDifferences",
    "Model",
    "Move",
    "Point",
    "SecondDifferences",
    "SequencePoint",
    "State",
]
