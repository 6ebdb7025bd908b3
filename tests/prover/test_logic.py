"""The prover's rules of logic prove nothing false, and a proof that is vacuous fails."""

import pytest

from mifflin.algorithm import cholesky
from mifflin.algorithm.arithmetic import Matrix
from mifflin.algorithm.points import State
from mifflin.proofs.substitution import substitution_solves
from mifflin.proofs.vocabulary import any_size, are_equal, positive, real, vector
from mifflin.prover import (
    abbreviate,
    arbitrary,
    assume,
    compare_sums,
    contract,
    deduce,
    equate_termwise,
    facts_in_use,
    for_all,
    instantiate,
    prove,
    reverse_sum,
    run,
    show,
    use_only,
)
from mifflin.prover.paths import current
from mifflin.prover.terms import Fact
from tests.prover.concrete import concrete_world, holds, unknowns


def clashes():
    x = positive("x")
    assume(x * x < 0)
    show("anything", x == 5)


def clashes_on_one_path():
    x = real("x")
    if x > 10**20:
        assume(x < 0)
    show("x is small", x <= 10**20)


def clashes_at_an_index():
    n = any_size()
    v = vector("v", n)
    assume(for_all(n, lambda i: v[i] > 0), for_all(n, lambda i: v[i] < 0))
    show("anything", for_all(n, lambda i: v[i] == 5))


@pytest.mark.parametrize("theorem", [clashes, clashes_on_one_path, clashes_at_an_index])
def test_assumptions_that_cannot_be_met_prove_nothing(theorem):
    assert "assumptions" in prove(theorem).failure


def test_a_theorem_must_show_something():
    assert "shows nothing" in prove(lambda: positive("x")).failure


def test_z3_is_not_given_a_fact_that_is_set_aside_until_it_is_brought_back():
    def theorem(bring_back):
        x = positive("x")
        hypotheses = facts_in_use()
        use_only([])
        if bring_back:
            use_only(hypotheses)
        show("x > −1", x > -1)

    assert prove(lambda: theorem(bring_back=True))
    assert "could not show" in prove(lambda: theorem(bring_back=False)).failure


def test_a_fact_that_is_not_known_cannot_be_put_to_use():
    def theorem():
        x = real("x")
        use_only([Fact((x > 0).term)])
        show("x > 0", x > 0)

    assert "could not show" in prove(theorem).failure


def test_setting_facts_aside_does_not_let_the_range_of_an_index_escape():
    """Within the `for_all` it is known that 0 ≤ i < m. That must not give m > 0 afterwards."""

    def theorem():
        positive("x")
        m = arbitrary(int, None, "m")
        deduce("i = i", for_all(m, lambda i: i == i, hints=lambda i: use_only(facts_in_use()[1:])))
        show("m > 0", m > 0)

    assert "could not show that m > 0" in prove(theorem).failure


def test_only_a_known_fact_can_be_instantiated():
    def theorem():
        x, y = real("x"), real("y")
        instantiate(Fact((y > 0).term, variables=(y.term,)), x.term)
        show("x > 0", x > 0)

    assert "not known" in prove(theorem).failure


def test_an_abbreviation_is_a_new_unknown_even_if_its_name_is_taken():
    def theorem(goal):
        x = real("x")
        one, _ = abbreviate("x", 1)
        show("it is so", goal(x, one))

    assert prove(lambda: theorem(lambda x, one: one == 1))
    assert not prove(lambda: theorem(lambda x, one: x == 1))


def test_every_order_of_a_sort_gets_a_path():
    orders = set()

    def sort_three_unknowns():
        values = {name: real(name) for name in "abc"}
        orders.add(tuple(sorted(values, key=values.get)))

    prove(sort_three_unknowns)
    assert len(orders) == 6


@pytest.mark.parametrize(
    "statement",
    [
        lambda a, b: are_equal(a.base.x, a.sequence.x),
        lambda a, b: are_equal(a.base.x, b.base.x),
        lambda a, b: a.base.move == "none",
    ],
)
def test_an_arbitrary_record_has_its_own_unknown_in_every_field(statement):
    def theorem():
        n = any_size()
        show("it is so", statement(arbitrary(State, n, "state"), arbitrary(State, n, "state")))

    assert "could not show that it is so" in prove(theorem).failure


@contract(cholesky.solve_lower)
def solution_is_zero(call, L, b):
    y = call.result(contracts=[substitution_solves])
    call.ensures("y = 0", are_equal(y, 0 * b))


@pytest.mark.parametrize("used", [solution_is_zero, substitution_solves])
def test_a_contract_must_be_proved_and_its_requirements_met(used):
    def theorem():
        n = any_size()
        run(cholesky.solve_lower, arbitrary(Matrix, n, "L"), vector("b", n), n=n, contracts=[used])
        show("anything", True)

    assert "L is unit lower triangular" in prove(theorem).failure


@pytest.mark.parametrize(
    "rule",
    [
        lambda A, u, v, w, j, n: compare_sums(u, v),
        lambda A, u, v, w, j, n: compare_sums(u[j:], u * u),
        lambda A, u, v, w, j, n: compare_sums(w, w[:j]),
        lambda A, u, v, w, j, n: reverse_sum(A[j, j:] * u[j:]),
        lambda A, u, v, w, j, n: equate_termwise(u @ v, u[:j] @ w[:j]),
    ],
)
def test_a_rule_about_sums_excludes_no_real_case(rule):
    """What a rule makes known is true of concrete arrays, for some choice of its new index."""
    facts = []

    def collect_the_facts():
        rule(*unknowns())
        facts.extend(current().facts)

    prove(collect_the_facts)
    for seed in range(30):
        world = concrete_world(seed % 3 + 1, seed)
        assert any(holds(facts, world | {"exception": i}) for i in range(-1, world["n"]))
