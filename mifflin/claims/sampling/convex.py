"""Strongly convex functions with a known minimiser, and runs on them in high precision."""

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


def lopsided_bowl(A: Matrix) -> Objective:
    """½ xᵀAx + u⁴ + u³ + u², with u = Σ xᵢ. It is strongly convex, and least at 0."""
    A = np.frompyfunc(lambda entry: precise.mpf(int(entry)), 1, 1)(A)
    return lambda x: x @ A @ x / 2 + sum(x) ** 4 + sum(x) ** 3 + sum(x) ** 2


def convex_runs(count: int, closest: float, **options: Any) -> Iterator[list[Any]]:
    """Runs on such functions, with n = 1, 2, 3, …, until x is that close to the minimiser."""
    for rng, n in samples.sizes(count, largest=4):
        f, x0 = lopsided_bowl(samples.definite_matrix(rng, n)), [rng.randint(1, 3)] * n
        run = []
        for iteration in mifflin.iterate(f, x0, precise.mpf(0.125), maxfev=4000, **options):
            run.append(iteration)
            if norm(iteration.x) < closest:
                break
        yield run


def late_iterations() -> list[Any]:
    """Those within 10⁻³ of the minimiser, with strict tests: ρ = 0.9, and β near its bound."""
    runs = convex_runs(8, 1e-12, rho=0.9, gamma=1000, beta=0.005)
    return [i for run in runs for i in run if norm(i.before.base.x) < 1e-3]
