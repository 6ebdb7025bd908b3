"""That `success` means a minimum, and `hess_inv` its inverse Hessian."""

import math
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import odeint
from scipy.special import gammaln

import mifflin
from mifflin.solver.status import Status
from tests.solver.cases import bowl
from tests.solver.families import ASYMPTOTES, LEVEL_VALLEYS, degenerate, smooth

# On Python 3.15, Hypothesis warns about its own random generator when it first runs.
pytestmark = pytest.mark.filterwarnings("error", "ignore:It looks like `register_random`")

GENERATORS = st.integers(0, 2**32).map(np.random.default_rng)
BATCHES = st.sampled_from([1, 4, 32])
OFFSETS = st.sampled_from([0, 100, -1e5])
DISGUISES = st.fixed_dictionaries(
    {
        "n": st.integers(1, 6),
        "offset": st.sampled_from([0, 1e4, -1e8, 1e11]),
        "cancel": st.sampled_from([0, 1e5, 1e9]),
        "spread": st.sampled_from([0, 3]),
        "tiny": st.sampled_from([None, 0, 1e-8, 1e-14, -1e-30]),
        "noise": st.sampled_from([0, 1e-9, 1e-6, 1e-3]),
    }
)


def standard_errors(result):
    return np.sqrt(result.hess_inv.diagonal())


@given(GENERATORS, DISGUISES, BATCHES)
def test_every_success_is_a_minimum_with_the_right_hessian(generator, disguise, batch):
    problem = smooth(generator, **disguise)
    result = mifflin.minimize(problem.fun, problem.x0, batch=batch)
    assert result.success or problem.noise > 1e-7
    if result.success:
        # A decrease counts from five deviations, and chance can lower a value by as much again.
        assert problem.decrease_left(result.x) <= 10 * problem.noise
        admitted = re.search(r"off by (\d+)%", result.message)
        ratios = standard_errors(result) / problem.standard_errors(result.x)
        for i, ratio in enumerate(ratios):
            if f"x[{i}]" in result.message:
                assert ratio > 100
            else:
                assert ratio == pytest.approx(1, abs=int(admitted[1]) / 100 if admitted else 0.01)


@given(GENERATORS, st.integers(1, 4), st.sampled_from(list(ASYMPTOTES)), OFFSETS, BATCHES)
def test_an_asymptote_is_named_and_the_others_are_right(generator, n, kind, offset, batch):
    problem = degenerate(generator, n, kind, offset)
    result = mifflin.minimize(problem.fun, problem.x0, batch=batch)
    assert result.status == Status.UNBOUNDED
    assert re.findall(r"x\[(\d)\]", result.message) == [str(i) for i in range(n, len(problem.x0))]
    # The noise in f is below 1e-10, which hides √(2e-10) of a standard error.
    assert abs((result.x[:n] - problem.values) / problem.errors).max() < 1e-4


@given(GENERATORS, st.integers(1, 4), st.sampled_from(list(LEVEL_VALLEYS)), OFFSETS, BATCHES)
def test_a_level_valley_is_a_minimum_with_huge_errors_along_it(generator, n, kind, offset, batch):
    problem = degenerate(generator, n, kind, offset)
    result = mifflin.minimize(problem.fun, problem.x0, batch=batch)
    assert result.success
    assert standard_errors(result)[:n] == pytest.approx(problem.errors, rel=0.01)
    assert standard_errors(result)[n:].max() > 1e3


def test_a_deviance_that_cancels_to_zero_has_the_right_error():
    result = mifflin.minimize(lambda p: p[0] - 8 + 8 * np.log(8 / p[0]), [6.4])
    assert result.success
    assert standard_errors(result) == pytest.approx([8**0.5], rel=1e-3)


@pytest.mark.parametrize("x0", [[4, -1], [10, 0], [2, 1], [5, -3]])
def test_values_that_are_low_only_by_rounding_are_not_believed(x0):
    k = np.array([4, 5, 5, 6, 6, 6, 7, 7, 8])

    def negative_binomial(p):
        with np.errstate(all="ignore"):
            m, r = p[0], np.exp(-p[1])
            terms = r * np.log(r) + k * np.log(m) - (r + k) * np.log(r + m)
            return -(gammaln(k + r) - gammaln(r) + terms).sum()

    result = mifflin.minimize(negative_binomial, x0)
    assert result.status == Status.UNBOUNDED
    assert result.message.endswith("along x[1].")
    assert result.x[0] == pytest.approx(6, abs=0.01)


