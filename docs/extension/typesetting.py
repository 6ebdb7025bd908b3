"""Turns the text of a passage into nodes, with its mathematics typeset.

The transcription has its formulas in TeX: most between dollar signs, and some symbols bare, as in
x_0. The text is data. It becomes text nodes and formulas, and is never parsed as Markdown or HTML.
"""

import re
from collections.abc import Iterator

from docutils import nodes

FORMULA = re.compile(
    r"\$\$(?P<displayed>.+?)\$\$"
    r"|\$(?P<inline>.+?)\$"
    r"|(?P<bare>[^\s$(]*[\\_^][^\s$]*?)(?=[.,;]?(?:\s|$))"  # a word with \, _ or ^ in it
)
TOKEN = re.compile(r"\\(?:text|tag)\{[^{}]*\}|\\[a-zA-Z]+|\\.|.")
OPENING = ("{", r"\left", r"\begin")
CLOSING = ("}", r"\right", r"\end")
BREAK_AFTER = ("=", "<", ">", "+", "-", ",", r"\le", r"\leq", r"\ge", r"\geq")
SHORTEST_PIECE = 15  # characters of TeX

# A formula with any other command is shown as it stands. Some commands of MathJax, such as \href
# and \require, would let a file put links or scripts into the page.
KNOWN_COMMANDS = re.compile(
    "alpha|beta|gamma|delta|Delta|epsilon|zeta|lambda|rho|sigma|Sigma|nabla|partial|triangle|infty"
    "|le|leq|ge|geq|neq|in|subset|mid|to|top|sim|stackrel|min|max|sum|prod|frac|dots|cdots|ldots"
    "|left|right|big|langle|rangle|begin|end|quad|qquad|text|tag"
    "|mathbb|mathbf|mathsf|mathtt|overline|underline"
    r"|[{}\\, ]"
)


def typeset(text: str) -> Iterator[nodes.Node]:
    """The nodes for a passage of prose."""
    end = 0
    for match in FORMULA.finditer(text):
        yield nodes.Text(text[end : match.start()])
        end = match.end()
        tex = with_balanced_brackets(match["displayed"] or match["inline"] or match["bare"])
        if not is_safe(tex):
            yield nodes.Text(match[0])
        elif match["displayed"]:
            yield nodes.inline("", "", *pieces(tex, r"\displaystyle "), classes=["displayed"])
        else:
            yield from pieces(tex, "")
    yield nodes.Text(text[end:])


def with_balanced_brackets(tex: str) -> str:
    """Drop every \\left and \\right if they are unbalanced.

    The scan has lost some brackets, and TeX refuses a \\left without its \\right. Dropping the two
    commands changes only the size of the brackets.
    """
    if tex.count(r"\left") == tex.count(r"\right"):
        return tex
    return re.sub(r"\\(left|right)\b", "", tex)


def is_safe(tex: str) -> bool:
    """Whether the formula uses only known commands."""
    return all(KNOWN_COMMANDS.fullmatch(name) for name in re.findall(r"\\([a-zA-Z]+|.)", tex))


def pieces(tex: str, style: str) -> Iterator[nodes.Node]:
    """A formula in pieces, so that a long one can wrap: MathJax never breaks a line by itself."""
    for piece in split(tex):
        if words := re.fullmatch(r"\\text\{(.*)\}", piece):
            yield nodes.Text(words[1])
        elif number := re.fullmatch(r"\\tag\{(.*)\}", piece):
            yield nodes.Text(f"\N{EM SPACE}({number[1]})")
        elif piece == r"\\":
            yield nodes.inline(classes=["line-break"])
        elif piece.strip():
            # The empty group keeps the space after an operator that ends the piece.
            yield nodes.math("", f"{style}{piece}{{}}")


def split(tex: str) -> Iterator[str]:
    """Cut a formula at the places where a line may break.

    These are around any plain words, and after an operator between two long terms. No cut is made
    inside braces, or between \\left and \\right.
    """
    piece = ""
    depth = 0  # of braces, \left and \begin
    parentheses = 0  # how many are open
    for match in TOKEN.finditer(tex):
        token = match[0]
        if depth == 0 and token.startswith((r"\text{", r"\tag{", r"\\")):
            yield piece
            yield token
            piece = ""
            continue
        piece += token
        depth += (token in OPENING) - (token in CLOSING)
        parentheses = max(0, parentheses + (token == "(") - (token == ")"))
        is_between_terms = depth == parentheses == 0 and token in BREAK_AFTER
        if is_between_terms and min(len(piece), len(tex) - match.end()) >= SHORTEST_PIECE:
            yield piece
            piece = ""
    yield piece
