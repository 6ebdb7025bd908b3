"""Steps 1 and 2 at an arbitrary point, for `differences`, `exploration` and `floats`.

Entry i of Δf depends on f only along axis i, and entry i, j of Δ²f only on the plane of those two
axes. So a theorem says what f is on one arbitrary line or plane through x, and leaves it unknown
elsewhere. It gives f there as a function of the offsets from x: f(a) is the value at x + a eᵢ, and
f(a, b) is the value at x + a eᵢ + b eⱼ.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from mifflin.algorithm.differences import estimate_gradient, estimate_hessian
from mifflin.algorithm.points import Point
from mifflin.proofs.vocabulary import any_size, index_below, real
from mifflin.prover import Array, Function, arbitrary, if_else, run
from mifflin.prover.scalars import in_range


class Stencil(NamedTuple):
    """The results of steps 1 and 2, with the axes along which f is known."""

    axes: tuple[Any, ...]  #: Either (i,), or (i, j) with j < i.
    first: Any  #: Step 1's `FirstDifferences`.
    second: Any  #: Step 2's `SecondDifferences`.


def any_axes(n: Any, count: int) -> tuple[Any, ...]:
    """Any one axis i, or any two axes j < i."""
    i = index_below(n)
    return (i,) if count == 1 else (i, index_below(i, "j"))


def any_extension(f: Callable[..., Any], x: Array, axes: tuple[Any, ...]) -> Function:
    """Any function of vectors that agrees with f on the given line or plane through x."""
    (n,) = x.shape

    def value(v: Array) -> Any:
        # `other` is unknown, so a proof holds for every choice of it. If v is off the line or
        # plane, one choice is an axis on which it is off, and the value is then a new unknown.
        other = arbitrary(int, n, "other axis")
        is_elsewhere = in_range(other, n) & (v[other] != x[other])
        for axis in axes:
            is_elsewhere &= other != axis
        return if_else(is_elsewhere, real("elsewhere"), f(*(v[i] - x[i] for i in axes)))

    return Function(n, value)


def steps_1_and_2(f: Function, base: Point, s: Any) -> tuple[Any, Any]:
    """Run both steps, and return their results."""
    first = run(estimate_gradient, f, base, s, n=f.n)
    second = run(estimate_hessian, f, base, s, first, n=f.n)
    return first, second


def any_stencil(f: Callable[..., Any], s: Any, *, axis_count: int) -> Stencil:
    """Steps 1 and 2 for any n and any x, where f is given along any one axis, or on any two."""
    n = any_size()
    base = arbitrary(Point, n, "base")
    axes = any_axes(n, axis_count)
    base = base._replace(fun=f(*(0 for _ in axes)))
    return Stencil(axes, *steps_1_and_2(any_extension(f, base.x, axes), base, s))


def sign_of(sigma: Any) -> int:
    """An entry of step 1's σ as the constant 1 or −1. Each gets a path of its own."""
    return 1 if sigma > 0 else -1


def mixed_formula(f: Callable[[Any, Any], Any], sigma_i: int, sigma_j: int, s: Any) -> Any:
    """Step 2's formula for Δ²fᵢⱼ."""
    a, b = sigma_i * s, sigma_j * s
    return sigma_i * sigma_j * (f(a, b) + f(0, 0) - f(a, 0) - f(0, b)) / (s * s)
