"""The general generators for `iterate`, and those for steps 1 to 4 and step 6.

Each call returns one `Scenario`. A plural name, such as `saddles`, is that of the family from which
it is drawn. Most generators begin with `models`, and then adjust one thing so that one decision of
the method matters. The module `searches` has the generators for step 5.
"""

import math
from dataclasses import replace
from enum import Enum, auto

import numpy as np

from mifflin.acceptance.examples import matrices
from mifflin.acceptance.examples.entries import ENTRY_KINDS, decimal, small_integer, vector
from mifflin.acceptance.examples.objectives import Quadratic, QuarticWithWave
from mifflin.acceptance.examples.scenario import Scenario
from mifflin.acceptance.formatting import round_to_digits
from mifflin.acceptance.sampling import Pick
from mifflin.algorithm.arithmetic import Vector


class Threshold(Enum):
    """The two thresholds with which step 6 compares the change in f."""

    FIRST = auto()  #: −α²β²s², which decides whether x moves.
    SECOND = auto()  #: −β²‖Δf‖², which decides whether the step may be reduced.


SIZES = (1, 2, 2, 2, 2, 3, 3, 3, 4, 5)
ANY_MATRIX_KIND = (
    matrices.symmetric,
    matrices.positive_definite,
    matrices.small_diagonal,
    matrices.singular,
)
OFTEN_INDEFINITE = (
    matrices.symmetric,
    matrices.symmetric,
    matrices.small_diagonal,
    matrices.negative,
)
# The ratio of a quantity to the threshold that it is compared with: near and far, on either side.
RATIOS_AROUND_ONE = (
    0.5,
    2,
    *(1 + side * gap for gap in (1e-3, 1e-6, 1e-9, 1e-11) for side in (-1, 1)),
)
# Values of f at the start. If f is large, its changes show only in its last digits.
START_VALUES = (0, 0, 0, 0, 0, 0, 7, 7, -50, 1e6, -1e9, 1e12)
# Magnitudes of x at the start. If x is large, a step changes only its last digits.
START_MAGNITUDES = (0, 0, 0, 0, 1, 1, 1, 1, 1, 30, 1e6, 1e10)


def models(
    pick: Pick,
    kinds: tuple[matrices.MatrixKind, ...] = ANY_MATRIX_KIND,
    sizes: tuple[int, ...] = SIZES,
) -> Scenario:
    """One iteration on a quadratic whose Hessian is of one of these kinds and sizes.

    γ is so large that nothing is clipped, and αs is below ‖Δf‖ unless the gradient is zero.
    """
    n = pick(sizes)
    entry_kind = pick(ENTRY_KINDS)
    start_value = pick(START_VALUES)
    start_magnitude = pick(START_MAGNITUDES)
    step = pick((1.0, 0.5, 0.1, 1 / 3, 0.02, 2.5))
    rho = pick((0.5, 0.1, 0.9, 0.001, 0.99, 1 / 3))
    delta = pick((0.01, 0.3, 1e-4, 2))
    alpha_s_ratio = pick((0.5, 0.01))
    gamma = pick((100, 1e6))
    beta_share = pick((0.5, 0.9, 0.001))
    g = vector(pick, n, entry_kind)
    A = pick(kinds)(pick, n, entry_kind)
    x0 = start_magnitude * vector(pick, n, entry_kind)
    f = Quadratic(origin=x0, c=start_value, g=g, A=A)
    scenario = Scenario(f, x0, step=step, delta=delta, rho=rho)
    scenario = scenario.with_alpha_s_ratio(alpha_s_ratio).with_gamma(gamma, beta_share)
    return scenario.with_penalty()


