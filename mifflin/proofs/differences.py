"""Steps 1 and 2, for any n.

Entry i of Δf depends on f only along axis i, and entry i, j of Δ²f only on the plane of those two
axes. So a proof says what f is on one arbitrary line or plane, and leaves it unknown elsewhere.
"""

import itertools
from collections.abc import Callable
from typing import Any, NamedTuple

from mifflin.algorithm.arithmetic import Objective
from mifflin.algorithm.differences import estimate_gradient, estimate_hessian
from mifflin.algorithm.points import Point
from mifflin.proofs.vocabulary import (
    any_size,
    index_below,
    is_nonzero,
    least,
    positive,
    real,
    real_function,
)
from mifflin.prover import (
    Array,
    Function,
    arbitrary,
    assume,
    choose,
    deduce,
    either,
    library,
    run,
    show,
)
from mifflin.prover.passes import mapped
from mifflin.prover.scalars import in_range, whole
from mifflin.prover.sequences import Items, entries_of, item_of

COUNTED = range(1, 5)


def restricted_to(x: Array, axes: tuple[Any, ...], near: Callable[..., Any]) -> Function:
    """Any f that is `near(a, b)` at x + a eᵢ + b eⱼ, for the given axes i and j, or just i."""
    (n,) = x.shape

    def value(v: Array) -> Any:
        other = arbitrary(int, n, "other axis")  # any axis, and so one on which v differs, if any
        is_elsewhere = in_range(other, n) & (v[other] != x[other])
        for axis in axes:
            is_elsewhere &= other != axis
        return either(is_elsewhere, real("elsewhere"), near(*(v[i] - x[i] for i in axes)))

    return Function(n, value)


class Stencil(NamedTuple):
    """The results of steps 1 and 2, and the one or two axes along which f is known."""

    axes: tuple[Any, ...]
    first: Any
    second: Any


def steps_1_and_2(f: Function, base: Point, s: Any) -> tuple[Any, Any]:
    first = run(estimate_gradient, f, base, s, n=f.n)
    return first, run(estimate_hessian, f, base, s, first, n=f.n)


def any_stencil(axis_count: int, near: Callable[..., Any], s: Any) -> Stencil:
    """Steps 1 and 2 at any x, where f is `near` along any axis, or on the plane of any two."""
    n = any_size()
    base, i = arbitrary(Point, n, "base"), index_below(n)
    axes = (i,) if axis_count == 1 else (i, index_below(i, "j"))
    base = base._replace(fun=near(*(0 for _ in axes)))
    return Stencil(axes, *steps_1_and_2(restricted_to(base.x, axes, near), base, s))


def exact_along_an_axis() -> None:
    """For any x, s > 0 and axis i along which f is a quadratic, Δfᵢ and Δ²fᵢᵢ are its first and
    second derivatives."""
    c, g, A = map(real, "cgA")
    (i,), first, second = any_stencil(1, lambda a: c + g * a + A * a * a / 2, positive("s"))
    show("Δfᵢ = ∂ᵢf and Δ²fᵢᵢ = ∂ᵢ²f", first.gradient[i] == g, second.hessian[i, i] == A)


def exact_on_one_axis() -> None:
    """On a quadratic, the exact formulas for Δfᵢ and Δ²fᵢᵢ give its derivatives."""
    (c, g, A), s = map(real, "cgA"), positive("s")
    ahead, behind = (c + g * a + A * a * a / 2 for a in (s, -s))
    show("they are exact", (ahead - behind) / (2 * s) == g, (ahead + behind - 2 * c) / (s * s) == A)


def any_quadratic() -> tuple[Callable[[Any, Any], Any], Any]:
    """A quadratic in two variables, and its mixed derivative."""
    c, g, h, A, B, mixed = map(real, "cghABm")
    return lambda a, b: c + g * a + h * b + (A * a * a + B * b * b) / 2 + mixed * a * b, mixed


