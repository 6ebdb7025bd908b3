"""A reader's copy of the thesis, and the passages that are found in it."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from mifflin.thesis.index import PASSAGES, Passage, Style
from mifflin.thesis.locator import Characters, laid_out, normalized
from mifflin.thesis.text_file import CopyError, read_text

MIN_FRACTION_FOUND = 0.1  # a file with a smaller fraction of the passages is not the thesis

# A short passage may occur by chance, or several times. So we first find the *landmarks*: the long
# passages that occur exactly once. They show how far the copy's text is shifted from the recorded
# positions. Any other passage is accepted only near the position that the nearest landmark implies.
SHORTEST_LANDMARK = 40  # characters
MAX_POSITION_ERROR = 500  # characters

# In the scan of a listing, the margins have become lines of their own: a statement's number, the C
# of a comment, or the label of a punched card in Appendix B, such as DFMF1040.
MARGIN = re.compile(r"[\d. ]*\d[\dC€ ]*|[CСc]\.?|```|[D0O][EF] ?M ?[EFHI][ \d.:A-Z]{0,6}")


class Quotation(NamedTuple):
    """Passages that follow one another in a paragraph.

    `texts` has the text of each, by its name. `caption` is shown before them, and may be "".
    """

    style: Style
    caption: str
    texts: dict[str, str]

    def as_text(self) -> str:
        """The passages as plain text, with | between the cells of a table."""
        separator = "\n" if self.style is Style.TABLE else " "
        return separator.join(self.texts.values()).replace("\t", " | ")


class Copy:
    """The text of a copy. `starts` has the position of each passage that was found in it."""

    def __init__(self, text: str) -> None:
        self.words = normalized(text).split()
        self.characters = Characters(text)
        self.starts = find_passages(self.characters)

    def missing(self, passages: Sequence[Passage]) -> list[Passage]:
        """Those of the passages that this copy lacks, or words differently."""
        return [passage for passage in passages if passage.name not in self.starts]

    def span(self, passage: Passage) -> slice:
        """Where a passage is among the copy's characters."""
        start = self.starts[passage.name]
        return slice(start, start + passage.locator.length)

    def text_of(self, passage: Passage) -> str:
        """The text of a passage. Its spaces come from the locator, and not from the file."""
        text = laid_out(self.characters.text[self.span(passage)], passage.locator.layout)
        if passage.style is Style.LISTING:
            return "\n".join(line for line in text.splitlines() if not MARGIN.fullmatch(line))
        return text

    def quote(self, passages: Sequence[Passage]) -> list[Quotation]:
        """The text of the passages.

        If one is missing, nothing is quoted, since part of a statement would mislead.
        """
        if self.missing(passages):
            return []
        quotations: list[Quotation] = []
        for previous, passage in zip([None, *passages], passages, strict=False):
            caption = caption_of(passage, previous)
            if caption or previous is None or passage.paragraph != previous.paragraph:
                quotations.append(Quotation(passage.style, caption, texts={}))
            quotations[-1].texts[passage.name] = self.text_of(passage)
        return quotations

    def text_between(self, before: Passage, after: Passage) -> str:
        """The unrecognised text, if any, that the copy has between two passages that were found."""
        start, stop = self.span(before).stop, self.span(after).start
        if start >= stop:
            return ""
        pieces = []
        position = 0
        for word in self.words:
            pieces.append(word[max(start - position, 0) : max(stop - position, 0)])
            position += len(word)
        return " ".join(filter(None, pieces))


def caption_of(passage: Passage, previous: Passage | None) -> str:
    """The caption before a quoted passage: its place if that is new, or […] after an omission."""
    if previous is None:
        return f"[{passage.caption}]" if passage.caption else ""
    if passage.place != previous.place:
        return f"[{passage.place}]"
    return "" if passage.follows(previous) else "[…]"


def find_passages(characters: Characters) -> dict[str, int]:
    """The position at which each passage begins, by its name. A missing passage has no entry."""
    occurrences = {each: characters.occurrences(each.locator) for each in PASSAGES.values()}
    # For the recorded position of each landmark, how far it is shifted (by a preface, say).
    shifts = {
        passage.locator.position: found[0] - passage.locator.position
        for passage, found in occurrences.items()
        if len(found) == 1 and passage.locator.length >= SHORTEST_LANDMARK
    }
    starts = {}
    for passage, found in occurrences.items():
        if found and shifts:
            recorded = passage.locator.position
            expected = recorded + shifts[nearest(list(shifts), to=recorded)]
            start = nearest(found, to=expected)
            if abs(start - expected) <= MAX_POSITION_ERROR:
                starts[passage.name] = start
    return starts


def nearest(positions: list[int], to: int) -> int:
    return min(positions, key=lambda position: abs(position - to))


def read_copy(path: str) -> Copy:
    """Read a copy of the thesis, and find the passages in it.

    Parameters
    ----------
    path : str
        A text file with the transcription of the scan. It may have a preface and a vita, any line
        ends and any wrapping.

    Returns
    -------
    Copy
        The text, with the place of each passage. Some passages may be missing from it.

    Raises
    ------
    CopyError
        If the file cannot be read as text, or has too few of the passages to be the thesis.
    """
    copy = Copy(read_text(path))
    if len(copy.starts) < MIN_FRACTION_FOUND * len(PASSAGES):
        raise CopyError(
            f"{path} is not the thesis, or not the transcription that mifflin knows: it has "
            f"{len(copy.starts)} of the {len(PASSAGES)} passages of Robison (1977)"
        )
    return copy
