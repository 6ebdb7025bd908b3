"""`minimize` as its callers see it: directly, and from inside SciPy."""

import doctest

import numpy as np
import pytest
import scipy.optimize
from matplotlib.figure import Figure
from scipy.optimize import Bounds, OptimizeWarning, rosen, rosen_der, rosen_hess

import mifflin
from mifflin.formula import read_formula
from mifflin.solver.status import Status
from tests.solver.cases import ROSEN, bowl, recording


def rastrigin(x):
    return 20 + (x**2 - 10 * np.cos(2 * np.pi * x)).sum()


def test_the_result_carries_the_derivatives_at_the_minimum():
    result = mifflin.minimize(lambda x: rosen(x) + 1, [-1.2, 1, 0.5])
    assert result.jac == pytest.approx(rosen_der(result.x), abs=1e-6)
    assert result.hess == pytest.approx(rosen_hess(result.x), abs=0.1)
    assert result.hess_inv == pytest.approx(np.linalg.inv(rosen_hess(result.x)), rel=1e-3)


def test_a_fixed_variable_has_no_derivatives_and_no_variance():
    result = mifflin.minimize(bowl, [3, 3], bounds=[(3, 3), (None, None)])
    assert np.isnan(result.jac[0])
    assert result.hess_inv == pytest.approx(np.diag([0, 0.5]), abs=1e-4)


def test_a_singular_hessian_still_has_a_finite_inverse():
    assert np.isfinite(mifflin.minimize(lambda x: (x[0] - 1) ** 2, [3, 2]).hess_inv).all()


@pytest.mark.parametrize("bounds", [[(None, 0), (None, None)], Bounds(-np.inf, [0, np.inf])])
def test_as_a_method_of_scipy(bounds):
    result = scipy.optimize.minimize(
        lambda x, c: bowl(x - c),
        [-1, 0],
        args=(1,),
        method=mifflin.minimize,
        bounds=bounds,
        tol=1e-9,
    )
    assert result.success
    assert result.x == pytest.approx([0, -1], abs=1e-7)


def test_inside_basinhopping():
    local = {"method": mifflin.minimize}
    result = scipy.optimize.basinhopping(
        rastrigin, [2, 3], niter=40, T=1, stepsize=1, minimizer_kwargs=local, rng=0
    )
    assert result.minimization_failures == 0
    assert result.fun < 1e-10


def test_inside_dual_annealing():
    bounds = [(-5, 4)] * 2
    local = {"method": mifflin.minimize, "bounds": bounds}
    result = scipy.optimize.dual_annealing(
        rastrigin, bounds, maxiter=300, minimizer_kwargs=local, rng=0
    )
    assert result.fun < 1e-10


@pytest.mark.parametrize("x0", [5, [5], np.array([5]), np.float32([5]), np.array(5.0), (5.0,)])
def test_any_type_of_x0_is_solved_in_float64(x0):
    result = mifflin.minimize(lambda x: np.array([(x - 0.1) ** 2]), x0)
    assert result.x.dtype == np.float64
    assert result.x == pytest.approx([0.1], abs=1e-12)
    assert isinstance(result.fun, float)


def test_an_objective_may_write_to_its_argument():
    def fun(x):
        x -= 2
        return x @ x

    x0 = np.zeros(2)
    assert mifflin.minimize(fun, x0).x == pytest.approx([2, 2])
    assert not x0.any()


def test_the_objective_keeps_the_callers_numpy_settings():
    with np.errstate(divide="raise"), pytest.raises(FloatingPointError):
        mifflin.minimize(lambda x: 1 / x[0], [0])


@pytest.mark.parametrize("maxiter", [0, 3])
def test_maxiter(maxiter):
    result = mifflin.minimize(rosen, ROSEN, maxiter=maxiter)
    assert (result.success, result.status, result.nit) == (False, Status.ITERATIONS, maxiter)


def test_a_tiny_budget():
    result = mifflin.minimize(rosen, np.zeros(8), maxfev=3)
    assert (result.success, result.status, result.nfev) == (False, Status.EVALUATIONS, 3)