def mixed_formula(f: Callable[[Any, Any], Any], a: int, b: int, s: Any) -> Any:
    """Step 2's formula for Δ²fᵢⱼ, where σᵢ = a and σⱼ = b."""
    return a * b * (f(a * s, b * s) + f(0, 0) - f(a * s, 0) - f(0, b * s)) / (s * s)


def mixed_differences_follow_their_formula() -> None:
    """For any f and any two axes, Δ²fᵢⱼ and Δ²fⱼᵢ are as step 2's formula says, where σᵢ and σⱼ
    are ±1."""
    f, s = real_function("f"), positive("s")
    (i, j), first, second = any_stencil(2, f, s)
    a, b = (1 if first.sigma[axis] > 0 else -1 for axis in (i, j))
    due = mixed_formula(f, a, b, s)
    show(
        "Δ²fᵢⱼ and Δ²fⱼᵢ follow the formula",
        second.hessian[i, j] == due,
        second.hessian[j, i] == due,
    )


def exact_across_axes() -> None:
    """If f is a quadratic on the plane of two axes, the formula for Δ²fᵢⱼ gives its mixed
    derivative, whichever way the signs fall."""
    (quadratic, mixed), s = any_quadratic(), positive("s")
    for a, b in itertools.product((1, -1), repeat=2):
        show("Δ²fᵢⱼ = ∂ᵢ∂ⱼf", mixed_formula(quadratic, a, b, s) == mixed)


def remainder(axis_count: int, s: Any, M: Any) -> Callable[..., Any]:
    """What Taylor's theorem leaves beyond the quadratic, if no third derivative exceeds M."""
    rest = real_function("R")
    for signs in itertools.product((-1, 0, 1), repeat=axis_count):
        assume(abs(rest(*(sign * s for sign in signs))) <= M * (sum(map(abs, signs)) * s) ** 3 / 6)
    return rest


def errors_along_an_axis(M: Any, s: Any) -> tuple[Any, Any]:
    (c, g, A), rest = map(real, "cgA"), remainder(1, s, M)
    (i,), first, second = any_stencil(1, lambda a: c + g * a + A * a * a / 2 + rest(a), s)
    return abs(first.gradient[i] - g), abs(second.hessian[i, i] - A)


def gradient_error() -> None:
    """Let no third derivative of f exceed M in magnitude, and take Taylor's theorem as given. Then
    each entry of Δf is within Ms²/6 of the true derivative."""
    M, s = real("M"), positive("s")
    show("|Δfᵢ − ∂ᵢf| ≤ Ms²/6", errors_along_an_axis(M, s)[0] <= M * s * s / 6)


def diagonal_error() -> None:
    """Let no third derivative of f exceed M in magnitude, and take Taylor's theorem as given. Then
    each entry on the diagonal of Δ²f is within Ms/3 of the true derivative."""
    M, s = real("M"), positive("s")
    show("|Δ²fᵢᵢ − ∂ᵢ²f| ≤ Ms/3", errors_along_an_axis(M, s)[1] <= M * s / 3)


def mixed_error() -> None:
    """On the same assumptions, that formula is within 5Ms/3 of the true mixed derivative."""
    (quadratic, mixed), M, s = any_quadratic(), real("M"), positive("s")
    rest = remainder(2, s, M)
    for a, b in itertools.product((1, -1), repeat=2):
        found = mixed_formula(lambda u, v: quadratic(u, v) + rest(u, v), a, b, s)
        show("|Δ²fᵢⱼ − ∂ᵢ∂ⱼf| ≤ 5Ms/3", abs(found - mixed) <= 5 * M * s / 3)


def axis_points_are_downhill() -> None:
    """For any f and any axis i, f(x + sσᵢeᵢ) is the lower of f(x + seᵢ) and f(x − seᵢ). The best
    axis point is no higher than either."""
    f, s = real_function("f"), positive("s")
    (i,), first, _ = any_stencil(1, f, s)
    lower = least(f(s), f(-s))
    show("σᵢ marks the lower side", abs(first.sigma[i]) == 1, f(s * first.sigma[i]) == lower)
    show("xₐ is the best of all 2n", first.best_axis_point.fun <= lower)


