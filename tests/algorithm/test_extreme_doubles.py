"""On any finite doubles, a run keeps its invariants, or ends with an error that names the cause."""

import math
import sys
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mifflin

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")  # NumPy's warnings
LARGEST, SUBNORMAL = sys.float_info.max, 5e-324
edges = st.sampled_from([LARGEST, -LARGEST, SUBNORMAL, -SUBNORMAL, 0.0, -0.0, 1e154, 1e-154])
doubles = st.floats(allow_nan=False, allow_infinity=False) | edges | st.floats(-9, 9)
positives = doubles.map(abs).filter(bool)
starts = st.lists(doubles, min_size=1, max_size=3)
steps = positives | st.floats(1e-150, 1e150) | st.floats(1e-3, 9)
MORE_EXAMPLES = settings(max_examples=6 * settings().max_examples)


def finite(value):
    """The nearest finite double, or 0 for NaN."""
    return 0.0 if math.isnan(value) else min(max(value, -LARGEST), LARGEST)


@st.composite
def objectives(draw):
    """A function that gives finite doubles everywhere. Some differ at −0 and +0."""
    a, b, c = draw(st.tuples(doubles, doubles, doubles))
    table = draw(st.lists(doubles, min_size=1, max_size=7))
    shape = draw(
        st.sampled_from(
            [
                lambda v: a + sum(b * (x - c) * (x - c) for x in v),
                lambda v: a * v[0] * v[-1] + b * v[0] + c,
                lambda v: a * math.atan2(v[0], -1) + b * abs(v[-1]),
                lambda v: sum(x * x for x in v) if v[0] > c else a,
                lambda v: table[int.from_bytes(np.array(v).tobytes()) % 1009 % len(table)],
            ]
        )
    )
    return lambda v: finite(shape(v.tolist()))


def records_until_overflow(start_the_run):
    """The records of a run. It may end with an error, but only one for overflow or underflow."""
    records = []
    try:
        for record in start_the_run():
            records.append(record)
    except ValueError as error:
        assert str(error).startswith("overflow in ") or "its square underflows" in str(error)
    return records


def assert_invariants(f, records, delta=1e-5):
    for record in records:
        arrays = record.x, *record.differences[:2], *record.factors
        assert all(np.isfinite(array).all() for array in arrays)
        assert min(record.factors.D) >= delta and min(record.factors.E) >= 0
        assert record.fun == f(record.x) <= record.before.base.fun
        assert 0 < record.step <= record.before.step
    for earlier, later in pairwise(r.sequence_point for r in records if r.sequence_point):
        assert later.k == earlier.k or f(later.x) < f(earlier.x)


@MORE_EXAMPLES
@given(
    objectives(),
    starts,
    steps,
    st.fixed_dictionaries({}, optional=dict.fromkeys(["alpha", "gamma", "delta"], positives)),
)
def test_the_method_keeps_its_invariants_or_names_the_overflow(f, x0, s, options):
    records = records_until_overflow(lambda: mifflin.iterate(f, x0, s, maxiter=12, **options))
    assert_invariants(f, records, options.get("delta", 1e-5))


@MORE_EXAMPLES
@given(objectives(), starts, steps)
def test_the_listing_stays_finite_or_names_the_overflow(f, x0, s):
    records = records_until_overflow(
        lambda: mifflin.iterate(f, x0, s, reading="listing", maxiter=12)
    )
    assert all(np.isfinite(record.x).all() for record in records)


@MORE_EXAMPLES
@given(objectives(), objectives(), starts, st.sampled_from(["text", "listing"]))
def test_dfp_ends_with_finite_records_or_names_the_overflow(f, slope, x0, reading):
    def jac(v):
        return [slope(np.roll(v, -i)) for i in range(len(v))]

    records = records_until_overflow(
        lambda: mifflin.iterate_dfp(f, x0, jac, reading=reading, maxiter=6)
    )
    assert all(np.isfinite(record.x).all() and np.isfinite(record.H).all() for record in records)
    if reading == "text":
        values = [f(np.array(x0)), *(f(record.x) for record in records)]
        assert all(later <= earlier for earlier, later in pairwise(values))


def test_the_dfp_listing_ends_if_the_gradient_contradicts_f():
    def jac(v):
        return [-1.0 if v[0] == 0 else 600.0]

    *_, last = mifflin.iterate_dfp(lambda v: -1e17 * v[0], [0.0], jac, reading="listing")
    assert last.stop.name == "NO_PROGRESS"
    assert last.nfev > 10_000


@pytest.mark.parametrize(
    ("f", "x0", "s", "cause"),
    [
        (lambda v: v @ v if v[0] > 0 else LARGEST, [0.05, 1], 0.1, "first differences"),
        (lambda v: 1e308 + 1e307 * v[0] ** 2, [0], 0.1, "second differences"),
        (lambda v: (1e-15 * v[0]) ** 2, [0], 1e155, "square of the step"),
    ],
)
def test_an_overflow_is_named(f, x0, s, cause):
    with pytest.raises(ValueError, match=f"overflow in the {cause}"):
        list(mifflin.iterate(f, x0, s, maxfev=1000))


def test_a_stored_point_has_the_same_signed_zeros_as_the_evaluated_one():
    def f(v):
        return math.atan2(v[0], -1) + abs(v[1]) + 100 * abs(v[0])

    assert_invariants(f, list(mifflin.iterate(f, [-0.0, 1], 0.05, maxiter=50)))


def test_the_objective_keeps_the_callers_handling_of_errors():
    with np.errstate(over="raise"), pytest.raises(FloatingPointError):
        next(mifflin.iterate(lambda v: np.exp(v[0]), [1000], 1))
