"""The theorems of `mifflin.proofs`, proved by z3, as evidence."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from mifflin.claims.finding import Finding, ProvedTheorem, Verdict, proof
from mifflin.prover import prove
from mifflin.prover.arithmetic import EXACT, Arithmetic

Theorem = Callable[[], None]


def by_machine(
    scope: str,
    *theorems: Theorem,
    supported_by: Sequence[Theorem] = (),
    arithmetic: Arithmetic = EXACT,
) -> Finding:
    """Prove the theorems. The claim is proved if every proof succeeds, and open if not.

    Parameters
    ----------
    scope : str
        The sizes that the theorems cover, such as `ALL_N`.
    *theorems
        The theorems that state the claim. The docstring of each becomes a line of the evidence.
    supported_by : sequence of theorems
        Those that connect the others to the claim, as by carrying a theorem about one step over
        to whole runs. They are proved too, but the evidence gives only their names. It does the
        same for each theorem that a proof relies on.
    arithmetic : optional
        Exact arithmetic, unless a model of rounding is given.
    """
    supporting = list(supported_by)
    trusted = []
    for theorem in (*theorems, *supported_by):
        outcome = prove(theorem, arithmetic)
        if not outcome:
            failure = f"The proof failed: {outcome.failure}."
            goal = f"It set out to show: {_statement(theorem)}"
            return Finding(Verdict.OPEN, (failure, goal))
        supporting += [other for other in outcome.noted("relied on") if other not in theorems]
        trusted += outcome.noted("trusted")

    evidence = [_statement(theorem) for theorem in theorems]
    if supporting:
        names = ", ".join(_unique(map(_name, supporting)))
        evidence.append(
            f"That rests on these theorems of mifflin.proofs, each proved in this run: {names}."
        )
    if trusted:
        evidence.append(f"Taken on trust: {' '.join(_unique(map(_statement, trusted)))}")
    in_doubles = not arithmetic.is_exact
    proved = tuple(ProvedTheorem(_name(theorem), in_doubles) for theorem in theorems)
    return proof(True, scope, *evidence)._replace(theorems=proved)


def _statement(theorem: Any) -> str:
    """Its docstring, on one line."""
    return " ".join(theorem.__doc__.split())


def _name(theorem: Any) -> str:
    """Its name within `mifflin.proofs`, as in "cholesky.pivots"."""
    return f"{theorem.__module__.rpartition('.')[2]}.{theorem.__name__}"


def _unique(texts: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(texts))
