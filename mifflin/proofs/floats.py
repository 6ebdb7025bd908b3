"""The error of the differences in doubles, for any n, in the model of `rounding`.

Each computed value of f on the stencil is taken to be within η of the true value, and at most F in
magnitude. Then η̄ = η + 10uF + τ also covers the rounding of the difference formulas. As in
`stencil`, f(a) is the true value at x + a eᵢ, and f(a, b) is the true value at x + a eᵢ + b eⱼ.

The theorems on the pivots and on the sequence need no versions for doubles. The audit proves the
ones for real numbers again, in the model of rounding.
"""

import itertools
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

from mifflin.algorithm.error_bounds import effective_noise, gradient_bound, hessian_bound
from mifflin.algorithm.points import Point
from mifflin.proofs.forward_error import bound_the_quotient, simplified_on_this_path
from mifflin.proofs.hints import set_aside
from mifflin.proofs.rounding import DOUBLES
from mifflin.proofs.stencil import any_axes, any_extension, mixed_formula, sign_of, steps_1_and_2
from mifflin.proofs.vocabulary import any_size, positive, real_function, unrounded_real
from mifflin.prover import arbitrary, assume, choose, implies, lemma, show
from mifflin.prover.arithmetic import apply_operator

LEAST_STEP = Fraction(1, 2**511)  # its square is the least normal double


class NoisyStencil(NamedTuple):
    """Steps 1 and 2 in doubles, with what is known of f along one axis or two."""

    axes: tuple[Any, ...]  #: Either (i,), or (i, j) with j < i.
    first: Any  #: Step 1's `FirstDifferences`.
    second: Any  #: Step 2's `SecondDifferences`.
    f: Callable[..., Any]  #: The true function.
    s: Any
    noise: Any  #: η̄.
    largest_value: Any  #: F.


def squaring_keeps_order(a: Any, b: Any) -> Any:
    """Lemma: if a ≥ b > 0, then a² ≥ b²."""
    return implies((a >= b) & (b > 0), a * a >= b * b)


def any_noisy_stencil(*, axis_count: int) -> NoisyStencil:
    """Steps 1 and 2 for any n, any x, and any s whose square does not underflow.

    The computed values of f are any doubles within η of the true values, and within ±F. The code
    evaluates f at rounded points, and η covers the effect of that too. When this returns, the model
    of rounding has been set aside, for `forward_error` to bring back piece by piece.
    """
    n, s = any_size(), positive("s")
    eta, largest_value = unrounded_real("η"), unrounded_real("F")
    lemma(squaring_keeps_order, s, LEAST_STEP)
    assume(s >= LEAST_STEP)
    base = arbitrary(Point, n, "base")
    axes = any_axes(n, axis_count)
    f, f_with_errors = real_function("f"), real_function("computed f")

    def computed_f(*offsets: Any) -> Any:
        """The value that the code gets from f, which is a double."""
        return DOUBLES.number(f_with_errors(*offsets))

    def rounded_offset(axis: Any, sign: int) -> Any:
        """How far the computed point x + sign·s is from x, along the axis."""
        return apply_operator(operator.add, base.x[axis], sign * s) - base.x[axis]

    for signs in itertools.product((-1, 0, 1), repeat=axis_count):
        computed = computed_f(*map(rounded_offset, axes, signs))
        true_value = f(*(sign * s for sign in signs))
        assume(abs(computed - true_value) <= eta, abs(computed) <= largest_value)

    base = base._replace(fun=computed_f(*(0 for _ in axes)))
    first, second = steps_1_and_2(any_extension(computed_f, base.x, axes), base, s)
    set_aside(*DOUBLES.axioms)
    return NoisyStencil(
        axes=axes,
        first=first,
        second=second,
        f=f,
        s=s,
        noise=effective_noise(eta, largest_value),
        largest_value=largest_value,
    )


def twos_cancel(noise: Any, s: Any) -> Any:
    """Lemma: 2η̄/(2s) = η̄/s."""
    return implies(s > 0, 2 * noise / (2 * s) == noise / s)


def errors_along_an_axis() -> None:
    """In doubles, let s² not underflow. On any axis i, Δfᵢ is then within η̄/s + τ of what its
    formula gives on the true values without rounding, and Δ²fᵢᵢ is within 4η̄/s² + τ. The error of
    the numerator is bounded one operation at a time, and is then divided by 2s or s²."""
    (i,), first, second, f, s, noise, largest_value = any_noisy_stencil(axis_count=1)
    # Each goal gets a path of its own, so that the facts for one do not slow z3 down on the other.
    if choose("Δf", "Δ²f") == "Δf":
        computed = simplified_on_this_path(first.gradient[i])
        exact = (f(s) - f(-s)) / (2 * s)
        bound_the_quotient(computed, exact, error=2 * noise, largest_value=largest_value)
        lemma(twos_cancel, noise, s)
        show("Δfᵢ is within its bound", abs(computed - exact) <= gradient_bound(noise, s))
    else:
        computed = simplified_on_this_path(second.hessian[i, i])
        exact = (f(s) + f(-s) - 2 * f(0)) / (s * s)
        bound_the_quotient(computed, exact, error=4 * noise, largest_value=largest_value)
        show("Δ²fᵢᵢ is within its bound", abs(computed - exact) <= hessian_bound(noise, s))


def errors_across_axes() -> None:
    """In doubles, let s² not underflow. For any two axes j < i, Δ²fᵢⱼ is then within 4η̄/s² + τ of
    what its formula gives on the true values without rounding. The proof is as for the diagonal."""
    (i, j), first, second, f, s, noise, largest_value = any_noisy_stencil(axis_count=2)
    exact = mixed_formula(f, sign_of(first.sigma[i]), sign_of(first.sigma[j]), s)
    computed = simplified_on_this_path(second.hessian[i, j])
    bound_the_quotient(computed, exact, error=4 * noise, largest_value=largest_value)
    show("Δ²fᵢⱼ is within its bound", abs(computed - exact) <= hessian_bound(noise, s))
