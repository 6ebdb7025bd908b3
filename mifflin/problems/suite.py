"""The problems on which the thesis's conclusions are tested: its own three, and eleven more.

Most of the eleven are classical test functions, such as those of Beale, Wood, Powell and Box. They
were chosen before any method was run on them.
"""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from typing import Any

import sympy

from mifflin.problems.problem import Problem, x, y
from mifflin.problems.thesis import FUNCTIONS

STEP = 0.1


def _beale() -> Any:
    targets = (1.5, 2.25, 2.625)
    return sum((target - x * (1 - y**k)) ** 2 for k, target in enumerate(targets, start=1))


def _box(a: Any, b: Any, c: Any) -> Any:
    times = [sympy.Rational(i, 10) for i in range(1, 11)]
    exp = sympy.exp
    return sum((exp(-t * a) - exp(-t * b) - c * (exp(-t) - exp(-10 * t))) ** 2 for t in times)


def _extended_rosenbrock(v: Sequence[Any]) -> Any:
    return sum(100 * (v[i + 1] - v[i] ** 2) ** 2 + (1 - v[i]) ** 2 for i in range(0, len(v), 2))


def _wood(a: Any, b: Any, c: Any, d: Any) -> Any:
    valleys = _extended_rosenbrock((a, b)) + 90 * (d - c**2) ** 2 + (1 - c) ** 2
    coupling = 10 * (b + d - 2) ** 2 + (b - d) ** 2 / 10
    return valleys + coupling


def _powell_singular(a: Any, b: Any, c: Any, d: Any) -> Any:
    return (a + 10 * b) ** 2 + 5 * (c - d) ** 2 + (b - 2 * c) ** 4 + 10 * (a - d) ** 4


def _coupled_double_wells(v: Sequence[Any]) -> Any:
    return sum((a**2 - 1) ** 2 + (a - b) ** 2 for a, b in pairwise(v))


def _tridiagonal(v: Sequence[Any]) -> Any:
    padded = [0, *v, 0]
    triples = zip(padded, padded[1:], padded[2:], strict=False)
    return sum(((3 - 2 * b) * b - a - 2 * c + 1) ** 2 for a, b, c in triples)


def _variably_dimensioned(v: Sequence[Any]) -> Any:
    weighted = sum(i * (value - 1) for i, value in enumerate(v, start=1))
    return sum((value - 1) ** 2 for value in v) + weighted**2 + weighted**4


def _ill_conditioned_quadratic(v: Sequence[Any]) -> Any:
    return sum((sum(v[: i + 1]) - i) ** 2 * 2**i for i in range(len(v)))


@cache
def suite() -> tuple[Problem, ...]:
    """Fourteen smooth problems with n from 2 to 8. The eleven added ones have the minimum 0."""
    v = sympy.symbols("x1:9", real=True)
    formulas_and_starts = {
        "Beale": (_beale(), (1, 1)),
        "Cube": (100 * (y - x**3) ** 2 + (1 - x) ** 2, (-1.2, 1)),
        "Himmelblau": ((x**2 + y - 11) ** 2 + (x + y**2 - 7) ** 2, (0, 0)),
        "Box": (_box(*v[:3]), (0, 10, 20)),
        "Wood": (_wood(*v[:4]), (-3, -1, -3, -1)),
        "Powell singular": (_powell_singular(*v[:4]), (3, -1, 0, 1)),
        "Coupled double wells": (_coupled_double_wells(v[:5]), (0.1, 0.2, 0.3, 0.4, 0.5)),
        "Tridiagonal": (_tridiagonal(v[:5]), (-1,) * 5),
        "Extended Rosenbrock": (_extended_rosenbrock(v[:6]), (-1.2, 1) * 3),
        "Variably dimensioned": (_variably_dimensioned(v[:6]), [1 - i / 6 for i in range(1, 7)]),
        "Ill-conditioned quadratic": (_ill_conditioned_quadratic(v), (0,) * 8),
    }
    added = (Problem(name, f, x0, STEP) for name, (f, x0) in formulas_and_starts.items())
    return (*FUNCTIONS, *added)
