"""The audit in brief, as the command and the site both give it: tallies and main findings."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from mifflin.claims.claim import Claim, Kind, Result
from mifflin.claims.finding import Basis, Verdict


class Wording(NamedTuple):
    """The words for one kind of entry."""

    title: str  # for all the entries of the kind
    label: str  # for one entry
    fault: str  # for whose error it is, if the entry is refuted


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

SOUND = "What is sound"
ADDED = "What we add"
OPEN = "What stays open"
ERRS = {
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
    of_claim = {result.claim: result for result in results}
    order = (Basis.COUNTEREXAMPLE, Basis.NONE, *Basis)
    ordered = [of_claim[claim] for claim in gravest_first(of_claim)]
    return sorted(ordered, key=lambda result: order.index(result.basis))


def tally(results: Iterable[Result], kind: Kind) -> Counter[Verdict]:
    """The verdicts on one kind. Kinds are never added up, since only a `claim` is the author's."""
    return Counter(result.verdict for result in results if result.claim.kind == kind)


def in_words(counts: Counter[Verdict]) -> str:
    """As in "3 proved, 2 hold, 1 refuted"."""
    parts = [f"{counts[verdict]} {verdict}" for verdict in Verdict if counts[verdict]]
    text = ", ".join(parts) or "none"
    return text if counts[Verdict.HOLDS] == 1 else text.replace("holds", "hold")


def bases_in_words(results: Iterable[Result], kind: Kind) -> str:
    """The bases of those that hold, as in "2 by written proof, 5 by experiment"."""
    holding = [result for result in results if result.verdict is Verdict.HOLDS]
    counts = Counter(result.basis for result in holding if result.claim.kind == kind)
    return ", ".join(f"{counts[basis]} by {basis}" for basis in Basis if counts[basis])


def heading(claim: Claim) -> str:
    """Where a claim stands among the main findings."""
    if claim.recorded is Verdict.OPEN:
        return OPEN
    if claim.kind == "remark":
        return ADDED
    return ERRS[claim.kind] if claim.recorded is Verdict.REFUTED else SOUND


def main_findings(results: Sequence[Result]) -> dict[str, list[Result]]:
    """The results that have a headline, by heading. One that is not as recorded is left out."""
    standing = {result.claim: result for result in results if result.as_recorded}
    headlined = gravest_first(claim for claim in standing if claim.headline)
    groups = {
        title: [standing[claim] for claim in headlined if heading(claim) == title]
        for title in (SOUND, *ERRS.values(), ADDED, OPEN)
    }
    return {title: group for title, group in groups.items() if group}