@pytest.mark.parametrize("seed", range(25))
def test_separated_classes_have_no_best_logistic_fit(seed):
    X = np.c_[np.ones(40), np.random.default_rng(seed).normal(size=(40, 2))]
    y = X[:, 1] > 0.2
    result = mifflin.minimize(lambda b: (np.logaddexp(0, X @ b) - y * (X @ b)).sum(), np.zeros(3))
    assert result.status == Status.UNBOUNDED


@pytest.mark.parametrize("seed", range(20))
def test_a_slope_that_is_lost_in_the_rounding_of_x_is_no_success(seed):
    generator = np.random.default_rng(seed)
    A, c = generator.normal(size=(3, 3)), generator.normal(size=3)

    def fun(x):
        z = A @ x - c
        return z[1:] @ z[1:] - np.log1p(z[0] ** 2)

    assert not mifflin.minimize(fun, generator.normal(size=3)).success


@pytest.mark.parametrize("seed", range(60, 90))
def test_a_minimum_of_high_order_on_oblique_axes_is_no_asymptote(seed):
    generator = np.random.default_rng(seed)
    A, minimum = generator.normal(size=(4, 4)) + np.eye(4), generator.normal(size=4)

    def fun(x):
        return 1 + np.sum(abs(A @ (x - minimum)) ** [6, 3, 2, 2.5])

    assert mifflin.minimize(fun, generator.normal(size=4)).success


def test_a_fit_is_not_lost_to_an_exception_in_the_convergence_test():
    binomial = mifflin.minimize(lambda p: -170 * math.log(p[0]) - 30 * math.log(1 - p[0]), [0.85])
    assert binomial.success
    assert binomial.x == pytest.approx([0.85])
    # Only the far walk along the unused variable leaves the domain.
    unused = mifflin.minimize(lambda x: (x[0] - 1) ** 2 + 0 * math.log(x[1]), [3, 2])
    assert unused.success
    assert unused.x == pytest.approx([1, 2])


@pytest.mark.parametrize("seed", range(20))
def test_noise_does_not_carry_a_run_away(seed):
    generator = np.random.default_rng(seed)

    def energy(p):
        return 0.5 * math.cos(p[0]) + 0.7 * math.sin(p[0]) * math.cos(p[1])

    result = mifflin.minimize(lambda p: energy(p) + generator.normal(0, 0.02), [1, 1])
    assert abs(result.x).max() < 100
    assert not result.success or energy(result.x) < -math.hypot(0.5, 0.7) + 10 * 0.02


@pytest.mark.parametrize("seed", range(8))
def test_the_noise_of_an_integrator_is_no_kink(seed):
    t = np.linspace(0, 10, 21)

    def exact(a, b):
        return a / (b - a) * (np.exp(-a * t) - np.exp(-b * t))

    def integrated(a, b):
        slopes = lambda u, _: [-a * u[0], a * u[0] - b * u[1]]  # noqa: E731
        return odeint(slopes, [1, 0], t, rtol=1.49e-8, atol=1.49e-11)[:, 1]

    data = exact(1, 0.3) + np.random.default_rng(seed).normal(0, 0.02, len(t))
    smooth_fit, fit = (
        mifflin.minimize(lambda p, f: ((f(*p) - data) ** 2).sum(), [0.7, 0.5], (curve,))
        for curve in (exact, integrated)
    )
    assert fit.success
    assert standard_errors(fit) == pytest.approx(standard_errors(smooth_fit), rel=0.01)


@pytest.mark.parametrize("c", [0, 0.999, 1.001, 2])
def test_a_variable_on_a_bound_is_held_there(c):
    def fun(v):
        return (v[0] - 1) ** 2 / 2 + v[1] + v[1] ** 2 / 2 + c * (v[0] - 1) * v[1]

    result = mifflin.minimize(fun, [1.2, 0.1], bounds=[(None, None), (0, 0.5)])
    assert result.hess_inv == pytest.approx(np.diag([1, 0]), abs=1e-4)
    assert result.hess == pytest.approx(np.array([[1, c], [c, 1]]), abs=1e-3)


