"""Generators of runs: a function, a start, and parameters set where each of them matters."""

import math
from dataclasses import replace
from typing import Literal

import numpy as np

from mifflin.acceptance.examples import matrices
from mifflin.acceptance.examples.matrices import ENTRIES, decimal, vector, whole
from mifflin.acceptance.examples.objectives import Quadratic, Wavy
from mifflin.acceptance.examples.scenario import Scenario
from mifflin.acceptance.sampling import Pick
from mifflin.acceptance.wording import short
from mifflin.algorithm.arithmetic import Vector

Threshold = Literal["first", "second"]  # of step 6

SIZES = (1, 2, 2, 2, 2, 3, 3, 3, 4, 5)
ANY_KIND = (
    matrices.symmetric,
    matrices.positive_definite,
    matrices.weak_diagonal,
    matrices.singular,
)
INDEFINITE = (matrices.symmetric, matrices.symmetric, matrices.weak_diagonal, matrices.negative)
# Ratios to a threshold, close and far on either side.
AROUND_ONE = (0.5, 2, *(1 + side * gap for gap in (1e-3, 1e-6, 1e-9, 1e-11) for side in (-1, 1)))
# Values of f at the start, and sizes of x. A large one keeps its changes in the last digits only.
OFFSETS = (0, 0, 0, 0, 0, 0, 7, 7, -50, 1e6, -1e9, 1e12)
DISTANCES = (0, 0, 0, 0, 1, 1, 1, 1, 1, 30, 1e6, 1e10)


def models(
    pick: Pick, kinds: tuple[matrices.Kind, ...] = ANY_KIND, sizes: tuple[int, ...] = SIZES
) -> Scenario:
    """One iteration on a model that is not clipped, with a step small enough to descend."""
    n = pick(sizes)
    entry = pick(ENTRIES)
    offset = pick(OFFSETS)
    distance = pick(DISTANCES)
    step = pick((1.0, 0.5, 0.1, 1 / 3, 0.02, 2.5))
    rho = pick((0.5, 0.1, 0.9, 0.001, 0.99, 1 / 3))
    delta = pick((0.01, 0.3, 1e-4, 2))
    alpha_ratio = pick((0.5, 0.01))
    gamma = pick((100, 1e6))
    beta_share = pick((0.5, 0.9, 0.001))
    g = vector(pick, n, entry)
    A = pick(kinds)(pick, n, entry)
    x0 = distance * vector(pick, n, entry)
    f = Quadratic(origin=x0, c=offset, g=g, A=A)
    scenario = Scenario(f, x0, step=step, delta=delta, rho=rho)
    return scenario.with_alpha(alpha_ratio).with_gamma(gamma, beta_share).with_decrease_ratio(1)


def smooth_functions(pick: Pick, iterations: int = 4, sizes: tuple[int, ...] = SIZES) -> Scenario:
    """Several iterations on a function that is convex or not, with any parameters."""
    scenario = models(pick, sizes=sizes)
    f = scenario.f
    size = short(float(abs(f.A).max() + abs(f.g).max())) or 1
    k = vector(pick, len(f.g), whole)
    wavy = f.recast(Wavy, quartic=size * pick((1, 0.01)), wave=size * pick((0, 0.25, 2)), k=k)
    scenario = replace(scenario, f=wavy, iterations=iterations).with_alpha(pick((0.1, 1e-3, 1, 4)))
    return scenario.with_gamma(size * pick((1e4, 10, 0.5, 0.01)), share=pick((0.9, 0.9, 0.01)))


def small_runs(pick: Pick) -> Scenario:
    return smooth_functions(pick, sizes=(1, 2))


def whole_runs(pick: Pick) -> Scenario:
    return smooth_functions(pick, iterations=15)


def indefinite_models(pick: Pick) -> Scenario:
    """Step 4 has two or three directions to choose from."""
    return models(pick, INDEFINITE, sizes=(2, 2, 3, 3, 4))


def weak_curvatures(pick: Pick) -> Scenario:
    """δ is as large as the entries of Δ²f, so that E ≠ 0 with no pivot far below zero."""
    kinds = matrices.positive_diagonal, matrices.positive_diagonal, matrices.singular
    scenario = models(pick, kinds, sizes=(2, 2, 2, 3))
    return replace(scenario, delta=short((abs(scenario.f.A).max() or 1) * pick((0.6, 1.1))))


def largest_e_elsewhere(pick: Pick) -> Scenario:
    """The least pivot is not where E is largest, since the third term of Dⱼⱼ wins there."""
    scenario = models(pick, sizes=(3,))
    A = np.array([[-0.5, 4, 0], [4, 5, 0], [0, 0, -1.5]])
    order = pick(([0, 1, 2], [2, 0, 1], [0, 2, 1]))
    A = A[np.ix_(order, order)] + matrices.symmetric(pick, 3, decimal) / 100
    return replace(scenario, f=replace(scenario.f, A=A)).with_alpha(pick((0.5, 0.5, 2)))


