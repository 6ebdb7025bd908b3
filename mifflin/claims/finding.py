"""Verdicts, and the only ways to earn them."""

from enum import StrEnum
from typing import NamedTuple


class Verdict(StrEnum):
    """What the evidence says of a claim."""

    PROVED = "proved"
    HOLDS = "holds"
    REFUTED = "refuted"
    OPEN = "open"


class Basis(StrEnum):
    """The strongest evidence for a verdict."""

    MACHINE_PROOF = "machine proof"
    WRITTEN_PROOF = "written proof"
    PROPERTY_TEST = "property test"
    EXPERIMENT = "experiment"
    COUNTEREXAMPLE = "counterexample"
    NONE = "none"


ALL_N = "all n"


class ProvedTheorem(NamedTuple):
    """A theorem of `mifflin.proofs`, by name, so that it can be passed between processes."""

    name: str
    in_doubles: bool


class Finding(NamedTuple):
    """A verdict and the lines of evidence for it. Only a proof has a scope: the sizes it covers."""

    verdict: Verdict
    evidence: tuple[str, ...]
    scope: str | None = None
    basis: Basis = Basis.NONE
    theorems: tuple[ProvedTheorem, ...] = ()

    def noting(self, *lines: str) -> "Finding":
        """The same finding, with more lines that do not affect the verdict."""
        return self._replace(evidence=(*self.evidence, *lines))

    def __str__(self) -> str:
        return "\n".join((self.verdict, *self.evidence))


def proof(succeeded: object, scope: str, *evidence: str) -> Finding:
    """A symbolic or exact computation that covers every input of the sizes in the scope.

    The scope is `ALL_N`, or the sizes alone, as in "n = 1 to 3". A failed proof refutes nothing.
    """
    if succeeded:
        return Finding(Verdict.PROVED, evidence, scope, basis=Basis.MACHINE_PROOF)
    return Finding(Verdict.OPEN, (f"The proof for {scope} failed. It set out to show:", *evidence))


def trial(passed: object, *evidence: str) -> Finding:
    """An experiment: a measurement, or a run on chosen problems."""
    if passed:
        return Finding(Verdict.HOLDS, evidence, basis=Basis.EXPERIMENT)
    failure = "The test failed. It expected, or measured:"
    return Finding(Verdict.REFUTED, (failure, *evidence), basis=Basis.EXPERIMENT)


def property_trial(passed: object, *evidence: str) -> Finding:
    """A property test: the statement is checked on generated inputs, and must hold on each."""
    return trial(passed, *evidence)._replace(basis=Basis.PROPERTY_TEST)


def refutation(stands: object, corrected: object, *evidence: str) -> Finding:
    """A counterexample, which must stand, and a corrected statement, which must check out."""
    if not stands:
        return Finding(Verdict.OPEN, ("The counterexample does not stand:", *evidence))
    if not corrected:
        return Finding(Verdict.OPEN, ("The corrected statement fails its check:", *evidence))
    return Finding(Verdict.REFUTED, evidence, basis=Basis.COUNTEREXAMPLE)


def reproduction(matched: object, *evidence: str) -> Finding:
    """A figure from a 1977 run. That our run differs does not show that it was wrong."""
    return trial(matched, *evidence) if matched else Finding(Verdict.OPEN, evidence)


def together(first: Finding, *others: Finding) -> Finding:
    """The first verdict, scope and basis, unless a supporting test or proof has failed."""
    joined = first.noting(*(line for other in others for line in other.evidence))
    for failure in (Verdict.REFUTED, Verdict.OPEN):
        for other in others:
            if other.verdict is failure:
                return other._replace(evidence=joined.evidence)
    return joined._replace(theorems=tuple(t for part in (first, *others) for t in part.theorems))
