"""Generators of the arguments of `differences`."""

from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from mifflin.acceptance.examples.entries import (
    MOSTLY_SMALL_SIZES,
    EntryKind,
    any_magnitude,
    decimal,
    full_precision,
    integers_by_magnitude,
    small_integer,
    vector,
)
from mifflin.acceptance.examples.matrices import symmetric
from mifflin.acceptance.examples.objectives import Quadratic
from mifflin.acceptance.examples.runs import smooth_functions
from mifflin.acceptance.examples.units import Units, any_units
from mifflin.acceptance.formatting import assignments
from mifflin.acceptance.sampling import Pick
from mifflin.algorithm.arithmetic import Matrix, Number, Vector

RATIONAL_SIZES = (1, 2, 2, 3, 3, 4, 5, 8)  # fractions are slow


class DifferencesInput(NamedTuple):
    """The arguments of one call of `differences`."""

    f: Quadratic
    x: Vector
    step: Number

    def __str__(self) -> str:
        return f"{assignments(x=self.x, step=self.step)}; {self.f}"

    def converted(self, convert: Any) -> "DifferencesInput":
        """The same quadratic, with each number converted."""
        f = self.f
        each = np.vectorize(convert)
        f = replace(f, origin=each(f.origin), c=convert(f.c), g=each(f.g), A=each(f.A))
        return DifferencesInput(f, each(self.x), convert(self.step))

    def in_units(self, units: Units) -> "DifferencesInput":
        """The same call, with every argument rescaled exactly."""
        factor = units.x / self.f.units.x
        return DifferencesInput(replace(self.f, units=units), self.x * factor, self.step * factor)

    def derivatives(self) -> tuple[Vector, Matrix]:
        """The gradient and the Hessian of the quadratic at x. The input must be unscaled."""
        return self.f.g + self.f.A @ (self.x - self.f.origin), self.f.A


def quadratic(pick: Pick, origin: Vector, entry_kind: EntryKind) -> Quadratic:
    """A quadratic around this origin, with every coefficient from `entry_kind`."""
    n = len(origin)
    c = entry_kind(pick)
    return Quadratic(
        origin=origin, c=c, g=vector(pick, n, entry_kind), A=symmetric(pick, n, entry_kind)
    )


def quadratic_inputs(pick: Pick) -> DifferencesInput:
    """Quadratics in floats, of every size, with steps from 10⁻⁵ to 250."""
    n = pick(MOSTLY_SMALL_SIZES)
    units = any_units(pick)
    entry_kind = pick((small_integer, full_precision, any_magnitude))
    f = quadratic(pick, np.zeros(n), entry_kind)
    step = pick((1.0, 0.1, 1 / 3, 3.0, 1e-3, 1e-5, 250.0))
    return DifferencesInput(f, vector(pick, n, decimal), step).in_units(units)


def rational_quadratic_inputs(pick: Pick) -> DifferencesInput:
    """Quadratics in which the coefficients, the point and the step are all fractions."""

    def fraction(pick: Pick) -> Any:
        return Fraction(pick(integers_by_magnitude(30)), pick((1, 2, 3, 7, 10)))

    n = pick(RATIONAL_SIZES)
    f = quadratic(pick, np.zeros(n, int), fraction)
    x = vector(pick, n, fraction)
    step = Fraction(pick((1, 2, 5)), pick((1, 3, 10, 10**9)))
    return DifferencesInput(f, x, step)


def smooth_inputs(pick: Pick) -> DifferencesInput:
    """Smooth functions that are not quadratic, so that it matters which corners are used."""
    n = pick(MOSTLY_SMALL_SIZES)
    units = any_units(pick)
    scenario = smooth_functions(pick, sizes=(n,))
    return DifferencesInput(scenario.f, scenario.x0, scenario.step).in_units(units)
