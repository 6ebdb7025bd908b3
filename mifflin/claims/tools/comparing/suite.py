"""The problems on which the conclusions are tried: Functions 1 to 3, and eleven more.

The others are classical formulas, as of Beale, Wood, Powell and Box, chosen before any was run.
"""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from typing import Any

import sympy

from mifflin.problems import FUNCTIONS, Problem, x, y

STEP = 0.1


def _valley(v: Sequence[Any]) -> Any:
    return sum(100 * (v[i + 1] - v[i] ** 2) ** 2 + (1 - v[i]) ** 2 for i in range(0, len(v), 2))


def _box(a: Any, b: Any, c: Any) -> Any:
    times = [sympy.Rational(i, 10) for i in range(1, 11)]
    exp = sympy.exp
    return sum((exp(-t * a) - exp(-t * b) - c * (exp(-t) - exp(-10 * t))) ** 2 for t in times)


def _tridiagonal(v: Sequence[Any]) -> Any:
    padded = [0, *v, 0]
    triples = zip(padded, padded[1:], padded[2:], strict=False)
    return sum(((3 - 2 * b) * b - a - 2 * c + 1) ** 2 for a, b, c in triples)


def _variably_dimensioned(v: Sequence[Any]) -> Any:
    weighted = sum(i * (value - 1) for i, value in enumerate(v, start=1))
    return sum((value - 1) ** 2 for value in v) + weighted**2 + weighted**4


@cache
def suite() -> tuple[Problem, ...]:
    """Fourteen smooth problems with n from 2 to 8. Each added one has the least value 0."""
    v = sympy.symbols("x1:9", real=True)
    a, b, c, d = v[:4]
    beale = sum((t - x * (1 - y**k)) ** 2 for k, t in enumerate((1.5, 2.25, 2.625), start=1))
    wood = _valley((a, b)) + 90 * (d - c**2) ** 2 + (1 - c) ** 2
    wood += 10 * (b + d - 2) ** 2 + (b - d) ** 2 / 10
    singular = (a + 10 * b) ** 2 + 5 * (c - d) ** 2 + (b - 2 * c) ** 4 + 10 * (a - d) ** 4
    graded = sum((sum(v[: i + 1]) - i) ** 2 * 2**i for i in range(8))
    wells = sum((p**2 - 1) ** 2 + (p - q) ** 2 for p, q in pairwise(v[:5]))
    more = {
        "Beale": (beale, (1, 1)),
        "Cube": (100 * (y - x**3) ** 2 + (1 - x) ** 2, (-1.2, 1)),
        "Himmelblau": ((x**2 + y - 11) ** 2 + (x + y**2 - 7) ** 2, (0, 0)),
        "Box": (_box(a, b, c), (0, 10, 20)),
        "Wood": (wood, (-3, -1, -3, -1)),
        "Powell singular": (singular, (3, -1, 0, 1)),
        "Chain of wells": (wells, (0.1, 0.2, 0.3, 0.4, 0.5)),
        "Tridiagonal": (_tridiagonal(v[:5]), (-1,) * 5),
        "Three valleys": (_valley(v[:6]), (-1.2, 1) * 3),
        "Variably dimensioned": (_variably_dimensioned(v[:6]), [1 - i / 6 for i in range(1, 7)]),
        "Graded quadratic": (graded, (0,) * 8),
    }
    return FUNCTIONS + tuple(Problem(name, f, x0, STEP) for name, (f, x0) in more.items())
