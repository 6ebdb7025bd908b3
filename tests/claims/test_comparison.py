"""The rule by which one method is called better than another."""

from math import inf

import pytest
from scipy.stats import binomtest

from mifflin.claims.comparing.comparison import Comparison

UNSOLVED = inf  # the cost of a problem that a method fails to solve


def with_score(wins, losses):
    """A comparison in which the first method is the cheaper `wins` times, and the dearer
    `losses` times."""
    return Comparison(first=[1] * wins + [2] * losses, second=[2] * wins + [1] * losses)


def always(first, second):
    """A comparison on 20 problems, on each of which the two methods have these costs."""
    return Comparison(first=[first] * 20, second=[second] * 20)


def test_better_means_that_the_sign_test_says_so():
    for wins in range(1, 16):
        for losses in range(16):
            p_value = binomtest(wins, wins + losses, alternative="greater").pvalue
            assert with_score(wins, losses).first_is_better == (p_value <= 0.05)


@pytest.mark.parametrize(
    ("comparison", "outcome"),
    [
        (with_score(wins=12, losses=2), "A beats B"),
        (with_score(wins=2, losses=12), "A loses to B"),
        (with_score(wins=8, losses=4), "A ties with B"),
        (always(100, 109), "A ties with B"),  # costs within 10% count as equal
        (always(UNSOLVED, UNSOLVED), "A ties with B"),
        (always(1000, UNSOLVED), "A beats B"),
    ],
)
def test_only_a_significant_lead_is_reported_as_a_win(comparison, outcome):
    assert comparison.report("A", "B").startswith(outcome)
