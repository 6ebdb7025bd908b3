"""Quadratic models with a small pivot, which a correct iteration must use as it is.

They catch code that drops a small pivot, raises it, or falls back on another direction. There are
two kinds:

- In an ill-conditioned model one pivot is small, and the variables have one scale. The condition
  number stays below 10¹², or the tolerance for rounding would allow any direction.
- In a badly scaled model the rows and columns differ in size. Rounding errors are relative to those
  sizes, so the condition number can reach 10²⁰.

Both start from a `KnownFactors`, whose `pivots` are D − E. As in step 4, y¹ is the Newton direction
and y³ is the direction of negative curvature.
"""

import numpy as np

from mifflin.acceptance.examples import runs
from mifflin.acceptance.examples.entries import SMALL_PIVOT_FACTORS, nonzero_vector, variable_scales
from mifflin.acceptance.examples.known_factors import KnownFactors, convex
from mifflin.acceptance.examples.objectives import Quadratic
from mifflin.acceptance.examples.scenario import Scenario
from mifflin.acceptance.sampling import Pick
from mifflin.algorithm.arithmetic import Matrix, Vector

SIZES = (2, 2, 2, 3, 3, 4, 6, 9)
# `convex` gives pivots from 1 to 5, and δ = 0.5. So a pivot that is multiplied by one of these
# becomes negative, or positive but below δ. Then E ≠ 0.
MODIFYING_FACTORS = (-1, -1, -1, 0.05)


def well_conditioned(pick: Pick) -> KnownFactors:
    """A convex model. It is dense three times in four, and otherwise diagonal."""
    n = pick(SIZES)
    model = convex(pick, n)
    return model._replace(L=pick((model.L, model.L, model.L, np.eye(n))))


def one_iteration(H: Matrix, g: Vector, delta: float, step: float) -> Scenario:
    """One iteration on the model with this Hessian and gradient.

    It starts at x = 0 with f = 0, where the rounding errors, and so the tolerances, are smallest.
    """
    origin = np.zeros(len(g))
    f = Quadratic(origin=origin, c=0, g=g, A=H)
    scenario = Scenario(f, origin, step=step, delta=delta, rho=0.3)
    return scenario.with_alpha_s_ratio(0.5).with_gamma(100)


def ill_conditioned(pick: Pick, *, is_modified: bool = False) -> Scenario:
    """A well-conditioned model in which one pivot, and δ with it, is then made small.

    If `is_modified`, that pivot is also put below δ, so that E ≠ 0.
    """
    small = pick(SMALL_PIVOT_FACTORS)
    model = well_conditioned(pick)
    index = pick(range(len(model.pivots)))
    model.pivots[index] *= small * pick(MODIFYING_FACTORS) if is_modified else small
    model = model._replace(delta=model.delta * small)
    g = nonzero_vector(pick, len(model.pivots))
    if pick((True, True, False)):
        # The small pivot makes the Newton step −(LDLᵀ)⁻¹g very long. So two times in three we
        # multiply g by LDLᵀ, and the entries of the step then have magnitudes from 2 to 6.
        g = (model.L * model.D) @ model.L.T @ g
    return one_iteration(model.H, g, delta=model.delta, step=pick((4.0, 0.25)))


def badly_scaled(pick: Pick, *, is_modified: bool = False) -> Scenario:
    """A well-conditioned model in which each variable is then given a scale of its own.

    If `is_modified`, the pivot of a variable with the smallest scale is put below δ, so that E ≠ 0.
    A small slope along that variable then makes step 4 prefer y³ to y¹.
    """
    model = well_conditioned(pick)
    n = len(model.pivots)
    scales = variable_scales(pick, n)
    g = nonzero_vector(pick, n) * scales
    if is_modified:
        index = pick(np.flatnonzero(scales == scales.min()).tolist())
        model.pivots[index] *= pick(MODIFYING_FACTORS)
        g[index] *= pick((1, 0.01))
    H = model.H * np.outer(scales, scales)
    return one_iteration(H, g, delta=model.delta * scales.min() ** 2, step=pick((4.0, 0.25)))


def with_a_large_curvature(pick: Pick) -> Scenario:
    """A model with E ≠ 0, plus one variable with no slope and a far larger curvature.

    The extra variable changes nothing in step 4, but makes E small relative to the largest pivot.
    """
    scenario = pick((runs.models_with_large_delta, runs.indefinite_models))(pick)
    A = np.pad(scenario.f.A, (0, 1))
    A[-1, -1] = 2.0 ** pick((20, 28))
    g = np.append(scenario.f.g, 0)
    scenario = one_iteration(A, g, delta=scenario.delta, step=scenario.step)
    return scenario.with_gamma(2.0**30).with_penalty()


def convex_quadratics(pick: Pick) -> Scenario:
    """A convex model of either kind, so that the Newton point is the minimum."""
    return pick((ill_conditioned, badly_scaled))(pick)


def unmodified_models(pick: Pick) -> Scenario:
    """E = 0, so step 4 must take y¹."""
    return convex_quadratics(pick).with_penalty()


def modified_models(pick: Pick) -> Scenario:
    """E ≠ 0, though it may be tiny beside D, so step 4 has a choice."""
    return pick((ill_conditioned, badly_scaled))(pick, is_modified=True).with_penalty()


def saddles(pick: Pick) -> Scenario:
    """αs is above ‖Δf‖, so the sign of a pivot decides whether there is a search."""
    return modified_models(pick).with_alpha_s_ratio(2)


def minima(pick: Pick) -> Scenario:
    """αs is above ‖Δf‖, and a pivot is small but positive, so there is no search."""
    return unmodified_models(pick).with_alpha_s_ratio(2)
