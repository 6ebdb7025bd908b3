"""A site that is built with a copy of the thesis: here a small site, and a made-up thesis."""

import html
import re
from unittest import mock

import pytest

from docs.extension import drift
from docs.extension.typesetting import split, typeset
from mifflin.claims import CLAIMS
from mifflin.thesis import COPY_VARIABLE
from tests.docs.browser import BAD_MATH, Visitor
from tests.docs.small_site import build_site
from tests.thesis import made_up
from tests.thesis.made_up import CLAIM, PREFACE, TEXT, rewrapped

PAGES = {
    "conf.py": """
extensions = ["myst_parser", "sphinx-mathjax-offline", "docs.extension"]
myst_enable_extensions = ["attrs_inline", "dollarmath"]
html_theme = "basic"
""",
    "index.md": "# Site\n```{toctree}\nspec/step-2\nspec/thesis\n```\n",
    "spec/thesis.md": "# In full\n$x$\n```{full-text}\n```\n",
    "spec/step-2.md": """
# Step 2
```{thesis} Chapter II, on jars
:passages: jars
:code: mifflin.thesis.index.cited .Style

The pantry is full.
```
```{thesis} Chapter III, on markup
:passages: markup

Markup is text.
```
```{claims} step-2
```
""",
}


class Site:
    def __init__(self, folder, monkeypatch):
        self.source = folder / "source"
        self.out = folder / "out"
        self.copy = folder / "copy.txt"
        self.monkeypatch = monkeypatch
        (self.source / "spec").mkdir(parents=True)
        for name, text in PAGES.items():
            (self.source / name).write_text(text, "utf-8")

    def build(self, text):
        """Build with a copy that has this text, or with none. Returns the HTML of two pages."""
        if text is not None:
            self.copy.write_bytes(text.encode())
        self.monkeypatch.setenv(COPY_VARIABLE, "" if text is None else str(self.copy))
        assert build_site(self.source, self.out, "html") == ""
        return {name: self.read(f"spec/{name}.html") for name in ("step-2", "thesis")}

    def read(self, name):
        return (self.out / name).read_text("utf-8")

    def files_with(self, word):
        files = (path for path in self.out.rglob("*") if path.is_file())
        return [path.name for path in files if word.encode() in path.read_bytes().lower()]


@pytest.fixture
def site(tmp_path, monkeypatch):
    monkeypatch.setattr(drift, "step_functions", list)
    monkeypatch.setattr("docs.extension.package.modules", dict)  # skip the slow source pages
    with made_up.as_the_thesis(), mock.patch.dict(CLAIMS, {CLAIM: CLAIMS[CLAIM]}, clear=True):
        yield Site(tmp_path, monkeypatch)


def words(page):
    """The text of an HTML page, without its tags."""
    return " ".join(html.unescape(re.sub("<[^>]*>", "", page)).split())


def test_building_again_without_the_copy_leaves_none_of_its_words(site):
    plain = site.build(None)
    assert "Our restatement of the thesis · Chapter II" in plain["step-2"]
    quoted = site.build(TEXT)
    assert "The thesis, as scanned · Chapter II" in quoted["step-2"]
    assert {"step-2.html", "thesis.html", "searchindex.js"} <= set(site.files_with("kitchen"))
    assert site.build(None) == plain
    assert site.files_with("kitchen") == site.files_with("jars=n") == []


def test_a_copy_that_was_saved_differently_gives_the_same_pages(site):
    resaved = "\ufeff" + rewrapped(PREFACE + TEXT, 20).replace("\n", "\r\n")
    assert site.build(TEXT) == site.build(resaved)


def test_a_missing_passage_is_named_and_restated(site, capsys):
    site.build(TEXT)
    pages = site.build(TEXT.replace("quince,", "<i>plum</i>,"))
    assert "lacks the passage jars.1 (Chapter II)" in capsys.readouterr().err
    assert "Our restatement of the thesis · Chapter II" in pages["step-2"]
    assert "The thesis, as scanned · Chapter III" in pages["step-2"]
    assert "kitchen" not in pages["step-2"]
    assert "Your copy lacks jars.1" in words(pages["thesis"])
    assert "jars of <i>plum</i>," in words(pages["thesis"])


def test_a_file_that_is_not_the_thesis_stops_the_build(site):
    with pytest.raises(SystemExit, match=r"copy\.txt is not the thesis"):
        site.build("A shopping list.")


def test_the_full_text_counts_what_is_covered(site):
    assert (
        "7 passages: 2 judged by a claim; 1 carried out by a function; 2 with no claim, for a "
        "stated reason; 2 that nothing covers."
    ) in words(site.build(None)["thesis"])


def test_links_lead_from_a_sentence_to_its_evidence_and_back(site, browser):
    site.build(TEXT)
    visitor = Visitor(browser, site.out)
    tab = visitor.open("spec/thesis.html")
    assert tab.locator(".uncovered", has_text="spoons").count() == 1
    assert tab.locator(".original mjx-math").count() > 0 and tab.evaluate(BAD_MATH) == []

    row = tab.locator(".line.refuted", has_text="pantry")
    row.get_by_text(CLAIM).click()
    card = tab.locator(".claim:target")
    assert "basis: counterexample" in card.inner_text() and "JARS=N*N+1" in card.inner_text()
    card.get_by_text("in context").click()
    assert "pantry" in tab.inner_text(":target")

    row.get_by_text("cited").click()
    box = tab.locator(".beside:target")
    assert "def cited" in box.inner_text() and "The pantry is full" not in box.inner_text()
    box.get_by_text("Our restatement").click()
    assert "The pantry is full" in box.inner_text()
    assert visitor.problems == []


def test_markup_in_the_copy_is_only_text(site, browser):
    site.build(TEXT + "<script>document.title = 'ran'</script>")
    for page in ("spec/step-2.html", "spec/thesis.html"):
        tab = Visitor(browser, site.out).open(page)
        passage = tab.locator(".passage", has_text="just words")
        assert tab.title() != "ran"
        assert passage.inner_text() == made_up.MARKUP
        assert passage.locator("*").count() == 0


def test_bare_symbols_are_typeset_without_their_punctuation():
    found = [(node.tagname, node.astext()) for node in typeset(r"Take \underline{x}_0, or n^2.")]
    assert found == [
        ("#text", "Take "),
        ("math", r"\underline{x}_0{}"),
        ("#text", ", or "),
        ("math", "n^2{}"),
        ("#text", "."),
    ]


def test_a_long_formula_is_cut_only_between_its_terms():
    first, second = r"\frac{aaaaaaaaaaaaaaaa + b}{c} =", " f(xxxxxxxxxxxxxxxx + yyyyyyyyyyyyyyyy)"
    assert list(split(first + second + r"\text{ for }i")) == [first, second, r"\text{ for }", "i"]
