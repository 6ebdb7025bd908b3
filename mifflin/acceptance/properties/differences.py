"""The differences of steps 1 and 2, where an implementation offers them by themselves."""

import numbers
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from mifflin.acceptance.examples.matrices import (
    MOSTLY_SMALL,
    decimal,
    irrational,
    outwards,
    symmetric,
    vector,
    whole,
    wide,
)
from mifflin.acceptance.examples.objectives import Quadratic
from mifflin.acceptance.examples.runs import smooth_functions
from mifflin.acceptance.examples.units import PLAIN, Units, any_units
from mifflin.acceptance.judging.ball import ROUNDING, Ball
from mifflin.acceptance.judging.evaluations import Spy
from mifflin.acceptance.judging.stencil import Stencil
from mifflin.acceptance.property import Violation, rule
from mifflin.acceptance.sampling import Pick
from mifflin.acceptance.targets.guard import Runaway, call, unpack
from mifflin.acceptance.targets.reference import Reference
from mifflin.acceptance.wording import assignments, discrepancy, show
from mifflin.algorithm.arithmetic import Matrix, Number, Vector
from mifflin.algorithm.error_bounds import effective_noise, gradient_bound, hessian_bound

NAME = "differences"
RATIONAL_SIZES = (1, 2, 2, 3, 3, 4, 5, 8)  # fractions are slow


class Probe(NamedTuple):
    f: Quadratic
    x: Vector
    step: Number

    def __str__(self) -> str:
        return f"{assignments(x=self.x, step=self.step)}; {self.f}"

    def converted(self, convert: Any) -> "Probe":
        """The same quadratic, with each number converted."""
        f, each = self.f, np.vectorize(convert)
        f = replace(f, origin=each(f.origin), c=convert(f.c), g=each(f.g), A=each(f.A))
        return Probe(f, each(self.x), convert(self.step))

    def in_units(self, units: Units) -> "Probe":
        x = units.x / self.f.units.x
        return Probe(replace(self.f, units=units), self.x * x, self.step * x)

    def derivatives(self) -> tuple[Vector, Matrix]:
        """In plain units."""
        return self.f.g + self.f.A @ (self.x - self.f.origin), self.f.A


def quadratics(pick: Pick) -> Probe:
    n, units, entry = pick(MOSTLY_SMALL), any_units(pick), pick((whole, irrational, wide))
    f = Quadratic(np.zeros(n), entry(pick), vector(pick, n, entry), symmetric(pick, n, entry))
    step = pick((1.0, 0.1, 1 / 3, 3.0, 1e-3, 1e-5, 250.0))
    return Probe(f, vector(pick, n, decimal), step).in_units(units)


def rational_quadratics(pick: Pick) -> Probe:
    def entry(pick: Pick) -> Any:
        return Fraction(pick(outwards(30)), pick((1, 2, 3, 7, 10)))

    n = pick(RATIONAL_SIZES)
    f = Quadratic(np.zeros(n, int), entry(pick), vector(pick, n, entry), symmetric(pick, n, entry))
    return Probe(f, vector(pick, n, entry), Fraction(pick((1, 2, 5)), pick((1, 3, 10, 10**9))))


def smooth_probes(pick: Pick) -> Probe:
    n, units = pick(MOSTLY_SMALL), any_units(pick)
    scenario = smooth_functions(pick, sizes=(n,))
    return Probe(scenario.f, scenario.x0, scenario.step).in_units(units)


def differentiate(implementation: Any, f: Any, example: Probe) -> Any:
    return call(implementation, NAME, lambda take, x: take(f, x, example.step), x=example.x)


def on_floats(implementation: Any, example: Probe) -> tuple[list[Vector], Spy]:
    n = len(example.x)
    spy = Spy(example.f, n)
    result = differentiate(implementation, spy, example)
    return unpack(NAME, result, gradient=(n,), hessian=(n, n)), spy


def on_rationals(implementation: Any, example: Probe) -> list[Vector] | None:
    """The differences, unless the implementation cannot keep to rationals."""
    try:
        gradient, hessian = differentiate(implementation, example.f, example)
        found = [np.array(gradient), np.array(hessian)]
    except Runaway:
        raise
    except (Violation, TypeError, ValueError):
        return None
    exact = all(isinstance(entry, numbers.Rational) for part in found for entry in part.flat)
    return found if exact else None


def compare(expected: tuple[Ball, Ball], found: list[Vector]) -> None:
    for name, ball, array in zip(("gradient", "hessian"), expected, found, strict=True):
        if ball.misses(array).any():
            ball.require(array, f"{name} = {show(ball.mid)}", **{name: array})


@rule("differences.exact-rationals", "step-2", NAME, rational_quadratics, 30)
def exact_on_rationals(implementation: Any, example: Probe) -> None:
    """On a quadratic in rational numbers, the differences equal the derivatives exactly.

    Floats are rationals too. With small multiples of 1/16 and a step that is a power of two, no
    operation rounds, so an implementation that has only floats is held to equality as well.
    """
    dyadic = example.converted(lambda number: round(number * 16) / 16)
    dyadic = dyadic._replace(step=2.0 ** max(-6, round(np.log2(float(example.step)))))
    results = [(dyadic, on_floats(implementation, dyadic)[0])]
    results.append((example, on_rationals(implementation, example) or []))
    if isinstance(implementation, Reference) and not results[-1][1]:
        raise Violation("the package's own steps to keep to rationals", "floats, or an error")
    for probe, found in results:
        if found and not all(map(np.array_equal, probe.derivatives(), found)):
            errors = map(np.subtract, probe.derivatives(), found)
            gap = discrepancy(float(max(abs(error).max() for error in errors)), 0)
            expected = f"exactly {show(probe.derivatives())} for {probe}"
            raise Violation(expected, f"{show(found)}: {gap}")


@rule("differences.exact-floats", "step-2", NAME, quadratics, 100)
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
    compare(expected, on_floats(implementation, example)[0])


@rule("differences.formulas", "step-2", NAME, smooth_probes, 100)
def formulas(implementation: Any, example: Probe) -> None:
    """On any function, Δf is the central difference and Δ²f uses the corners on the side of σ."""
    found, spy = on_floats(implementation, example)
    compare(Stencil(example.x, example.step, spy.so_far()).model, found)
