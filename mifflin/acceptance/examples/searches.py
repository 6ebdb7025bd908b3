"""Generators for step 5: which trials its test accepts, and at which t each search begins."""

from dataclasses import replace

import numpy as np

from mifflin.acceptance.examples import matrices, runs
from mifflin.acceptance.examples.entries import nonzero_vector
from mifflin.acceptance.examples.known_factors import convex
from mifflin.acceptance.examples.objectives import (
    AlternatingRatio,
    Quadratic,
    ScaledOnStencil,
    ZeroOffStencil,
)
from mifflin.acceptance.examples.runs import RATIOS_AROUND_ONE
from mifflin.acceptance.examples.scenario import Scenario
from mifflin.acceptance.formatting import round_to_digits
from mifflin.acceptance.sampling import Pick


def with_shorter_step(scenario: Scenario, factor: float) -> Scenario:
    """The scenario with s multiplied by this factor, and αs as it was.

    With a short step, a search point is likely to be lower than the exploratory moves.
    """
    return replace(
        scenario, step=round_to_digits(scenario.step * factor), alpha=scenario.alpha / factor
    )


def near_the_bound(pick: Pick) -> Scenario:
    """Every search point passes step 5's test, or every one fails it, by much or by little."""
    scenario = pick((runs.models, runs.models, runs.saddles, runs.clipped_models))(pick)
    scenario = with_shorter_step(scenario, pick((1, 0.1)))
    return scenario.with_decrease_ratio(round_to_digits(scenario.rho * pick(RATIOS_AROUND_ONE), 14))


def alternating_along_the_line(pick: Pick) -> Scenario:
    """Whether a search point passes the test changes many times along the line.

    So a search that has found one point and tries others, at a larger or smaller t, meets some that
    only just fail. With negative curvature the farther point is the lower, so code that wrongly
    accepts it moves there.
    """
    kind = pick((runs.indefinite_models, runs.indefinite_models, runs.saddles, runs.models))
    scenario = with_shorter_step(kind(pick), pick((0.1, 1)))
    gap = pick((1e-3, 1e-3, 1e-6))
    f = scenario.f.converted_to(
        AlternatingRatio,
        step=scenario.step,
        ratio=round_to_digits(scenario.rho * (1 + gap), 14),
        other_ratio=round_to_digits(scenario.rho * (1 - gap), 14),
        frequency=pick((3.3, 5.7, 9.1, 1.3)),
    )
    return replace(scenario, f=f)


def uphill_exploratory_moves(pick: Pick) -> Scenario:
    """The minimum is within s/2, so every exploratory move raises f. Every search point fails.

    A search point that is wrongly accepted then becomes the move, however small its t.
    """
    n = pick((1, 2, 3))
    A = convex(pick, n).H
    origin = np.zeros(n)
    newton_step = nonzero_vector(pick, n) / 15
    f = Quadratic(origin=origin, c=0, g=-A @ newton_step, A=A)
    scenario = Scenario(f, origin, step=1.0, delta=0.01, rho=pick((0.5, 0.1, 0.9)))
    scenario = scenario.with_alpha_s_ratio(0.5).with_gamma(100, beta_share=1e-9)
    return scenario.with_decrease_ratio(round_to_digits(scenario.rho * pick((0.999, 0.5)), 14))


def far_better_than_predicted(pick: Pick) -> Scenario:
    """Every search point lowers f far more than predicted, and more than any exploratory move."""
    return pick((runs.models, runs.saddles))(pick).with_decrease_ratio(100)


def search_value_at_zero(pick: Pick) -> Scenario:
    """f is large at x and exactly 0 at every search point, which faulty code takes for no value."""
    scenario = pick((runs.models, runs.saddles))(pick)
    f = scenario.f.converted_to(ZeroOffStencil, step=scenario.step, ratio=1)
    return replace(scenario, f=replace(f, c=pick((1000, 10**6))))


def only_search_meets_threshold(pick: Pick) -> Scenario:
    """No exploratory move meets step 6's first threshold, but every search point does."""
    return runs.near_threshold(far_better_than_predicted(pick), runs.Threshold.FIRST, ratio=2)


def borderline_in_second_iteration(pick: Pick) -> Scenario:
    """The first iteration only halves the step. The second's search only just passes or fails."""
    scenario = runs.models(pick, kinds=(matrices.positive_definite,))
    scenario = replace(scenario, step=0.02, delta=0.01, iterations=2).with_alpha_s_ratio(1.5)
    return scenario.with_decrease_ratio(round_to_digits(scenario.rho * pick((0.999, 1.001)), 14))


def after_another_search(pick: Pick) -> Scenario:
    """The first Newton step is much too long, too short or uphill. The second finds the minimum.

    So the first search ends far from t = 1, or finds nothing. The second must begin at t = 1 again.
    """
    slope, curvature = pick(((1, 0.15), (-1, 2000), (1, 3), (1, 0.4), (1, 0.035), (1, 10)))
    n = pick((2, 1, 3))
    origin = np.zeros(n)
    f = ScaledOnStencil(
        origin=origin,
        c=0,
        g=4 * nonzero_vector(pick, n),
        A=convex(pick, n).H,
        step=0.125,
        slope_factor=slope,
        curvature_factor=curvature,
    )
    scenario = Scenario(
        f, origin, step=f.step, delta=0.001, rho=0.1, iterations=2, unchecked_iterations=1
    )
    return scenario.with_alpha_s_ratio(0.001).with_gamma(1e5)


def newton_point_at_origin(pick: Pick) -> Scenario:
    """The Newton point is exactly the zero vector, which faulty code takes for no point.

    All the numbers are short binary fractions, so nothing is rounded.
    """
    n = pick((2, 1, 3))
    zero = np.zeros(n)
    A = np.diag([pick((1.0, 2.0, 4.0)) for _ in range(n)])
    f = Quadratic(origin=zero, c=pick((0, 7)), g=zero, A=A)
    x0 = np.array([pick((1.0, -1.0, 3.0)) for _ in range(n)])
    return Scenario(f, x0, step=0.25, delta=0.01, rho=0.5).with_gamma(100)
