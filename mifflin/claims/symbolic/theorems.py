"""The prover's theorems, as evidence."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from mifflin.claims.finding import Finding, ProvedTheorem, Verdict, proof
from mifflin.prover import prove
from mifflin.prover.arithmetic import EXACT, Arithmetic

Theorem = Callable[[], None]


def by_machine(
    scope: str, *theorems: Theorem, given: Sequence[Theorem] = (), arithmetic: Arithmetic = EXACT
) -> Finding:
    """Proved if every theorem is. Each one's docstring is a line of the evidence.

    Those that are `given` connect the others to the claim. They are proved too, but only named, as
    are the contracts that any of them relies on.
    """
    supports, trusted = list(given), []
    for theorem in (*theorems, *given):
        outcome = prove(theorem, arithmetic)
        if not outcome:
            lines = f"The proof failed: {outcome.failure}.", f"It set out to show: {words(theorem)}"
            return Finding(Verdict.OPEN, lines)
        supports += [other for other in outcome.noted("relied on") if other not in theorems]
        trusted += outcome.noted("trusted")
    named = tuple(ProvedTheorem(name(theorem), not arithmetic.is_exact) for theorem in theorems)
    finding = proof(True, scope, *map(words, theorems))._replace(theorems=named)
    if supports:
        finding = finding.noting(
            "That rests on these theorems of mifflin.proofs, each proved in this run: "
            f"{', '.join(unique(map(name, supports)))}."
        )
    if trusted:
        finding = finding.noting(f"Taken on trust: {' '.join(unique(map(words, trusted)))}")
    return finding


def words(theorem: Any) -> str:
    return " ".join(theorem.__doc__.split())


def name(theorem: Any) -> str:
    return f"{theorem.__module__.rpartition('.')[2]}.{theorem.__name__}"


def unique(texts: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(texts))
