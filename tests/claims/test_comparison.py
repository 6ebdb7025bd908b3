"""The rule by which one method is called better than another."""

from math import inf

import pytest
from scipy.stats import binomtest

from mifflin.claims.comparing.comparison import Comparison


def scored(wins, losses):
    """A comparison in which the first method has that many wins and losses."""
    return Comparison([1] * wins + [2] * losses, [2] * wins + [1] * losses)


def test_better_means_that_the_sign_test_says_so():
    for wins in range(1, 16):
        for losses in range(16):
            chance = binomtest(wins, wins + losses, alternative="greater").pvalue
            assert scored(wins, losses).first_is_better == (chance <= 0.05)


@pytest.mark.parametrize(
    ("comparison", "outcome"),
    [
        (scored(12, 2), "A beats B"),
        (scored(2, 12), "A loses to B"),
        (scored(8, 4), "A ties with B"),
        (Comparison([100] * 20, [109] * 20), "A ties with B"),
        (Comparison([inf] * 20, [inf] * 20), "A ties with B"),
        (Comparison([1000] * 20, [inf] * 20), "A beats B"),
    ],
)
def test_only_a_significant_lead_is_reported_as_a_win(comparison, outcome):
    assert comparison.report("A", "B").startswith(outcome)
