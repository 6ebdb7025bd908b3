"""Chapters I to III in full, with the functions and claims that cover each passage."""

from collections import defaultdict
from collections.abc import Iterator
from enum import StrEnum
from itertools import groupby
from typing import Any, NamedTuple

from docutils import nodes
from sphinx.environment import BuildEnvironment
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx.util.docutils import SphinxDirective

from docs.extension.claims import results
from docs.extension.elements import box, link, relative_url
from docs.extension.original import FULL_TEXT, paragraph_node, readers_copy
from docs.extension.page import CitingBlock, Purpose, citing_blocks
from mifflin.claims.finding import Verdict
from mifflin.claims.summary import KINDS
from mifflin.thesis.copy import Copy
from mifflin.thesis.index import CHAPTERS, PASSAGES, UNCLAIMED, Passage, Style, cited, judged_by

WORST_FIRST = (Verdict.REFUTED, Verdict.OPEN, Verdict.HOLDS, Verdict.PROVED)


class Status(StrEnum):
    """What covers a passage, as the page's tally words it. The first that applies counts."""

    JUDGED = "judged by a claim"
    IMPLEMENTED = "carried out by a function"
    EXPLAINED = "with no claim, for a stated reason"
    UNCOVERED = "that nothing covers"


class ClaimSummary(NamedTuple):
    """What the margin shows of a claim and its result."""

    id: str
    kind: str  #: The label of its kind, such as "program".
    page: str  #: The claim's own page.
    verdict: Verdict
    in_full: str  #: The verdict in words, with its scope and its basis.


class Coverage(NamedTuple):
    """The claims that judge a passage, the blocks that cite it, and any reason for no claim."""

    claims: tuple[ClaimSummary, ...]
    blocks: tuple[CitingBlock, ...]
    reason: str

    @property
    def status(self) -> Status:
        # A claim about a program cites a passage only to compare the program with it.
        if any(claim.kind != KINDS["program"].label for claim in self.claims):
            return Status.JUDGED
        if any(block.purpose is Purpose.FUNCTION for block in self.blocks):
            return Status.IMPLEMENTED
        return Status.EXPLAINED if self.reason else Status.UNCOVERED

    @property
    def worst_verdict(self) -> str:
        """The worst verdict on the thesis's own claims here, or "" if there are none."""
        verdicts = {claim.verdict for claim in self.claims if claim.kind == KINDS["claim"].label}
        return next((str(verdict) for verdict in WORST_FIRST if verdict in verdicts), "")


class FullText(SphinxDirective):
    """``{full-text}`` leaves a placeholder, to be filled in when all other pages have been read."""

    def run(self) -> list[nodes.Node]:
        self.env.metadata[self.env.docname]["collects"] = True
        claims = [
            ClaimSummary(
                id=result.claim.id,
                kind=KINDS[result.claim.kind].label,
                page=f"spec/{result.claim.section.page}",
                verdict=result.verdict,
                in_full=f"{result.verdict_in_full} · basis: {result.basis}",
            )
            for result in results()
        ]
        self.env.metadata[self.env.docname]["claims"] = claims
        return [box("full-text", [])]


class FillInFullText(SphinxPostTransform):
    """Replaces the placeholder, once every page has been read."""

    default_priority = 5

    def run(self, **options: Any) -> None:
        for placeholder in list(self.document.findall(nodes.container)):
            if "full-text" in placeholder["classes"]:
                coverage = coverage_of_chapters(self.env)
                placeholder += tally(coverage)
                if copy := readers_copy():
                    placeholder += contents()
                    placeholder += list(rows(copy, coverage))


def coverage_of_chapters(env: BuildEnvironment) -> dict[Passage, Coverage]:
    """The coverage of each passage of Chapters I to III, in the order of the text."""
    claims = defaultdict(list)
    for claim in env.metadata[FULL_TEXT]["claims"]:
        for passage in judged_by(claim.id):
            claims[passage].append(claim)
    blocks = defaultdict(list)
    for page in env.collect_relations():
        for block in citing_blocks(env, page):
            for name in block.passages:
                blocks[PASSAGES[name]].append(block)
    reasons = {each: reason for reason, names in UNCLAIMED.items() for each in cited(names)}
    return {
        each: Coverage(tuple(claims[each]), tuple(blocks[each]), reasons.get(each, ""))
        for each in PASSAGES.values()
        if each.chapter in CHAPTERS
    }


