"""The properties reject each fault under the right name, and accept each freedom."""

import re
from types import SimpleNamespace

import numpy as np
import pytest

from mifflin.acceptance import PROPERTIES, check_property, reference, runner
from mifflin.acceptance.examples.matrices import CholeskyInput
from mifflin.acceptance.properties import select
from tests.acceptance.faults import BOUND, FAULTS, SIGMA
from tests.acceptance.freedoms import FLOOR, FREEDOMS
from tests.acceptance.porting import DIGITS, KINDS, NEWTON, PRECISION, shared
from tests.acceptance.variants import depth, variant

EVERY_FUNCTION = (
    "as it is",
    "other rounding",
    "E from the product, DFP through a factor",
    "reciprocals, and solves by QR or an inverse",
    "the axes probed by threads",
)
DISCREPANCY = r"discrepancy ([\d.e+-]+).*?, tolerance ([\d.e+-]+)"
CASES = [(id, edits) for id, faults in FAULTS.items() for edits in faults]
CASES += [(id, edits) for faults in KINDS.values() for id, *edits in faults]


@pytest.fixture
def battery_alone(monkeypatch):
    monkeypatch.setattr(runner, "drawn", lambda *_: [])  # all that the seed affects
    monkeypatch.setattr(runner, "SHRINK_ATTEMPTS", 0)


def test_every_property_is_seen_to_fail():
    assert {id for id, _ in CASES} == set(PROPERTIES)


@pytest.mark.parametrize(("id", "edits"), CASES, ids=[id for id, _ in CASES])
def test_a_fault_is_caught_whatever_the_seed(id, edits, battery_alone):
    outcome = check_property(PROPERTIES[id], variant(*edits, extra=DIGITS))
    assert outcome.failed
    assert not re.search("raised (Name|Type|UnboundLocal)Error", outcome.found), "a bad edit"


