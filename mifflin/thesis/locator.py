"""A locator recognises a passage in a copy of the thesis, without containing its text.

Copies differ in how they were saved: in line ends, in wrapping, in the style of quotation marks. So
a passage is recognised by its *characters* alone, with all white space left out.
"""

import re
import unicodedata
from itertools import islice
from typing import NamedTuple

import numpy as np

# Undoes what a text editor may do by itself: curl the quotation marks, and add invisible marks.
UNDO_EDITOR_CHANGES = str.maketrans("‘’“”", "''\"\"", "\ufeff\u200b\u00ad")

# The hash of c₀, c₁, … is Σ cᵢ·BASE^(i + 1) modulo 2⁶⁴, so that a search can use running sums, as
# in the method of Rabin and Karp. Any large odd number will do; this one is 2⁶⁴ / the golden ratio.
BASE = 0x9E3779B97F4A7C15


class Locator(NamedTuple):
    """Where a passage is, and how to recognise it.

    `position` counts the characters before it, in the copy from which the locator was made.
    `layout` is the passage with each word replaced by its length: "to be or" has "2 2 2".
    """

    position: int
    digest: str
    layout: str

    @property
    def length(self) -> int:
        """The number of its characters."""
        return sum(map(int, self.layout.split()))


def normalized(text: str) -> str:
    """The text in a standard form, so that two copies differ only in their white space."""
    return unicodedata.normalize("NFC", text).translate(UNDO_EDITOR_CHANGES)


def layout_of(text: str) -> str:
    """The text with each word replaced by its length."""
    return re.sub(r"\S+", lambda word: str(len(word[0])), text)


def laid_out(characters: str, layout: str) -> str:
    """The characters with the white space of that layout. This undoes `layout_of`."""
    remaining = iter(characters)
    return re.sub(r"\d+", lambda length: "".join(islice(remaining, int(length[0]))), layout)


class Characters:
    """A text without its white space, prepared for searching by hash."""

    def __init__(self, text: str) -> None:
        self.text = "".join(normalized(text).split())
        codes = np.frombuffer(self.text.encode("utf-32-le"), dtype="<u4")
        # Arrays of this type wrap round on overflow, which gives arithmetic modulo 2⁶⁴.
        powers = np.cumprod(np.full(len(codes), BASE, dtype=np.uint64))
        self._powers = np.insert(powers, 0, 1)
        self._sums = np.insert(np.cumsum(codes * powers), 0, 0)

    @property
    def digest(self) -> str:
        """The hash of the whole text."""
        return f"{int(self._sums[-1]):016x}"

    def occurrences(self, locator: Locator) -> list[int]:
        """Each position at which the locator's passage begins."""
        # If the passage begins at i, the sum of its terms there is its hash times BASE^i.
        sums = self._sums[locator.length :] - self._sums[: -locator.length]
        wanted = self._powers[: len(sums)] * np.uint64(int(locator.digest, 16))
        return [int(position) for position in np.flatnonzero(sums == wanted)]


def make_locator(passage: str, position: int) -> Locator:
    """The locator of a passage, which will be shown with the white space that it has here."""
    return Locator(position, Characters(passage).digest, layout_of(normalized(passage)))
