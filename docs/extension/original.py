"""Quotes the thesis's own words from the reader's copy, if MIFFLIN_THESIS names one.

`mifflin.thesis` finds each passage in the copy. This module typesets the passages for a page.
"""

import hashlib
import os
import re
import sys
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment

from docs.extension.elements import box, link, url
from docs.extension.typesetting import typeset
from mifflin.thesis import COPY_VARIABLE
from mifflin.thesis.copy import Copy, Quotation, read_copy
from mifflin.thesis.index import CHAPTERS, PASSAGES, Passage, Style
from mifflin.thesis.text_file import CopyError

FULL_TEXT = "spec/thesis"  # the page that shows Chapters I to III
# The transcription begins an item of a list with a dash, even if the item has a label such as (a).
# That dash is not shown.
LIST_MARK = re.compile(r"^- |(?<= )- (?=\(\w\) )")

# The copy is kept here, since Sphinx would save it to disk if it were in its environment.
_copy: Copy | None = None


def readers_copy() -> Copy | None:
    """The copy that this build was given, if any."""
    return _copy


def open_copy(app: Sphinx, config: Config) -> None:
    """Read the copy, and warn of each passage that cannot be found in it."""
    global _copy
    path = os.environ.get(COPY_VARIABLE)
    try:
        _copy = read_copy(path) if path else None
    except CopyError as error:
        # Exit with one line. If we raised an exception, Sphinx would print a long crash report.
        sys.exit(f"ERROR: {error} (the path comes from {COPY_VARIABLE})")
    if _copy:
        # Store a hash of the copy as a setting. When it changes, Sphinx reads every page again.
        config.thesis_fingerprint = hashlib.sha256(" ".join(_copy.words).encode()).hexdigest()
        # Print these directly, since a warning through Sphinx's logger would fail the build.
        for warning in missing_passage_warnings(_copy):
            print(f"WARNING: {warning}", file=sys.stderr)


def missing_passage_warnings(copy: Copy) -> Iterator[str]:
    """A warning for each paragraph from which passages are missing."""
    missing = copy.missing(list(PASSAGES.values()))
    for _, group in groupby(missing, key=lambda passage: passage.paragraph):
        names = ", ".join(passage.label for passage in group)
        yield f"the copy of the thesis lacks the passage {names}; the restatement is shown instead"


def delete_old_search_index(app: Sphinx, env: BuildEnvironment, pages: list[str]) -> None:
    """Delete the search index if every page is about to be read again.

    Sphinx only adds to its index, so the words of a copy would stay in it after the copy is gone.
    """
    if set(pages) >= env.found_docs:
        Path(app.outdir, "searchindex.js").unlink(missing_ok=True)


def paragraph_node(style: Style, texts: dict[str, str], anchored: bool = False) -> nodes.Element:
    """Typeset passages of one paragraph. `texts` has the text of each passage, by its name.

    If `anchored`, each passage gets its name as its HTML id, unless it is part of a listing.
    """
    if style is Style.LISTING:
        code = "\n".join(texts.values())
        return nodes.literal_block(code, code, language="text")
    paragraph = nodes.paragraph(classes=[f"as-{style}"], support_smartquotes=False)
    for name, text in texts.items():
        passage = nodes.inline(classes=["passage"], ids=[name] if anchored else [])
        if style is Style.TABLE:
            passage += [nodes.inline("", cell) for cell in text.split("\t")]
        else:
            passage += typeset(LIST_MARK.sub("", text))
        paragraph += [passage, nodes.Text(" ")]
    return paragraph


def quotation_nodes(env: BuildEnvironment, quotation: Quotation) -> Iterator[nodes.Element]:
    """The quotation, with a link to its place in the full text."""
    if quotation.caption:
        yield nodes.paragraph("", quotation.caption, classes=["caption"])
    text = paragraph_node(quotation.style, quotation.texts)
    first = PASSAGES[next(iter(quotation.texts))]
    if first.chapter in CHAPTERS:
        text += link("in context", url(env, FULL_TEXT, first.name), classes=["context"])
    yield text


def quoted(env: BuildEnvironment, passages: Sequence[Passage]) -> nodes.container | None:
    """The passages in the thesis's own words. None if there is no copy, or it lacks any of them."""
    quotations = _copy.quote(passages) if _copy else []
    content = [node for quotation in quotations for node in quotation_nodes(env, quotation)]
    return box("original", content) if content else None
