"""Generators of the arguments of `differences`."""

from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from mifflin.acceptance.examples.matrices import (
    MOSTLY_SMALL,
    Entry,
    decimal,
    integers_by_magnitude,
    irrational,
    symmetric,
    vector,
    whole,
    wide,
)
from mifflin.acceptance.examples.objectives import Quadratic
from mifflin.acceptance.examples.runs import smooth_functions
from mifflin.acceptance.examples.units import Units, any_units
from mifflin.acceptance.sampling import Pick
from mifflin.acceptance.wording import assignments
from mifflin.algorithm.arithmetic import Matrix, Number, Vector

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


def quadratic(pick: Pick, origin: Vector, entry: Entry) -> Quadratic:
    n = len(origin)
    c = entry(pick)
    return Quadratic(origin=origin, c=c, g=vector(pick, n, entry), A=symmetric(pick, n, entry))


def quadratics(pick: Pick) -> Probe:
    n = pick(MOSTLY_SMALL)
    units = any_units(pick)
    entry = pick((whole, irrational, wide))
    f = quadratic(pick, np.zeros(n), entry)
    step = pick((1.0, 0.1, 1 / 3, 3.0, 1e-3, 1e-5, 250.0))
    return Probe(f, vector(pick, n, decimal), step).in_units(units)


def rational_quadratics(pick: Pick) -> Probe:
    def entry(pick: Pick) -> Any:
        return Fraction(pick(integers_by_magnitude(30)), pick((1, 2, 3, 7, 10)))

    n = pick(RATIONAL_SIZES)
    f = quadratic(pick, np.zeros(n, int), entry)
    return Probe(f, vector(pick, n, entry), Fraction(pick((1, 2, 5)), pick((1, 3, 10, 10**9))))


def smooth_probes(pick: Pick) -> Probe:
    n = pick(MOSTLY_SMALL)
    units = any_units(pick)
    scenario = smooth_functions(pick, sizes=(n,))
    return Probe(scenario.f, scenario.x0, scenario.step).in_units(units)
