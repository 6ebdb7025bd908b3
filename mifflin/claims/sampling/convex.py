"""Strongly convex functions with their minimiser at 0, and runs on them in high precision."""

from collections.abc import Iterator
from typing import Any

import mpmath
import numpy as np

import mifflin
from mifflin.algorithm.arithmetic import Matrix, Objective, norm
from mifflin.claims.sampling import samples

# A context of our own, so that the caller's precision is neither used nor changed.
precise = mpmath.mp.clone()
precise.dps = 250


def convex_quartic(A: Matrix) -> Objective:
    """½ xᵀAx + u⁴ + u³ + u², with u = Σ xᵢ. It is strongly convex, and its minimiser is 0."""
    A = np.frompyfunc(lambda entry: precise.mpf(int(entry)), 1, 1)(A)
    return lambda x: x @ A @ x / 2 + sum(x) ** 4 + sum(x) ** 3 + sum(x) ** 2


def convex_runs(count: int, final_error: float, **options: Any) -> Iterator[list[Any]]:
    """That many runs on such quartics, with n = 1, 2, 3, 4, 1, … variables.

    Each run ends once x is within `final_error` of the minimiser. The options go to
    `mifflin.iterate`.
    """
    for rng, n in samples.seeds_and_sizes(count, largest=4):
        f = convex_quartic(samples.definite_matrix(rng, n))
        x0 = [rng.randint(1, 3)] * n
        run = []
        for iteration in mifflin.iterate(f, x0, precise.mpf(0.125), maxfev=4000, **options):
            run.append(iteration)
            if norm(iteration.x) < final_error:
                break
        yield run


def iterations_near_the_minimum() -> list[Any]:
    """The iterations of eight such runs that start within 10⁻³ of the minimiser.

    The tests of steps 5 and 6 are made hard to pass: ρ is 0.9, and β is near its upper bound.
    """
    runs = convex_runs(count=8, final_error=1e-12, rho=0.9, gamma=1000, beta=0.005)
    return [iteration for run in runs for iteration in run if norm(iteration.before.base.x) < 1e-3]
