"""What `minimize` promises, on objectives, boxes, budgets and batches drawn at random."""

import math
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mifflin
from tests.solver.cases import recording, scatter

# On Python 3.15, Hypothesis warns about its own random generator when it first runs.
pytestmark = pytest.mark.filterwarnings("error", "ignore:It looks like `register_random`")


class Quartic(NamedTuple):
    """½ xᵀAx + bᵀx + Σx⁴. It has a minimum, and with an indefinite A it has saddles too."""

    A: np.ndarray
    b: np.ndarray

    def __call__(self, x):
        return x @ self.A @ x / 2 + self.b @ x + (x**4).sum()

    def jac(self, x):
        return self.A @ x + self.b + 4 * x**3

    def hess(self, x):
        return self.A + np.diag(12 * x**2)


def vectors(n, elements):
    return st.lists(elements, min_size=n, max_size=n).map(lambda values: np.array(values, float))


@st.composite
def problems(draw):
    """Small integers make zeros, ties and exactly stationary starts common."""
    n, entries = draw(st.integers(1, 8)), st.integers(-3, 3)
    A = np.triu(draw(vectors(n * n, entries)).reshape(n, n))
    b = draw(vectors(n, entries)) * draw(st.booleans())
    return Quartic(A + np.triu(A, 1).T, b), draw(vectors(n, entries | st.floats(-3, 3)))


def box_around(data, x0):
    rooms = vectors(len(x0), st.sampled_from([0, 1e-12, 1e-3, 0.5, 2, math.inf]))
    return x0 - data.draw(rooms), x0 + data.draw(rooms)


BATCHES = st.sampled_from([1, 2, 5, 16, 32, 100])
DERIVATIVES = st.sampled_from([(), ("jac",), ("hess",), ("jac", "hess")])
ROUNDING = 1e3 * np.finfo(float).eps  # f is below 1e3 near its minima
# Each comes with the width of the noise in what it returns.
DAMAGE = st.sampled_from(
    [
        (lambda value, x: value, ROUNDING),
        (lambda value, x: value + 1e-3 * scatter(x), 1e-3),
        (lambda value, x: round(value, 1), 0.05),
        (lambda value, x: abs(value - 1), ROUNDING),
        (lambda value, x: value * 1e200, 1e200 * ROUNDING),
        (lambda value, x: -value, ROUNDING),
        (lambda value, x: math.nan if scatter(x) > 0.6 else value, ROUNDING),
        (lambda value, x: math.inf if x.sum() > 1 else value, ROUNDING),
        (lambda value, x: 1e300 if x[0] < 0 else value, ROUNDING),
    ]
)


@given(problems(), DAMAGE, BATCHES, st.integers(1, 20) | st.integers(1, 2000), st.data())
def test_the_result_is_the_best_of_at_most_maxfev_calls_within_the_bounds(
    problem, damage, batch, maxfev, data
):
    (quartic, x0), (damage, noise) = problem, damage
    lower, upper = box_around(data, x0)
    calls, seen = [], []

    def fun(x):
        assert np.all((lower <= x) & (x <= upper) & np.isfinite(x))
        with np.errstate(all="ignore"):
            calls.append((damage(quartic(x), x), x))
        return calls[-1][0]

    bounds = np.c_[lower, upper]
    result = mifflin.minimize(
        fun, x0, bounds=bounds, batch=batch, maxfev=maxfev, callback=seen.append
    )
    assert result.nrounds <= result.nfev == len(calls) <= min(maxfev, batch * result.nrounds)
    assert np.array_equal(calls[0][1], x0)
    assert np.array_equal(seen[-1], result.x)
    if finite := [call for call in calls if math.isfinite(call[0])]:
        assert (result.fun, result.x.tolist()) in [(value, x.tolist()) for value, x in finite]
        assert result.fun <= finite[0][0]
        # A far value is passed over unless it is lower by more than the noise can explain.
        assert result.fun <= min(value for value, _ in finite) + 10 * noise
    else:
        assert not result.success