def failing_searches(pick: Pick) -> Scenario:
    """Only an exploratory move can gain. If the model is convex, it is often along one axis."""
    kinds = matrices.symmetric, matrices.positive_definite, matrices.positive_diagonal
    return models(pick, kinds, sizes=(2, 2, 3, 4)).with_decrease_ratio(0)


def exploratory_moves(scenario: Scenario) -> list[Vector]:
    """The moves from x₀ to the axis points and the corner points."""
    axes = np.diag(np.where(scenario.f.g > 0, -scenario.step, scenario.step))
    corners = [axes[i] + axes[j] for i in range(len(axes)) for j in range(i)]
    return [*axes, *corners]


def exploring_to_zero(pick: Pick) -> Scenario:
    """The best exploratory value is exactly 0 or −1, which must not be taken for "none yet"."""
    scenario = failing_searches(pick)
    scenario = scenario.with_decrease_ratio(pick((0, 0, short(scenario.rho * 1.001, 14))))
    f = replace(scenario.f, c=0)
    lowest = min(f(scenario.x0 + move) for move in exploratory_moves(scenario))
    return replace(scenario, f=replace(f, c=pick((0, 0, 0, -1)) - lowest))


def convex_quadratics(pick: Pick) -> Scenario:
    """The Newton point is the minimum: Δ²f is neither clipped nor modified."""
    scenario = models(pick, (matrices.positive_definite,))
    f = scenario.f.recast(Quadratic)
    delta = short(np.linalg.eigvalsh(f.A)[0] * pick((0.01, 0.9)))
    return replace(scenario, f=f, delta=delta)


def clipped_models(pick: Pick) -> Scenario:
    """γ is below one or more entries of Δ²f, or only just above them all."""
    scenario = models(pick, sizes=(2, 2, 3, 3, 4)).with_alpha(pick((0.1, 0.1, 0.1, 2)))
    gamma = (abs(scenario.f.A).max() or 1) * pick((0.5, 0.8, 0.2, 0.95, 0.5, 1.05))
    return replace(scenario, delta=short(gamma * pick((0.01, 0.3)))).with_gamma(gamma)


def gradients_near_alpha_s(pick: Pick, kinds: tuple[matrices.Kind, ...] = ANY_KIND) -> Scenario:
    """αs is near ‖Δf‖, on either side; or it will be, once s has been halved."""
    scenario = models(pick, kinds)
    iterations = pick((1, 1, 1, 2))
    return replace(scenario, iterations=iterations).with_alpha(iterations * pick(AROUND_ONE))


def small_gradients_with_weak_curvature(pick: Pick) -> Scenario:
    """αs is above ‖Δf‖, and E ≠ 0 whether or not there is negative curvature."""
    return weak_curvatures(pick).with_alpha(2)


def saddles(pick: Pick) -> Scenario:
    """αs is above ‖Δf‖, which may be zero. Most have negative curvature, and some only a little."""
    scenario = models(pick, INDEFINITE)
    g = scenario.f.g * pick((0, 0.01, 1))
    A = scenario.f.A * pick((1, 1, 1e-3))
    return replace(scenario, f=replace(scenario.f, g=g, A=A)).with_alpha(pick((2, 1.1, 50)))


def borderline_decreases(pick: Pick, threshold: Threshold) -> Scenario:
    """The best exploratory move gains just more, or just less, than a threshold of step 6."""
    scenario = models(pick).with_alpha(pick((0.5, 0.9, 0.1, 0.01, 2)))
    scenario = scenario.with_decrease_ratio(pick((0, 0, 0, 1)))
    scenario = near_threshold(scenario, threshold, pick(AROUND_ONE))
    return replace(scenario, iterations=pick((1, 1, 2)))


def near_threshold(scenario: Scenario, threshold: Threshold, ratio: float) -> Scenario:
    """With β such that the threshold is this multiple of what the best exploratory move gains."""
    f = scenario.f
    gain = abs(min(f.g @ u + u @ f.A @ u / 2 for u in exploratory_moves(scenario)))
    length = scenario.alpha * scenario.step if threshold == "first" else math.hypot(*f.g)
    beta = math.sqrt(gain * ratio) / (length or 1)
    return scenario.with_beta(beta) if 1e-6 < beta < 1e6 else scenario


def function_1_starts(pick: Pick) -> Scenario:
    """Function 1, from the thesis's start or any other with αs ≤ ‖∇f‖, γ ≥ 2 and δ ≤ 2."""
    f = Quadratic(origin=np.full(2, 5.0), c=0, g=np.zeros(2), A=2 * np.eye(2))
    x0 = vector(pick, 2, decimal) * pick((1, 10, 1000))
    slope = 2 * math.dist(x0, f.origin)
    alpha = pick((10, 1, 0.01, 300))
    step = min(pick((0.1, 1, 0.003, 40)), short(0.98 * slope / alpha)) or 0.1
    delta = pick((1e-5, 1.9))
    scenario = Scenario(f, x0, step=step, alpha=alpha, delta=delta, rho=pick((0.1, 0.5, 0.99)))
    return scenario.with_gamma(pick((1e15, 1e3, 2.1)))
