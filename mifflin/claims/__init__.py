"""The claims of Robison (1977), each with the evidence that decides it.

A claim is a function: its docstring is the statement, and its body is the evidence. `chapter_1` is
a short example to start with, and the other chapters and the appendices have a package each.
`claim` has the decorator that registers a claim, and `finding` has the verdicts that its evidence
can return. `audit`, below, runs the claims, and `summary` sums up the results.

Three packages help to produce evidence: `symbolic` by proofs, `sampling` by tests on generated
inputs, and `comparing` by experiments that compare methods. `table` recomputes Table I.

The symbols are those of spec/notation.md. In particular, s is the step, and Δf and Δ²f are the
finite differences that stand in for the gradient and the Hessian.
"""

import importlib
import pkgutil
from collections.abc import Iterable, Iterator

from mifflin.claims.claim import REGISTERED, Claim, Result
from mifflin.claims.sections import SECTIONS

__all__ = ["CLAIMS", "SECTIONS", "audit"]

# A claim registers itself when its module is imported. So within a section, the claims are in the
# alphabetical order of their modules, and then in the order in which each module defines them.
for module in pkgutil.walk_packages(__path__, f"{__name__}."):
    importlib.import_module(module.name)

CLAIMS: dict[str, Claim] = {
    claim.id: claim
    for section in SECTIONS
    for claim in REGISTERED.values()
    if claim.section is section
}


def audit(claims: Iterable[Claim] | None = None) -> Iterator[Result]:
    """Run the evidence for claims of the thesis, and give a verdict on each.

    The evidence of a claim runs when its result is asked for, in this process. Evidence that
    raises an exception makes its claim open, and the audit goes on.

    Parameters
    ----------
    claims : iterable of Claim, optional
        Values of `mifflin.claims.CLAIMS`. By default all of them, in the order of the thesis.

    Returns
    -------
    iterator of Result
        A named tuple for each claim, in the same order. Its attributes include:

        - `claim`: the claim, with its `id`, `statement`, `source` and `kind`.
        - `verdict`: ``"proved"``, ``"holds"``, ``"refuted"`` or ``"open"``.
        - `basis`: the strongest evidence for the verdict. It is ``"machine proof"``,
          ``"written proof"``, ``"property test"``, ``"experiment"``, ``"counterexample"`` or
          ``"none"``.
        - `scope`: the sizes that a machine proof covers, such as ``"all n"``, or else None.
        - `evidence`: the sentences that report what was run, and what it gave.
        - `as_recorded`: whether the verdict is the one that the package has on record.
        - `reproduce`: the evidence as a Python script that stands alone.

    Examples
    --------
    >>> from mifflin.claims import CLAIMS, audit
    >>> for result in audit([CLAIMS["function2.value"], CLAIMS["function2.minimizer"]]):
    ...     print(result.claim.statement)
    ...     print(f"{result.verdict}, by {result.basis}")
    The minimum of x⁴ + y² − 10x is about −10.179.
    proved, by machine proof
    The minimum of x⁴ + y² − 10x is at about (−13.572, 0).
    refuted, by counterexample
    """
    return (claim.run() for claim in (CLAIMS.values() if claims is None else claims))
