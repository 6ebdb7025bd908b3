"""The build fails if the pages no longer match the package.

Each test changes one thing in the smallest complete site, which has every step and one claim.
"""

from dataclasses import replace
from unittest import mock

import pytest

from docs.extension import docstrings, drift, package
from mifflin.claims import CLAIMS
from mifflin.claims.finding import Verdict
from mifflin.claims.written import WRITTEN_PROOFS
from tests.docs.small_site import build_site

CLAIM = CLAIMS["decrease.sufficient"]
STEP = "mifflin.algorithm.moves.judge_decrease"
PAGE = f"spec/{CLAIM.section.page}.md"


def directive(name, argument):
    return f"```{{{name}}} {argument}\n```\n"


class Site:
    """The source of the smallest complete site."""

    def __init__(self, folder):
        self.folder = folder
        (folder / "spec/proofs").mkdir(parents=True)
        self.append("conf.py", "extensions = ['myst_parser', 'docs.extension']\n")
        self.append("conf.py", "exclude_patterns = ['spec/proofs', '_build']\n")
        self.append("conf.py", "myst_heading_anchors = 2\n")
        self.append("index.md", f"# Site\n```{{toctree}}\n{PAGE}\nspec/prover.md\n```\n")
        self.append("spec/prover.md", "# Prover\n## How to read a theorem\n")
        self.append(PAGE, "# Page\n" + directive("claims", CLAIM.section.key))
        self.append(PAGE, directive("function-source", " ".join(drift.step_functions())))

    def append(self, name, text):
        with (self.folder / name).open("a", encoding="utf-8") as file:
            file.write(text)

    def remove(self, text):
        page = self.folder / PAGE
        page.write_text(page.read_text("utf-8").replace(text, ""), "utf-8")

    def build(self):
        """Build the site as text, and return the warnings."""
        return build_site(self.folder, self.folder / "_build", "text")

    def built_page(self):
        return (self.folder / "_build" / PAGE).with_suffix(".txt").read_text("utf-8")


@pytest.fixture
def site(tmp_path):
    with mock.patch.dict(CLAIMS, {CLAIM.id: CLAIM}, clear=True):
        yield Site(tmp_path)


def test_a_complete_site_shows_the_code_and_the_evidence(site):
    assert site.build() == ""
    page = " ".join(site.built_page().split())
    code, _ = docstrings.shorten(package.find(STEP).code)
    assert " ".join(code.split()) in page
    assert CLAIM.run().evidence[0] in page


def test_a_step_on_no_page(site):
    assert site.build() == ""
    site.remove(STEP)
    assert f"the step {STEP} is on no page" in site.build()


def test_a_claim_on_no_page(site):
    site.remove(directive("claims", CLAIM.section.key))
    assert f"the claim {CLAIM.id} is not on its page" in site.build()


def test_a_verdict_that_is_not_the_recorded_one(site):
    CLAIMS[CLAIM.id] = replace(CLAIM, recorded="refuted")
    assert "is proved, but recorded as refuted" in site.build()


def test_a_proof_of_no_claim(site):
    site.append("spec/proofs/gone.md", "Trivial.")
    assert "gone.md belongs to no claim" in site.build()


def test_a_written_proof_that_the_package_and_the_pages_disagree_on(site):
    with mock.patch.dict(WRITTEN_PROOFS, {CLAIM.id: "spec/gone.md#proof"}):
        assert f"the written proof of {CLAIM.id} is not in spec/gone.md" in site.build()
    CLAIMS[CLAIM.id] = replace(CLAIM, recorded=Verdict.HOLDS)
    site.append(f"spec/proofs/{CLAIM.id}.md", "By inspection.")
    assert "written.py does not list" in site.build()


@pytest.mark.parametrize(
    "text",
    [
        directive("function-source", "mifflin.algorithm.moves.gone"),
        directive("function-source", "mifflin.gone.start"),
        directive("thesis", f"Chapter II\n:code: {STEP} .gone"),
        directive("thesis", "Chapter II\n:passages: step-6 gone"),
        directive("pair", "gone"),
        directive("claims", "gone"),
        directive("plot", "gone"),
        directive("generated", "gone"),
        directive("collected", "gone"),
        directive("command", "mifflin gone"),
        "{claim}`gone`",
        "{source}`mifflin.gone`",
    ],
)
def test_a_page_names_what_is_gone(site, text):
    site.append(PAGE, text)
    assert "gone" in site.build()
    assert "gone" in site.build(), "a second build must fail too"


def test_a_new_proof_reaches_a_page_that_did_not_change(site):
    assert site.build() == ""
    site.append(f"spec/proofs/{CLAIM.id}.md", "By inspection.")
    assert site.build() == ""
    assert "By inspection." in site.built_page()