def smooth_functions(pick: Pick, iterations: int = 4, sizes: tuple[int, ...] = SIZES) -> Scenario:
    """Several iterations on a smooth function, convex or not, with any parameters."""
    scenario = models(pick, sizes=sizes)
    quadratic = scenario.f
    scale = round_to_digits(float(abs(quadratic.A).max() + abs(quadratic.g).max())) or 1
    k = vector(pick, len(quadratic.g), small_integer)
    quartic = scale * pick((1, 0.01))
    wave = scale * pick((0, 0.25, 2))
    f = quadratic.converted_to(QuarticWithWave, quartic=quartic, wave=wave, k=k)
    scenario = replace(scenario, f=f, iterations=iterations)
    scenario = scenario.with_alpha_s_ratio(pick((0.1, 1e-3, 1, 4)))
    gamma = scale * pick((1e4, 10, 0.5, 0.01))
    return scenario.with_gamma(gamma, beta_share=pick((0.9, 0.9, 0.01)))


def runs_in_few_variables(pick: Pick) -> Scenario:
    """Four iterations on a smooth function of one or two variables."""
    return smooth_functions(pick, sizes=(1, 2))


def longer_runs(pick: Pick) -> Scenario:
    """Fifteen iterations on a smooth function."""
    return smooth_functions(pick, iterations=15)


def indefinite_models(pick: Pick) -> Scenario:
    """Δ²f is most often indefinite, so that step 4 has two or three directions to choose from."""
    return models(pick, OFTEN_INDEFINITE, sizes=(2, 2, 3, 3, 4))


def models_with_large_delta(pick: Pick) -> Scenario:
    """δ is as large as the entries of Δ²f, so that E ≠ 0 with no pivot far below zero."""
    kinds = matrices.positive_diagonal, matrices.positive_diagonal, matrices.singular
    scenario = models(pick, kinds, sizes=(2, 2, 2, 3))
    largest_entry = abs(scenario.f.A).max() or 1
    return replace(scenario, delta=round_to_digits(largest_entry * pick((0.6, 1.1))))


def least_pivot_not_at_largest_E(pick: Pick) -> Scenario:
    """The least Dᵢᵢ − Eᵢᵢ and the largest Eᵢᵢ are at different indices. Step 3's q is the former.

    The largest Eᵢᵢ belongs to a pivot whose third term, θ²/γ, is the largest of the three.
    """
    scenario = models(pick, sizes=(3,))
    A = np.array([[-0.5, 4, 0], [4, 5, 0], [0, 0, -1.5]])
    order = pick(([0, 1, 2], [2, 0, 1], [0, 2, 1]))
    A = A[np.ix_(order, order)] + matrices.symmetric(pick, 3, decimal) / 100
    return replace(scenario, f=replace(scenario.f, A=A)).with_alpha_s_ratio(pick((0.5, 0.5, 2)))


def failing_searches(pick: Pick) -> Scenario:
    """Every search fails, so only an exploratory move can lower f.

    Some of the models are convex, since the best move is then often along one axis.
    """
    kinds = matrices.symmetric, matrices.positive_definite, matrices.positive_diagonal
    return models(pick, kinds, sizes=(2, 2, 3, 4)).with_failing_search()


def exploratory_moves(scenario: Scenario) -> list[Vector]:
    """The moves from x₀ to the axis points and the corner points."""
    axes = np.diag(np.where(scenario.f.g > 0, -scenario.step, scenario.step))
    corners = [axes[i] + axes[j] for i in range(len(axes)) for j in range(i)]
    return [*axes, *corners]


def exploratory_value_at_zero(pick: Pick) -> Scenario:
    """The best exploratory value is exactly 0 or −1, which faulty code takes for "no value yet"."""
    scenario = failing_searches(pick)
    just_passing = round_to_digits(scenario.rho * 1.001, 14)
    scenario = scenario.with_decrease_ratio(pick((0, 0, just_passing)))
    f = replace(scenario.f, c=0)
    lowest = min(f(scenario.x0 + move) for move in exploratory_moves(scenario))
    return replace(scenario, f=replace(f, c=pick((0, 0, 0, -1)) - lowest))


def convex_quadratics(pick: Pick) -> Scenario:
    """The Newton point is the minimum: Δ²f is neither clipped nor modified."""
    scenario = models(pick, (matrices.positive_definite,))
    f = scenario.f.converted_to(Quadratic)  # with no penalty, as the minimum may be far away
    delta = round_to_digits(np.linalg.eigvalsh(f.A)[0] * pick((0.01, 0.9)))
    return replace(scenario, f=f, delta=delta)


