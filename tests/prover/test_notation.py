"""A theorem's statement is generated from the theorem, in mathematical notation."""

from mifflin.proofs import cholesky
from mifflin.proofs.notation.statement import statement_of
from tests.claims.faults import broken


def test_hypotheses_and_goals_are_formulas():
    _, assumed, shown = statement_of("cholesky.pivots", in_doubles=False)
    assert assumed == ["n ≥ 1", "∀ i, j: 0 ≤ i < n and 0 ≤ j < n ⇒ Hᵢⱼ = Hⱼᵢ", "δ > 0"]
    assert shown == ["∀ i: 0 ≤ i < n ⇒ δ ≤ Dᵢ"]


def test_the_formulas_follow_the_theorem():
    with broken(cholesky.pivots, "D[i] >= delta", "2 * D[i] > delta**2"):
        assert statement_of("cholesky.pivots", in_doubles=False).shown == [
            "∀ i: 0 ≤ i < n ⇒ δ² < 2Dᵢ"
        ]


def test_a_goal_has_the_conditions_under_which_it_is_shown():
    shown = statement_of("loop.monotone", in_doubles=False).shown
    assert "if step 8 has a result: sₖ′ ≤ sₖ" in shown
    assert "if step 8 has no result: r = s" in shown


def test_a_goal_that_is_shown_in_both_cases_has_no_condition():
    (goal,) = statement_of("dfp.stays_positive_definite", in_doubles=False).shown
    assert not goal.startswith("if")


def test_a_negative_product_is_subtracted():
    assumed = statement_of("dfp.stays_positive_definite", in_doubles=False).assumed
    assert " − c (" in assumed[-1]
    assert "+ −" not in assumed[-1]
