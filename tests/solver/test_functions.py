"""Derivatives from the caller, in each form."""

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse
import sympy
from scipy.optimize import rosen, rosen_der, rosen_hess, rosen_hess_prod

import mifflin
from mifflin.solver.status import Status
from tests.solver.cases import BESIDE_SADDLE

X0 = np.zeros(6)


@pytest.mark.parametrize(
    "given",
    [
        {"jac": rosen_der},
        {"jac": rosen_der, "hess": rosen_hess},
        {"jac": rosen_der, "hess": lambda x: scipy.sparse.csr_array(rosen_hess(x))},
        {"jac": rosen_der, "hessp": rosen_hess_prod},
    ],
)
def test_derivatives_replace_most_evaluations(given):
    result = mifflin.minimize(rosen, X0, **given)
    assert result.success
    assert result.x == pytest.approx(1, abs=1e-8)
    assert result.hess == pytest.approx(rosen_hess(result.x), abs=1e-3)
    assert result.nfev < mifflin.minimize(rosen, X0).nfev / 2
    assert result.njev > 0
    assert (result.nhev > 0) == (len(given) == 2)


@pytest.mark.parametrize("through_scipy", [False, True])
@pytest.mark.parametrize("maxfev", [7, 30, 1000])
def test_with_jac_true_every_call_is_counted(through_scipy, maxfev):
    calls = []

    def both(x):
        calls.append(x)
        return rosen(x), rosen_der(x)

    if through_scipy:
        options = {"maxfev": maxfev}
        result = scipy.optimize.minimize(both, X0, (), mifflin.minimize, True, options=options)
    else:
        result = mifflin.minimize(both, X0, jac=True, maxfev=maxfev)
    assert len(calls) == result.nfev <= maxfev
    assert result.success == (maxfev == 1000)


def test_a_sympy_expression_gets_exact_derivatives():
    x, y = sympy.symbols("x y")
    result = mifflin.minimize(x * y + y**2 / 2 + x**4 + y**4, [0, 0])
    assert result.success
    assert result.nhev > 0
    assert abs(result.x) == pytest.approx(BESIDE_SADDLE)


def test_a_wrong_gradient_is_no_success():
    assert mifflin.minimize(rosen, X0, jac=lambda x: -rosen_der(x)).status == Status.STALLED


def test_a_gradient_that_is_not_finite_is_left_to_differences():
    result = mifflin.minimize(rosen, X0, jac=lambda x: np.where(x == 0, np.nan, rosen_der(x)))
    assert result.x == pytest.approx(1, abs=1e-8)


def test_gradients_are_taken_within_the_bounds():
    def jac(x):
        assert np.all((x >= 0) & (x <= 0.5))
        return rosen_der(x)

    result = mifflin.minimize(rosen, [0, 0], jac=jac, bounds=[(0, 0.5)])
    assert result.x == pytest.approx([0.5, 0.25])
