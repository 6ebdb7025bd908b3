"""`mifflin audit --thesis`, with a made-up thesis."""

import json

import pytest

from mifflin.cli import main
from mifflin.thesis import COPY_VARIABLE
from tests.thesis import made_up
from tests.thesis.made_up import CLAIM, PARAGRAPHS, TEXT

FIRST, SECOND, _ = PARAGRAPHS["jars"][2]


@pytest.fixture
def copy(tmp_path, monkeypatch):
    """The path of a copy of the made-up thesis."""
    monkeypatch.delenv(COPY_VARIABLE, raising=False)
    path = tmp_path / "thesis.txt"
    path.write_text(TEXT, "utf-8")
    with made_up.as_the_thesis():
        yield path


@pytest.fixture
def audit(capsys):
    """Runs `mifflin audit` with the given arguments, and returns (status, stdout, stderr)."""
    return lambda *arguments: (main(["audit", *map(str, arguments)]), *capsys.readouterr())


@pytest.mark.parametrize("form", [[], ["--evidence"], ["--list"]])
def test_the_passage_is_printed_with_the_statements(audit, copy, form):
    status, out, error = audit(CLAIM, "--thesis", copy, *form)
    assert (status, error) == (0, "")
    assert f"{FIRST} {SECOND}" in " ".join(out.replace("> ", "").split())
    assert "JARS=N*N+1\n" in out


def test_the_json_has_the_passage_only_with_a_copy(audit, copy, monkeypatch):
    (without,) = json.loads(audit(CLAIM, "--json")[1])["claims"]
    monkeypatch.setenv(COPY_VARIABLE, str(copy))
    (with_copy,) = json.loads(audit(CLAIM, "--json")[1])["claims"]
    assert with_copy.pop("passage").startswith(FIRST)
    assert with_copy == without


def test_a_missing_passage_is_named_and_the_restatement_stays(audit, copy):
    copy.write_text(TEXT.replace("quince", "plum"), "utf-8")
    status, out, error = audit(CLAIM, "--thesis", copy)
    assert (status, out) == (0, audit(CLAIM)[1])
    assert "warning" in error and "jars.1 (Chapter II)" in error


def test_a_claim_with_no_locator_is_only_restated(audit, copy):
    assert audit("function1.minimum", "--thesis", copy) == audit("function1.minimum")


def test_a_bad_file_is_one_line_and_no_claim_runs(audit, copy, monkeypatch):
    copy.write_text("A shopping list.")
    monkeypatch.setenv(COPY_VARIABLE, "gone.txt")
    for arguments, cause in (([], COPY_VARIABLE), (["--thesis", copy], "is not the thesis")):
        status, out, error = audit(*arguments)
        assert (status, out, error.count("\n")) == (2, "", 1)
        assert cause in error
