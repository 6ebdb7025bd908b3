"""What the method costs, in evaluations, rounds and memory. These are counts, not timings."""

import tracemalloc
from itertools import pairwise

import numpy as np
from scipy.optimize import rosen

import mifflin
from mifflin.solver.valley import Trail


def test_larger_batches_take_fewer_rounds():
    results = [mifflin.minimize(rosen, np.zeros(5), batch=k) for k in (1, 4, 16, 256)]
    assert all(result.success for result in results)
    assert all(more.nrounds > 1.5 * fewer.nrounds for more, fewer in pairwise(results))


def test_leaps_shorten_a_narrow_curved_valley(monkeypatch):
    def valley(x):
        return (1 - x[0]) ** 2 + 1e8 * (x[1] - x[0] ** 2) ** 2

    leaping = mifflin.minimize(valley, [-1.2, 1])
    assert leaping.success
    monkeypatch.setattr(Trail, "crawls", lambda *_: False)
    assert mifflin.minimize(valley, [-1.2, 1]).nfev > 3 * leaping.nfev


def test_a_quadratic_of_condition_1e14_is_solved_in_every_direction():
    Q = np.linalg.qr(np.random.default_rng(0).normal(size=(6, 6)))[0]
    A = np.geomspace(1, 1e7, 6)[:, None] * Q
    result = mifflin.minimize(lambda x: ((A @ (x - 1)) ** 2).sum(), np.zeros(6))
    assert result.success
    assert abs(result.x - 1).max() < 1e-7


def test_the_stencil_is_never_one_array():
    n, minimize = 150, mifflin.minimize
    tracemalloc.start()
    result = minimize(lambda x: (x - 1) @ (x - 1), np.zeros(n))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.success
    assert peak < 8 * n**3 / 2 / 2  # half of what its n²/2 points would take
