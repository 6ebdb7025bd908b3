"""`python -m tests.docs.build SITE FINDINGS` builds the whole site for the browser tests.

FINDINGS is the folder in which a test run caches the evidence of each claim. The build uses that
cache, so that no claim has to run twice.
"""

import sys
from dataclasses import replace
from pathlib import Path
from unittest import mock

from sphinx.cmd.build import main

from mifflin.claims.claim import Claim
from tests.claims.findings import finding_of

DOCS = Path(__file__).parents[2] / "docs"


def build(site, findings, run=Claim.run):
    def run_once(claim):
        shared = replace(claim, evidence=lambda: finding_of(claim, Path(findings)))
        return run(shared)._replace(claim=claim)

    with mock.patch.object(Claim, "run", run_once):
        return main(["-W", "-q", str(DOCS), site])


if __name__ == "__main__":
    sys.exit(build(*sys.argv[1:]))
