"""Keeps an inline formula on the same line as the punctuation after it.

A browser treats a typeset formula like a picture, and would break the line between the two.
"""

import re

from docutils import nodes
from sphinx.application import Sphinx

PUNCTUATION = re.compile(r"[.,;:)]+")


def join_formulas_to_punctuation(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Put each such formula and its punctuation into a span, which the style sheet keeps whole."""
    for formula in list(doctree.findall(nodes.math)):
        parent = formula.parent
        position = parent.index(formula)
        following = parent[position + 1] if position + 1 < len(parent) else None
        if not isinstance(following, nodes.Text):
            continue
        if punctuation := PUNCTUATION.match(following):
            joined = nodes.inline("", "", formula, nodes.Text(punctuation[0]), classes=["unbroken"])
            parent[position : position + 2] = [joined, nodes.Text(following[punctuation.end() :])]