def clipped_models(pick: Pick) -> Scenario:
    """γ is below one or more entries of Δ²f, or only just above them all."""
    scenario = models(pick, sizes=(2, 2, 3, 3, 4)).with_alpha_s_ratio(pick((0.1, 0.1, 0.1, 2)))
    gamma = (abs(scenario.f.A).max() or 1) * pick((0.5, 0.8, 0.2, 0.95, 0.5, 1.05))
    return replace(scenario, delta=round_to_digits(gamma * pick((0.01, 0.3)))).with_gamma(gamma)


def gradients_near_alpha_s(
    pick: Pick, kinds: tuple[matrices.MatrixKind, ...] = ANY_MATRIX_KIND
) -> Scenario:
    """αs is near ‖Δf‖, on either side; or it will be, once s has been halved."""
    scenario = models(pick, kinds)
    iterations = pick((1, 1, 1, 2))
    scenario = replace(scenario, iterations=iterations)
    ratio_at_start = 1 if iterations == 1 else 2  # halving s brings 2 down to 1
    return scenario.with_alpha_s_ratio(ratio_at_start * pick(RATIOS_AROUND_ONE))


def small_gradients_with_large_delta(pick: Pick) -> Scenario:
    """αs is above ‖Δf‖, and E ≠ 0 whether or not there is negative curvature."""
    return models_with_large_delta(pick).with_alpha_s_ratio(2)


def saddles(pick: Pick) -> Scenario:
    """αs is above ‖Δf‖, which may be zero. Most have negative curvature, and some only a little."""
    scenario = models(pick, OFTEN_INDEFINITE)
    g = scenario.f.g * pick((0, 0.01, 1))
    A = scenario.f.A * pick((1, 1, 1e-3))
    return replace(scenario, f=replace(scenario.f, g=g, A=A)).with_alpha_s_ratio(pick((2, 1.1, 50)))


def borderline_decreases(pick: Pick, threshold: Threshold) -> Scenario:
    """The best exploratory move only just meets this threshold of step 6, or just misses it."""
    scenario = models(pick).with_alpha_s_ratio(pick((0.5, 0.9, 0.1, 0.01, 2)))
    scenario = scenario.with_decrease_ratio(pick((0, 0, 0, 1)))
    scenario = near_threshold(scenario, threshold, ratio=pick(RATIOS_AROUND_ONE))
    return replace(scenario, iterations=pick((1, 1, 2)))


def near_threshold(scenario: Scenario, threshold: Threshold, ratio: float) -> Scenario:
    """The scenario with β set so that the threshold is `ratio` times the best exploratory change.

    With a ratio above 1, the best exploratory move misses the threshold. If that would take an
    extreme β, the scenario is returned as it is.
    """
    f = scenario.f
    decrease = abs(min(f.g @ u + u @ f.A @ u / 2 for u in exploratory_moves(scenario)))
    # Either threshold is −(β·length)².
    length = scenario.alpha * scenario.step if threshold is Threshold.FIRST else math.hypot(*f.g)
    beta = math.sqrt(decrease * ratio) / (length or 1)
    return scenario.with_beta(beta) if 1e-6 < beta < 1e6 else scenario


def function_1_starts(pick: Pick) -> Scenario:
    """Function 1, from the thesis's start or any other with αs ≤ ‖∇f‖, γ ≥ 2 and δ ≤ 2."""
    f = Quadratic(origin=np.full(2, 5.0), c=0, g=np.zeros(2), A=2 * np.eye(2))
    x0 = vector(pick, 2, decimal) * pick((1, 10, 1000))
    gradient_norm = 2 * math.dist(x0, f.origin)
    alpha = pick((10, 1, 0.01, 300))
    step = min(pick((0.1, 1, 0.003, 40)), round_to_digits(0.98 * gradient_norm / alpha)) or 0.1
    delta = pick((1e-5, 1.9))
    scenario = Scenario(f, x0, step=step, alpha=alpha, delta=delta, rho=pick((0.1, 0.5, 0.99)))
    return scenario.with_gamma(pick((1e15, 1e3, 2.1)))