def is_one_of(point: Any, points: Any, k: Any) -> Any:
    """That one of the points has this point's value, and its coordinate k."""
    matches = mapped(lambda other: (other.fun == point.fun) & (other.x[k] == point.x[k]), points)
    return library.any_is(True, Items(matches, tuple), numpy=False)


def best_points_are_on_the_stencil() -> None:
    """For any f, axis point i is x + sσᵢeᵢ. The best axis point is one of those, and step 2's move
    point is one of those or a corner point."""
    n = any_size()
    f, base, s = arbitrary(Objective, n, "f"), arbitrary(Point, n, "base"), positive("s")
    first, second = steps_1_and_2(f, base, s)
    i, k = index_below(n), index_below(n, "k")
    axis_points, corner_points = entries_of(first.axis_points), entries_of(second.corner_points)
    moved = item_of(first.axis_points, i).x[k] - base.x[k]
    show("axis point i is x + sσᵢeᵢ", moved == either(k == i, s * first.sigma[i], 0))
    deduce("xₐ is an axis point", is_one_of(first.best_axis_point, axis_points, k))
    on_axis, at_corner = (is_one_of(second.move_point, p, k) for p in (axis_points, corner_points))
    deduce("xₘ is an axis or corner point", on_axis | at_corner)


def move_point_beats_each_axis() -> None:
    """For any f, step 2's move point is no higher than f(x ± seᵢ), on any axis i."""
    f, s = real_function("f"), positive("s")
    (i,), first, second = any_stencil(1, f, s)
    deduce("step 1 evaluates f on axis i", first.ahead[i] == f(s), first.behind[i] == f(-s))
    show("xₘ is no higher than an axis point", second.move_point.fun <= least(f(s), f(-s)))


def move_point_beats_each_corner() -> None:
    """For any f, it is no higher than f(x + sσᵢeᵢ + sσⱼeⱼ), for any j < i."""
    f, s = real_function("f"), positive("s")
    (i, j), first, second = any_stencil(2, f, s)
    a, b = (1 if first.sigma[axis] > 0 else -1 for axis in (i, j))
    deduce("step 2 evaluates f at that corner", second.hessian[i, j] == mixed_formula(f, a, b, s))
    show("xₘ is no higher than a corner point", second.move_point.fun <= f(a * s, b * s))


def counts() -> None:
    """For any f, x and s, steps 1 and 2 call f at 2n points on the axes and at (n² − n)/2 corners.
    The (n² + n)/2 exploratory points all differ, and are among those."""
    size = choose(*COUNTED)
    n, pairs, calls = whole(size), (size * size - size) // 2, list[Any]()
    base, s, unknown = arbitrary(Point, n, "base"), positive("s"), real_function("f")

    def value(v: Array) -> Any:
        return unknown(*(v[i] for i in range(size)))

    def axes_moved(v: Array) -> Any:
        return sum(either(v[i] != base.x[i], 1, 0) for i in range(size))

    def counted(v: Array) -> Any:
        calls.append(v)
        return value(v)

    first, second = steps_1_and_2(Function(n, counted), base, s)
    moved = [either(axes_moved(v) == (1 if k < 2 * size else 2), 1, 0) for k, v in enumerate(calls)]
    show(
        "there are 2n + (n² − n)/2 evaluations",
        len(calls) == 2 * size + pairs,
        sum(moved) == len(calls),
    )
    points = first.axis_points + second.corner_points
    show("there are (n² + n)/2 exploratory points", len(points) == size + pairs)
    show(
        "no two are the same",
        *(is_nonzero(a.x - b.x) for a, b in itertools.combinations(points, 2)),
    )
    for point in points:
        matches = sum(either(is_nonzero(v - point.x), 0, 1) for v in calls)
        show(
            "f has been called at each, which has its value",
            matches >= 1,
            point.fun == value(point.x),
        )
