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
from docs.extension.original import FULL_TEXT, readers_copy, set_out
from docs.extension.page import Reference, Role, box, link, references_on, relative_url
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


class Mark(NamedTuple):
    """What this page shows of a claim's result. `kind` is the label of its kind."""

    id: str
    kind: str
    page: str
    verdict: Verdict
    in_full: str


class Coverage(NamedTuple):
    """All that is known about one passage."""

    marks: tuple[Mark, ...]
    references: tuple[Reference, ...]
    reason: str

    @property
    def status(self) -> Status:
        # A claim about a program judges the program, and not the passage that it is held against.
        if any(mark.kind != KINDS["program"].label for mark in self.marks):
            return Status.JUDGED
        if any(reference.role is Role.FUNCTION for reference in self.references):
            return Status.IMPLEMENTED
        return Status.EXPLAINED if self.reason else Status.UNCOVERED

    @property
    def worst_verdict(self) -> str:
        """Of the claims that are the thesis's own, if there are any."""
        verdicts = {mark.verdict for mark in self.marks if mark.kind == KINDS["claim"].label}
        return next((str(verdict) for verdict in WORST_FIRST if verdict in verdicts), "")


class FullText(SphinxDirective):
    """``{full-text}`` leaves a placeholder, since the functions are known only from other pages."""

    def run(self) -> list[nodes.Node]:
        self.env.metadata[self.env.docname]["collects"] = True
        marks = [
            Mark(
                id=result.claim.id,
                kind=KINDS[result.claim.kind].label,
                page=f"spec/{result.claim.section.page}",
                verdict=result.verdict,
                in_full=f"{result.verdict_in_full} · basis: {result.basis}",
            )
            for result in results()
        ]
        self.env.metadata[self.env.docname]["marks"] = marks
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
    """Each passage of Chapters I to III, in order."""
    marks = defaultdict(list)
    for mark in env.metadata[FULL_TEXT]["marks"]:
        for passage in judged_by(mark.id):
            marks[passage].append(mark)
    references = defaultdict(list)
    for page in env.collect_relations():
        for reference in references_on(env, page):
            for name in reference.passages:
                references[PASSAGES[name]].append(reference)
    reasons = {each: reason for reason, names in UNCLAIMED.items() for each in cited(names)}
    return {
        each: Coverage(tuple(marks[each]), tuple(references[each]), reasons.get(each, ""))
        for each in PASSAGES.values()
        if each.chapter in CHAPTERS
    }


def tally(coverage: dict[Passage, Coverage]) -> nodes.paragraph:
    statuses = [each.status for key, each in coverage.items() if key.style is not Style.HEADING]
    counts = "; ".join(f"{statuses.count(status)} {status}" for status in Status)
    text = f"Apart from the headings, Chapters I to III have {len(statuses)} passages: {counts}."
    return nodes.paragraph("", text, classes=["tally"])


def contents() -> nodes.paragraph:
    links = [link(f"Chapter {chapter}", f"#chapter-{chapter}") for chapter in CHAPTERS]
    return nodes.paragraph("", "", *links, classes=["chapters"])


def rows(copy: Copy, coverage: dict[Passage, Coverage]) -> Iterator[nodes.Element]:
    """A row for each run of passages that share a paragraph and are covered alike."""

    def likeness(passage: Passage) -> object:
        return passage.paragraph, coverage[passage], passage.name in copy.starts

    previous = None  # the last passage that the copy has
    chapter = None
    for _, group in groupby(coverage, key=likeness):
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
    first, last = passages[0], passages[-1]
    name = first.name if first is last else f"{first.name}-{last.number}"
    text: nodes.Element
    if copy.missing(passages):
        notice = f"[Your copy lacks {name}, or words it differently.]"
        text = nodes.paragraph("", notice, classes=["lacking"])
    else:
        texts = {passage.name: copy.text_of(passage) for passage in passages}
        text = set_out(first.style, texts, anchored=True)
    if first.style is Style.HEADING:
        return box("line heading-line", [box("original", [text])])
    notes = [*margin_notes(coverage), nodes.paragraph("", name, classes=["name"])]
    opening = "opening" if first.number == 1 else ""
    classes = f"line {opening} {coverage.status.name.lower()} {coverage.worst_verdict}"
    return box(classes, [box("original", [text]), box("notes", notes)])


def unrecognised_row(words: str) -> nodes.container:
    note = "No locator recognises these words of your copy, so nothing covers them."
    text = box("original", [nodes.paragraph("", words)])
    return box("line uncovered", [text, box("notes", [nodes.paragraph("", note)])])


def margin_notes(coverage: Coverage) -> Iterator[nodes.paragraph]:
    if coverage.status is Status.UNCOVERED:
        yield nodes.paragraph("", "", nodes.strong("", "No function or claim covers this."))
    if coverage.status is Status.EXPLAINED:
        yield nodes.paragraph("", f"No claim. {coverage.reason}")
    for reference in coverage.references:
        target = relative_url(FULL_TEXT, reference.page, reference.anchor)
        if reference.role is not Role.RESTATEMENT:
            title = link(reference.title, target, classes=[reference.role.name.lower()])
            yield nodes.paragraph("", f"{reference.role}: ", title)
        elif coverage.status is not Status.JUDGED:
            yield nodes.paragraph("", "", link(reference.role, target))
    labels = [wording.label for wording in KINDS.values()]
    for mark in sorted(coverage.marks, key=lambda mark: labels.index(mark.kind)):
        target = relative_url(FULL_TEXT, mark.page, mark.id)
        claim = link(mark.id, target, classes=["claim-link", str(mark.verdict)])
        whose = "" if mark.kind == KINDS["claim"].label else f"({mark.kind}) "
        yield nodes.paragraph("", "", claim, nodes.Text(f" {whose}{mark.in_full}"))
