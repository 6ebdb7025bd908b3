"""A small made-up thesis, with locators of its own, which stands in for the real one."""

import textwrap
from contextlib import contextmanager
from unittest import mock

from mifflin.thesis import index
from mifflin.thesis.locator import make_locator

CLAIM = "differences.cost-in-chapter-2"
# A passage that must be shown as plain text, and never be interpreted.
MARKUP = (
    "<script>document.title = 'ran'</script> <b>bold</b> ```{raw} html``` {claim}`gone` *stars* "
    r"\(x\) and $\href{javascript:alert(1)}{y}$ are all just words."
)
# Each paragraph: its chapter, its style, and its passages.
PARAGRAPHS = {
    "title": ("II", "heading", ["ON THE COUNTING OF MARMALADE"]),
    "jars": (
        "II",
        "prose",
        [
            "A well-kept pantry holds $n^2 + 1$ jars of quince, and x_0 is the naïve cook's jar.",
            'Each "jar" weighs $$w = \\frac{1}{2} \\rho$$ when the kitchen scales are true.',
            "It is so.",
        ],
    ),
    "spoons": ("II", "prose", ["Nobody has yet counted the spoons, and it is likely none will."]),
    "markup": ("III", "prose", [MARKUP]),
    "weights": ("III", "table", ["Fruit\tJars", "Quince\t12"]),
    "a-count": ("A", "listing", ["17\nJARS=N*N+1\nC\nDFMF 120\nRETURN"]),
}
CITATIONS = {CLAIM: "jars.1-2 a-count"}
UNCLAIMED = {"It is a table.": "weights"}

TEXT = "".join(
    (" " if style == "prose" else "\n").join(passages) + "\n\n"
    for _, style, passages in PARAGRAPHS.values()
)
PREFACE = "PREFACE\n\nIt is so. " + "I thank the cook. " * 60 + PARAGRAPHS["spoons"][2][0] + "\n\n"


def rewrapped(text, width):
    """The text with new line breaks, which may fall at a hyphen or within a long word."""
    return "\n\n".join(textwrap.fill(paragraph, width) for paragraph in text.split("\n\n"))


def paragraphs():
    """The made-up counterpart of passages.toml."""
    entries, position = {}, 0
    for name, (chapter, style, passages) in PARAGRAPHS.items():
        caption = "Appendix A, statements 17 and 18" if style == "listing" else ""
        entries[name] = {"chapter": chapter, "style": style, "caption": caption, "locators": []}
        for passage in passages:
            locator = make_locator(passage, position)
            entries[name]["locators"].append(locator)
            position += locator.length
    return entries


@contextmanager
def as_the_thesis():
    """Within this context, the package has the made-up locators in place of the real ones."""
    with (
        mock.patch.dict(index.PASSAGES, index.passages_in(paragraphs()), clear=True),
        mock.patch.dict(index.CITATIONS, CITATIONS, clear=True),
        mock.patch.dict(index.UNCLAIMED, UNCLAIMED, clear=True),
    ):
        yield
