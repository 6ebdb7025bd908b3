"""Models with a small pivot, which a correct iteration must neither drop, raise nor avoid.

There are two kinds. In an ill-conditioned model one pivot is small, and the entries of Δ²f do not
show it. Its condition number stays below 10¹², or rounding would leave nothing to judge. In a badly
scaled model the rows and columns differ in size. Rounding is relative to those sizes, so the
condition number can reach 10²⁰.
"""

import numpy as np

from mifflin.acceptance.examples import runs
from mifflin.acceptance.examples.known_factors import KnownFactors, convex
from mifflin.acceptance.examples.matrices import SMALL_PIVOTS, nonzero_vector, variable_scales
from mifflin.acceptance.examples.objectives import Quadratic
from mifflin.acceptance.examples.scenario import Scenario
from mifflin.acceptance.sampling import Pick
from mifflin.algorithm.arithmetic import Matrix, Vector

SIZES = (2, 2, 2, 3, 3, 4, 6, 9)
# Multiples of a pivot that make E ≠ 0: it becomes negative, or positive but below δ.
MODIFYING = (-1, -1, -1, 0.05)


def well_conditioned(pick: Pick) -> KnownFactors:
    """Convex. It is dense, or one time in four diagonal."""
    n = pick(SIZES)
    model = convex(pick, n)
    return model._replace(L=pick((model.L, model.L, model.L, np.eye(n))))


def one_iteration(H: Matrix, g: Vector, delta: float, step: float) -> Scenario:
    """At the origin and with f = 0 there, where rounding hides the least."""
    origin = np.zeros(len(g))
    f = Quadratic(origin=origin, c=0, g=g, A=H)
    scenario = Scenario(f, origin, step=step, delta=delta, rho=0.3)
    return scenario.with_alpha(0.5).with_gamma(100)


def ill_conditioned(pick: Pick, is_convex: bool = True) -> Scenario:
    """One pivot and δ are made small. The Newton step is near 1 in length, or very long."""
    small = pick(SMALL_PIVOTS)
    model = well_conditioned(pick)
    place = pick(range(len(model.pivots)))
    model.pivots[place] *= small if is_convex else small * pick(MODIFYING)
    model = model._replace(delta=model.delta * small)
    g = nonzero_vector(pick, len(model.pivots))
    if pick((True, True, False)):
        g = (model.L * model.D) @ model.L.T @ g
    return one_iteration(model.H, g, model.delta, step=pick((4.0, 0.25)))


def badly_scaled(pick: Pick, is_convex: bool = True) -> Scenario:
    """A well-conditioned model, with each variable in units of its own.

    If it is not convex, the modified pivot is that of a variable with the smallest scale. A small
    slope along that variable then favours y³ over y¹.
    """
    model = well_conditioned(pick)
    n = len(model.pivots)
    scales = variable_scales(pick, n)
    g = nonzero_vector(pick, n) * scales
    if not is_convex:
        place = pick(np.flatnonzero(scales == scales.min()).tolist())
        model.pivots[place] *= pick(MODIFYING)
        g[place] *= pick((1, 0.01))
    H = model.H * np.outer(scales, scales)
    return one_iteration(H, g, model.delta * scales.min() ** 2, step=pick((4.0, 0.25)))


def beside_a_stiff_variable(pick: Pick) -> Scenario:
    """A choice for step 4, and one more variable with no slope and a far larger curvature."""
    scenario = pick((runs.weak_curvatures, runs.indefinite_models))(pick)
    A = np.pad(scenario.f.A, (0, 1))
    A[-1, -1] = 2.0 ** pick((20, 28))
    g = np.append(scenario.f.g, 0)
    scenario = one_iteration(A, g, scenario.delta, scenario.step)
    return scenario.with_gamma(2.0**30).with_decrease_ratio(1)


def convex_quadratics(pick: Pick) -> Scenario:
    """The Newton point is the minimum."""
    return pick((ill_conditioned, badly_scaled))(pick)


def convex_models(pick: Pick) -> Scenario:
    """E = 0, so step 4 must take y¹."""
    return convex_quadratics(pick).with_decrease_ratio(1)


def modified_models(pick: Pick) -> Scenario:
    """E ≠ 0, though it may be tiny beside D, so step 4 has a choice."""
    return pick((ill_conditioned, badly_scaled))(pick, is_convex=False).with_decrease_ratio(1)


def saddles(pick: Pick) -> Scenario:
    """αs is above ‖Δf‖, so the sign of a pivot decides whether there is a search."""
    return modified_models(pick).with_alpha(2)


def minima(pick: Pick) -> Scenario:
    """αs is above ‖Δf‖, and a pivot is small but positive, so there is no search."""
    return convex_models(pick).with_alpha(2)
