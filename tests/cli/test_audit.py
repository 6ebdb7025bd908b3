"""`mifflin audit` and `mifflin table`, as a user sees them."""

import json

import pytest

import mifflin.claims
from mifflin.cli import main

SOME = ("linear.local-is-global", "cholesky.bound", "table.dfp-function1", "table.dfp-function2")
VERDICTS = ("proved", "refuted", "holds", "open")


@pytest.fixture
def command(capsys, monkeypatch):
    """Runs a command on a few claims, in a terminal 80 columns wide."""
    monkeypatch.setattr(mifflin.claims, "CLAIMS", {id: mifflin.claims.CLAIMS[id] for id in SOME})
    monkeypatch.setenv("COLUMNS", "80")
    return lambda *argv: (main(argv), *capsys.readouterr())


def test_the_summary_leads_with_the_main_findings_and_fits(command):
    status, out, progress = command("audit")
    assert status == 0
    assert out.startswith("Robison (1977), 4 claims: 1 proved, 1 holds, 1 refuted, 1 open.")
    assert out.index("The sharp one") < out.index("1 may") < out.index("Open: table.dfp")
    assert max(map(len, out.splitlines())) <= 80
    assert "[2/4] Chapter II" in progress


def test_the_list_has_every_verdict(command):
    verdicts = [
        line.split() for line in command("audit", "--list")[1].splitlines() if line[0] != " "
    ]
    assert verdicts == [list(pair) for pair in zip(VERDICTS, SOME, strict=True)]


def test_evidence_for_every_claim(command):
    assert command("audit", "--evidence")[1].count("  Evidence ") == len(SOME)


def test_one_claim_in_full(command):
    status, out, _ = command("audit", "cholesky.bound")
    assert status == 0
    for part in ("cholesky.bound: refuted", "Claim", "Evidence", "Corrected", "print(finding)"):
        assert part in out
    assert "table." not in out


def test_json(command):
    claims = json.loads(command("audit", "--json")[1])["claims"]
    assert [claim["id"] for claim in claims] == list(SOME)
    assert all(claim[key] for claim in claims for key in ("source", "statement", "evidence"))


@pytest.mark.parametrize(
    ("argv", "cause"),
    [
        (["audit", "cholesky.bonud"], "the nearest: cholesky.bound"),
        (["audit", "table"], "table.dfp-function1, table.dfp-function2"),
        (["audit", "--jsno"], "--jsno"),
        (["tabel"], "tabel"),
        ([], "a command is needed"),
    ],
)
def test_bad_usage_is_one_line(command, argv, cause):
    status, out, error = command(*argv)
    assert (status, out, error.count("\n")) == (2, "", 1)
    assert cause in error


def test_the_table_says_which_rows_reproduce_and_how(command):
    status, out, _ = command("table")
    assert status == 0
    assert "3 of 6 rows reproduce" in out
    assert out.count("Reproduces: listing, counted on arrival.") == 2
    assert out.count("Reproduces: listing, counted at the end.") == 1
    assert out.count("Not reproduced.") == 3
    assert max(map(len, out.splitlines())) <= 80