@given(problems(), BATCHES, DERIVATIVES, st.booleans(), st.data())
def test_a_smooth_problem_ends_in_success_at_a_true_minimum(problem, batch, names, bounded, data):
    quartic, x0 = problem
    lower, upper = box_around(data, x0) if bounded else (x0 - math.inf, x0 + math.inf)
    derivatives = {name: getattr(quartic, name) for name in names}
    result = mifflin.minimize(quartic, x0, bounds=np.c_[lower, upper], batch=batch, **derivatives)
    x = result.x
    assert result.success, result
    # f is below 1e3 and its curvature 1e2, so rounding hides a gradient of √(2·1e2·1e3·ε) = 7e-6.
    assert abs(np.clip(x - quartic.jac(x), lower, upper) - x).max() < 1e-5
    # A curvature of −c leads down by c²/16 at most, which rounding hides if c is below 2e-6.
    inner = (x - lower > 1e-3) & (upper - x > 1e-3)
    assert np.linalg.eigvalsh(quartic.hess(x)[np.ix_(inner, inner)]).min(initial=0) > -1e-5


@given(problems(), st.integers(-200, 200), BATCHES)
def test_a_power_of_four_times_f_leaves_a_convex_minimum_where_it_was(problem, power, batch):
    (A, b), x0 = problem
    convex = Quartic(A @ A + np.eye(len(b)), b)
    plain = mifflin.minimize(convex, x0, batch=batch)
    scaled = mifflin.minimize(lambda x: 4.0**power * convex(x), x0, batch=batch)
    assert scaled.success
    assert scaled.x == pytest.approx(plain.x, abs=1e-6)


@given(problems(), BATCHES, st.integers(1, 200))
def test_a_smaller_budget_only_cuts_the_run_short(problem, batch, maxfev):
    quartic, x0 = problem

    def points(**limit):
        visited = []
        mifflin.minimize(recording(quartic, visited), x0, batch=batch, **limit)
        return visited

    assert points(maxfev=maxfev) == points()[:maxfev]


@given(problems(), BATCHES, st.sampled_from([ValueError, KeyboardInterrupt]), st.data())
def test_an_exception_carries_the_best_point(problem, batch, kind, data):
    (quartic, x0), values, error = problem, [], kind("from the objective")
    # A ValueError in the last iteration may come from a point that only checks the result.
    history = mifflin.minimize(quartic, x0, batch=batch, history=True).history
    counts = [1 + 2 * len(x0), *(record.nfev for record in history)]
    fatal_call = data.draw(st.integers(2, counts[-2 if kind is ValueError else -1]))

    def fun(x):
        if len(values) + 1 == fatal_call:
            raise error
        values.append(quartic(x))
        return values[-1]

    with pytest.raises(kind, match="best point so far") as caught:
        mifflin.minimize(fun, x0, batch=batch)
    assert caught.value is error
    assert error.result.fun == min(values) == quartic(error.result.x)
    assert not error.result.success


def test_a_low_point_at_the_edge_of_a_huge_plateau_is_kept():
    def fun(x):
        return 1e300 if x[0] < 0 else (x[1] - 1) ** 2

    assert mifflin.minimize(fun, [-2, 3], bounds=[(-2.5, 0), (None, None)]).fun <= 4


def test_noise_beside_a_bound_never_makes_the_result_worse_than_x0():
    def fun(x):
        return x[0] ** 4 + 1e-3 * scatter(x)

    result = mifflin.minimize(fun, [-3], bounds=[(None, -3 + 1e-12)], batch=2)
    assert result.fun <= fun(np.array([-3.0]))


def test_a_jump_to_a_huge_value_is_not_taken_for_noise():
    def fun(x):
        return 1e300 if x[0] < 0 else 1.5 * x[0] ** 2 + (x**4).sum()

    bounds = [(-2, 0), (-2, 2), (-1, -0.5)]
    assert mifflin.minimize(fun, [0, 0, -1], bounds=bounds, batch=32, maxfev=237).fun == 0.5**4


def test_a_function_that_is_rounded_to_a_constant_near_x_is_not_free_of_noise():
    quartic = Quartic(A=np.array([[-3, 0, 3], [0, 0, 0], [3, 0, -3]]), b=np.zeros(3))
    bounds = [(-0.5, 1e-12), (-1e-3, 2), (None, 0.5)]
    result = mifflin.minimize(lambda x: round(quartic(x), 1), [0, 0, 0], bounds=bounds, batch=2)
    assert result.fun == -1.4
