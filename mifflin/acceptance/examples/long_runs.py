"""Generators of runs of more than 100 iterations.

An ordinary run soon converges, and from then on its differences are mostly rounding error. These
runs stay informative to the end, however the implementation chooses t and r.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from mifflin.acceptance.examples.entries import decimal, vector
from mifflin.acceptance.examples.known_factors import convex
from mifflin.acceptance.examples.objectives import (
    DelayedFixedRatio,
    FixedRatio,
    Quadratic,
    QuadraticOnLattice,
    RippledQuadratic,
)
from mifflin.acceptance.examples.scenario import Scenario
from mifflin.acceptance.examples.sizes import DECISIONS, Decision
from mifflin.acceptance.examples.units import UNSCALED, Units
from mifflin.acceptance.sampling import ExampleGenerator, Pick

ITERATIONS = 130  # past 100, and past the range of a signed byte
# This multiplies x and s by 2²⁰⁰. The step can then shrink throughout a run, and still not meet a
# stopping tolerance.
LARGE_X = Units(x_exponent=200)


def halvings_only(pick: Pick) -> Scenario:
    """A run that starts at the minimum, so that every iteration halves the step."""
    zero = np.zeros(1)
    f = Quadratic(origin=zero, c=0, g=zero, A=convex(pick, 1).H)
    scenario = Scenario(f, zero, step=0.3, delta=0.01, rho=0.5, iterations=2 * ITERATIONS)
    return scenario.with_gamma(100)


def exploratory_moves_only(pick: Pick) -> Scenario:
    """A run in which every search fails, and every iteration moves to a point of its stencil.

    The minimum is too far away to be reached, and the step stays as it is.
    """
    zero = np.zeros(2)
    A = convex(pick, 2).H
    step = 0.25
    # A move covers at most one step on each axis. The fractions keep the minimum off the lattice.
    steps_to_minimum = np.array([pick((-1, 1)) * (ITERATIONS + 20.3), ITERATIONS + 40.6])
    minimum = step * steps_to_minimum
    f = QuadraticOnLattice(origin=zero, c=0, g=-A @ minimum, A=A, step=step)
    scenario = Scenario(f, zero, step=step, delta=0.01, rho=0.9, iterations=ITERATIONS)
    return scenario.with_gamma(8, beta_share=0.9)


def mixed_iterations(pick: Pick, ripple: float = 1) -> Scenario:
    """A run in which every kind of iteration comes again and again.

    With a small `ripple`, x converges faster, and so keeps pace with a run that reduces s quickly.
    """
    n = pick((2, 3))
    zero = np.zeros(n)
    k = 1 + abs(vector(pick, n, decimal))
    f = RippledQuadratic(origin=zero, c=0, g=zero, A=convex(pick, n).H, ripple=ripple, k=k)
    alpha, gamma = pick(((1, 1000), (4, 12)))
    x0 = np.ones(n)
    scenario = Scenario(f, x0, step=0.3, alpha=alpha, delta=0.5, rho=0.4, iterations=ITERATIONS)
    return scenario.with_gamma(gamma, beta_share=0.9)


def delayed_decision(pick: Pick, decision: Decision) -> Scenario:
    """A run that halves its step 101 times, and then meets the iteration that `decision` builds.

    `decision` is one of `sizes.DECISIONS`, so one comparison in that iteration is nearly a tie.
    """
    halvings = 101
    scenario = decision(pick, 2)  # in two variables
    f = scenario.f
    assert isinstance(f, FixedRatio)
    delayed = f.converted_to(DelayedFixedRatio, step=f.step, ratio=f.ratio)
    # Around zero the points of the wider stencils are not rounded, so f can recognise them.
    delayed = replace(delayed, origin=np.zeros(2))
    return replace(
        scenario,
        f=delayed,
        x0=delayed.origin,
        step=f.step * 2.0**halvings,
        iterations=halvings + scenario.iterations,
        unchecked_iterations=halvings,
    )


def few_mixed_iterations(pick: Pick) -> Scenario:
    """A short run. It is the simplest example, to which a failure shrinks if it comes early."""
    return replace(mixed_iterations(pick), iterations=8)


GENERATORS_AND_UNITS: list[tuple[ExampleGenerator, Units]] = [
    (few_mixed_iterations, UNSCALED),
    (halvings_only, LARGE_X),
    (exploratory_moves_only, UNSCALED),
    (mixed_iterations, UNSCALED),
    *[(mixed_iterations, LARGE_X)] * 2,
    (partial(mixed_iterations, ripple=0.01), LARGE_X),
    *((partial(delayed_decision, decision=decision), UNSCALED) for decision in DECISIONS),
]


def long_runs(pick: Pick) -> Scenario:
    """Each kind of long run, and each decision of steps 1 to 9 late in a run."""
    generator, units = pick(GENERATORS_AND_UNITS)
    scenario: Scenario = generator(pick)
    return scenario.in_units(units)
