"""The forms in which `mifflin audit` prints its results.

Most functions yield lines of text. A `copy` is the reader's copy of the thesis, or None if there is
none. The *recorded* verdict of a claim is the one that its source declares, and that a run should
confirm.
"""

from collections.abc import Iterator
from typing import Any

from mifflin.claims.claim import Claim, Result
from mifflin.claims.finding import Basis, Verdict
from mifflin.claims.invariants import INVARIANTS
from mifflin.claims.summary import (
    KINDS,
    bases_in_words,
    gravest_first,
    in_words,
    main_findings,
    tally,
)
from mifflin.claims.written import WRITTEN_PROOFS
from mifflin.cli.layout import wrapped
from mifflin.thesis.copy import Copy
from mifflin.thesis.index import PASSAGES, judged_by

LABEL_WIDTH = 11


def field(label: str, lines: list[str]) -> Iterator[str]:
    """Lines of text in a column, with the label beside the first."""
    for number, line in enumerate(lines):
        yield wrapped(line, f"  {label if number == 0 else '':{LABEL_WIDTH}}")


def heading(result: Result) -> str:
    """The claim's id and verdict."""
    return f"{result.claim.id}: {result.verdict_in_full}{recorded_if_different(result)}"


def recorded_if_different(result: Result) -> str:
    return "" if result.as_recorded else f" (recorded: {result.claim.recorded})"


def invariants(results: list[Result]) -> Iterator[str]:
    """The opening of the summary: each of the five invariants, with its verdict."""
    yield "The five invariants of Mifflin's method, on a function of n variables"
    for number, result in enumerate(results, start=1):
        yield wrapped(f"{heading(result)} [{result.basis}]", f"{number}. ")
        yield wrapped(INVARIANTS[result.claim.id], "   ")


def summary(results: list[Result], copy: Copy | None) -> Iterator[str]:
    """Any verdict that is not the recorded one, the main findings, and the tally of each kind."""
    changed = [result for result in results if not result.as_recorded]
    if changed:
        yield f"VERDICTS THAT DIFFER FROM THE RECORDED ONES: {len(changed)}\n"
    for result in changed:
        yield from details(result, copy=None)
        yield ""
    for title, findings in main_findings(results).items():
        yield title
        for result in findings:
            yield wrapped(
                f"{result.claim.headline} [{result.claim.id}; basis: {result.basis}]", "- "
            )
        yield ""
    yield from tallies(results)
    if not changed:
        yield "Every verdict agrees with the one that the package records."
    yield ""
    if copy:
        yield wrapped(
            f"Your copy has {len(copy.starts)} of the thesis's {len(PASSAGES)} passages. "
            "Give an ID, or --evidence, to see them."
        )
    yield wrapped(
        "To see one claim in full, run mifflin audit ID. For every verdict, add --list. "
        "For the other options, add --help."
    )


def tallies(results: list[Result]) -> Iterator[str]:
    """For each kind of claim, how many have each verdict."""
    yield "The verdicts on Robison (1977)"
    for kind, wording in KINDS.items():
        counts = tally(results, kind)
        yield wrapped(f"{wording.title} ({counts.total()}): {in_words(counts)}.", "- ")
        if kind == "claim":
            yield from own_claims([result for result in results if result.claim.kind == kind])


def own_claims(results: list[Result]) -> Iterator[str]:
    """Of the thesis's own claims: the basis of those that hold, and which are refuted or open."""
    if bases := bases_in_words(results, "claim"):
        yield wrapped(bases, "  Hold: ")
    for verdict in (Verdict.REFUTED, Verdict.OPEN):
        claims = gravest_first(result.claim for result in results if result.verdict is verdict)
        if claims:
            yield wrapped(", ".join(claim.id for claim in claims), f"  {verdict.capitalize()}: ")


def verdict_list(results: list[Result], copy: Copy | None) -> Iterator[str]:
    """The output of --list."""
    indent = " " * LABEL_WIDTH
    for result in results:
        claim = result.claim
        yield f"{result.verdict:9}{claim.id}{recorded_if_different(result)}"
        yield wrapped(f"[{result.verdict_in_full}; basis: {result.basis}]", indent)
        yield wrapped(f"({KINDS[claim.kind].label}) {claim.statement}", indent)
        yield from (wrapped(line, f"{indent}> ") for line in passage_lines(claim, copy))


def passage_lines(claim: Claim, copy: Copy | None) -> list[str]:
    """The passages that the claim judges, quoted from the copy."""
    if copy is None:
        return []
    lines: list[str] = []
    for quotation in copy.quote(judged_by(claim.id)):
        if quotation.caption:
            lines.append(quotation.caption)
        lines += quotation.as_text().splitlines()
    return lines


def missing_passages(claims: list[Claim], copy: Copy) -> Iterator[str]:
    """A warning for each claim whose passages are not all in the copy."""
    for claim in claims:
        if missing := copy.missing(judged_by(claim.id)):
            names = ", ".join(passage.label for passage in missing)
            yield f"the copy lacks the passage {names}, so {claim.id} is shown without a quotation"


def details(result: Result, copy: Copy | None) -> Iterator[str]:
    """One claim in full: its statement, its evidence and any correction."""
    claim = result.claim
    wording = KINDS[claim.kind]
    place = f", in {WRITTEN_PROOFS[claim.id]}" if result.basis is Basis.WRITTEN_PROOF else ""
    yield wrapped(heading(result))
    yield from field("Source", [claim.source])
    yield from field("Passage", passage_lines(claim, copy))
    yield from field("Category", [wording.title])
    yield from field("Claim", [claim.statement])
    yield from field("Basis", [f"{result.basis}{place}"])
    yield from field("Evidence", list(result.evidence))
    for statement in result.statements:
        yield from field("Theorem", [statement.theorem])
        yield from field("  assumes", ["; ".join(statement.assumed)] if statement.assumed else [])
        yield from field("  shows", statement.shown)
    if claim.correction:
        yield from field("Corrected", [claim.correction])
        yield from field("Fault", [wording.fault])


def details_and_script(result: Result, copy: Copy | None) -> Iterator[str]:
    """One claim in full, and then a script that reproduces its verdict."""
    yield from details(result, copy)
    yield f"\nTo reproduce it in Python:\n\n{result.reproduce}"


def as_json(result: Result, copy: Copy | None) -> dict[str, Any]:
    """One entry of the list that --json prints."""
    claim = result.claim
    entry = {
        "id": claim.id,
        "kind": claim.kind,
        "chapter": claim.section.chapter,
        "source": claim.source,
        "statement": claim.statement,
        "verdict": result.verdict,
        "scope": result.scope,
        "basis": result.basis,
        "recorded": claim.recorded,
        "evidence": "\n".join(result.evidence),
        "correction": claim.correction or None,
        "fault": claim.fault,
        "reproduce": result.reproduce,
    }
    if copy:
        entry["passage"] = "\n".join(passage_lines(claim, copy)) or None
    return entry
