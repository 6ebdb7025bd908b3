"""A claim of the thesis, and the decorator that makes one out of a function."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from mifflin.claims.finding import Finding, Verdict
from mifflin.claims.sections import SECTIONS, Section
from mifflin.claims.snippet import as_script

Fault = Literal["thesis", "program", "scan"]
Evidence = Callable[[], Finding]


@dataclass(frozen=True)
class Claim:
    """A checkable statement, the verdict on record, and the function that must earn it again."""

    id: str
    section: Section
    source: str
    statement: str
    recorded: Verdict
    evidence: Evidence
    correction: str
    fault: Fault | None
    headline: str
    steps: tuple[str, ...]

    def run(self) -> "Result":
        """Run the evidence. If it raises, the claim is open and the audit goes on."""
        try:
            verdict, evidence = self.evidence()
        except Exception as error:
            return Result(self, Verdict.OPEN, (f"The evidence raised {error!r}.",), False)
        return Result(self, verdict, evidence, verdict == self.recorded)


class Result(NamedTuple):
    """What a claim's evidence gave on this run."""

    claim: Claim
    verdict: Verdict
    evidence: tuple[str, ...]
    as_recorded: bool

    @property
    def reproduce(self) -> str:
        """The evidence as a script that stands alone."""
        return as_script(self.claim.evidence)


REGISTERED: dict[str, Claim] = {}


def claim(
    id: str,
    section: str,
    source: str,
    recorded: Literal["proved", "holds", "refuted", "open"],
    *,
    correction: str = "",
    fault: Fault | None = None,
    headline: str = "",
    steps: tuple[str, ...] = (),
) -> Callable[[Evidence], Evidence]:
    """Register a function as a claim: its docstring is the statement and its body the evidence.

    `fault` says whose error a refuted claim is; "scan" means that it may be only the scan's.
    A `headline` puts the claim among the main findings. `steps` names the fields of a reading,
    or the functions, in which a program departs from the text.
    """
    place = {known.key: known for known in SECTIONS}[section]

    def register(evidence: Evidence) -> Evidence:
        if id in REGISTERED:
            raise ValueError(f"two claims have the id {id!r}")
        statement = " ".join((evidence.__doc__ or "").split())
        REGISTERED[id] = Claim(
            id, place, source, statement, Verdict(recorded), evidence,
            correction, fault, headline, steps,
        )  # fmt: skip
        return evidence

    return register
