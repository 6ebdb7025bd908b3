"""The properties reject each fault under the right name, and accept each freedom."""

import pytest
from hypothesis import settings

from mifflin.acceptance import PROPERTIES, check_property, reference, runner
from tests.acceptance.faults import FAULTS
from tests.acceptance.freedoms import FREEDOMS
from tests.acceptance.variants import variant

CASES = [(id, edits) for id, faults in FAULTS.items() for edits in faults]


def test_every_property_is_seen_to_fail():
    assert set(FAULTS) == set(PROPERTIES)


@pytest.mark.parametrize(("id", "edits"), CASES, ids=[id for id, _ in CASES])
def test_a_fault_is_caught_whatever_the_seed(id, edits, monkeypatch):
    monkeypatch.setattr(runner, "_run_hypothesis", lambda *_: None)  # all that the seed affects
    monkeypatch.setattr(runner, "SHRINK_ATTEMPTS", 0)
    outcome = check_property(PROPERTIES[id], variant(*edits))
    assert outcome.failed
    assert "raised" not in outcome.found


@pytest.mark.parametrize("seed", range(len(FREEDOMS)), ids=FREEDOMS)
def test_a_freedom_is_accepted(seed):
    edits, extra = list(FREEDOMS.values())[seed]
    implementation = variant(*edits, extra=extra)
    examples = settings().max_examples // 2 if edits or extra else None
    outcomes = [check_property(p, implementation, seed, examples) for p in PROPERTIES.values()]
    assert [str(outcome) for outcome in outcomes if not outcome.passed] == []


def test_the_listing_is_rejected_where_it_departs_from_the_text():
    listing = reference("listing")
    failed = {id for id, p in PROPERTIES.items() if check_property(p, listing).failed}
    assert failed >= {
        "cholesky.three-terms",  # 361: γ is the largest entry, with its sign
        "step2.best-move",  # 100: a corner above γ is overlooked
        "step3.clipping",  # 149: half of the matrix is not clipped
        "step4.choice",  # 221: the ½ is on the wrong term
        "step5.test",  # ρ is never used
        "step5.search-point",  # the search gives up on concave ground
        "step6.sufficient-decrease",  # 258: the minus sign is squared
        "step6.same-step",  # 260: likewise
        "step8.sequence-point",  # 271: every coordinate must have changed
    }
    sound = ("differences", "dfp", "step1", "step7", "step9", "function1")
    assert not [id for id in failed if id.startswith(sound)]
