"""Two of the thesis's remarks on its steps, tested on whole iterations in exact arithmetic."""

import random
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

import mifflin
from mifflin.algorithm.arithmetic import Number, Objective, Vector
from mifflin.claims.claim import claim
from mifflin.claims.finding import Finding, property_trial
from mifflin.claims.sampling import samples


def cubic(rng: random.Random, n: int) -> tuple[Objective, Number]:
    """½ xᵀAx + (aᵀx)³/6, and the largest of its second derivatives where every |xᵢ| ≤ 1."""
    A = samples.symmetric_matrix(rng, n)
    a = samples.integers(rng, n, limit=1)

    def f(x: Vector) -> Number:
        return x @ A @ x / 2 + (a @ x) ** 3 / 6

    # The Hessian is A + (aᵀx) aaᵀ, and aᵀx ranges over ±Σ|aᵢ|.
    return f, (abs(A) + abs(a).sum() * abs(np.outer(a, a))).max()


def is_clipped(f: Objective, x: Vector, gamma: Number) -> bool:
    """Whether the matrix that step 3 factors differs from Δ²f, with a step of ½."""
    first = next(mifflin.iterate(f, x, Fraction(1, 2), gamma=gamma, delta=samples.DELTA))
    L, D, E = first.factors
    return bool(((L * D) @ L.T - np.diag(E) != first.differences.hessian).any())


@claim("clipping.inactive", "step-3", "Chapter II, paragraph “Step 3 first ensures”", "holds")
def clipping_is_inactive() -> Finding:
    """If γ bounds the second derivatives of f over the region where f is evaluated, step 3 clips
    no entry of Δ²f."""
    clipped, clipped_by_half = [], []
    for rng, n in samples.sizes(24, largest=3):
        f, bound = cubic(rng, n)
        x = samples.integers(rng, n, limit=4) / 8  # so the stencil keeps within |xᵢ| ≤ 1
        if bound > 0:
            clipped.append(is_clipped(f, x, gamma=bound))
            clipped_by_half.append(is_clipped(f, x, gamma=bound / 2))
    return property_trial(
        not any(clipped) and any(clipped_by_half),
        f"On {len(clipped)} cubics with n = 1 to 3, and with the least such γ, step 3 clips "
        f"{sum(clipped)} of the matrices. With half that γ it clips {sum(clipped_by_half)}.",
    )


def moves_on_quadratics() -> Iterator[tuple[Number, Any]]:
    """Iterations that move, each with its β. The small γ spoils the model, so some gain little."""
    step = Fraction(1, 4)
    rho = Fraction(9, 10)
    for problem in samples.convex_quadratics(18):
        if len(problem.x0) > 3:
            continue
        for beta in (Fraction(1, 5), Fraction(1, 20)):
            run = mifflin.iterate(
                problem.fun, problem.x0, step, alpha=1, beta=beta, gamma=1, rho=rho, maxiter=3
            )
            yield from ((beta, iteration) for iteration in run if iteration.move != "none")


@claim("decrease.decides-the-step", "step-6", "Chapter II, paragraph “In steps 6 and 7”", "holds")
def decrease_decides_the_step() -> Finding:
    """A move that passes step 6's second test lets the step be reduced, and makes x a sequence
    point. One that fails it leaves the step as it is, and skips step 8."""
    passing, failing = [], []
    for beta, iteration in moves_on_quadratics():
        before, recorded = iteration.before, iteration.sequence_point
        gradient = iteration.differences.gradient
        if before.base.fun - iteration.fun >= beta**2 * (gradient @ gradient):
            is_recorded = recorded is not None and all(recorded.x == before.base.x)
            passing.append(is_recorded and 0 < iteration.step <= before.step)
        else:
            failing.append(recorded is None and iteration.step == before.step)
    return property_trial(
        passing and failing and all(passing + failing),
        f"In exact runs on quadratics, {len(passing)} moves lower f by at least β²‖Δf‖². After "
        f"{sum(passing)} of them, x is recorded and the step is positive and no larger.",
        f"{len(failing)} moves lower f by less. After {sum(failing)} of them, nothing is recorded "
        "and the step is the same.",
    )
