"""The real locators and citations agree with each other, and with the claims. No copy is needed."""

import re
from itertools import pairwise
from pathlib import Path

import pytest

from mifflin.claims import CLAIMS
from mifflin.thesis.copy import SHORTEST_LANDMARK
from mifflin.thesis.index import CHAPTERS, CITATIONS, PASSAGES, UNCLAIMED, Style, cited, judged_by
from mifflin.thesis.locator import Characters

ROOT = Path(__file__).parents[2]


def test_the_passages_of_the_chapters_leave_no_gap():
    passages = [passage for passage in PASSAGES.values() if passage.chapter in CHAPTERS]
    assert all(after.follows(before) for before, after in pairwise(passages))


def test_each_claim_about_the_thesis_cites_its_passages():
    """A remark of ours may cite none."""
    uncited = [id for id, claim in CLAIMS.items() if claim.kind != "remark" and not judged_by(id)]
    assert uncited == [], "add these to mifflin/thesis/coverage.toml"


def test_a_claim_cites_the_chapter_that_is_its_source():
    for claim in CLAIMS.values():
        chapters = {passage.chapter for passage in judged_by(claim.id)}
        source = re.match(r"(?:Chapter|Appendix) (\w+)", claim.source)
        assert not (chapters and source) or source[1] in chapters, claim.id


def test_a_claim_about_a_program_cites_its_statements():
    for claim in CLAIMS.values():
        if claim.kind == "program":
            assert Style.LISTING in {passage.style for passage in judged_by(claim.id)}, claim.id


def test_no_passage_has_both_a_claim_and_a_reason_for_having_none():
    claimed = {passage.name for id in CITATIONS for passage in judged_by(id)}
    unclaimed = {passage.name for citation in UNCLAIMED.values() for passage in cited(citation)}
    assert claimed & unclaimed == set()


def test_a_citation_names_ranges_paragraphs_and_single_passages():
    names = [passage.name for passage in cited("step-6.2-3 step-0 step-4.1")]
    assert names == ["step-6.2", "step-6.3", "step-0.1", "step-0.2", "step-4.1"]


@pytest.mark.parametrize("citation", ["step-10", "step-6.0", "step-6.4", "step-6.3-2", "step-6."])
def test_a_citation_of_an_unknown_passage_is_an_error(citation):
    with pytest.raises(LookupError, match=re.escape(citation)):
        cited(citation)


def test_the_project_holds_no_sentence_of_the_thesis():
    paths = [*ROOT.glob("spec/**/*.md"), *ROOT.glob("mifflin/claims/**/*.py")]
    ours = Characters("".join(path.read_text("utf-8") for path in paths))
    long = [each for each in PASSAGES.values() if each.locator.length >= SHORTEST_LANDMARK]
    assert [passage.name for passage in long if ours.occurrences(passage.locator)] == []