def test_a_looser_tolerance_is_cheaper_and_is_met():
    loose, tight = mifflin.minimize(rosen, ROSEN, tol=1e-3), mifflin.minimize(rosen, ROSEN)
    assert loose.nfev < tight.nfev
    assert loose.x == pytest.approx([1, 1], abs=1e-3)


def test_step_sets_the_first_stencil():
    points = []
    mifflin.minimize(recording(bowl, points), [0, 0], step=[2, 3], maxfev=5)
    assert points == [(0, 0), (2, 0), (0, 3), (-2, 0), (0, -3)]


def test_a_callback_can_stop_the_run():
    seen = []

    def callback(intermediate_result):
        seen.append(intermediate_result)
        if len(seen) == 2:
            raise StopIteration

    result = mifflin.minimize(rosen, ROSEN, callback=callback)
    assert (result.success, result.status, result.nit) == (False, 99, 2)  # 99 is SciPy's code
    assert (seen[-1].fun, list(seen[-1].x)) == (result.fun, list(result.x))


def test_the_history_the_display_and_the_plot(capsys):
    result = mifflin.minimize(rosen, ROSEN, history=True, disp=True)
    values = [record.fun for record in result.history]
    assert values == sorted(values, reverse=True)
    assert len(values) == result.nit
    assert values[-1] == result.fun
    assert result.history[-1].nfev == result.nfev
    assert capsys.readouterr().out.splitlines()[result.nit + 1] == result.message
    (line,) = mifflin.plot_history(result, Figure().subplots()).lines
    assert line.get_ydata()[0] == values[0] - result.fun


def test_a_plot_needs_the_history():
    with pytest.raises(ValueError, match="history=True"):
        mifflin.plot_history(mifflin.minimize(bowl, [0, 0]))


def test_a_misspelt_option_warns():
    with pytest.warns(OptimizeWarning, match="maxfevs .did you mean maxfev") as caught:
        mifflin.minimize(bowl, [0, 0], maxfevs=5)
    assert caught[0].filename == __file__


def test_a_start_outside_the_bounds_is_moved_inside():
    with pytest.warns(OptimizeWarning, match="outside the bounds"):
        assert list(mifflin.minimize(bowl, [9, 9], bounds=[(0, 1)], maxfev=1).x) == [1, 1]


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"fun": lambda x: (x - 1) ** 2}, "scalar"),
        ({"fun": "x**2"}, "fun must be a function"),
        ({"x0": []}, "empty"),
        ({"x0": [1, np.nan]}, "finite"),
        ({"x0": np.zeros(1001)}, "at most 1000.*L-BFGS-B"),
        ({"bounds": [(0, 1)] * 3}, "3 pairs"),
        ({"bounds": [(1, 0), (0, 1)]}, r"no room for x\[0\]"),
        ({"bounds": (0, 1)}, "pairs"),
        ({"constraints": {"type": "eq", "fun": sum}}, "penalty"),
        ({"step": [1, 2, 3]}, "3 values"),
        ({"step": 0}, "step must be"),
        ({"tol": -1}, "tol must be"),
        ({"maxfev": 0}, "maxfev must be"),
        ({"batch": 1.5}, "batch must be"),
        ({"callback": 3}, "callback must be"),
        ({"jac": "exact"}, "jac must be a function"),
        ({"jac": lambda x: [1, 2, 3]}, r"jac must return shape \(2,\)"),
        ({"jac": True}, "pair"),
        ({"jac": True, "vectorized": True}, "cannot go with"),
    ],
)
def test_bad_input_names_its_cause(given, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        mifflin.minimize(**{"fun": bowl, "x0": [0, 0]} | given)


@pytest.mark.parametrize("function", [mifflin.minimize, mifflin.plot_history, read_formula])
def test_the_example_in_the_docstring(function):
    (test,) = doctest.DocTestFinder().find(function)
    failed, attempted = doctest.DocTestRunner().run(test)
    assert attempted and not failed
