"""The claims about step 3, which clips the entries of Δ²f to ±γ."""

import random
from fractions import Fraction

import numpy as np

import mifflin
from mifflin.algorithm.arithmetic import Number, Objective, Vector
from mifflin.algorithm.cholesky import reconstruct
from mifflin.claims.claim import claim
from mifflin.claims.finding import ALL_N, Finding, property_test
from mifflin.claims.sampling import samples
from mifflin.claims.symbolic.theorems import by_machine
from mifflin.proofs import iteration, links


@claim("clipping.bounded", section="step-3", source="Chapter II, step 3", recorded="proved")
def entries_are_bounded() -> Finding:
    """After step 3, no entry of Δ²f exceeds γ in magnitude."""
    return by_machine(ALL_N, iteration.hessian_is_clipped, supported_by=links.IN_EVERY_RUN)


def random_cubic(rng: random.Random, n: int) -> tuple[Objective, Number]:
    """A function ½ xᵀAx + (aᵀx)³/6, and its largest |second derivative| on the cube |xᵢ| ≤ 1."""
    A = samples.symmetric_matrix(rng, n)
    a = samples.integers(rng, n, limit=1)

    def f(x: Vector) -> Number:
        return x @ A @ x / 2 + (a @ x) ** 3 / 6

    # The Hessian is A + (aᵀx) aaᵀ, and aᵀx ranges over ±Σ|aᵢ|.
    return f, (abs(A) + abs(a).sum() * abs(np.outer(a, a))).max()


def is_clipped(f: Objective, x: Vector, gamma: Number) -> bool:
    """Whether the matrix that step 3 factors differs from Δ²f, at x and with a step of ½."""
    first = next(mifflin.iterate(f, x, step=Fraction(1, 2), gamma=gamma, delta=samples.DELTA))
    factored_matrix = reconstruct(first.factors)  # LDLᵀ − E
    return bool((factored_matrix != first.differences.hessian).any())


@claim(
    "clipping.inactive",
    section="step-3",
    source="Chapter II, paragraph “Step 3 first ensures”",
    recorded="holds",
)
def clipping_is_inactive() -> Finding:
    """If γ bounds the second derivatives of f over the region where f is evaluated, step 3 clips no
    entry of Δ²f."""
    clipped_at_bound = []
    clipped_at_half_bound = []
    for rng, n in samples.seeds_and_sizes(24, largest=3):
        f, bound = random_cubic(rng, n)
        x = samples.integers(rng, n, limit=4) / 8  # so that the stencil stays in the cube
        if bound > 0:  # γ must be positive
            clipped_at_bound.append(is_clipped(f, x, gamma=bound))
            clipped_at_half_bound.append(is_clipped(f, x, gamma=bound / 2))
    return property_test(
        not any(clipped_at_bound) and any(clipped_at_half_bound),
        f"On {len(clipped_at_bound)} cubics with n = 1 to 3, and with the smallest such γ, step 3 "
        f"clips {sum(clipped_at_bound)} of the matrices. With half that γ it clips "
        f"{sum(clipped_at_half_bound)}.",
    )
