"""The claims about step 8, which records the sequence points."""

import numpy as np

import mifflin
from mifflin.algorithm.arithmetic import Number, Vector
from mifflin.algorithm.points import Move
from mifflin.claims.chapter_2 import step_lengths
from mifflin.claims.claim import claim
from mifflin.claims.finding import ALL_N, Finding, experiment, together
from mifflin.claims.formatting import show
from mifflin.claims.sampling.convex import iterations_near_the_minimum
from mifflin.claims.sampling.properties import acceptance_property
from mifflin.claims.symbolic.theorems import by_machine
from mifflin.proofs import links, loop

ON_STEP_8 = "Chapter II, paragraph “In step 8 the sequence”"


@claim("sequence.monotone", section="step-8", source=ON_STEP_8, recorded="proved")
def monotone() -> Finding:
    """Along the sequence points, f(xᵏ) falls strictly, and sₖ never rises."""
    return together(
        by_machine(ALL_N, loop.monotone, supported_by=links.WITH_TRUE_VALUES),
        acceptance_property("sequence.monotone"),
    )


@claim(
    "sequence.all-points",
    section="step-8",
    source=ON_STEP_8,
    recorded="holds",
    proviso="from some iteration on, with the provisos of the superlinear rate",
)
def all_points() -> Finding:
    """If f is strongly convex, all the base points become sequence points. We take “become” to mean
    that they are sequence points from some iteration on."""
    iterations = iterations_near_the_minimum()
    recorded = sum(iteration.sequence_point is not None for iteration in iterations)
    return experiment(
        recorded == len(iterations) > 0,
        "Within 0.001 of the minima of strongly convex functions, step 8 recorded the base point "
        f"in {recorded} of {len(iterations)} iterations.",
        "Earlier in a run, a base point may go unrecorded: see sequence.early-points.",
    )


def quadratic_with_penalties(v: Vector) -> Number:
    """x² + (y² + z²)/10000, plus smoothed quadratic penalties on y < 99.9 and on z < 99.8.

    It is strongly convex, and its second derivatives are below 3.
    """
    violations = np.logaddexp(0, 200 * (np.array([99.9, 99.8]) - v[1:])) / 200
    return v[0] ** 2 + v[1:] @ v[1:] / 10_000 + violations @ violations


@claim("sequence.early-points", section="step-8", source=ON_STEP_8, recorded="holds", kind="remark")
def early_points() -> Finding:
    """Early in a run on a smooth, strongly convex f, a base point can fail to become a sequence
    point, even if each search minimises f along its line."""
    beta = 0.07
    first, second = mifflin.iterate(
        quadratic_with_penalties,
        x0=[1, 100, 100],
        step=0.001,
        reading=step_lengths.reading_with(step_lengths.numerical_minimizer),
        beta=beta,
        gamma=3,
        rho=0.3,
        maxiter=2,
    )
    threshold = beta**2 * second.differences.gradient @ second.differences.gradient
    return experiment(
        first.move is second.move is Move.SEARCH and second.sequence_point is None,
        "Take x² + (y² + z²)/10000, and add two smooth penalties of curvature below 3, which rise "
        "where y < 99.9 and where z < 99.8. Start at (1, 100, 100), with s = 0.001, β = 0.07, "
        "γ = 3 and ρ = 0.3. One penalty cuts the first search short, and the other cuts the "
        "second short.",
        f"The second move lowers f by {show(first.fun - second.fun)}, which is less than "
        f"β²‖Δf‖² = {show(threshold)}. So that iteration skips step 8, and the base point from "
        "which it moves is never recorded.",
    )
