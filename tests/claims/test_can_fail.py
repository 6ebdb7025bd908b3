"""The audit can fail. The faults that change each verdict are listed in test_faults_*.py."""

import importlib
import json
from dataclasses import replace
from pathlib import Path

from mifflin.algorithm import cholesky
from mifflin.claims import CLAIMS
from mifflin.claims.finding import Verdict, experiment, proof, together
from mifflin.cli import main
from tests.claims.faults import broken


def test_a_fault_changes_the_exit_status_but_not_the_verdicts_of_other_claims(capsys):
    command = ["audit", "--json", "newton.one-step", "cost.dfp"]
    assert main(command) == 0
    capsys.readouterr()
    with broken(cholesky.solve_transposed, "L.T[", "L["):
        assert main(command) == 1
    claims = json.loads(capsys.readouterr().out)["claims"]
    assert [(c["verdict"], c["scope"]) for c in claims] == [("open", None), ("holds", None)]


def test_evidence_that_raises_never_passes_even_for_an_open_claim():
    result = replace(CLAIMS["cost.dfp"], recorded=Verdict.OPEN, evidence=lambda: 1 / 0).run()
    assert not result.as_recorded
    assert "ZeroDivisionError" in result.evidence[0]


def test_a_proof_does_not_count_if_any_supporting_finding_fails():
    shown = proof(True, "all n")
    assert together(shown, experiment(True)).scope == "all n"
    for support, verdict in (experiment(False), "refuted"), (proof(False, "all n"), "open"):
        joined = together(shown, experiment(True), support)
        assert (joined.verdict, joined.scope) == (verdict, None)


def test_every_claim_that_is_proved_or_holds_has_a_fault_that_changes_its_verdict():
    paths = Path(__file__).parent.glob("test_faults_*.py")
    modules = [importlib.import_module(f"tests.claims.{path.stem}") for path in paths]
    with_fault = {id for module in modules for fault in module.FAULTS for id in fault.claims}
    exempt = {id for module in modules for id in getattr(module, "PURE_MATHEMATICS", [])}
    true_claims = {id for id, claim in CLAIMS.items() if claim.recorded in ("proved", "holds")}
    assert sorted(true_claims - with_fault - exempt) == []
    assert exempt <= true_claims
