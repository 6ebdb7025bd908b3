"""`mifflin audit`, as a user sees it."""

import json
from dataclasses import replace

import pytest

import mifflin.claims
from mifflin.claims.finding import Verdict, proof, refutation, reproduction, trial
from mifflin.claims.invariants import INVARIANTS
from mifflin.cli import main

REAL_CLAIM = mifflin.claims.CLAIMS["differences.cost-in-chapter-2"]
FINDINGS = {
    "proved": proof(True, "all n", "So."),
    "holds": trial(True, "So."),
    "refuted": refutation(True, True, "So."),
    "open": reproduction(False, "So."),
}


def stand_in(id, kind, verdict, headline=""):
    """A claim whose evidence takes no time."""

    def evidence():
        """A statement."""
        return FINDINGS[verdict]

    return replace(
        REAL_CLAIM,
        id=id,
        kind=kind,
        evidence=evidence,
        headline=headline,
        recorded=Verdict(verdict),
        correction="Not so." if verdict == "refuted" else "",
    )


FEW_CLAIMS = [
    stand_in("method.sound", "claim", "holds", "It is sound."),
    replace(REAL_CLAIM, headline="It miscounts."),
    *(stand_in(id, "claim", "proved") for id in INVARIANTS),
    stand_in("table.row-1", "claim", "open"),
    stand_in("table.row-2", "claim", "holds"),
    stand_in("listing.slip", "program", "refuted", "The program slips."),
    stand_in("scan.sign", "repair", "refuted"),
    stand_in("ours.bound", "remark", "proved", "We have a bound."),
]


@pytest.fixture
def command(capsys, monkeypatch):
    """Runs a command on a few claims, 80 columns wide. It returns (status, stdout, stderr)."""
    monkeypatch.setattr(mifflin.claims, "CLAIMS", {claim.id: claim for claim in FEW_CLAIMS})
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.delenv("MIFFLIN_THESIS", raising=False)
    return lambda *argv: (main(argv), *capsys.readouterr())


def test_the_summary_has_the_invariants_then_the_findings_within_80_columns(command):
    status, out, progress = command("audit")
    parts = [
        "The five invariants",
        *(f"{id}: proved for all n" for id in INVARIANTS),
        "What is sound\n- It is sound.",
        "Where the thesis errs\n- It miscounts.",
        "Where its programs err\n- The program slips.",
        "What we add\n- We have a bound.",
    ]
    places = [out.index(part) for part in parts]
    assert (status, places[0], places) == (0, 0, sorted(places))
    assert max(map(len, out.splitlines())) <= 80
    assert "Chapter II" in progress


def test_only_its_own_claims_count_against_the_thesis(command):
    out = command("audit")[1]
    assert "own claims (9): 5 proved, 2 hold, 1 refuted, 1 open." in out
    assert f"  Refuted: {REAL_CLAIM.id}\n  Open: table.row-1\n" in out
    assert "  Hold: 2 by experiment\n" in out
    assert out.count("(1): 1 refuted.") == 2


def test_a_changed_verdict_is_shown_and_its_headline_is_dropped(command):
    mifflin.claims.CLAIMS["method.sound"] = replace(FEW_CLAIMS[0], evidence=REAL_CLAIM.evidence)
    status, out, _ = command("audit")
    assert status == 1
    assert "RECORDED ONES: 1\n\nmethod.sound: refuted (recorded: holds)" in out
    assert "It is sound." not in out


def test_the_list_has_every_verdict(command):
    lines = command("audit", "--list")[1].splitlines()
    verdicts = [line.split() for line in lines if line[0] != " "]
    assert verdicts == [[claim.recorded, claim.id] for claim in FEW_CLAIMS]


def test_evidence_for_every_claim(command):
    assert command("audit", "--evidence")[1].count("  Evidence ") == len(FEW_CLAIMS)


def test_one_claim_in_full(command):
    status, out, _ = command("audit", REAL_CLAIM.id)
    assert status == 0
    for part in (
        f"{REAL_CLAIM.id}: refuted",
        "Basis      counterexample",
        "Evidence",
        "Corrected",
        "print(finding)",
    ):
        assert part in out
    assert "table." not in out


def test_the_json_gives_each_claims_kind_scope_basis_and_fault(command):
    claims = {claim["id"]: claim for claim in json.loads(command("audit", "--json")[1])["claims"]}
    assert list(claims) == [claim.id for claim in FEW_CLAIMS]
    assert all(c[key] for c in claims.values() for key in ("source", "statement", "evidence"))
    expected = {
        REAL_CLAIM.id: ["claim", None, "thesis"],
        "listing.slip": ["program", None, "program"],
        "scan.sign": ["repair", None, "scan"],
        "ours.bound": ["remark", "all n", None],
    }
    bases = [
        claims[id]["basis"] for id in ("method.sound", REAL_CLAIM.id, "table.row-1", "ours.bound")
    ]
    assert bases == ["experiment", "counterexample", "none", "machine proof"]
    for id, values in expected.items():
        assert [claims[id][key] for key in ("kind", "scope", "fault")] == values


@pytest.mark.parametrize(
    ("argv", "cause"),
    [
        (["audit", "cholesky.pivtos"], "similar ids: cholesky.pivots"),
        (["audit", "table"], "table.row-1, table.row-2"),
        (["audit", "--jsno"], "--jsno"),
        (["tabel"], "tabel"),
        ([], "a command is needed"),
    ],
)
def test_bad_usage_is_one_line(command, argv, cause):
    status, out, error = command(*argv)
    assert (status, out, error.count("\n")) == (2, "", 1)
    assert cause in error
