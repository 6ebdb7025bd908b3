"""That the result does not depend on the origin or the units of x and of f."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mifflin
from mifflin.solver.status import Status
from tests.solver.families import ASYMPTOTES, LEVEL_VALLEYS, degenerate
from tests.solver.fits import FAMILIES, random_fit, reference

# On Python 3.15, Hypothesis warns about its own random generator when it first runs.
pytestmark = pytest.mark.filterwarnings("error", "ignore:It looks like `register_random`")

GENERATORS = st.integers(0, 2**32).map(np.random.default_rng)
# These have many minima, and a run may pass from one to another.
MULTIMODAL = ("mixture", "sinusoid", "von_mises", "two_decays", "dose_response", "peak")
# At k standard errors from the minimum, f is higher by k²/2. It is rounded by less than 1e-9, and
# ten times that hides k = √(2e-8).
HIDDEN_BY_ROUNDING = 1.5e-4


def standard_errors(result):
    return np.sqrt(result.hess_inv.diagonal())


def minimize_in_disguise(fun, x0, shift, units=1.0, constant=0.0, factor=1.0):
    """Minimise factor·(f + constant) over units·(x + shift), and give the result in x and f."""
    result = mifflin.minimize(
        lambda y: factor * (fun(y / units - shift) + constant), (x0 + shift) * units
    )
    result.x = result.x / units - shift
    result.hess_inv = factor * result.hess_inv / np.outer(units, units)
    return result


@given(
    name=st.sampled_from([name for name in FAMILIES if name not in MULTIMODAL]),
    generator=GENERATORS,
    distance=st.sampled_from([0, 1e2, 1e4, 1e7]),
    spread=st.sampled_from([0, 6]),
    constant=st.sampled_from([0, 1e3, -1e6]),
    factor=st.sampled_from([1, 1e-12, 1e12]),
)
def test_a_fit_is_the_same_in_any_origin_and_units(
    name, generator, distance, spread, constant, factor
):
    """The origin moves by `distance` standard errors, and the units span 10^±spread."""
    fit = random_fit(name, generator)
    n, errors = len(fit.x0), fit.minimum.errors
    shift = distance * errors * generator.choice([-1, 0, 1], n)
    units = 10 ** generator.uniform(-spread, spread, n)
    plain = mifflin.minimize(fit.fun, fit.x0)
    disguised = minimize_in_disguise(fit.fun, fit.x0, shift, units, constant, factor)
    for result in (plain, disguised):
        assert result.success
        assert abs((result.x - fit.minimum.x) / errors).max() < HIDDEN_BY_ROUNDING
        assert standard_errors(result) == pytest.approx(errors, rel=0.01)


@given(st.sampled_from(MULTIMODAL), GENERATORS, st.sampled_from([1e2, 1e4, 1e7]))
def test_far_from_the_origin_a_success_has_the_right_errors(name, generator, distance):
    fit = random_fit(name, generator)
    result = minimize_in_disguise(fit.fun, fit.x0, shift=distance * fit.minimum.errors)
    assert result.success
    nearest = reference(fit.fun, result.x)
    assert abs((result.x - nearest.x) / nearest.errors).max() < HIDDEN_BY_ROUNDING
    assert standard_errors(result) == pytest.approx(nearest.errors, rel=0.01)


@pytest.mark.parametrize("shift", [1e3, -1e6])
@pytest.mark.parametrize("kind", ASYMPTOTES | LEVEL_VALLEYS)
def test_a_shift_keeps_the_status_of_a_singular_fit(kind, shift):
    problem = degenerate(np.random.default_rng(0), 2, kind, offset=100)
    result = minimize_in_disguise(problem.fun, problem.x0, shift)
    assert result.status == (Status.UNBOUNDED if kind in ASYMPTOTES else Status.CONVERGED)
    assert standard_errors(result)[:2] == pytest.approx(problem.errors, rel=0.01)


@pytest.mark.parametrize("shift", [1e3, 1e5])
@pytest.mark.parametrize("with_gradient", [False, True])
def test_a_shifted_logistic_regression(shift, with_gradient):
    for generator in map(np.random.default_rng, range(20)):
        X = generator.normal(size=(200, 3))
        y = X @ generator.normal(size=3) + generator.logistic(size=200) > 0

        def fun(p, X=X, y=y):
            return np.sum(np.logaddexp(0, X @ p) - y * (X @ p))

        def shifted_jac(p, X=X, y=y):
            return X.T @ ((1 + np.tanh(X @ (p - shift) / 2)) / 2 - y)

        exact = reference(fun, np.zeros(3))
        result = mifflin.minimize(
            lambda p, f=fun: f(p - shift),
            np.full(3, shift),
            jac=shifted_jac if with_gradient else None,
        )
        assert result.success
        assert result.x - shift == pytest.approx(exact.x, abs=1e-5)
        assert standard_errors(result) == pytest.approx(exact.errors, rel=0.01)


@pytest.mark.parametrize("from_centre", [True, False])
def test_a_position_in_map_coordinates(from_centre):
    beacons = np.array([[0, 0], [20, 0], [0, 20], [20, 20]]) + np.array([5e5, 5.4e6])

    def misfit(p):
        return np.sum((np.hypot(*(p - beacons).T) - [6, 15, 18, 23]) ** 2)

    result = mifflin.minimize(misfit, beacons.mean(axis=0) * from_centre)
    assert result.success
    assert standard_errors(result) == pytest.approx([0.484, 0.556], abs=1e-3)
    assert result.noise < 1e-6


def test_a_narrow_dip_at_a_julian_date():
    date = 2459790
    result = mifflin.minimize(lambda p: -np.exp(-(((p - date) / 0.04) ** 2) / 2), date + 0.012)
    assert result.success
    assert result.x - date == pytest.approx([0], abs=1e-7)
    assert standard_errors(result) == pytest.approx([0.04], rel=0.01)


@pytest.mark.parametrize("seed", range(30))
def test_a_peak_on_a_high_baseline(seed):
    t = np.linspace(-5, 5, 100)
    readings = 10 * np.exp(-(t**2) / 2) + np.random.default_rng(seed).normal(size=100)

    def misfit(p, baseline=0):
        curve = p[0] * np.exp(-(((t - p[1]) / p[2]) ** 2) / 2) + p[3]
        return np.sum((curve - (readings + baseline)) ** 2)

    result = mifflin.minimize(misfit, [8, 0.2, 1.2, 1e7 + 0.5], args=(1e7,))
    assert result.success
    exact = reference(misfit, np.array([10.0, 0, 1, 0]))
    assert standard_errors(result) == pytest.approx(exact.errors, rel=0.01)