def tally(coverage: dict[Passage, Coverage]) -> nodes.paragraph:
    """The sentence that counts the passages of each status."""
    statuses = [each.status for key, each in coverage.items() if key.style is not Style.HEADING]
    counts = "; ".join(f"{statuses.count(status)} {status}" for status in Status)
    text = f"Apart from the headings, Chapters I to III have {len(statuses)} passages: {counts}."
    return nodes.paragraph("", text, classes=["tally"])


def contents() -> nodes.paragraph:
    """A link to each chapter."""
    links = [link(f"Chapter {chapter}", f"#chapter-{chapter}") for chapter in CHAPTERS]
    return nodes.paragraph("", "", *links, classes=["chapters"])


def rows(copy: Copy, coverage: dict[Passage, Coverage]) -> Iterator[nodes.Element]:
    """The rows of the page. Neighbours with the same paragraph and coverage share a row."""

    def row_key(passage: Passage) -> object:
        return passage.paragraph, coverage[passage], passage.name in copy.starts

    previous = None  # the last passage that the copy has
    chapter = None
    for _, group in groupby(coverage, key=row_key):
        passages = list(group)
        first = passages[0]
        is_found = first.name in copy.starts
        if is_found and previous and (words := copy.text_between(previous, first)):
            yield unrecognised_row(words)
        if first.chapter != chapter:
            chapter = first.chapter
            yield box("chapter", [], ids=[f"chapter-{chapter}"])
        yield row(copy, passages, coverage[first])
        if is_found:
            previous = passages[-1]


def row(copy: Copy, passages: list[Passage], coverage: Coverage) -> nodes.container:
    """The text of the passages, with notes in the margin on what covers them."""
    first, last = passages[0], passages[-1]
    name = first.name if first is last else f"{first.name}-{last.number}"
    text: nodes.Element
    if copy.missing(passages):
        notice = f"[Your copy lacks {name}, or words it differently.]"
        text = nodes.paragraph("", notice, classes=["lacking"])
    else:
        texts = {passage.name: copy.text_of(passage) for passage in passages}
        text = paragraph_node(first.style, texts, anchored=True)
    if first.style is Style.HEADING:
        return box("line heading-line", [box("original", [text])])
    notes = [*margin_notes(coverage), nodes.paragraph("", name, classes=["name"])]
    opening = "opening" if first.number == 1 else ""
    classes = f"line {opening} {coverage.status.name.lower()} {coverage.worst_verdict}"
    return box(classes, [box("original", [text]), box("notes", notes)])


def unrecognised_row(words: str) -> nodes.container:
    """A row for text in the copy that matches no passage."""
    note = "These words of your copy match no known passage, so nothing covers them."
    text = box("original", [nodes.paragraph("", words)])
    return box("line uncovered", [text, box("notes", [nodes.paragraph("", note)])])


def margin_notes(coverage: Coverage) -> Iterator[nodes.paragraph]:
    """Links to the blocks and claims that cover a passage, or a note that there are none."""
    if coverage.status is Status.UNCOVERED:
        yield nodes.paragraph("", "", nodes.strong("", "No function or claim covers this."))
    if coverage.status is Status.EXPLAINED:
        yield nodes.paragraph("", f"No claim. {coverage.reason}")
    for block in coverage.blocks:
        target = relative_url(FULL_TEXT, block.page, block.anchor)
        if block.purpose is not Purpose.RESTATEMENT:
            title = link(block.title, target, classes=[block.purpose.name.lower()])
            yield nodes.paragraph("", f"{block.purpose}: ", title)
        elif coverage.status is not Status.JUDGED:
            yield nodes.paragraph("", "", link(block.purpose, target))
    labels = [wording.label for wording in KINDS.values()]
    for claim in sorted(coverage.claims, key=lambda claim: labels.index(claim.kind)):
        target = relative_url(FULL_TEXT, claim.page, claim.id)
        claim_link = link(claim.id, target, classes=["claim-link", str(claim.verdict)])
        whose = "" if claim.kind == KINDS["claim"].label else f"({claim.kind}) "
        yield nodes.paragraph("", "", claim_link, nodes.Text(f" {whose}{claim.in_full}"))
