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


def examples_in(text):
    """The text with everything but its examples blanked, so that line numbers stay true."""
    kept = ""
    for block in BLOCK.finditer(text):
        kept += "\n" * (text.count("\n", 0, block.start("code")) - kept.count("\n")) + block["code"]
    return kept


def failures(text, name):
    """Run the examples, and return doctest's report. It is empty if they all pass."""
    test = doctest.DocTestParser().get_doctest(
        examples_in(text), {"__name__": "__main__"}, name, name, 0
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
    prompts = [re.findall(r"^ *>>> ", part, re.MULTILINE) for part in (text, examples_in(text))]
    assert prompts[0] == prompts[1], (
        "an example stands outside a pycon block, where nothing runs it"
    )
    if report := failures(text, str(page)):
        pytest.fail(report, pytrace=False)


def test_a_wrong_example_fails_at_its_line():
    text = "Prose.\n\n```pycon\n>>> a = 1\n```\nMore.\n```pycon\n>>> a + 1\n3\n```\n"
    assert "line 8" in failures(text, "page.md")
    assert not failures(text.replace("3", "2"), "page.md")
