"""The right property catches each planted fault, and no property rejects a correct variant."""

import re
from types import SimpleNamespace

import numpy as np
import pytest

from mifflin.acceptance import PROPERTIES, check_property, reference, runner
from mifflin.acceptance.examples.cholesky_inputs import CholeskyInput
from mifflin.acceptance.properties import select
from tests.acceptance.fragments import (
    LDL,
    LOOP_CONDITION,
    NEWTON_DIRECTION,
    OWN_GAMMA,
    SIGMA,
    THIRD_TERM,
)
from tests.acceptance.freedoms import FREEDOMS
from tests.acceptance.misreadings import MISREADINGS
from tests.acceptance.porting_faults import DIGITS, PORTING_FAULTS, PRECISION, with_globals
from tests.acceptance.variants import Fault, examples_factor, variant

# The freedoms on which every property is tried. The others change only `iterate`.
EVERY_FUNCTION = (
    "as it is",
    "other rounding",
    "E from the product, DFP through a factor",
    "reciprocals, and solves by QR or an inverse",
    "the axis points evaluated by threads",
)
DISCREPANCY = r"discrepancy ([\d.e+-]+).*?, tolerance ([\d.e+-]+)"
FAULTS = [
    Fault(id, description, edits)
    for id, misreadings in MISREADINGS.items()
    for description, edits in misreadings.items()
]
FAULTS += PORTING_FAULTS


def name_of(fault):
    return f"{fault.property_id}: {fault.description}"


@pytest.fixture
def fixed_examples_only(monkeypatch):
    """Leave out the random examples, so that the seed has no effect; and do not shrink."""
    monkeypatch.setattr(runner, "random_cases", lambda *_: [])
    monkeypatch.setattr(runner, "SHRINK_ATTEMPTS", 0)


def test_every_property_is_seen_to_fail():
    assert {fault.property_id for fault in FAULTS} == set(PROPERTIES)


@pytest.mark.parametrize("fault", FAULTS, ids=name_of)
def test_a_fault_is_caught_whatever_the_seed(fault, fixed_examples_only):
    outcome = check_property(PROPERTIES[fault.property_id], variant(fault.edits, extra=DIGITS))
    assert outcome.failed
    assert not re.search("raised (Name|Type|UnboundLocal)Error", outcome.found), "a bad edit"


