"""A claim of the thesis, and the decorator that makes one out of a function."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from mifflin.claims.finding import Basis, Finding, ProvedTheorem, Verdict
from mifflin.claims.sections import SECTIONS, Section
from mifflin.claims.snippet import as_script
from mifflin.claims.written import WRITTEN_PROOFS
from mifflin.proofs.notation import Statement, statement_of

Evidence = Callable[[], Finding]

# Whose statement it is:
# - "claim": the thesis's own.
# - "program": the statement that one of the 1977 programs does what the text asks.
# - "repair": a passage as the damaged scan has it.
# - "remark": ours.
Kind = Literal["claim", "program", "repair", "remark"]
AT_FAULT = {"claim": "thesis", "program": "program", "repair": "scan"}


@dataclass(frozen=True)
class Claim:
    """A checkable statement, the verdict that is expected, and the function that checks it.

    The decorator `claim`, below, documents the fields.
    """

    id: str
    section: Section
    source: str
    statement: str
    recorded: Verdict
    evidence: Evidence
    correction: str
    kind: Kind
    headline: str
    steps: tuple[str, ...]
    proviso: str = ""

    @property
    def fault(self) -> str | None:
        """Whose error a refuted statement is. A remark of ours counts against nobody."""
        return AT_FAULT.get(self.kind) if self.recorded is Verdict.REFUTED else None

    def run(self) -> "Result":
        """Run the evidence. If it raises, the claim is open and the audit goes on."""
        try:
            finding = self.evidence()
        except Exception as error:
            evidence = (f"The evidence raised {error!r}.",)
            return Result(claim=self, verdict=Verdict.OPEN, evidence=evidence, as_recorded=False)
        has_written_proof = finding.verdict is Verdict.HOLDS and self.id in WRITTEN_PROOFS
        return Result(
            claim=self,
            verdict=finding.verdict,
            evidence=finding.evidence,
            as_recorded=finding.verdict == self.recorded,
            scope=finding.scope,
            basis=Basis.WRITTEN_PROOF if has_written_proof else finding.basis,
            theorems=finding.theorems,
        )


class Result(NamedTuple):
    """What a claim's evidence gave on this run."""

    claim: Claim
    verdict: Verdict
    evidence: tuple[str, ...]
    as_recorded: bool  # whether the verdict is the expected one, `claim.recorded`
    scope: str | None = None
    basis: Basis = Basis.NONE
    theorems: tuple[ProvedTheorem, ...] = ()

    @property
    def statements(self) -> list[Statement]:
        """What each theorem of a proof by z3 assumed and showed, in mathematical notation."""
        return [statement_of(name, in_doubles) for name, in_doubles in self.theorems]

    @property
    def verdict_with_scope(self) -> str:
        """The verdict, and for a proof the sizes that it covers."""
        return f"{self.verdict} for {self.scope}" if self.scope else self.verdict

    @property
    def proviso(self) -> str:
        """The claim's proviso. It qualifies the recorded verdict, so any other verdict has none."""
        return self.claim.proviso if self.as_recorded else ""

    @property
    def verdict_in_full(self) -> str:
        """The verdict, with its scope and its proviso."""
        return ", ".join(filter(None, (self.verdict_with_scope, self.proviso)))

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
    kind: Kind = "claim",
    correction: str = "",
    proviso: str = "",
    headline: str = "",
    steps: tuple[str, ...] = (),
) -> Callable[[Evidence], Evidence]:
    """Register a function as a claim: its docstring is the statement and its body the evidence.

    Parameters
    ----------
    id : str
        The claim's permanent name, as in ``"cholesky.pivots"``.
    section : str
        The key of one of the `SECTIONS`. It decides the claim's page.
    source : str
        Where the thesis says it: one step, equation, paragraph or statement of a listing.
    recorded : {"proved", "holds", "refuted", "open"}
        The verdict that the evidence is expected to give.
    kind : {"claim", "program", "repair", "remark"}
        Whose statement it is.
    correction : str
        For a refuted claim, the statement that is true.
    proviso : str
        A condition that the verdict needs and the thesis does not state. It is printed after the
        verdict, as in "holds, if f is bounded below".
    headline : str
        The finding in a sentence for a newcomer. A claim that has one is among the main findings.
    steps : tuple of str
        For a claim about a program, the parts of the program that it is about: for Appendix A,
        fields of a `Reading`; for Appendix B, dotted names of functions.
    """
    sections = {known.key: known for known in SECTIONS}

    def register(evidence: Evidence) -> Evidence:
        if id in REGISTERED:
            raise ValueError(f"two claims have the id {id!r}")
        REGISTERED[id] = Claim(
            id=id,
            section=sections[section],
            source=source,
            statement=" ".join((evidence.__doc__ or "").split()),
            recorded=Verdict(recorded),
            evidence=evidence,
            correction=correction,
            kind=kind,
            headline=headline,
            steps=steps,
            proviso=proviso,
        )
        return evidence

    return register
