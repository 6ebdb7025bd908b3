"""Every `pycon` block of the README and the site is a doctest.

The blocks of one page run in order, so a later one can use the names of an earlier one.
"""

import doctest
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("spec/*.md"))]
BLOCK = re.compile(r"^ *(`{3,})pycon\n(?P<code>.*?)^ *\1$", re.MULTILINE | re.DOTALL)
PROMPT = re.compile(r"^ *>>> ", re.MULTILINE)


def examples_in(text):
    """The text with everything but its examples blanked, so that line numbers stay true."""
    kept = ""
    for block in BLOCK.finditer(text):
        lines_before = text[: block.start("code")].count("\n")
        padding = "\n" * (lines_before - kept.count("\n"))
        kept += padding + block["code"]
    return kept


def failure_report(text, name):
    """Run the examples, and return doctest's report. It is empty if they all pass."""
    test = doctest.DocTestParser().get_doctest(
        examples_in(text), globs={"__name__": "__main__"}, name=name, filename=name, lineno=0
    )
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    report = []
    doctest.DocTestRunner(verbose=False, optionflags=flags).run(test, out=report.append)
    return "".join(report)


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if ">>>" in page.read_text(encoding="utf-8")],
    ids=lambda page: page.relative_to(ROOT).as_posix(),
)
def test_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = page.read_text(encoding="utf-8")
    assert PROMPT.findall(text) == PROMPT.findall(examples_in(text)), (
        "an example stands outside a pycon block, where nothing runs it"
    )
    if report := failure_report(text, str(page)):
        pytest.fail(report, pytrace=False)


def test_a_wrong_example_fails_at_its_line():
    text = "Prose.\n\n```pycon\n>>> a = 1\n```\nMore.\n```pycon\n>>> a + 1\n3\n```\n"
    assert "line 8" in failure_report(text, "page.md")
    assert not failure_report(text.replace("3", "2"), "page.md")
