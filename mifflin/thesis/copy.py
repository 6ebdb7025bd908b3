"""A reader's copy of the thesis, and the passages that are found in it."""

import codecs
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from mifflin.thesis.index import PASSAGES, Passage, Style
from mifflin.thesis.locator import Characters, laid_out, normalized

LARGEST_FILE = 5_000_000  # bytes; the thesis has about 100 000
LEAST_SHARE = 0.1  # a file with a smaller share of the passages is not the thesis

# A short passage may occur by chance, or several times. So we trust only the *landmarks*: the
# passages of at least this length that occur just once. Any other must be near where they put it.
SHORTEST_LANDMARK = 40
FARTHEST_DRIFT = 500

# The marks of UTF-32 come first, since one of them begins with a mark of UTF-16.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}

# In the scan of a listing, the margins have become lines of their own: a statement's number, the C
# of a comment, or the label of a punched card in Appendix B, such as DFMF1040.
MARGIN = re.compile(r"[\d. ]*\d[\dC€ ]*|[CСc]\.?|```|[D0O][EF] ?M ?[EFHI][ \d.:A-Z]{0,6}")


class CopyError(Exception):
    """The file cannot serve as a copy of the thesis. The message is one line that says why."""


class Quotation(NamedTuple):
    """Passages that follow one another in a paragraph.

    `texts` has the text of each, by its name. `caption` is what to say before them, if anything.
    """

    style: Style
    caption: str
    texts: dict[str, str]

    def as_text(self) -> str:
        separator = "\n" if self.style is Style.TABLE else " "
        return separator.join(self.texts.values()).replace("\t", " | ")


class Copy:
    """The text of a copy, with the place of each passage that it has."""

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
        """The copy's characters, in the locator's layout. So the file's wrapping has no effect."""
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
        """What the copy has between two passages that were found. No locator recognises it."""
        start, stop = self.span(before).stop, self.span(after).start
        if start >= stop:
            return ""
        pieces, position = [], 0
        for word in self.words:
            pieces.append(word[max(start - position, 0) : max(stop - position, 0)])
            position += len(word)
        return " ".join(filter(None, pieces))


def caption_of(passage: Passage, previous: Passage | None) -> str:
    """What must stand before a passage: its place if that has changed, or the mark of a gap."""
    if previous is None:
        return f"[{passage.caption}]" if passage.caption else ""
    if passage.place != previous.place:
        return f"[{passage.place}]"
    return "" if passage.follows(previous) else "[…]"


def find_passages(characters: Characters) -> dict[str, int]:
    """Where each passage begins, by its name. One that is not found is left out."""
    occurrences = {each: characters.occurrences(each.locator) for each in PASSAGES.values()}
    # How far each landmark has moved, as by a preface, keyed by its recorded position.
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
            if abs(start - expected) <= FARTHEST_DRIFT:
                starts[passage.name] = start
    return starts


def nearest(positions: list[int], to: int) -> int:
    return min(positions, key=lambda position: abs(position - to))


def read_text(path: str) -> str:
    """The file's text. It is in UTF-8, unless a byte-order mark says otherwise."""
    try:
        with Path(path).expanduser().open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise CopyError(f"cannot read the thesis from {path}: {error.strerror}") from None
    if data.startswith(b"%PDF"):
        raise CopyError(f"{path} is a PDF, but the thesis is needed as a text file")
    if len(data) > LARGEST_FILE:
        raise CopyError(f"{path} is too large to be the text of the thesis")
    marked = (name for mark, name in BYTE_ORDER_MARKS.items() if data.startswith(mark))
    encoding = next(marked, "utf-8")
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        raise CopyError(
            f"{path} is not text in {encoding.upper()} (see byte {error.start}): "
            "save the thesis as plain text in UTF-8"
        ) from None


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
    if len(copy.starts) < LEAST_SHARE * len(PASSAGES):
        raise CopyError(
            f"{path} is not the thesis, or not the transcription that mifflin knows: it has "
            f"{len(copy.starts)} of the {len(PASSAGES)} passages of Robison (1977)"
        )
    return copy