def test_a_variable_just_clear_of_its_bound_is_not():
    def fun(v):
        return 1 + (v[0] - 1) ** 2 / 2 + 5e5 * (v[1] - v[0]) ** 2

    result = mifflin.minimize(fun, [3, 2], bounds=[(1 - 1e-6, None), (None, None)])
    assert result.success
    assert standard_errors(result) == pytest.approx([1, 1], rel=0.01)


@pytest.mark.parametrize("mean", [1e-4, 1e-5, 1e-6])
@pytest.mark.parametrize("start", [1.4, 2])
def test_a_variable_that_ends_off_its_bound_has_an_error(mean, start):
    def normal(p):
        return ((p[0] - mean) ** 2 + 1) / p[1] ** 2 / 2 + np.log(p[1]) if p[1] else math.inf

    result = mifflin.minimize(normal, [1, start], bounds=[(0, None)] * 2)
    assert standard_errors(result) == pytest.approx([1, 0.5**0.5], rel=0.01)


def test_a_given_hessian_is_checked_off_its_diagonal():
    H = np.array([[1, 0.9], [0.9, 1]])
    result = mifflin.minimize(lambda x: x @ H @ x, [1, 2], hess=lambda x: 2 * np.eye(2))
    assert result.hess == pytest.approx(2 * H, rel=1e-4)


@pytest.mark.parametrize("deviation", [1e-9, 1e-4])
def test_the_noise_is_reported(deviation):
    generator = np.random.default_rng(0)
    result = mifflin.minimize(lambda x: bowl(x) + generator.normal(0, deviation), [3, 3])
    # With five degrees of freedom, 99% of estimates are within a factor of 4.
    assert deviation / 4 < result.noise < 4 * deviation


@pytest.mark.parametrize("offset", [0, 1])
def test_a_kink_has_no_standard_errors(offset):
    result = mifflin.minimize(lambda x: abs(x - [1, 2]).sum() + offset, [3, 3])
    assert np.isnan(result.hess_inv).all()


@pytest.mark.parametrize("outside", [1e3, 1e10, math.inf])
def test_the_boundary_of_the_domain_is_no_minimum(outside):
    def fun(v):
        return (v[0] - 2) ** 2 + (v[1] - 1) ** 2 - 100 if v[0] + v[1] < 1 else outside

    assert mifflin.minimize(fun, [0.1, 0.1]).status == Status.STALLED


@pytest.mark.parametrize("seed", range(10))
def test_eight_angles_for_three_degrees_of_freedom(seed):
    generator = np.random.default_rng(seed)
    A = generator.normal(size=(4, 4))

    def rotation(angle):
        cos, sin = math.cos(angle / 2), math.sin(angle / 2)
        return [[cos, -sin], [sin, cos]]

    def energy(angles):
        state = np.eye(4)[0]
        for first, second in angles.reshape(4, 2):
            state = (np.kron(rotation(first), rotation(second)) @ state)[[0, 1, 3, 2]]
        return state @ (A + A.T) @ state

    result = mifflin.minimize(energy, generator.uniform(-3, 3, 8))
    assert result.success
    assert result.fun == pytest.approx(np.linalg.eigvalsh(A + A.T)[0], abs=1e-12)


@pytest.mark.parametrize("seed", range(30))
def test_a_group_with_only_successes_has_no_best_coefficient(seed):
    generator = np.random.default_rng(seed)
    X = np.c_[np.ones(40), generator.normal(size=40), np.arange(40) < 8]
    y = (generator.random(40) < 0.5) | (X[:, 2] > 0)
    result = mifflin.minimize(lambda b: (np.logaddexp(0, X @ b) - y * (X @ b)).sum(), np.zeros(3))
    assert result.status == Status.UNBOUNDED
    assert result.message.endswith("along x[2].")


@pytest.mark.parametrize("seed", range(20))
def test_the_kinks_of_a_median_regression_are_not_noise(seed):
    generator = np.random.default_rng(seed)
    X, y = generator.normal(size=(15, 2)), generator.normal(size=15)
    assert mifflin.minimize(lambda b: abs(X @ b - y).sum(), [0, 0]).status == Status.STALLED
