"""What a claim's evidence returns: a verdict, and the sentences that support it.

The evidence never names its verdict. It computes a condition, and passes that to the function here
that matches the kind of evidence: `proof`, `property_test`, `experiment`, `refutation` or
`reproduction`. That function decides the verdict and its basis. The one basis that none of them
gives is "written proof", which `Claim.run` sets for the claims that are listed in `written`.
"""

from enum import StrEnum
from typing import NamedTuple


class Verdict(StrEnum):
    """What the evidence says of a claim."""

    PROVED = "proved"  # by machine, for every input within a scope
    HOLDS = "holds"  # it passes a test that a false claim would fail
    REFUTED = "refuted"  # it fails on a counterexample, or fails its test
    OPEN = "open"  # the evidence decides nothing


class Basis(StrEnum):
    """The strongest evidence for a verdict."""

    MACHINE_PROOF = "machine proof"
    WRITTEN_PROOF = "written proof"
    PROPERTY_TEST = "property test"
    EXPERIMENT = "experiment"
    COUNTEREXAMPLE = "counterexample"
    NONE = "none"


ALL_N = "all n"  # the scope of a proof that covers any number of variables


class ProvedTheorem(NamedTuple):
    """A theorem of `mifflin.proofs`, by name, so that it can be passed between processes."""

    name: str
    in_doubles: bool  # whether it was proved with rounding errors, and not in exact arithmetic


class Finding(NamedTuple):
    """A verdict and the lines of evidence for it. Only a proof has a scope: the sizes it covers."""

    verdict: Verdict
    evidence: tuple[str, ...]
    scope: str | None = None
    basis: Basis = Basis.NONE
    theorems: tuple[ProvedTheorem, ...] = ()  # in a proof by z3, those that state the claim

    def noting(self, *lines: str) -> "Finding":
        """The same finding, with more lines that do not affect the verdict."""
        return self._replace(evidence=(*self.evidence, *lines))

    def __str__(self) -> str:
        return "\n".join((self.verdict, *self.evidence))


def proof(succeeded: object, scope: str, *evidence: str) -> Finding:
    """A symbolic or exact computation that covers every input of the sizes in the scope.

    The scope is `ALL_N`, or a range of sizes such as "n = 1 to 3". If the proof fails, the claim is
    open, since a failed proof refutes nothing.
    """
    if succeeded:
        return Finding(Verdict.PROVED, evidence, scope, basis=Basis.MACHINE_PROOF)
    return Finding(Verdict.OPEN, (f"The proof for {scope} failed. It set out to show:", *evidence))


def experiment(passed: object, *evidence: str) -> Finding:
    """A measurement or a run on chosen problems. The claim holds, or is refuted if that fails."""
    if passed:
        return Finding(Verdict.HOLDS, evidence, basis=Basis.EXPERIMENT)
    failure = "The test failed. These lines say what it expected, or what it measured:"
    return Finding(Verdict.REFUTED, (failure, *evidence), basis=Basis.EXPERIMENT)


trial = experiment  # a released name, which programs may import


def property_test(passed: object, *evidence: str) -> Finding:
    """A check on generated inputs. The claim holds, or is refuted if any input fails."""
    return experiment(passed, *evidence)._replace(basis=Basis.PROPERTY_TEST)


def refutation(claim_fails: object, correction_holds: object, *evidence: str) -> Finding:
    """A counterexample to the claim, together with a check of the corrected statement.

    The claim is refuted only if it fails on the counterexample and its correction passes the check.
    Otherwise it is open.
    """
    if not claim_fails:
        return Finding(Verdict.OPEN, ("The counterexample does not break the claim:", *evidence))
    if not correction_holds:
        return Finding(Verdict.OPEN, ("The corrected statement fails its check:", *evidence))
    return Finding(Verdict.REFUTED, evidence, basis=Basis.COUNTEREXAMPLE)


def reproduction(matched: object, *evidence: str) -> Finding:
    """An attempt to reproduce a reported result, such as a figure from a run of 1977.

    If our result differs, the claim is open: that does not show that the report was wrong.
    """
    return experiment(matched, *evidence) if matched else Finding(Verdict.OPEN, evidence)


def together(main: Finding, *supporting: Finding) -> Finding:
    """Several findings about one claim, with all their lines of evidence.

    The verdict, scope and basis are those of the main finding, unless a supporting one fails. Then
    they come from the first supporting finding that is refuted, or failing that, the first that is
    open.
    """
    findings = (main, *supporting)
    evidence = tuple(line for finding in findings for line in finding.evidence)
    for failure in (Verdict.REFUTED, Verdict.OPEN):
        for finding in supporting:
            if finding.verdict is failure:
                return finding._replace(evidence=evidence)
    theorems = tuple(theorem for finding in findings for theorem in finding.theorems)
    return main._replace(evidence=evidence, theorems=theorems)
