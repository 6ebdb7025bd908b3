"""A site that has fallen behind the package does not build.

Each test changes one thing in the least site that is complete: every step, and one claim.
"""

import io
from dataclasses import replace
from unittest import mock

import pytest
from sphinx.application import Sphinx
from sphinx.util.docutils import docutils_namespace

from docs.extension import docstrings, drift, package
from mifflin.claims import CLAIMS
from mifflin.claims.finding import Verdict
from mifflin.claims.written import WRITTEN_PROOFS

CLAIM = CLAIMS["decrease.sufficient"]
STEP = "mifflin.algorithm.moves.judge_decrease"
PAGE = f"spec/{CLAIM.section.page}.md"


def directive(name, argument):
    return f"```{{{name}}} {argument}\n```\n"


class Site:
    def __init__(self, folder):
        self.folder = folder
        (folder / "spec/proofs").mkdir(parents=True)
        self.write("conf.py", "extensions = ['myst_parser', 'docs.extension']\n")
        self.write("conf.py", "exclude_patterns = ['spec/proofs', '_build']\n")
        self.write("conf.py", "myst_heading_anchors = 2\n")
        self.write("index.md", f"# Site\n```{{toctree}}\n{PAGE}\nspec/prover.md\n```\n")
        self.write("spec/prover.md", "# Prover\n## How to read a theorem\n")
        self.write(PAGE, "# Page\n" + directive("claims", CLAIM.section.key))
        self.write(PAGE, directive("function-source", " ".join(drift.step_functions())))

    def write(self, name, text):
        with (self.folder / name).open("a", encoding="utf-8") as file:
            file.write(text)

    def remove(self, text):
        page = self.folder / PAGE
        page.write_text(page.read_text("utf-8").replace(text, ""), "utf-8")

    def complaints(self):
        """What a build with -W fails on. Like `make spec`, it reuses the last build."""
        warnings, out = io.StringIO(), self.folder / "_build"
        with docutils_namespace():
            app = Sphinx(
                self.folder, self.folder, out, out / "doctrees", "text",
                status=None, warning=warnings, warningiserror=True,
            )  # fmt: skip
            app.build()
        assert bool(app.statuscode) == bool(warnings.getvalue())
        return warnings.getvalue()


@pytest.fixture
def site(tmp_path):
    with mock.patch.dict(CLAIMS, {CLAIM.id: CLAIM}, clear=True):
        yield Site(tmp_path)


def test_a_complete_site_shows_the_code_and_the_evidence(site):
    assert site.complaints() == ""
    page = " ".join((site.folder / "_build" / PAGE).with_suffix(".txt").read_text("utf-8").split())
    code, _ = docstrings.shorten(package.find(STEP).code)
    assert " ".join(code.split()) in page
    assert CLAIM.run().evidence[0] in page


def test_a_step_on_no_page(site):
    assert site.complaints() == ""
    site.remove(STEP)
    assert f"the step {STEP} is on no page" in site.complaints()


def test_a_claim_on_no_page(site):
    site.remove(directive("claims", CLAIM.section.key))
    assert f"the claim {CLAIM.id} is not on its page" in site.complaints()


def test_a_verdict_that_is_not_the_recorded_one(site):
    CLAIMS[CLAIM.id] = replace(CLAIM, recorded="refuted")
    assert "is proved, but recorded as refuted" in site.complaints()


def test_a_proof_of_no_claim(site):
    site.write("spec/proofs/gone.md", "Trivial.")
    assert "gone.md is of no claim" in site.complaints()


def test_a_written_proof_that_the_package_and_the_pages_disagree_on(site):
    with mock.patch.dict(WRITTEN_PROOFS, {CLAIM.id: "spec/gone.md#proof"}):
        assert f"the written proof of {CLAIM.id} is not in spec/gone.md" in site.complaints()
    CLAIMS[CLAIM.id] = replace(CLAIM, recorded=Verdict.HOLDS)
    site.write(f"spec/proofs/{CLAIM.id}.md", "By inspection.")
    assert "written.py does not list" in site.complaints()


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
    site.write(PAGE, text)
    assert "gone" in site.complaints()
    assert "gone" in site.complaints(), "a second build must fail too"


def test_a_new_proof_reaches_a_page_that_did_not_change(site):
    assert site.complaints() == ""
    site.write(f"spec/proofs/{CLAIM.id}.md", "By inspection.")
    assert site.complaints() == ""
    assert "By inspection." in (site.folder / "_build" / PAGE).with_suffix(".txt").read_text(
        "utf-8"
    )
