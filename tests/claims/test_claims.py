"""Each claim is a test, named by its id."""

from dataclasses import fields

import pytest

from mifflin.algorithm.reading import TEXT, Reading
from mifflin.claims import CLAIMS, SECTIONS
from mifflin.claims.finding import Finding
from mifflin.listing.appendix_a import APPENDIX_A


@pytest.mark.parametrize("claim", CLAIMS.values(), ids=CLAIMS)
def test_claim(claim):
    result = claim.run()
    assert result.as_recorded, "\n".join((result.verdict, *result.evidence))

    # The script that the audit prints runs on its own, and finds the same to the last digit.
    namespace = {}
    exec(result.reproduce, namespace)
    assert namespace["finding"] == Finding(result.verdict, result.evidence)


@pytest.mark.parametrize("section", SECTIONS, ids=lambda section: section.key)
def test_a_section_has_claims_or_says_why_not(section):
    has_claims = any(claim.section is section for claim in CLAIMS.values())
    assert has_claims != bool(section.why_no_claims)


def test_just_the_refuted_claims_have_corrections():
    for claim in CLAIMS.values():
        assert bool(claim.correction) == (claim.recorded == "refuted"), claim.id


def test_each_departure_of_appendix_a_has_a_claim():
    names = [field.name for field in fields(Reading)]
    departures = {name for name in names if getattr(APPENDIX_A, name) != getattr(TEXT, name)}
    claimed = {name for c in CLAIMS.values() if c.section.chapter == "A" for name in c.steps}
    assert claimed == departures
