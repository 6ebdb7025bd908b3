"""What the method costs, in evaluations, rounds and memory. These are counts, not timings."""

import tracemalloc
from itertools import pairwise

import numpy as np
import pytest
from scipy.optimize import rosen
from scipy.special import expit

import mifflin
from mifflin.solver.descent import iteration
from tests.solver.families import uncoupled


def test_larger_batches_take_fewer_rounds():
    results = [mifflin.minimize(rosen, np.zeros(5), batch=k) for k in (1, 4, 16, 256)]
    assert all(result.success for result in results)
    assert all(more.nrounds > 1.5 * fewer.nrounds for more, fewer in pairwise(results))


def test_continuation_shortens_a_narrow_curved_valley(monkeypatch):
    def valley(x):
        return (1 - x[0]) ** 2 + 1e8 * (x[1] - x[0] ** 2) ** 2

    continued = mifflin.minimize(valley, [-1.2, 1])
    assert continued.success
    monkeypatch.setattr(iteration, "is_in_valley", lambda *_: False)
    assert mifflin.minimize(valley, [-1.2, 1]).nfev > 3 * continued.nfev


@pytest.mark.parametrize("seed", range(5))
def test_a_direction_of_little_curvature_does_not_take_up_the_whole_step(seed):
    # Near (1, 1), Beale's function hardly depends on its first variable.
    fun, x0 = uncoupled("Beale", 12)
    x0 += 0.1 * np.random.default_rng(seed).normal(size=12)
    assert mifflin.minimize(fun, x0, maxfev=2000).fun < 1e-15


def test_a_quadratic_of_condition_1e14_is_solved_in_every_direction():
    Q = np.linalg.qr(np.random.default_rng(0).normal(size=(6, 6)))[0]
    A = np.geomspace(1, 1e7, 6)[:, None] * Q
    result = mifflin.minimize(lambda x: ((A @ (x - 1)) ** 2).sum(), np.zeros(6))
    assert result.success
    assert abs(result.x - 1).max() < 1e-7


@pytest.mark.parametrize("n", [2, 5, 10, 30])
def test_a_quadratic_costs_one_iteration_of_chapter_2_and_a_short_search(n):
    generator, values = np.random.default_rng(n), []
    A = np.geomspace(1, 30, n)[:, None] * np.linalg.qr(generator.normal(size=(n, n))).Q
    minimum = generator.normal(size=n)

    def fun(x):
        values.append(((A @ (x - minimum)) ** 2).sum())
        return values[-1]

    mifflin.minimize(fun, np.zeros(n))
    assert min(values[: n * (n + 3) // 2 + 2 + 3]) <= 1e-7 * values[0]


def test_a_regression_in_many_variables_ends_with_one_full_stencil():
    n, generator = 60, np.random.default_rng(0)
    X = generator.normal(size=(10 * n, n))
    y = generator.random(len(X)) < expit(X @ generator.normal(0, 0.1, n))
    result = mifflin.minimize(lambda b: (np.logaddexp(0, X @ b) - y * (X @ b)).sum(), np.zeros(n))
    assert result.success
    assert result.nfev < 2 * n * (n + 3) / 2


@pytest.mark.parametrize("name", ["Rosenbrock", "Beale", "Wood"])
def test_a_hundred_variables_do_not_spoil_the_model(name):
    result = mifflin.minimize(*uncoupled(name, 100))
    assert result.success
    assert result.fun < 1e-15


def test_the_stencil_is_never_one_array():
    n, minimize = 150, mifflin.minimize
    tracemalloc.start()
    result = minimize(lambda x: (x - 1) @ (x - 1), np.zeros(n))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.success
    assert peak < 8 * n**3 / 2 / 2  # half of what its n²/2 points would take
