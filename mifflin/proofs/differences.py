"""The differences of steps 1 and 2, for any n: exact on a quadratic, and their error otherwise.

Some theorems run the code of the steps. Those with `formula` in their names are about the thesis's
formulas: they show either that a formula is exact, or that the code follows it. `mixed_error` is
about a formula too.

As in `stencil`, f(a) is the value at x + a eᵢ, and f(a, b) is the value at x + a eᵢ + b eⱼ.
"""

import itertools
from collections.abc import Callable
from typing import Any

from mifflin.proofs.stencil import any_stencil, mixed_formula, sign_of
from mifflin.proofs.vocabulary import positive, real, real_function
from mifflin.prover import assume, show

SIGNS = tuple(itertools.product((1, -1), repeat=2))  # the four values of (σᵢ, σⱼ)


def any_parabola() -> tuple[Callable[[Any], Any], Any, Any]:
    """Any quadratic in one variable, with its first and second derivatives at 0."""
    c, g, A = real("c"), real("g"), real("A")
    return lambda a: c + g * a + A * a * a / 2, g, A


def any_quadratic() -> tuple[Callable[[Any, Any], Any], Any]:
    """Any quadratic in two variables, with its mixed derivative."""
    c, g, h, A, B, mixed = map(real, ("c", "g", "h", "A", "B", "m"))
    return lambda a, b: c + g * a + h * b + (A * a * a + B * b * b) / 2 + mixed * a * b, mixed


def exact_along_an_axis() -> None:
    """For any x, any s > 0, and any axis i along which f is a quadratic, steps 1 and 2 give Δfᵢ and
    Δ²fᵢᵢ equal to its first and second derivatives."""
    f, slope, curvature = any_parabola()
    (i,), first, second = any_stencil(f, positive("s"), axis_count=1)
    show(
        "Δfᵢ = ∂ᵢf and Δ²fᵢᵢ = ∂ᵢ²f", first.gradient[i] == slope, second.hessian[i, i] == curvature
    )


def axis_formulas_are_exact() -> None:
    """Without rounding, the formulas for Δfᵢ and Δ²fᵢᵢ give the first and second derivatives of a
    quadratic."""
    f, slope, curvature = any_parabola()
    s = positive("s")
    show("the formula for Δfᵢ is exact", (f(s) - f(-s)) / (2 * s) == slope)
    show("the formula for Δ²fᵢᵢ is exact", (f(s) + f(-s) - 2 * f(0)) / (s * s) == curvature)


def mixed_differences_follow_their_formula() -> None:
    """For any f and any two axes j < i, step 2 gives both Δ²fᵢⱼ and Δ²fⱼᵢ the value of the
    thesis's formula, in which σᵢ and σⱼ are ±1."""
    f, s = real_function("f"), positive("s")
    (i, j), first, second = any_stencil(f, s, axis_count=2)
    expected = mixed_formula(f, sign_of(first.sigma[i]), sign_of(first.sigma[j]), s)
    show("Δ²fᵢⱼ follows the formula", second.hessian[i, j] == expected)
    show("Δ²fⱼᵢ follows the formula", second.hessian[j, i] == expected)


def mixed_formula_is_exact() -> None:
    """If f is a quadratic on the plane of two axes, the formula for Δ²fᵢⱼ gives its mixed
    derivative, for each choice of the signs σᵢ and σⱼ."""
    f, mixed = any_quadratic()
    s = positive("s")
    for sigma_i, sigma_j in SIGNS:
        show("Δ²fᵢⱼ = ∂ᵢ∂ⱼf", mixed_formula(f, sigma_i, sigma_j, s) == mixed)


def any_remainder(M: Any, s: Any, *, axis_count: int) -> Callable[..., Any]:
    """Any remainder R that Taylor's theorem allows on the stencil, beyond the quadratic terms.

    If no third derivative exceeds M in magnitude, then |R(a, b)| ≤ M(|a| + |b|)³/6.
    """
    remainder = real_function("R")
    for signs in itertools.product((-1, 0, 1), repeat=axis_count):
        distance = sum(map(abs, signs)) * s
        assume(abs(remainder(*(sign * s for sign in signs))) <= M * distance**3 / 6)
    return remainder


def truncation_errors(M: Any, s: Any) -> tuple[Any, Any]:
    """The errors of Δfᵢ and of Δ²fᵢᵢ, where f is any quadratic plus any such remainder."""
    parabola, slope, curvature = any_parabola()
    remainder = any_remainder(M, s, axis_count=1)
    (i,), first, second = any_stencil(lambda a: parabola(a) + remainder(a), s, axis_count=1)
    return abs(first.gradient[i] - slope), abs(second.hessian[i, i] - curvature)


def gradient_error() -> None:
    """Let no third derivative of f exceed M in magnitude, and take Taylor's theorem as given. Then
    each entry of Δf is within Ms²/6 of the true derivative. Only the remainders at x ± seᵢ
    contribute to the error, and each is at most Ms³/6."""
    M, s = real("M"), positive("s")
    error, _ = truncation_errors(M, s)
    show("|Δfᵢ − ∂ᵢf| ≤ Ms²/6", error <= M * s * s / 6)


def diagonal_error() -> None:
    """Let no third derivative of f exceed M in magnitude, and take Taylor's theorem as given. Then
    each entry on the diagonal of Δ²f is within Ms/3 of the true derivative. Only the remainders at
    x ± seᵢ contribute to the error, and each is at most Ms³/6."""
    M, s = real("M"), positive("s")
    _, error = truncation_errors(M, s)
    show("|Δ²fᵢᵢ − ∂ᵢ²f| ≤ Ms/3", error <= M * s / 3)


def mixed_error() -> None:
    """Let no third derivative of f exceed M in magnitude, and take Taylor's theorem as given. Then
    the formula for Δ²fᵢⱼ is within 5Ms/3 of the true mixed derivative. The remainder is at most
    8Ms³/6 at the corner point, and Ms³/6 at each of the two axis points."""
    quadratic, mixed = any_quadratic()
    M, s = real("M"), positive("s")
    remainder = any_remainder(M, s, axis_count=2)
    for sigma_i, sigma_j in SIGNS:
        estimate = mixed_formula(
            lambda a, b: quadratic(a, b) + remainder(a, b), sigma_i, sigma_j, s
        )
        show("|Δ²fᵢⱼ − ∂ᵢ∂ⱼf| ≤ 5Ms/3", abs(estimate - mixed) <= 5 * M * s / 3)
