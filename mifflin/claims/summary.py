"""The audit in brief, as the command and the site both give it: tallies and main findings."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from mifflin.claims.claim import Claim, Kind, Result
from mifflin.claims.finding import Basis, Verdict


class Wording(NamedTuple):
    """How the command and the site describe one kind of entry."""

    title: str  # the heading over all the entries of the kind
    label: str  # the tag on one entry
    fault: str  # the sentence that says whose error it is, if the entry is refuted


KINDS: dict[Kind, Wording] = {
    "claim": Wording(
        title="The thesis's own claims",
        label="thesis",
        fault="An error of the thesis.",
    ),
    "program": Wording(
        title="Its two programs, compared with its text",
        label="program",
        fault="The program departs from the text.",
    ),
    "repair": Wording(
        title="Passages as the damaged scan has them",
        label="scan",
        fault="This may be only the scan's error.",
    ),
    "remark": Wording(
        title="Our own results and remarks",
        label="our remark",
        fault="Nobody's error: the thesis does not say this.",
    ),
}

# The headings of the main findings.
SOUND = "What is sound"
ADDED = "What we add"
OPEN = "What stays open"
ERROR_HEADINGS = {
    "claim": "Where the thesis errs",
    "program": "Where its programs err",
    "repair": "Where the scan misleads",
}

# The errors that matter most, the gravest first. An error matters more if it misleads the thesis's
# comparison of the methods, or changes what a run does, than if it is a slip in a number. An error
# that is not listed comes after these, in the order of the thesis.
GRAVEST_ERRORS = (
    "table.dfp-function3",
    "table.fewer-iterations",
    "table.exploration-often",
    "differences.cost-in-chapter-2",
    "function2.minimizer",
    "appendix-a.normal-termination",
    "appendix-a.always-shrinks",
    "appendix-a.search-gives-up",
    "appendix-b.update",
    "appendix-b.function2",
    "appendix-a.score",
    "appendix-a.accepts-increase",
    "appendix-a.cholesky-gamma",
    "appendix-a.convergence-test",
)


def gravest_first(claims: Iterable[Claim]) -> list[Claim]:
    """The claims, with the errors that matter most moved to the front."""
    rank = {id: number for number, id in enumerate(GRAVEST_ERRORS)}
    return sorted(claims, key=lambda claim: rank.get(claim.id, len(rank)))


def by_verdict(results: Iterable[Result]) -> list[Result]:
    """The refuted claims, gravest first; then the open ones; then the rest, by their basis."""
    result_of = {result.claim: result for result in results}
    by_gravity = [result_of[claim] for claim in gravest_first(result_of)]
    # A refuted claim has a counterexample, and an open one has no basis. The sort is stable, so the
    # refuted ones stay in order of gravity.
    first = [Basis.COUNTEREXAMPLE, Basis.NONE]
    order = first + [basis for basis in Basis if basis not in first]
    return sorted(by_gravity, key=lambda result: order.index(result.basis))


def tally(results: Iterable[Result], kind: Kind) -> Counter[Verdict]:
    """Count the verdicts on one kind of entry.

    The kinds are never added together, since only the kind "claim" is the author's own statement.
    """
    return Counter(result.verdict for result in results if result.claim.kind == kind)


def in_words(counts: Counter[Verdict]) -> str:
    """As in "3 proved, 2 hold, 1 refuted"."""
    parts = []
    for verdict in Verdict:
        if count := counts[verdict]:
            word = "hold" if verdict is Verdict.HOLDS and count > 1 else verdict
            parts.append(f"{count} {word}")
    return ", ".join(parts) or "none"


def bases_in_words(results: Iterable[Result], kind: Kind) -> str:
    """On what basis the entries of a kind hold, as in "2 by written proof, 5 by experiment"."""
    holding = [result for result in results if result.verdict is Verdict.HOLDS]
    counts = Counter(result.basis for result in holding if result.claim.kind == kind)
    return ", ".join(f"{counts[basis]} by {basis}" for basis in Basis if counts[basis])


def heading(claim: Claim) -> str:
    """The heading under which a claim is listed among the main findings."""
    if claim.recorded is Verdict.OPEN:
        return OPEN
    if claim.kind == "remark":
        return ADDED
    return ERROR_HEADINGS[claim.kind] if claim.recorded is Verdict.REFUTED else SOUND


def main_findings(results: Sequence[Result]) -> dict[str, list[Result]]:
    """The results that have a headline, by heading.

    A headline describes the recorded verdict, so a result with another verdict is left out.
    """
    result_of = {result.claim: result for result in results if result.as_recorded}
    groups: dict[str, list[Result]] = {
        title: [] for title in (SOUND, *ERROR_HEADINGS.values(), ADDED, OPEN)
    }
    for claim in gravest_first(result_of):
        if claim.headline:
            groups[heading(claim)].append(result_of[claim])
    return {title: group for title, group in groups.items() if group}
