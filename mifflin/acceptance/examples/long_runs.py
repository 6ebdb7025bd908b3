"""Runs that stay worth judging for as long as they are observed, however t and r are chosen."""

from dataclasses import replace
from functools import partial

import numpy as np

from mifflin.acceptance.examples.known_factors import convex
from mifflin.acceptance.examples.matrices import decimal, vector
from mifflin.acceptance.examples.objectives import Delayed, FixedRatio, Lattice, Quadratic, Spiral
from mifflin.acceptance.examples.scenario import Scenario
from mifflin.acceptance.examples.sizes import DECISIONS, Decision
from mifflin.acceptance.examples.units import PLAIN, Units
from mifflin.acceptance.sampling import Generator, Pick

ITERATIONS = 130  # past 100, and past the range of a signed byte
# From here the step can shrink all that time, and still be above any limit that would end the run.
LARGE = Units(x_exponent=200)


def at_a_minimum(pick: Pick) -> Scenario:
    """Every iteration halves the step."""
    zero = np.zeros(1)
    f = Quadratic(origin=zero, c=0, g=zero, A=convex(pick, 1).H)
    scenario = Scenario(f, zero, step=0.3, delta=0.01, rho=0.5, iterations=2 * ITERATIONS)
    return scenario.with_gamma(100)


def on_a_lattice(pick: Pick) -> Scenario:
    """Every iteration makes an exploratory move and keeps its step."""
    zero = np.zeros(2)
    A = convex(pick, 2).H
    minimum = np.array([pick((-1, 1)) * (ITERATIONS + 20.3), ITERATIONS + 40.6]) / 4
    f = Lattice(origin=zero, c=0, g=-A @ minimum, A=A, step=0.25)
    scenario = Scenario(f, zero, step=f.step, delta=0.01, rho=0.9, iterations=ITERATIONS)
    return scenario.with_gamma(8, share=0.9)


def spiral(pick: Pick, ripple: float = 1) -> Scenario:
    """Every kind of iteration comes again and again. A faint ripple suits a run with a small r."""
    n = pick((2, 3))
    zero = np.zeros(n)
    k = 1 + abs(vector(pick, n, decimal))
    f = Spiral(origin=zero, c=0, g=zero, A=convex(pick, n).H, ripple=ripple, k=k)
    alpha, gamma = pick(((1, 1000), (4, 12)))
    x0 = np.ones(n)
    scenario = Scenario(f, x0, step=0.3, alpha=alpha, delta=0.5, rho=0.4, iterations=ITERATIONS)
    return scenario.with_gamma(gamma, share=0.9)


def late(pick: Pick, decision: Decision) -> Scenario:
    """A close decision, put off until the step has been halved 101 times."""
    halvings = 101
    scenario = decision(pick, 2)
    f = scenario.f
    assert isinstance(f, FixedRatio)
    delayed = replace(f.recast(Delayed, step=f.step, ratio=f.ratio), origin=np.zeros(2))
    return replace(
        scenario,
        f=delayed,
        x0=delayed.origin,
        step=f.step * 2.0**halvings,
        iterations=halvings + scenario.iterations,
        unjudged_iterations=halvings,
    )


def short_spiral(pick: Pick) -> Scenario:
    """The simplest example, to which a failure shrinks if it does not need a long run."""
    return replace(spiral(pick), iterations=8)


CASES: list[tuple[Generator, Units]] = [
    (short_spiral, PLAIN),
    (at_a_minimum, LARGE),
    (on_a_lattice, PLAIN),
    (spiral, PLAIN),
    *[(spiral, LARGE)] * 2,
    (partial(spiral, ripple=0.01), LARGE),
    *((partial(late, decision=decision), PLAIN) for decision in DECISIONS),
]


def long_runs(pick: Pick) -> Scenario:
    generator, units = pick(CASES)
    scenario: Scenario = generator(pick)
    return scenario.in_units(units)
