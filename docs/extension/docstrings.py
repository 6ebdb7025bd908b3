"""Takes a long docstring out of a definition's code, and shows it below, collapsed."""

import ast
import re
from typing import NamedTuple

from docutils import nodes
from sphinx.ext.napoleon.docstring import NumpyDocstring
from sphinx.util.docutils import SphinxDirective

from docs.extension.elements import box, folded

# reStructuredText shows three things verbatim: a doctest, up to the next blank line; inline code;
# and the indented block after a line that ends in "::".
EXAMPLE = re.compile(r"^ *>>>.*(?:\n.+)*", re.MULTILINE)
INLINE_CODE = re.compile(r"`+[^`]+`+")
LITERAL_BLOCK = re.compile(r"^( *)\S.*::$(?P<block>(?:\n+\1 +.+)+)", re.MULTILINE)


class Docstring(NamedTuple):
    """The whole docstring of the function or class with that name."""

    name: str
    text: str


def shorten(code: str) -> tuple[str, list[Docstring]]:
    """The code with each docstring cut to its first paragraph, and the docstrings that were cut."""
    lines = code.splitlines(keepends=True)
    cut = []
    for node in ast.walk(ast.parse(code)):
        if not isinstance(node, ast.FunctionDef | ast.ClassDef):
            continue
        text = ast.get_docstring(node) or ""
        if "\n\n" not in text:
            continue
        cut.append(Docstring(node.name, text))
        literal = node.body[0]
        span = range(literal.lineno - 1, literal.end_lineno or literal.lineno)
        blank = next(number for number in span if not lines[number].strip())
        lines[blank - 1] = lines[blank - 1].rstrip() + '"""\n'
        for number in range(blank, span.stop):
            lines[number] = ""  # not deleted, so that the other docstrings keep their line numbers
    return "".join(lines), cut


def escape_bars(text: str) -> str:
    """Escape the bars of |x|, which reStructuredText would otherwise read as a substitution."""
    verbatim = [
        *(range(*match.span()) for match in EXAMPLE.finditer(text)),
        *(range(*match.span()) for match in INLINE_CODE.finditer(text)),
        *(range(*match.span("block")) for match in LITERAL_BLOCK.finditer(text)),
    ]

    def escaped(bar: re.Match[str]) -> str:
        return "|" if any(bar.start() in span for span in verbatim) else "\\|"

    return re.sub(r"(?<!\\)\|", escaped, text)


def escape_bars_for_autodoc(*arguments: object) -> None:
    """The handler of `autodoc-process-docstring`, whose last argument is the list of lines."""
    lines = arguments[-1]
    assert isinstance(lines, list)
    lines[:] = escape_bars("\n".join(lines)).split("\n")


def rendered(directive: SphinxDirective, docstring: Docstring) -> nodes.container:
    """The docstring as the API reference would show it, in a box that opens on a click."""
    text = NumpyDocstring(escape_bars(docstring.text), directive.config, what="function")
    content = box("docstring", directive.parse_text_to_nodes(f"````{{eval-rst}}\n{text}\n````"))
    for formula in content.findall(nodes.literal_block):
        formula.setdefault("language", "text")
    return folded(f"Documentation of {docstring.name}", [content])
