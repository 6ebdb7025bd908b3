"""The claims of Robison (1977), each with the evidence that decides it."""

import importlib
from collections.abc import Iterable, Iterator

from mifflin.claims.claim import REGISTERED, Claim, Result
from mifflin.claims.sections import SECTIONS

__all__ = ["CLAIMS", "SECTIONS", "audit"]

MODULES = (
    "chapter_1",
    "chapter_2.differences",
    "chapter_2.directions",
    "chapter_2.moves",
    "chapter_2.cholesky",
    "chapter_2.convergence",
    "chapter_3.conjugate",
    "chapter_3.dfp",
    "chapter_3.functions",
    "chapter_3.runs",
    "chapter_3.cautions",
    "chapter_3.comparisons",
    "appendices.model",
    "appendices.moves",
    "appendices.dfp",
)

for module in MODULES:
    importlib.import_module(f"{__name__}.{module}")

CLAIMS: dict[str, Claim] = {
    claim.id: claim
    for section in SECTIONS
    for claim in REGISTERED.values()
    if claim.section is section
}


def audit(claims: Iterable[Claim] | None = None) -> Iterator[Result]:
    """Run the evidence for these claims, or for all in the thesis's order, one at a time."""
    return (claim.run() for claim in (CLAIMS.values() if claims is None else claims))