@pytest.mark.parametrize("name", FREEDOMS)
def test_a_freedom_is_accepted(name):
    """On a tenth of the examples; under the deep profile, on them all."""
    implementation = variant(*FREEDOMS[name])
    seed = list(FREEDOMS).index(name)
    properties = [p for p in PROPERTIES.values() if p.needs == "iterate" or name in EVERY_FUNCTION]
    outcomes = [
        check_property(p, implementation, seed, p.examples * examples_factor() // 10)
        for p in properties
    ]
    assert [str(outcome) for outcome in outcomes if outcome.failed] == []
    assert sum(outcome.passed for outcome in outcomes) >= len(outcomes) - 2


def test_a_run_that_ends_early_is_not_said_to_be_long():
    outcome = check_property(
        PROPERTIES["range.long-runs"], variant({LOOP_CONDITION: "for _ in range(20):"})
    )
    assert str(outcome) == "range.long-runs: not checked, as no run lasted 100 iterations"


SINGLE_SOLVE = f"np.linalg.solve(np.float32({LDL}), -np.float32(g)).tolist()"


LOST_PRECISION = [
    Fault("step4.newton", "y¹ is solved for in single precision", {NEWTON_DIRECTION: SINGLE_SOLVE}),
    Fault(
        "step4.newton",
        "y¹ has 7 digits",
        {NEWTON_DIRECTION: f"[digits(e, 7) for e in {NEWTON_DIRECTION}]"},
    ),
    PRECISION[0],
]


@pytest.mark.parametrize("fault", LOST_PRECISION, ids=name_of)
def test_lost_precision_is_blamed_on_its_step_and_measured(fault, fixed_examples_only):
    broken = variant(fault.edits, extra=DIGITS)
    outcomes = (check_property(p, broken) for p in PROPERTIES.values() if p.needs == "iterate")
    first = next(outcome for outcome in outcomes if outcome.failed)
    assert first.property.id == fault.property_id
    size, tolerance = map(float, re.search(DISCREPANCY, first.found).groups())
    assert size > tolerance > 0


def test_shared_state_is_reported_only_if_it_is_the_cause(fixed_examples_only):
    def found(edits):
        return check_property(PROPERTIES["state.interleaved-runs"], variant(edits)).found

    assert "share state" in found(with_globals("x, s"))
    assert found({"s /= 2": "s /= 4"}) is None


FOUR_TIMES_GAMMA = {THIRD_TERM: "theta**2 / (4 * bound)"}
TRANSPOSED = {"return L, D, E": "return np.transpose(L), D, E"}
BFGS = """
def dfp_update(H, sigma, y):
    P = np.eye(len(y)) - np.outer(sigma, y) / (sigma @ y)
    return P @ H @ P.T + np.outer(sigma, sigma / (sigma @ y))
"""
# As in Gill, Murray and Wright: the bound on the third term is not the thesis's γ.
GILL_MURRAY = {
    OWN_GAMMA: "max(delta, *(abs(C[i][i]) for i in range(n)), "
    "np.abs(np.tril(C, -1)).max() / max(1, n * n - 1) ** 0.5)",
}
PIVOTED = """
unpivoted = modified_cholesky
def modified_cholesky(H, delta):
    order = np.argsort(-abs(np.diag(H)), kind="stable")
    return unpivoted(H[np.ix_(order, order)], delta)
"""
# The edits, the source to append, and the only properties that may fail.
ONE_FAULT = {
    "four times γ": (FOUR_TIMES_GAMMA, "", ["cholesky.three-terms"]),
    "Gill and Murray": (GILL_MURRAY, "", ["cholesky.three-terms"]),
    "pivoted": ({}, PIVOTED, ["cholesky.reconstructs", "cholesky.three-terms"]),
    "L transposed": (TRANSPOSED, "", ["cholesky.reconstructs"]),
    "E negated": ({"D[j] - C[j][j]": "C[j][j] - D[j]"}, "", ["cholesky.reconstructs"]),
    "corners on one side": ({SIGMA: "1"}, "", ["differences.formulas"]),
    "BFGS": ({}, BFGS, ["dfp.formula"]),
}


@pytest.mark.parametrize("name", ONE_FAULT)
def test_a_property_fails_only_if_its_own_statement_is_false(name, monkeypatch):
    monkeypatch.setattr(runner, "SHRINK_ATTEMPTS", 0)
    edits, extra, to_blame = ONE_FAULT[name]
    implementation = variant(edits, extra)
    function = PROPERTIES[to_blame[0]].needs
    properties = [p for p in PROPERTIES.values() if p.needs == function]
    outcomes = [
        check_property(p, implementation, seed=1, examples=p.examples * examples_factor())
        for p in properties
    ]
    assert [outcome.property.id for outcome in outcomes if outcome.failed] == to_blame


def test_an_entry_of_e_may_be_negative_by_a_rounding_error():
    H = np.array([[18.0, 9, -3], [9, 9, -3], [-3, -3, 1]])

    def factors(H, delta):
        L, D, E = reference().modified_cholesky(H, delta)
        return L, D, [*E[:2], -2.2e-16]

    target = SimpleNamespace(modified_cholesky=factors)
    PROPERTIES["cholesky.reconstructs"].function(target, CholeskyInput(H, 1e-20))


# A number is that of the statement in Appendix A.
@pytest.mark.parametrize(
    "id",
    [
        "cholesky.three-terms",  # 361: γ is the largest entry, with its sign
        "step2.best-move",  # 100: a corner above γ is overlooked
        "step3.clipping",  # 149: half of the matrix is not clipped
        "step4.choice",  # 221: the ½ of the predicted change is on the wrong term
        "step5.test",  # ρ is never used
        "step5.search-point",  # the search gives up where f is concave
        "step6.sufficient-decrease",  # 258: the minus sign is squared
        "step6.same-step",  # 260: likewise
        "step8.sequence-point",  # 271: every coordinate must have changed
    ],
)
def test_the_listing_is_rejected_where_it_departs_from_the_text(id, fixed_examples_only):
    assert check_property(PROPERTIES[id], reference("listing")).failed


def test_the_listing_is_accepted_elsewhere():
    sound = select(["differences", "dfp", "step1", "step7", "step9", "function1"])
    assert all(check_property(p, reference("listing")).passed for p in sound)
