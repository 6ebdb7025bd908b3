"""The exploratory moves of steps 1 and 2: where the points are, which is best, and what they cost.

The *axis points* are x + sσᵢeᵢ, and the *corner points* are x + sσᵢeᵢ + sσⱼeⱼ for j < i. Together
they are the *exploratory points*. The best axis point is xₐ, and the best exploratory point is the
move point xₘ. As in `stencil`, f(a) is the value at x + a eᵢ, and f(a, b) is the value at
x + a eᵢ + b eⱼ.
"""

import itertools
from collections.abc import Iterable
from typing import Any

from mifflin.algorithm.arithmetic import Objective
from mifflin.algorithm.points import Point
from mifflin.proofs.stencil import any_stencil, mixed_formula, sign_of, steps_1_and_2
from mifflin.proofs.vocabulary import (
    any_size,
    index_below,
    is_nonzero,
    least,
    positive,
    real_function,
)
from mifflin.prover import Array, Function, arbitrary, choose, deduce, if_else, show
from mifflin.prover.reductions import any_item
from mifflin.prover.scalars import as_integer
from mifflin.prover.sequences import item_of

#: The values of n for which `counts` is proved, as its docstring says. The prover can count calls
#: only if n is known.
COUNTED = range(1, 5)


def axis_points_are_downhill() -> None:
    """For any f and any axis i, f(x + sσᵢeᵢ) is the lower of f(x + seᵢ) and f(x − seᵢ), because Δfᵢ
    has the sign of their difference. So the best axis point is no higher than either."""
    f, s = real_function("f"), positive("s")
    (i,), first, _ = any_stencil(f, s, axis_count=1)
    lower = least(f(s), f(-s))
    show("σᵢ marks the lower side", abs(first.sigma[i]) == 1, f(s * first.sigma[i]) == lower)
    show("xₐ is no higher than either side", first.best_axis_point.fun <= lower)


def is_one_of(point: Any, points: Any) -> Any:
    """That one of the points has the same coordinates as this point, and the same value of f."""
    return any_item(points, lambda other: (other.fun == point.fun) & ~is_nonzero(other.x - point.x))


def best_points_are_on_the_stencil() -> None:
    """For any f, axis point i is x + sσᵢeᵢ. The best axis point is one of the axis points, and step
    2's move point is one of the axis points or corner points."""
    n = any_size()
    f, base, s = arbitrary(Objective, n, "f"), arbitrary(Point, n, "base"), positive("s")
    first, second = steps_1_and_2(f, base, s)
    i, k = index_below(n), index_below(n, "k")
    offset = item_of(first.axis_points, i).x[k] - base.x[k]
    show("axis point i is x + sσᵢeᵢ", offset == if_else(k == i, s * first.sigma[i], 0))
    show("xₐ is an axis point", is_one_of(first.best_axis_point, first.axis_points))
    is_axis_point = is_one_of(second.move_point, first.axis_points)
    is_corner_point = is_one_of(second.move_point, second.corner_points)
    show("xₘ is an axis point or a corner point", is_axis_point | is_corner_point)


def move_point_beats_each_axis() -> None:
    """For any f and any axis i, f is no higher at step 2's move point than at x + seᵢ
    or x − seᵢ."""
    f, s = real_function("f"), positive("s")
    (i,), first, second = any_stencil(f, s, axis_count=1)
    deduce("step 1 evaluates f on axis i", first.ahead[i] == f(s), first.behind[i] == f(-s))
    show("xₘ is no higher than an axis point", second.move_point.fun <= least(f(s), f(-s)))


def move_point_beats_each_corner() -> None:
    """For any f and any axes j < i, f is no higher at step 2's move point than at the corner point
    x + sσᵢeᵢ + sσⱼeⱼ."""
    f, s = real_function("f"), positive("s")
    (i, j), first, second = any_stencil(f, s, axis_count=2)
    sigma_i, sigma_j = sign_of(first.sigma[i]), sign_of(first.sigma[j])
    formula = mixed_formula(f, sigma_i, sigma_j, s)
    deduce("step 2 evaluates f at that corner", second.hessian[i, j] == formula)
    show(
        "xₘ is no higher than a corner point", second.move_point.fun <= f(sigma_i * s, sigma_j * s)
    )


def how_many(formulas: Iterable[Any]) -> Any:
    """The number of these formulas that are true."""
    return sum(if_else(formula, 1, 0) for formula in formulas)


def counts() -> None:
    """For n = 1 to 4, and any f, x and s > 0, steps 1 and 2 call f 2n times on the axes, and then
    (n² − n)/2 times at corners. The (n² + n)/2 exploratory points are all different, and f has been
    called at each."""
    n = choose(*COUNTED)
    corners = (n * n - n) // 2
    base, s = arbitrary(Point, as_integer(n), "base"), positive("s")
    f_of_coordinates = real_function("f")
    calls: list[Any] = []

    def f(v: Array) -> Any:
        return f_of_coordinates(*(v[i] for i in range(n)))

    def recording_f(v: Array) -> Any:
        calls.append(v)
        return f(v)

    def axes_moved(v: Array) -> Any:
        return how_many(v[i] != base.x[i] for i in range(n))

    first, second = steps_1_and_2(Function(as_integer(n), recording_f), base, s)
    show("there are 2n + (n² − n)/2 evaluations", len(calls) == 2 * n + corners)
    show("the first 2n are on the axes", *(axes_moved(v) == 1 for v in calls[: 2 * n]))
    show("the others are at corners", *(axes_moved(v) == 2 for v in calls[2 * n :]))

    points = first.axis_points + second.corner_points
    show("there are (n² + n)/2 exploratory points", len(points) == n + corners)
    pairs = itertools.combinations(points, 2)
    show("no two are the same", *(is_nonzero(a.x - b.x) for a, b in pairs))
    for point in points:
        calls_there = how_many(~is_nonzero(v - point.x) for v in calls)
        show("f has been called at each", calls_there >= 1)
        show("each has the value of f there", point.fun == f(point.x))
