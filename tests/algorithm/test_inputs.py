"""Bad input gets an error that names the cause, and gets it at the call."""

import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from numpy.linalg import inv
from scipy.linalg import hilbert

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
        ([[1, 1e-12], [0, 1]], 1, "symmetric"),
        ([[1, 2], [0.5, 1]], 1, "symmetric"),
        ([[0, 1], [0, 0]], 1, "symmetric"),
        ([[1e12, 1], [5, 1]], 1, "symmetric"),
        ([[1, 1e308], [-1e308, 1]], 1, "symmetric"),
        (np.float32([[1, 2], [2.001, 1]]), 1, "symmetric"),
        ([[mpmath.mpf(1), 2], [2.001, 1]], 1, "symmetric"),
        ([[-9.49e307]], 1, "too large"),
        ([[1e308, 1.7e308], [1.7e308, -1e308]], 1, "too large"),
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


def rounded_matrices(dtype):
    """Products and inverses that would be symmetric if there were no rounding."""
    rng = np.random.default_rng(0)
    for n in (2, 3, 6, 20) * 20:
        Q = np.linalg.qr(rng.normal(size=(n, n)))[0].astype(dtype)
        yield Q @ np.diag(rng.normal(size=n).astype(dtype)) @ Q.T
        J = (rng.normal(size=(500, n)) * 10 ** rng.uniform(-3, 3, n)).astype(dtype)
        normal = J.T @ (rng.random((500, 1), dtype) * J)
        yield normal
        yield inv(normal)
    for n in range(2, 10 if dtype is np.float64 else 5):
        yield inv(hilbert(n).astype(dtype))


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_asymmetry_from_rounding_is_accepted_and_averaged(dtype):
    asymmetric = [H for H in rounded_matrices(dtype) if (H != H.T).any()]
    assert len(asymmetric) > 100
    for H in asymmetric:
        mean = (H.astype(float) + H.T) / 2
        np.testing.assert_equal(*(mifflin.modified_cholesky(A, 1e-5) for A in (H, mean)))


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
