"""What the objective is given, and what it may return.

An evaluator has three methods: `one` for a point, `many` for several, and `probe`, which is like
`many` but turns an exception into NaN.
"""

import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from mifflin.solver.evaluation import open_evaluator
from mifflin.solver.evaluation.evaluator import POINTS_AT_ONCE


def evaluator_of(fun, args=(), workers=None, vectorized=False):
    return open_evaluator(fun, args, workers=workers, vectorized=vectorized, log=None, problem={})


@pytest.fixture(params=[None, map], ids=["direct", "rounds"])
def workers(request):
    return request.param


@pytest.mark.parametrize(
    "two",
    [2, np.float32(2), np.array(2), np.array([[2.0]]), [2], Fraction(2), Decimal(2)],
    ids=repr,
)
def test_any_one_number_becomes_a_float(two, workers):
    with evaluator_of(lambda x: two, workers=workers) as evaluator:
        value = evaluator.one(np.zeros(1))
    assert (type(value), value) == (float, 2)


def test_a_masked_value_is_nan_and_not_the_number_under_the_mask():
    with evaluator_of(lambda x: np.ma.log(x).sum()) as evaluator:
        assert math.isnan(evaluator.one(-np.ones(2)))


@pytest.mark.parametrize(
    ("returned", "error", "cause"),
    [
        (np.ones(3), ValueError, "scalar, but it returned 3 values"),
        ((1.0, np.ones(2)), ValueError, "scalar, but it returned 2 values"),
        ([], ValueError, "0 values"),
        (None, TypeError, "returned None"),
        ("1.5", TypeError, "returned '1.5'"),
        (np.str_("1.5"), TypeError, "1.5"),
        (1j, TypeError, "complex"),
        (np.array([1j]), TypeError, "complex"),
    ],
)
def test_anything_else_is_named(returned, error, cause, workers):
    with evaluator_of(lambda x: returned, workers=workers) as evaluator:
        with pytest.raises(error, match=cause):
            evaluator.one(np.zeros(1))
        assert evaluator.best is None


@pytest.mark.parametrize("vectorized", [False, True])
def test_the_objective_may_write_to_its_argument(workers, vectorized):
    def shifted(x, shift):
        x -= shift
        return x.sum(axis=0)

    x = np.ones(2)
    with evaluator_of(shifted, (3,), workers, vectorized) as evaluator:
        assert evaluator.many([x, x]) == [-4, -4]
    assert x.tolist() == evaluator.best[0].tolist() == [1, 1]


@pytest.mark.parametrize("vectorized", [False, True])
def test_a_probe_fails_only_where_the_objective_raises(workers, vectorized):
    def fun(x):
        with np.errstate(all="raise"):
            return np.sqrt(x[0])

    with evaluator_of(fun, (), workers, vectorized) as evaluator:
        np.testing.assert_equal(evaluator.probe(np.array([[4.0], [-1], [1]])), [2, math.nan, 1])
        assert evaluator.best == ([1], 1)
        with pytest.raises(FloatingPointError):
            evaluator.many(-np.ones((1, 1)))


def test_a_probe_does_not_swallow_ctrl_c(workers):
    def fun(x):
        raise KeyboardInterrupt

    with evaluator_of(fun, workers=workers) as evaluator, pytest.raises(KeyboardInterrupt):
        evaluator.probe(np.ones((1, 1)))


def test_best_is_the_first_of_the_lowest_finite_values(workers):
    values = [math.nan, 3, -math.inf, 1, math.inf, 1]
    with evaluator_of(lambda x: values[int(x[0])], workers=workers) as evaluator:
        np.testing.assert_equal(evaluator.many(np.arange(6.0)[:, None]), values)
    assert evaluator.best == ([3], 1)


def test_best_can_be_raised_and_then_falls_again(workers):
    with evaluator_of(np.sum, workers=workers) as evaluator:
        evaluator.one(np.zeros(1))
        evaluator.reset_best(np.ones(1), 5.0)
        evaluator.many(np.array([[6.0], [3.0]]))
    assert evaluator.best == ([3], 3)


def test_points_are_taken_lazily_and_may_share_one_array(workers):
    x, count = np.zeros(1), 3 * POINTS_AT_ONCE
    ahead = []  # at each call of fun, how many later points have been taken already

    def points():
        for i in range(count):
            x[0] = i
            yield x

    def fun(point):
        ahead.append(x[0] - point[0])
        return point[0]

    with evaluator_of(fun, workers=workers) as evaluator:
        assert evaluator.many(points()) == list(range(count))
    assert max(ahead) < POINTS_AT_ONCE


def test_vectorized_points_are_columns():
    shapes = []

    def second_row(x):
        shapes.append(x.shape)
        return x[1]

    with evaluator_of(second_row, vectorized=True) as evaluator:
        assert evaluator.one(np.array([1.0, 2.0])) == 2
        assert evaluator.many(np.arange(6.0).reshape(3, 2)) == [1, 3, 5]
    assert shapes == [(2, 1), (2, 3)]


def test_a_vectorized_sum_has_the_bits_of_the_plain_one():
    points = np.random.default_rng(0).normal(size=(40, 30))
    with evaluator_of(lambda x: np.sum(x**2, axis=0), vectorized=True) as evaluator:
        assert evaluator.many(points) == [np.sum(x**2) for x in points]


@pytest.mark.parametrize("fun", [np.sum, np.square, lambda x: x.sum(axis=1)])
def test_a_vectorized_objective_must_give_a_value_for_each_column(fun):
    with (
        evaluator_of(fun, vectorized=True) as evaluator,
        pytest.raises(ValueError, match=r"each column.*\(2, 3\)"),
    ):
        evaluator.many(np.ones((3, 2)))


@pytest.mark.parametrize("workers", [0, -2, 2.5, "4", True])
def test_bad_workers(workers):
    with pytest.raises((TypeError, ValueError), match="workers must be"):
        evaluator_of(np.sum, workers=workers).__enter__()


@pytest.mark.parametrize("count", [1, 3])
@pytest.mark.parametrize("collection", [list, iter])
def test_a_map_must_give_a_value_for_each_point(count, collection):
    with (
        evaluator_of(np.sum, workers=lambda *_: collection([0.0] * count)) as evaluator,
        pytest.raises(ValueError, match=f"{count} values for 2 points"),
    ):
        evaluator.many(np.ones((2, 2)))
