"""Generators for step 5: what its test accepts at any t, and where each search begins."""

from dataclasses import replace

import numpy as np

from mifflin.acceptance.examples import matrices, runs
from mifflin.acceptance.examples.known_factors import convex
from mifflin.acceptance.examples.matrices import nonzero_vector
from mifflin.acceptance.examples.objectives import (
    AlternatingRatio,
    MisleadingStencil,
    Plateau,
    Quadratic,
)
from mifflin.acceptance.examples.runs import AROUND_ONE
from mifflin.acceptance.examples.scenario import Scenario
from mifflin.acceptance.sampling import Pick
from mifflin.acceptance.wording import short


def with_shorter_step(scenario: Scenario, factor: float) -> Scenario:
    """From a short step, a search point is likely to beat the exploratory moves."""
    return replace(scenario, step=short(scenario.step * factor), alpha=scenario.alpha / factor)


def borderline(pick: Pick) -> Scenario:
    """Every search point passes step 5's test, or every one fails it, by much or by little."""
    scenario = pick((runs.models, runs.models, runs.saddles, runs.clipped_models))(pick)
    scenario = with_shorter_step(scenario, pick((1, 0.1)))
    return scenario.with_decrease_ratio(short(scenario.rho * pick(AROUND_ONE), 14))


def alternating(pick: Pick) -> Scenario:
    """Whether a search point passes the test changes many times along the line.

    So a search that has found one point goes on to others, longer or shorter, that just fail.
    With negative curvature, the longer of two such points has the lower value.
    """
    kind = pick((runs.indefinite_models, runs.indefinite_models, runs.saddles, runs.models))
    scenario = with_shorter_step(kind(pick), pick((0.1, 1)))
    gap = pick((1e-3, 1e-3, 1e-6))
    f = scenario.f.recast(
        AlternatingRatio,
        step=scenario.step,
        ratio=short(scenario.rho * (1 + gap), 14),
        other_ratio=short(scenario.rho * (1 - gap), 14),
        frequency=pick((3.3, 5.7, 9.1, 1.3)),
    )
    return replace(scenario, f=f)


def without_exploratory_gain(pick: Pick) -> Scenario:
    """The minimum is within s/2, so the exploratory moves go uphill. Every search point fails.

    A point that is wrongly accepted then becomes the move, however small its t.
    """
    n = pick((1, 2, 3))
    A = convex(pick, n).H
    origin = np.zeros(n)
    newton_step = nonzero_vector(pick, n) / 15
    f = Quadratic(origin=origin, c=0, g=-A @ newton_step, A=A)
    scenario = Scenario(f, origin, step=1.0, delta=0.01, rho=pick((0.5, 0.1, 0.9)))
    scenario = scenario.with_alpha(0.5).with_gamma(100, share=1e-9)
    return scenario.with_decrease_ratio(short(scenario.rho * pick((0.999, 0.5)), 14))


def successful(pick: Pick) -> Scenario:
    """Every search point gains far more than the model predicts, and than any exploratory move."""
    return pick((runs.models, runs.saddles))(pick).with_decrease_ratio(100)


def ending_at_zero(pick: Pick) -> Scenario:
    """Every search point is far below x, and has the value 0, which must not be taken for none."""
    scenario = pick((runs.models, runs.saddles))(pick)
    f = scenario.f.recast(Plateau, step=scenario.step, ratio=1)
    return replace(scenario, f=replace(f, c=pick((1000, 10**6))))


def decisive(pick: Pick) -> Scenario:
    """No exploratory move meets step 6's first threshold, but every search point does."""
    return runs.near_threshold(successful(pick), "first", 2)


def after_a_halving(pick: Pick) -> Scenario:
    """The first iteration only halves the step. In the second, ρ decides about the search."""
    scenario = runs.models(pick, kinds=(matrices.positive_definite,))
    scenario = replace(scenario, step=0.02, delta=0.01, iterations=2).with_alpha(1.5)
    return scenario.with_decrease_ratio(short(scenario.rho * pick((0.999, 1.001)), 14))


def after_another_search(pick: Pick) -> Scenario:
    """The first Newton step is much too long, too short or uphill. The second finds the minimum.

    So the first search ends far from t = 1 or finds nothing, and the second must begin afresh.
    """
    slope, curvature = pick(((1, 0.15), (-1, 2000), (1, 3), (1, 0.4), (1, 0.035), (1, 10)))
    n = pick((2, 1, 3))
    origin = np.zeros(n)
    f = MisleadingStencil(
        origin=origin,
        c=0,
        g=4 * nonzero_vector(pick, n),
        A=convex(pick, n).H,
        step=0.125,
        slope_factor=slope,
        curvature_factor=curvature,
    )
    scenario = Scenario(
        f, origin, step=f.step, delta=0.001, rho=0.1, iterations=2, unjudged_iterations=1
    )
    return scenario.with_alpha(0.001).with_gamma(1e5)


def ending_at_the_origin(pick: Pick) -> Scenario:
    """Nothing is rounded, so the Newton point is exactly 0, which must not be taken for none."""
    n = pick((2, 1, 3))
    zero = np.zeros(n)
    A = np.diag([pick((1.0, 2.0, 4.0)) for _ in range(n)])
    f = Quadratic(origin=zero, c=pick((0, 7)), g=zero, A=A)
    x0 = np.array([pick((1.0, -1.0, 3.0)) for _ in range(n)])
    return Scenario(f, x0, step=0.25, delta=0.01, rho=0.5).with_gamma(100)
