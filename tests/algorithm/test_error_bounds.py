"""Each bound on rounding is nearly reached on some input, so that none is vacuous."""

import doctest
import math
from fractions import Fraction

import numpy as np
import pytest

import mifflin
from docs.examples import plain
from mifflin.acceptance import PROPERTIES, reference
from mifflin.acceptance.examples.cholesky_inputs import CholeskyInput
from mifflin.algorithm import error_bounds
from mifflin.algorithm.error_bounds import (
    DOUBLE,
    effective_noise,
    function_1_bound,
    gradient_bound,
    hessian_bound,
    reconstruction_bound,
)
from tests.test_invariants import exactly

U = float(DOUBLE.u)


def error_over_bound(modified_cholesky, H, delta):
    """The largest ratio of an entry of |LDLᵀ − E − H| to its bound."""
    L, D, E = map(exactly, modified_cholesky(np.array(H), delta))
    error = (L * D) @ L.T - np.diag(E) - exactly(H)
    return (abs(error) / reconstruction_bound(L, D)).max()


def test_the_rounding_of_e_alone_reaches_half_of_the_bound():
    """E is 2 + 2u, which is halfway between two doubles."""
    ratio = error_over_bound(mifflin.modified_cholesky, [[-1.0]], 1 + 2 * U)
    assert 0.49 < ratio <= 1


def test_a_long_sum_reaches_most_of_the_bound():
    """plain.py subtracts the products one at a time, and each is just too small to count."""
    H = np.eye(60)
    H[-1, :] = H[:, -1] = math.sqrt(0.999 * U)
    H[-1, -1] = 1 + 2 * U
    assert 0.93 < error_over_bound(plain.modified_cholesky, H, 0.1) <= 1


def test_underflow_reaches_half_of_the_bound():
    """L₂₁ is τ, which rounds to 0."""
    H = [[2.0**500, 2.0**-575], [2.0**-575, 1.0]]
    assert 0.49 < error_over_bound(mifflin.modified_cholesky, H, 0.1) <= 1


@pytest.mark.parametrize("id", ["cholesky.reconstructs", "cholesky.three-terms"])
def test_the_check_allows_for_underflow(id):
    H = np.array([[1e200, 1e-200], [1e-200, 1e200]])
    assert mifflin.modified_cholesky(H, 1.0).L[1, 0] == 0
    PROPERTIES[id].function(reference(), CholeskyInput(H, 1.0))


def test_a_pivot_can_equal_delta_and_e_can_be_zero():
    _, D, E = mifflin.modified_cholesky([[0.1]], 0.1)
    assert (D[0], E[0]) == (0.1, 0)


def test_the_worst_noise_reaches_the_bounds_on_the_differences():
    """The quadratic is 0, so each value is all noise."""
    eta, s = 1e-9, 0.1
    noise = effective_noise(Fraction(eta), Fraction(eta))

    gradient, _ = reference().differences(lambda v: math.copysign(eta, v[0]), np.zeros(1), s)
    _, hessian = reference().differences(lambda v: eta if v[0] else -eta, np.zeros(1), s)

    assert 0.999 < Fraction(gradient[0]) / gradient_bound(noise, Fraction(s)) <= 1
    assert 0.999 < Fraction(hessian[0, 0]) / hessian_bound(noise, Fraction(s)) <= 1


def test_rounding_in_the_formula_for_the_hessian_reaches_a_twentieth_of_the_bound():
    """The values are exact, but the sum of two of them is halfway between two doubles."""
    values = {-1: 1.0, 0: 1.0, 1: 1 + 2 * U}
    _, hessian = reference().differences(lambda v: values[v[0]], np.zeros(1), 1.0)
    error = abs(Fraction(hessian[0, 0]) - 2 * DOUBLE.u)
    assert 0.049 < error / hessian_bound(effective_noise(0, Fraction(values[1])), 1) <= 1


def test_the_value_can_fall_by_one_last_bit_while_the_step_stays():
    lower = math.nextafter(1, 0)
    first, second = mifflin.iterate(
        lambda v: lower if v[0] == 1 else 1 + (v[0] < 0), [0], 1.0, alpha=0.1, beta=5e-8,
        gamma=1, maxiter=2,
    )  # fmt: skip
    old, new = first.before.sequence, second.sequence_point
    assert (new.k, new.fun, new.step) == (old.k + 1, lower, old.step)


def error_on_function_1(x0, s, relative_error=lambda v: 0):
    """How far from (5, 5) the first iteration ends, if f has that relative error."""

    def f(v):
        return ((v[0] - 5) ** 2 + (v[1] - 5) ** 2) * (1 + relative_error(v))

    return math.dist(next(mifflin.iterate(f, x0, s, alpha=1)).x, (5, 5))


def test_the_worst_noise_reaches_most_of_the_bound_on_function_1():
    """The values are too high on the axes, and too low at the start and at the corner."""
    x0, s, error = np.array([0.0, 5]), 0.01, 1e-11

    distance = error_on_function_1(x0, s, lambda v: error if (v != x0).sum() == 1 else -error)

    assert 0.63 < distance / function_1_bound(5, s, accuracy=error + 8 * U) <= 1


def test_rounding_alone_reaches_3_percent_of_the_bound_on_function_1():
    starts = np.random.default_rng(0).uniform(-100, -50, (300, 2))
    ratios = [
        error_on_function_1(x0, 0.01) / function_1_bound(math.dist(x0, (5, 5)), 0.01)
        for x0 in starts
    ]
    assert 0.03 < max(ratios) <= 1


def test_the_bounds_are_exact_on_fractions():
    one = Fraction(1)
    noise = effective_noise(one, one)
    entry = reconstruction_bound(np.array([[one]]), np.array([one]))[0, 0]
    bounds = (
        entry,
        gradient_bound(noise, one),
        hessian_bound(noise, one),
        function_1_bound(one, one),
    )
    assert all(isinstance(bound, Fraction) for bound in bounds)


def test_the_examples_in_the_docstrings():
    failed, attempted = doctest.testmod(error_bounds)
    assert attempted and not failed
