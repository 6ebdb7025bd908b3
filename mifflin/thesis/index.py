"""The passages of the thesis by name, and the claims that judge each.

A *passage* is a sentence, a heading, a row of Table I or an excerpt of a listing. Its name is that
of its paragraph with a number: "step-4.2" is the second passage of step 4. A *citation* names
several, with spaces between: "step-4" is the whole paragraph, and "step-4.2-3" is two passages.
"""

import re
import tomllib
from enum import StrEnum
from importlib.resources import files
from typing import Any, NamedTuple

from mifflin.thesis.locator import Locator

# The passages cover the whole of these chapters. Of the appendices, they cover only excerpts.
CHAPTERS = ("I", "II", "III")
CITED = re.compile(r"(?P<paragraph>[\w-]+)(?:\.(?P<first>\d+)(?:-(?P<last>\d+))?)?")


class Style(StrEnum):
    """How a paragraph is set out."""

    PROSE = "prose"
    HEADING = "heading"
    TABLE = "table"
    LISTING = "listing"


class Passage(NamedTuple):
    """The smallest part of the thesis that can be cited. Only a listing has a caption."""

    paragraph: str
    number: int
    chapter: str
    style: Style
    caption: str
    locator: Locator

    @property
    def name(self) -> str:
        return f"{self.paragraph}.{self.number}"

    @property
    def place(self) -> str:
        """Its chapter, or its statements in a listing."""
        return self.caption or f"Chapter {self.chapter}"

    @property
    def label(self) -> str:
        """Its name and its place, for a message."""
        return f"{self.name} ({self.place})"

    def follows(self, other: "Passage") -> bool:
        """Whether it comes straight after the other."""
        return self.locator.position == other.locator.position + other.locator.length


def passages_in(paragraphs: dict[str, Any]) -> dict[str, Passage]:
    """The passages by name, from data in the form of `passages.toml`."""
    passages = [
        Passage(
            paragraph=paragraph,
            number=number,
            chapter=entry["chapter"],
            style=Style(entry.get("style", Style.PROSE)),
            caption=entry.get("caption", ""),
            locator=Locator(*locator),
        )
        for paragraph, entry in paragraphs.items()
        for number, locator in enumerate(entry["locators"], start=1)
    ]
    return {passage.name: passage for passage in passages}


def load(name: str) -> dict[str, Any]:
    """The contents of one of this package's TOML files."""
    return tomllib.loads(files("mifflin.thesis").joinpath(name).read_text("utf-8"))


PASSAGES = passages_in(load("passages.toml"))
# For each claim's id, the citation of the passages that it judges.
CITATIONS: dict[str, str] = load("coverage.toml")["claims"]
# For each reason why passages have no claim, the citation of those passages.
UNCLAIMED: dict[str, str] = load("coverage.toml")["unclaimed"]


def cited(citation: str) -> list[Passage]:
    """The passages that a citation names, in its order. An unknown name is a `LookupError`."""
    return [passage for part in citation.split() for passage in cited_by_one_name(part)]


def cited_by_one_name(name: str) -> list[Passage]:
    """The passages for one name, such as "step-4", "step-4.2" or "step-4.2-3"."""
    if match := CITED.fullmatch(name):
        paragraph = [each for each in PASSAGES.values() if each.paragraph == match["paragraph"]]
        first = int(match["first"] or 1)
        last = int(match["last"] or match["first"] or len(paragraph))
        if 1 <= first <= last <= len(paragraph):
            return paragraph[first - 1 : last]
    raise LookupError(f"the thesis has no passage {name}")


def judged_by(claim_id: str) -> list[Passage]:
    """The passages that a claim judges. There are none if `coverage.toml` does not list it."""
    return cited(CITATIONS.get(claim_id, ""))
