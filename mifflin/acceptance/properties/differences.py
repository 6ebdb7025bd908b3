"""The function `differences`, which returns the Δf and Δ²f of steps 1 and 2."""

import numbers
from typing import Any

import numpy as np

from mifflin.acceptance.examples.difference_inputs import (
    DifferencesInput,
    quadratic_inputs,
    rational_quadratic_inputs,
    smooth_inputs,
)
from mifflin.acceptance.examples.units import UNSCALED
from mifflin.acceptance.formatting import discrepancy, show
from mifflin.acceptance.oracle.ball import ROUNDING, Ball
from mifflin.acceptance.oracle.evaluations import RecordedObjective
from mifflin.acceptance.oracle.stencil import Stencil
from mifflin.acceptance.property import FatalViolation, Violation, rule
from mifflin.acceptance.targets.calls import call
from mifflin.acceptance.targets.reference import Reference
from mifflin.acceptance.targets.results import unpack
from mifflin.algorithm.arithmetic import Vector
from mifflin.algorithm.error_bounds import effective_noise, gradient_bound, hessian_bound

FUNCTION_NAME = "differences"


def call_differences(implementation: Any, f: Any, example: DifferencesInput) -> Any:
    return call(implementation, FUNCTION_NAME, fun=f, x=example.x, step=example.step)


def differences_in_floats(
    implementation: Any, example: DifferencesInput
) -> tuple[list[Vector], RecordedObjective]:
    """The target's Δf and Δ²f, and the record of where it evaluated f."""
    n = len(example.x)
    recorded_f = RecordedObjective(example.f, n)
    result = call_differences(implementation, recorded_f, example)
    return unpack(FUNCTION_NAME, result, gradient=(n,), hessian=(n, n)), recorded_f


def differences_in_rationals(implementation: Any, example: DifferencesInput) -> list[Vector] | None:
    """The target's Δf and Δ²f on fractions; or None, if it refuses them or returns floats."""
    try:
        gradient, hessian = call_differences(implementation, example.f, example)
        found = [np.array(gradient), np.array(hessian)]
    except FatalViolation:
        raise
    except (Violation, TypeError, ValueError):
        return None
    exact = all(isinstance(entry, numbers.Rational) for part in found for entry in part.flat)
    return found if exact else None


def require_within(expected: tuple[Ball, Ball], found: list[Vector]) -> None:
    """Raise a `Violation` unless the gradient and the Hessian lie in their balls."""
    for name, ball, array in zip(("gradient", "hessian"), expected, found, strict=True):
        if ball.excludes(array).any():  # a large matrix is slow to show, so do that only now
            ball.require_contains(array, f"{name} = {show(ball.mid)}", **{name: array})


def require_exact(example: DifferencesInput, found: list[Vector]) -> None:
    """Raise a `Violation` unless the gradient and the Hessian equal the quadratic's own."""
    derivatives = example.derivatives()
    if not all(map(np.array_equal, derivatives, found)):
        largest_error = max(abs(error).max() for error in map(np.subtract, derivatives, found))
        raise Violation(
            f"exactly {show(derivatives)} for {example}",
            f"{show(found)}: {discrepancy(float(largest_error), 0)}",
        )


@rule(
    "differences.exact-rationals",
    page="step-2",
    needs=FUNCTION_NAME,
    generator=rational_quadratic_inputs,
    examples=30,
)
def exact_on_rationals(implementation: Any, example: DifferencesInput) -> None:
    """On a quadratic with rational coefficients, Δf and Δ²f equal the gradient and the Hessian
    exactly.

    An implementation need not accept fractions. So each example is also rounded to multiples of
    1/16, with a step that is a power of two. On those numbers no operation in floats rounds, and
    every implementation must be exact.
    """
    dyadic = example.converted(lambda number: round(number * 16) / 16)
    dyadic = dyadic._replace(step=2.0 ** max(-6, round(np.log2(float(example.step)))))
    on_dyadic, _ = differences_in_floats(implementation, dyadic)
    require_exact(dyadic, on_dyadic)
    if found := differences_in_rationals(implementation, example):
        require_exact(example, found)
    elif isinstance(implementation, Reference):
        raise Violation("the package's own steps to keep to rationals", "floats, or an error")


@rule(
    "differences.exact-floats",
    page="step-2",
    needs=FUNCTION_NAME,
    generator=quadratic_inputs,
    examples=100,
)
def exact_on_floats(implementation: Any, example: DifferencesInput) -> None:
    """On a quadratic in floats, Δf and Δ²f equal the gradient and the Hessian but for rounding.

    Let M bound the sum of the magnitudes of f's terms, anywhere on the stencil, and let ε be the
    machine epsilon. Rounding the point and then the terms changes each value of f by at most 32εM.
    The bounds of spec/floating-point.md turn that into tolerances for Δf and Δ²f.
    """
    unscaled = example.in_units(UNSCALED)
    f, x, s = unscaled
    reach = abs(x) + s
    largest = abs(f.c) + reach @ (abs(f.g) + abs(f.A) @ reach / 2)
    noise = effective_noise(ROUNDING * largest, largest)
    gradient, hessian = unscaled.derivatives()
    units = example.f.units
    expected = (
        Ball(gradient * units.gradient, gradient_bound(noise, s) * units.gradient),
        Ball(hessian * units.hessian, hessian_bound(noise, s) * units.hessian),
    )
    found, _ = differences_in_floats(implementation, example)
    require_within(expected, found)


@rule(
    "differences.formulas",
    page="step-2",
    needs=FUNCTION_NAME,
    generator=smooth_inputs,
    examples=100,
)
def formulas(implementation: Any, example: DifferencesInput) -> None:
    """On any function, Δf and Δ²f follow the formulas of steps 1 and 2: central differences along
    the axes, and mixed differences from the corner points on the downhill side of each axis.
    """
    found, recorded_f = differences_in_floats(implementation, example)
    stencil = Stencil(example.x, example.step, recorded_f.evaluations)
    require_within(stencil.model, found)
