"""An operation on balls contains the exact result, whichever members of the balls are taken."""

import operator
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mifflin.acceptance.oracle.ball import Ball
from mifflin.acceptance.property import Inconclusive

# A midpoint; the radius as a share of it; and whether the exact operand is at the lower end of the
# ball (−1), at its midpoint (0) or at its upper end (1).
entry = st.tuples(
    st.floats(1e-9, 1e9) | st.floats(-1e9, -1e-9),
    st.sampled_from([0, 1e-12, 0.5]),
    st.sampled_from([-1, 0, 1]),
)
operand = st.lists(entry, min_size=3, max_size=3)


def ball_and_member(entries):
    mid, share, side = np.array(entries).T
    radius = abs(mid) * share
    exact = [Fraction(m) + Fraction(r) for m, r in zip(mid, side * radius, strict=True)]
    return Ball(mid, radius), np.array(exact)


@pytest.mark.parametrize("name", ["add", "sub", "mul", "truediv", "matmul"])
@given(operand, operand)
def test_the_exact_result_is_inside(name, left, right):
    a, exact_a = ball_and_member(left)
    b, exact_b = ball_and_member(right)
    operation = getattr(operator, name)

    exact = np.array(operation(exact_a, exact_b), dtype=float)

    assert not operation(a, b).excludes(exact).any()


def test_a_tie_is_not_decided_but_a_small_gap_is():
    total = Ball(0.1) + Ball(0.2)
    assert not total.is_certainly_below(Ball(0.3)) and not Ball(0.3).is_certainly_below(total)
    assert total.is_certainly_below(Ball(0.3 + 1e-14))


def test_a_divisor_that_may_be_zero_is_inconclusive():
    with pytest.raises(Inconclusive):
        Ball(1.0) / Ball(0.5, 1.0)
