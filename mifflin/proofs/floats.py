"""The error of the differences in doubles, for any n. It is proved in the arithmetic of `rounding`.

The theorems on the pivots and on the sequence need no versions of their own: the audit proves the
ones for real numbers again in that arithmetic.
"""

import itertools
import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

from mifflin.algorithm.error_bounds import DOUBLE, effective_noise, gradient_bound, hessian_bound
from mifflin.algorithm.points import Point
from mifflin.proofs.differences import mixed_formula, restricted_to, steps_1_and_2
from mifflin.proofs.rounding import DOUBLES, OTHER, SUM
from mifflin.proofs.vocabulary import any_size, index_below, positive, real_function
from mifflin.prover import arbitrary, assume, choose, deduce, implies, lemma, show
from mifflin.prover.arithmetic import operate
from mifflin.prover.decision import entails, instance
from mifflin.prover.logic import check
from mifflin.prover.paths import current
from mifflin.prover.scalars import Real
from mifflin.prover.terms import TRUE, Fact, Term, applications, make, multiples

LEAST_STEP = Fraction(1, 2**511)  # its square is the least normal double
u, tau = DOUBLE


class NoisyStencil(NamedTuple):
    """Steps 1 and 2 in doubles, along one or two axes, with the true function there."""

    axes: tuple[Any, ...]
    first: Any
    second: Any
    true: Callable[..., Any]
    s: Any
    noise: Any
    largest: Any


def any_noisy_stencil(axis_count: int) -> NoisyStencil:
    """Each computed value is within η of the true one at its exact point, and at most F in size."""
    n, s = any_size(), positive("s")
    noise, largest = (real_function(name)() for name in ("η", "F"))
    lemma(squares_keep_order, s, LEAST_STEP)
    assume(s >= LEAST_STEP)
    base, i = arbitrary(Point, n, "base"), index_below(n)
    axes = (i,) if axis_count == 1 else (i, index_below(i, "j"))
    true, unknown = real_function("f"), real_function("computed f")

    def computed(*offsets: Any) -> Any:
        return DOUBLES.number(unknown(*offsets))

    def offset(axis: Any, sign: int) -> Any:
        """How far the rounded point is from x along the axis."""
        return operate(operator.add, base.x[axis], sign * s) - base.x[axis]

    for signs in itertools.product((-1, 0, 1), repeat=axis_count):
        value = computed(*map(offset, axes, signs))
        assume(abs(value - true(*(sign * s for sign in signs))) <= noise, abs(value) <= largest)
    base = base._replace(fun=computed(*(0 for _ in axes)))
    first, second = steps_1_and_2(restricted_to(base.x, axes, computed), base, s)
    return NoisyStencil(axes, first, second, true, s, noise, largest)


def squares_keep_order(a: Any, b: Any) -> Any:
    return implies((a >= b) & (b > 0), a * a >= b * b)


@contextmanager
def without_the_model() -> Iterator[None]:
    """Set the model of rounding aside. z3 is slow with its cases for many operations at once."""
    path = current()
    path.facts[: len(DOUBLES.axioms)] = [Fact(TRUE)] * len(DOUBLES.axioms)
    yield
    path.facts[: len(DOUBLES.axioms)] = DOUBLES.axioms


def use_the_model(operation: Term) -> None:
    """Make the model of rounding known for one rounded operation."""
    for axiom in DOUBLES.axioms:
        if any(part.head == operation.head for part in applications(axiom.formula)):
            current().know(instance(axiom, operation.args).formula)


def on_this_path(value: Any) -> Any:
    """The number without the cases that cannot arise here. z3 checks that the two are equal."""
    facts = tuple(fact for fact in current().facts if not fact.variables)

    @cache
    def resolved(term: Term) -> Term:
        if term.head != "ite":
            return make(term.head, *map(resolved, term.args))
        condition, *cases = term.args
        for case, needed in zip(cases, (condition, make("not", condition)), strict=True):
            if entails(facts, needed, False):
                return resolved(case)
        return make("ite", resolved(condition), *map(resolved, cases))

    short = Real(resolved(value.term))
    check("the short form is equal", value == short)
    return short


