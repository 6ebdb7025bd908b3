"""A proof fails if its assumptions clash, if it shows nothing, or if a contract is not met."""

import pytest

from mifflin.algorithm import cholesky
from mifflin.algorithm.arithmetic import Matrix
from mifflin.algorithm.points import State
from mifflin.proofs.directions import substitution_solves
from mifflin.proofs.vocabulary import any_size, are_equal, positive, real, vector
from mifflin.prover import (
    arbitrary,
    assume,
    compare_sums,
    contract,
    equate_termwise,
    for_all,
    prove,
    reverse_sum,
    run,
    show,
)
from mifflin.prover.paths import current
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
    v = vector("v", n := any_size())
    assume(for_all(n, lambda i: v[i] > 0), for_all(n, lambda i: v[i] < 0))
    show("anything", for_all(n, lambda i: v[i] == 5))


@pytest.mark.parametrize("theorem", [clashes, clashes_on_one_path, clashes_at_an_index])
def test_assumptions_that_cannot_be_met_prove_nothing(theorem):
    assert "assumptions" in prove(theorem).failure


def test_a_theorem_must_show_something():
    assert "shows nothing" in prove(lambda: positive("x")).failure


def test_every_order_of_a_sort_gets_a_path():
    orders = set()
    prove(lambda: orders.add(tuple(sorted("abc", key={name: real(name) for name in "abc"}.get))))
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
    facts = []
    prove(lambda: (rule(*unknowns()), facts.extend(current().facts)))
    for seed in range(30):
        world = concrete_world(seed % 3 + 1, seed)
        assert any(holds(facts, world | {"exception": i}) for i in range(-1, world["n"]))
