"""What a verdict is said to rest on follows from the evidence that ran."""

import doctest
from dataclasses import replace

import pytest

import mifflin.claims
import mifflin.problems.problem
from mifflin.claims import CLAIMS
from mifflin.claims.finding import (
    experiment,
    proof,
    property_test,
    refutation,
    reproduction,
    together,
)
from mifflin.claims.summary import GRAVEST_ERRORS
from mifflin.claims.written import WRITTEN_PROOFS

WITH_PROOF = replace(CLAIMS["convex.local-is-global"], proviso="if it rains")
WITHOUT_PROOF = CLAIMS["cost.dfp"]


@pytest.mark.parametrize(
    ("finding", "basis"),
    [
        (proof(True, "all n"), "machine proof"),
        (proof(False, "all n"), "none"),
        (experiment(True), "experiment"),
        (property_test(True), "property test"),
        (refutation(True, True), "counterexample"),
        (refutation(True, False), "none"),
        (reproduction(True), "experiment"),
        (reproduction(False), "none"),
        (together(experiment(True), proof(True, "all n")), "experiment"),  # a lemma proves no claim
        (together(proof(True, "all n"), property_test(False)), "property test"),
    ],
)
def test_the_basis_is_that_of_the_finding(finding, basis):
    assert replace(WITHOUT_PROOF, evidence=lambda: finding).run().basis == basis


def test_a_written_proof_and_a_proviso_count_only_while_the_claim_holds():
    passed = replace(WITH_PROOF, evidence=lambda: experiment(True)).run()
    failed = replace(WITH_PROOF, evidence=lambda: experiment(False)).run()
    assert (passed.verdict_in_full, passed.basis) == ("holds, if it rains", "written proof")
    assert (failed.verdict_in_full, failed.basis) == ("refuted", "experiment")


def test_the_lists_of_ids_name_claims_of_the_right_verdict():
    assert {CLAIMS[id].recorded for id in WRITTEN_PROOFS} == {"holds"}
    assert {CLAIMS[id].recorded for id in GRAVEST_ERRORS} == {"refuted"}


@pytest.mark.parametrize("module", [mifflin.claims, mifflin.problems.problem])
def test_the_examples_in_docstrings(module):
    failed, attempted = doctest.testmod(module)
    assert failed == 0 < attempted