def size_and_error(term: Term, largest: Any) -> tuple[Any, Any, Any]:
    """For a computed sum of values: the exact sum, and bounds on its size and its error."""
    if term.head in (SUM, OTHER):
        exact, size, error = size_and_error(term.args[0], largest)
        rounding = u * (size + error) + (tau if term.head == OTHER else 0)
        use_the_model(term)
        deduce("one rounding adds its share", abs(Real(term) - exact) <= error + rounding)
        return exact, size, error + rounding
    if term.head not in ("+", "*"):
        return Real(term), largest, 0
    parts = [(times, *size_and_error(part, largest)) for part, times in multiples(term).items()]
    exact = sum(times * part for times, part, _, _ in parts)
    size = sum(abs(times) * size for times, _, size, _ in parts)
    return exact, size, sum(abs(times) * error for times, _, _, error in parts)


def effect_of_the_divisor(top: Any, bottom: Any, true_bottom: Any) -> Any:
    """A divisor that is off by 2u, and the rounding of the quotient, cost 4u of the dividend."""
    given = (true_bottom > 0) & (abs(bottom - true_bottom) <= 2 * u * true_bottom)
    scaled = top / bottom * true_bottom
    return implies(given, abs(scaled - top) + u * abs(scaled) <= 4 * u * abs(top))


def divided_through(quotient: Any, true_top: Any, true_bottom: Any, error: Any) -> Any:
    scaled = quotient * true_bottom
    given = (true_bottom > 0) & (abs(scaled - true_top) + u * abs(scaled) <= error)
    off_by = abs(quotient - true_top / true_bottom) + u * abs(quotient)
    return implies(given, off_by <= error / true_bottom)


def bound_the_error(computed: Any, due: Any, error: Any, largest: Any) -> None:
    """Make it known that a computed quotient is within error/divisor + τ of the one that is due."""
    if computed.term.head != OTHER or computed.term.args[0].head != "/":
        return  # these hints are for a rounded quotient
    (quotient,) = computed.term.args
    (top, bottom), (true_top, true_bottom) = (map(Real, t.args) for t in (quotient, due.term))
    _, size, top_error = size_and_error(top.term, largest)
    deduce("the dividend is bounded", abs(top) <= size + top_error)
    deduce("it is accurate", abs(top - true_top) + 4 * u * abs(top) <= error)
    use_the_model(bottom.term)
    deduce("so is the divisor", abs(bottom - true_bottom) <= 2 * u * true_bottom)
    lemma(effect_of_the_divisor, top, bottom, true_bottom)
    lemma(divided_through, top / bottom, true_top, true_bottom, error)
    use_the_model(computed.term)


def halves_cancel(noise: Any, s: Any) -> Any:
    return implies(s > 0, 2 * noise / (2 * s) == noise / s)


def errors_along_an_axis() -> None:
    """In doubles, Δfᵢ and Δ²fᵢᵢ are within their bounds of what the exact formulas make of the true
    values, on any axis i."""
    (i,), first, second, f, s, noise, largest = any_noisy_stencil(1)
    noise = effective_noise(noise, largest)
    with without_the_model():
        if choose(True, False):
            found, due = on_this_path(first.gradient[i]), (f(s) - f(-s)) / (2 * s)
            bound_the_error(found, due, 2 * noise, largest)
            lemma(halves_cancel, noise, s)
            show("Δfᵢ is within its bound", abs(found - due) <= gradient_bound(noise, s))
        else:
            found, due = on_this_path(second.hessian[i, i]), (f(s) + f(-s) - 2 * f(0)) / (s * s)
            bound_the_error(found, due, 4 * noise, largest)
            show("Δ²fᵢᵢ is within its bound", abs(found - due) <= hessian_bound(noise, s))


def errors_across_axes() -> None:
    """So is Δ²fᵢⱼ, for any two axes j < i."""
    (i, j), first, second, f, s, noise, largest = any_noisy_stencil(2)
    noise = effective_noise(noise, largest)
    with without_the_model():
        a, b = (1 if first.sigma[axis] > 0 else -1 for axis in (i, j))
        found, due = on_this_path(second.hessian[i, j]), mixed_formula(f, a, b, s)
        bound_the_error(found, due, 4 * noise, largest)
        show("Δ²fᵢⱼ is within its bound", abs(found - due) <= hessian_bound(noise, s))
