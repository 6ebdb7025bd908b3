"""Each claim is a test, named by its id."""

from dataclasses import fields

import pytest

from mifflin.claims import CLAIMS, SECTIONS
from mifflin.listing.appendix_a import APPENDIX_A
from mifflin.listing.reading import TEXT, Reading
from tests.claims.findings import finding_of

# The bases that each verdict allows. A written proof is not part of a finding:
# `Claim.run` adds it.
BASES = {
    "proved": ["machine proof"],
    "holds": ["property test", "experiment"],
    "refuted": ["counterexample"],
    "open": ["none"],
}


@pytest.mark.parametrize("claim", CLAIMS.values(), ids=CLAIMS)
def test_claim(claim, findings):
    finding = finding_of(claim, findings)
    assert finding.verdict == claim.recorded, str(finding)
    assert (finding.scope is not None) == (finding.verdict == "proved")
    assert finding.basis in BASES[finding.verdict]


@pytest.mark.parametrize("section", SECTIONS, ids=lambda section: section.key)
def test_a_section_has_claims_or_says_why_not(section):
    has_claims = any(claim.section is section for claim in CLAIMS.values())
    assert has_claims != bool(section.why_no_claims)


def test_a_claim_has_a_correction_exactly_if_it_is_refuted():
    for claim in CLAIMS.values():
        assert bool(claim.correction) == (claim.recorded == "refuted"), claim.id


def test_each_departure_of_appendix_a_has_a_claim():
    names = [field.name for field in fields(Reading)]
    departures = {name for name in names if getattr(APPENDIX_A, name) != getattr(TEXT, name)}
    claimed = {name for c in CLAIMS.values() if c.section.chapter == "A" for name in c.steps}
    assert claimed == departures