@pytest.mark.parametrize("name", FREEDOMS)
def test_a_freedom_is_accepted(name):
    """On a tenth of the examples; under the deep profile, on them all."""
    edits, extra = FREEDOMS[name]
    implementation, seed = variant(*edits, extra=extra), list(FREEDOMS).index(name)
    properties = [p for p in PROPERTIES.values() if p.needs == "iterate" or name in EVERY_FUNCTION]
    outcomes = [
        check_property(p, implementation, seed, p.examples * depth() // 10) for p in properties
    ]
    assert [str(outcome) for outcome in outcomes if outcome.failed] == []
    assert sum(outcome.passed for outcome in outcomes) >= len(outcomes) - 2


def test_a_run_that_ends_early_is_not_said_to_be_long():
    outcome = check_property(PROPERTIES["range.long-runs"], variant(FLOOR, "for _ in range(20):"))
    assert str(outcome) == "range.long-runs: not checked, as no run lasted 100 iterations"


SINGLE_SOLVE = "np.linalg.solve(np.float32((np.array(L) * D) @ np.transpose(L)), -np.float32(g))"


ROUGH = [
    ("step4.newton", NEWTON, f"{SINGLE_SOLVE}.tolist()"),
    ("step4.newton", NEWTON, f"[digits(e, 7) for e in {NEWTON}]"),
    PRECISION[0],
]


@pytest.mark.parametrize(("id", "old", "new"), ROUGH, ids=[id for id, *_ in ROUGH])
def test_lost_precision_is_blamed_on_its_step_and_measured(id, old, new, battery_alone):
    broken = variant(old, new, extra=DIGITS)
    outcomes = (check_property(p, broken) for p in PROPERTIES.values() if p.needs == "iterate")
    first = next(outcome for outcome in outcomes if outcome.failed)
    assert first.property.id == id
    size, tolerance = map(float, re.search(DISCREPANCY, first.found).groups())
    assert size > tolerance > 0


def test_only_shared_state_is_called_so(battery_alone):
    def found(*edits):
        return check_property(PROPERTIES["state.interleaved-runs"], variant(*edits)).found

    assert "share state" in found(*shared("x, s"))
    assert found("s /= 2", "s /= 4") is None


FOUR_TIMES_GAMMA = "theta**2 / bound", "theta**2 / (4 * bound)"
TRANSPOSED = "return L, D, E", "return np.transpose(L), D, E"
BFGS = """
def dfp_update(H, sigma, y):
    P = np.eye(len(y)) - np.outer(sigma, y) / (sigma @ y)
    return P @ H @ P.T + np.outer(sigma, sigma / (sigma @ y))
"""
# As in Gill, Murray and Wright: the bound on the third term is not the thesis's γ.
GILL_MURRAY = (
    BOUND,
    "max(delta, *(abs(C[i][i]) for i in range(n)), "
    "np.abs(np.tril(C, -1)).max() / max(1, n * n - 1) ** 0.5)",
)
PIVOTED = """
unpivoted = modified_cholesky
def modified_cholesky(H, delta):
    order = np.argsort(-abs(np.diag(H)), kind="stable")
    return unpivoted(H[np.ix_(order, order)], delta)
"""
ONE_FAULT = {
    "four times γ": (FOUR_TIMES_GAMMA, "", ["cholesky.three-terms"]),
    "Gill and Murray": (GILL_MURRAY, "", ["cholesky.three-terms"]),
    "pivoted": ((), PIVOTED, ["cholesky.reconstructs", "cholesky.three-terms"]),
    "L transposed": (TRANSPOSED, "", ["cholesky.reconstructs"]),
    "E negated": (("D[j] - C[j][j]", "C[j][j] - D[j]"), "", ["cholesky.reconstructs"]),
    "corners on one side": ((SIGMA, "1"), "", ["differences.formulas"]),
    "BFGS": ((), BFGS, ["dfp.formula"]),
}  # fmt: skip


@pytest.mark.parametrize("name", ONE_FAULT)
def test_a_property_fails_only_if_its_own_statement_is_false(name, monkeypatch):
    monkeypatch.setattr(runner, "SHRINK_ATTEMPTS", 0)
    edits, extra, to_blame = ONE_FAULT[name]
    implementation = variant(*edits, extra=extra)
    function = PROPERTIES[to_blame[0]].needs
    properties = [p for p in PROPERTIES.values() if p.needs == function]
    outcomes = [check_property(p, implementation, 1, p.examples * depth()) for p in properties]
    assert [outcome.property.id for outcome in outcomes if outcome.failed] == to_blame


def test_e_may_have_the_rounding_of_the_product():
    H = np.array([[18.0, 9, -3], [9, 9, -3], [-3, -3, 1]])

    def factors(H, delta):
        L, D, E = reference().modified_cholesky(H, delta)
        return L, D, [*E[:2], -2.2e-16]

    target = SimpleNamespace(modified_cholesky=factors)
    PROPERTIES["cholesky.reconstructs"].function(target, CholeskyInput(H, 1e-20))


@pytest.mark.parametrize(
    "id",
    [
        "cholesky.three-terms",  # 361: γ is the largest entry, with its sign
        "step2.best-move",  # 100: a corner above γ is overlooked
        "step3.clipping",  # 149: half of the matrix is not clipped
        "step4.choice",  # 221: the ½ is on the wrong term
        "step5.test",  # ρ is never used
        "step5.search-point",  # the search gives up where f is concave
        "step6.sufficient-decrease",  # 258: the minus sign is squared
        "step6.same-step",  # 260: likewise
        "step8.sequence-point",  # 271: every coordinate must have changed
    ],
)
def test_the_listing_is_rejected_where_it_departs_from_the_text(id, battery_alone):
    assert check_property(PROPERTIES[id], reference("listing")).failed


def test_the_listing_is_accepted_elsewhere():
    sound = select(["differences", "dfp", "step1", "step7", "step9", "function1"])
    assert all(check_property(p, reference("listing")).passed for p in sound)
