"""Bad input gets an error that names the cause, and gets it at the call."""

import math
from fractions import Fraction

import numpy as np
import pytest
import sympy

import mifflin


def bowl(x):
    return x @ x


@pytest.mark.parametrize(
    ("H", "delta", "cause"),
    [
        ([[1, 2, 3], [2, 1, 0]], 1, "square"),
        ([1, 2], 1, "square"),
        ([], 1, "square"),
        ([[1, 2], [2]], 1, "different lengths"),
        ([[1, 2], [2.001, 1]], 1, r"symmetric, but H\[1, 0\] = 2.001"),
        ([[1, Fraction(1, 10**30)], [0, 1]], 1, "symmetric"),
        ([[np.nan]], 1, "finite"),
        ([[1, np.inf], [np.inf, 1]], 1, "finite"),
        ([[1j]], 1, "real"),
        ([["1"]], 1, "real"),
        ([[1]], 0, "delta"),
        ([[1]], -1e-3, "delta"),
        ([[1]], np.nan, "delta"),
        ([[1]], None, "delta"),
    ],
)
def test_cholesky_refuses(H, delta, cause):
    with pytest.raises(ValueError, match=cause):
        mifflin.modified_cholesky(H, delta)


def test_asymmetry_from_rounding_is_accepted():
    Q, _ = np.linalg.qr(np.random.default_rng(0).normal(size=(6, 6)))
    H = Q @ np.diag([-3, -1, 0.5, 1, 2, 7]) @ Q.T
    assert (H != H.T).any()
    assert mifflin.modified_cholesky(H, 1e-5).E.any()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"x0": []}, "x0 is empty"),
        ({"x0": [[1, 2], [3, 4]]}, "x0 must be a vector"),
        ({"x0": [1, np.nan]}, "x0 must hold only finite"),
        ({"x0": None}, "x0"),
        ({"step": 0}, "step must be"),
        ({"step": -1}, "step must be"),
        ({"step": np.inf}, "step must be"),
        ({"step": [1, 1]}, "step must be"),
        ({"step": 1e-200}, "underflows"),
        ({"alpha": 0}, "alpha"),
        ({"gamma": -1}, "gamma"),
        ({"delta": 0}, "delta"),
        ({"beta": 0}, "beta"),
        ({"beta": 1e-6}, "beta² < rho/"),
        ({"beta": 0.25, "gamma": 1, "rho": 0.5}, "must be below 0.25"),
        ({"rho": 1}, "rho must be below 1"),
        ({"rho": 1, "reading": "listing"}, "rho must be below 1"),
        ({"reading": "fortran"}, "'text' or 'listing'"),
        ({"maxiter": 0}, "maxiter"),
        ({"maxfev": 2.5}, "maxfev"),
        ({"step_tol": -1}, "step_tol"),
        ({"fun_tol": 1e-9}, "needs step_tol"),
        ({"rho": None}, "rho must be"),
        ({"x0": [sympy.sqrt(2), 1]}, "must be rational"),
    ],
)
def test_iterate_refuses(change, cause):
    with pytest.raises(ValueError, match=cause):
        mifflin.iterate(**{"fun": bowl, "x0": [1, 2], "step": 0.1} | change)


@pytest.mark.parametrize("value", [np.nan, np.inf, None, "1", 1j, [1, 2], np.ones(2)], ids=repr)
def test_the_objective_must_be_a_finite_scalar(value):
    with pytest.raises(ValueError, match=r"finite real scalar, but gave .* at x = \[1.1\]"):
        next(mifflin.iterate(lambda x: 0 if x[0] == 1 else value, [1], 0.1))


@pytest.mark.parametrize("exp", [math.exp, np.exp])
@pytest.mark.filterwarnings("ignore:overflow")
def test_overflow_far_out_along_a_search_only_fails_that_trial(exp):
    *_, last = mifflin.iterate(lambda x: exp(x[0]) - x[0], [-7], 0.01)
    assert last.x == pytest.approx([0], abs=1e-6)


def test_the_objective_must_be_callable():
    with pytest.raises(TypeError, match="callable"):
        mifflin.iterate("x**2", [1], 0.1)


@pytest.mark.parametrize(
    "x0", [3, [3], np.array([3]), np.float32([3]), np.array([[3.0]])], ids=repr
)
def test_any_plain_start_runs_in_float64(x0):
    first = next(mifflin.iterate(lambda x: np.array([[x @ x]]), x0, 0.125))
    assert first.x.dtype == np.float64
    assert first.x == [0]


def test_an_objective_that_writes_to_x_does_no_harm():
    def shifted(x):
        x -= 5
        return x @ x

    x0 = np.zeros(2)
    assert list(next(mifflin.iterate(shifted, x0, 0.125)).x) == [5, 5]
    assert not x0.any()
    assert x0.flags.writeable
