"""`mifflin.iterate_dfp`, as its caller sees it. The theorems about DFP are tested by the audit."""

from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
import scipy.optimize
import sympy

import mifflin
from mifflin.dfp.method import Stop
from mifflin.problems import FUNCTIONS, x, y

ROSENBROCK = FUNCTIONS[2].expression


@pytest.mark.parametrize("problem", FUNCTIONS, ids=lambda problem: problem.name)
def test_it_solves_the_three_functions_with_sympys_gradient(problem):
    *_, last = mifflin.iterate_dfp(problem.expression, problem.x0)
    assert last.x == pytest.approx(np.array(problem.minimizer, dtype=float), abs=1e-7)
    assert last.stop in (Stop.STATIONARY, Stop.NO_PROGRESS)


@pytest.mark.parametrize("n", [1, 3, 8])
def test_in_floats_n_iterations_minimise_a_quadratic_and_invert_its_hessian(n):
    rng = np.random.default_rng(n)
    M, b = rng.normal(size=(n, n)), rng.normal(size=n)
    A = M @ M.T + np.eye(n)
    *_, last = mifflin.iterate_dfp(
        lambda v: v @ A @ v / 2 + b @ v, np.zeros(n), lambda v: A @ v + b, maxiter=n
    )
    # Each of n updates can lose a factor of the condition number; half the digits is ample.
    assert last.gradient == pytest.approx(np.zeros(n), abs=1e-8)
    assert abs(last.H @ A - np.eye(n)).max() < 1e-8


@pytest.mark.parametrize("reading", ["text", "listing"])
def test_value_and_gradient_count_as_one_evaluation(reading):
    calls = []

    def rosen(v):
        calls.append(v)
        return scipy.optimize.rosen(v)

    run = mifflin.iterate_dfp(
        rosen, [-1.2, 1], scipy.optimize.rosen_der, reading=reading, maxiter=4
    )
    assert not calls
    *_, last = run
    assert (last.number, last.nfev, last.stop) == (4, len(calls), Stop.ITERATIONS)
    assert not last.H.flags.writeable


@pytest.mark.parametrize("reading", ["text", "listing"])
@pytest.mark.parametrize(
    ("f", "stop"), [(x + y**2, Stop.UNBOUNDED), (x**2 + y**2, Stop.STATIONARY)]
)
def test_it_says_why_it_ends(reading, f, stop):
    (only,) = mifflin.iterate_dfp(f, [0, 0], reading=reading)
    assert only.stop is stop


@pytest.mark.parametrize(
    ("f", "x0"),
    [
        (x**6, [100]),
        (x**10 + y**2, [30, 1]),
        (sympy.cosh(x) - 1, [8]),
        (10**20 * ROSENBROCK, [-1.2, 1]),
    ],
)
def test_it_recovers_from_a_first_trial_that_overshoots_by_far(f, x0):
    *_, last = mifflin.iterate_dfp(f, x0, maxiter=100)
    assert last.fun < 1e-6


def test_it_resets_h_when_rounding_turns_the_direction_uphill():
    run = list(mifflin.iterate_dfp(10**20 * ROSENBROCK, [-1.2, 1], maxiter=100))
    uphill = [(i, after) for i, after in pairwise(run) if i.gradient @ i.H @ i.gradient < 0]
    assert uphill
    for i, after in uphill:
        assert all(after.direction == -i.gradient)


def test_an_exact_search_ends_on_a_function_that_is_not_quadratic():
    first = next(mifflin.iterate_dfp(x**4 + x, [Fraction(1)]))
    assert abs(first.gradient[0]) < Fraction(1, 10**9)


def test_a_wrong_gradient_ends_the_run_no_higher_than_it_began():
    *_, last = mifflin.iterate_dfp(lambda v: v @ v, [1, 2], lambda v: -v)
    assert (last.stop, last.fun) == (Stop.NO_PROGRESS, 5)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"jac": None}, "needs the gradient"),
        ({"jac": lambda v: v[:1]}, "must return 2 numbers"),
        ({"jac": lambda v: v * np.nan}, "gradient from jac must hold only finite"),
        ({"x0": []}, "empty"),
        ({"H0": [[1, 2], [2, 1]]}, "positive definite"),
        ({"H0": [[1]]}, "2 by 2"),
        ({"fun": x**2}, r"1 variables \(x\), but x has 2 values"),
    ],
)
def test_bad_input_gets_an_error_that_names_the_cause(change, cause):
    arguments = {"fun": lambda v: v @ v, "x0": [1, 2], "jac": lambda v: 2 * v} | change
    with pytest.raises((TypeError, ValueError), match=cause):
        next(mifflin.iterate_dfp(**arguments))
