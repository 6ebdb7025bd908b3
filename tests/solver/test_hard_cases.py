"""Every kind of hard case, one evaluation at a time and in batches."""

import pytest

from tests.solver.cases import CASES


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("batch", [1, 4, 64])
@pytest.mark.parametrize("name", CASES)
def test_the_outcome_is_right(name, batch):
    result = CASES[name].solve(batch=batch)
    assert CASES[name].is_met_by(result), result


@pytest.mark.parametrize("name", ["slope", "oblique slope", "dome", "always NaN"])
def test_a_hopeless_problem_is_given_up_promptly(name):
    assert CASES[name].solve().nfev < 200


def test_the_other_variables_are_minimised_along_the_edge_of_the_domain():
    assert CASES["lowest on the edge"].solve().x == pytest.approx([2, -2], abs=1e-5)
