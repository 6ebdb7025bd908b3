"""The differences of steps 1 and 2, where an implementation offers them by themselves."""

import numbers
from typing import Any

import numpy as np

from mifflin.acceptance.examples.probes import Probe, quadratics, rational_quadratics, smooth_probes
from mifflin.acceptance.examples.units import PLAIN
from mifflin.acceptance.judging.ball import ROUNDING, Ball
from mifflin.acceptance.judging.evaluations import RecordedObjective
from mifflin.acceptance.judging.stencil import Stencil
from mifflin.acceptance.property import Breakdown, Violation, rule
from mifflin.acceptance.targets.guard import call, unpack
from mifflin.acceptance.targets.reference import Reference
from mifflin.acceptance.wording import discrepancy, show
from mifflin.algorithm.arithmetic import Vector
from mifflin.algorithm.error_bounds import effective_noise, gradient_bound, hessian_bound

NAME = "differences"


def differentiate(implementation: Any, f: Any, example: Probe) -> Any:
    return call(implementation, NAME, fun=f, x=example.x, step=example.step)


def on_floats(implementation: Any, example: Probe) -> tuple[list[Vector], RecordedObjective]:
    n = len(example.x)
    recorded_f = RecordedObjective(example.f, n)
    result = differentiate(implementation, recorded_f, example)
    return unpack(NAME, result, gradient=(n,), hessian=(n, n)), recorded_f


def on_rationals(implementation: Any, example: Probe) -> list[Vector] | None:
    """The differences, unless the implementation cannot keep to rationals."""
    try:
        gradient, hessian = differentiate(implementation, example.f, example)
        found = [np.array(gradient), np.array(hessian)]
    except Breakdown:
        raise
    except (Violation, TypeError, ValueError):
        return None
    exact = all(isinstance(entry, numbers.Rational) for part in found for entry in part.flat)
    return found if exact else None


def compare(expected: tuple[Ball, Ball], found: list[Vector]) -> None:
    for name, ball, array in zip(("gradient", "hessian"), expected, found, strict=True):
        if ball.misses(array).any():
            ball.require(array, f"{name} = {show(ball.mid)}", **{name: array})


def require_exact(example: Probe, found: list[Vector]) -> None:
    derivatives = example.derivatives()
    if not all(map(np.array_equal, derivatives, found)):
        largest_error = max(abs(error).max() for error in map(np.subtract, derivatives, found))
        raise Violation(
            f"exactly {show(derivatives)} for {example}",
            f"{show(found)}: {discrepancy(float(largest_error), 0)}",
        )


@rule("differences.exact-rationals", page="step-2", needs=NAME, on=rational_quadratics, examples=30)
def exact_on_rationals(implementation: Any, example: Probe) -> None:
    """On a quadratic in rational numbers, the differences equal the derivatives exactly.

    Floats are rationals too. With small multiples of 1/16 and a step that is a power of two, no
    operation rounds, so an implementation that has only floats is held to equality as well.
    """
    dyadic = example.converted(lambda number: round(number * 16) / 16)
    dyadic = dyadic._replace(step=2.0 ** max(-6, round(np.log2(float(example.step)))))
    on_dyadic, _ = on_floats(implementation, dyadic)
    require_exact(dyadic, on_dyadic)
    if found := on_rationals(implementation, example):
        require_exact(example, found)
    elif isinstance(implementation, Reference):
        raise Violation("the package's own steps to keep to rationals", "floats, or an error")


@rule("differences.exact-floats", page="step-2", needs=NAME, on=quadratics, examples=100)
def exact_on_floats(implementation: Any, example: Probe) -> None:
    """On a quadratic in floats, the differences equal the derivatives but for rounding.

    Let M be the sum of the magnitudes of f's terms, anywhere on the stencil. Rounding the point
    and then the terms leaves each value within 32εM. The proved bounds say what that does to Δf
    and Δ²f.
    """
    f, x, s = plain = example.in_units(PLAIN)
    reach = abs(x) + s
    largest = abs(f.c) + reach @ (abs(f.g) + abs(f.A) @ reach / 2)
    noise = effective_noise(ROUNDING * largest, largest)
    gradient, hessian = plain.derivatives()
    units = example.f.units
    expected = (
        Ball(gradient * units.gradient, gradient_bound(noise, s) * units.gradient),
        Ball(hessian * units.hessian, hessian_bound(noise, s) * units.hessian),
    )
    found, _ = on_floats(implementation, example)
    compare(expected, found)


@rule("differences.formulas", page="step-2", needs=NAME, on=smooth_probes, examples=100)
def formulas(implementation: Any, example: Probe) -> None:
    """On any function, Δf is the central difference and Δ²f uses the corners on the side of σ."""
    found, recorded_f = on_floats(implementation, example)
    compare(Stencil(example.x, example.step, recorded_f.evaluations).model, found)
