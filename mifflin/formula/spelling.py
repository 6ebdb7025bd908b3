"""One plain spelling for what is pasted from papers, web pages, LaTeX and other languages."""

import re
import unicodedata
from itertools import groupby

from mifflin.formula.vocabulary import FUNCTIONS, MOST_LEVELS, FormulaError

SYMBOLS = str.maketrans(
    dict.fromkeys("−–—‐‒", "-")
    | dict.fromkeys("×·⋅∙•∗✕", "*")
    | dict.fromkeys("÷∕⁄", "/")
    | {"√": " sqrt ", "∛": " cbrt ", "π": " pi ", "ℯ": "e", "∣": "|", "$": " "}
)
ANY_FUNCTION = f"(?i:{'|'.join(FUNCTIONS)})"
REWRITES = (
    (r"\\(?:left|right|[bB]igg?[lr]?|displaystyle)(?![a-zA-Z])|\\[,;:! ()\[\]]", " "),  # LaTeX
    (r"\\(?:cdot|times)(?![a-zA-Z])", "*"),
    (r"\\[lr]?vert(?![a-zA-Z])", "|"),
    (r"\\(?:operatorname|mathrm)\{(\w+)\}", r" \1 "),
    (r"\\sqrt\[3\]", " cbrt"),
    (r"\\[dt]frac", r"\\frac"),
    (r"\\(?!frac|sqrt\[)(?=[a-zA-Z{}])", " "),
    (r"_\{(\w+)\}", r"_\1"),
    (r"(?<![^\W\d])log_(2|10)(?!\d)", r"log\1 "),
    (r"(?<![^\W\d])(?:np|numpy|[mM]ath|sp|sympy)\.(?=[a-zA-Z])", ""),  # Python and JavaScript
    (rf"(?<![^\W\d])(?!{ANY_FUNCTION}\[)([^\W\d]+)\[(\d+)\]", r"\1\2"),
    (r"\*\*", "^"),
    (r"\.(?=[*/^])", ""),  # MATLAB
    (r"^\s*[mM]in(?:imi[sz]e)?:?\s+(?![\s(])|^\s*[mM]inimi[sz]e:?\s", ""),
    (r"\s+", " "),
    (r"^ | ?;? ?$", ""),
)
CLOSERS = {"(": ")", "[": "]", "{": "}", "|": "|"}


def plain_spelling(text: str) -> str:
    """The formula with ASCII operators, round brackets only, and abs(x) for |x|."""
    text = "".join(c for c in text if unicodedata.category(c) != "Cf")  # invisible marks
    text = "".join(_unstacked(tag, "".join(run)) for tag, run in groupby(text, _layout))
    if mixed := re.search(r"\d ?\(\d+⁄\d+\)", text):
        raise FormulaError(f"{mixed[0]} is ambiguous: write + or * before the fraction")
    text = unicodedata.normalize("NFKC", text).translate(SYMBOLS)
    for pattern, replacement in REWRITES:
        text = re.sub(pattern, replacement, text)
    return _round_brackets(text)


def _layout(character: str) -> str:
    return unicodedata.decomposition(character).partition(" ")[0]


def _unstacked(layout: str, run: str) -> str:
    """Superscripts and fractions on one line. Normalising alone would make x2 of x²."""
    if layout == "<super>":
        return f"^({run})"
    if layout == "<fraction>":
        return "".join(f"({unicodedata.normalize('NFKC', fraction)})" for fraction in run)
    return run


def _round_brackets(text: str) -> str:
    opened: list[str] = []
    written = ""
    for character in text:
        # A bar closes if one is open and an operand has just ended. Any other bar opens.
        closes_bar = opened[-1:] == ["|"] and written.rstrip()[-1] not in "(+-*/^,"
        if character in ")]}" or (character == "|" and closes_bar):
            if not opened or CLOSERS[opened.pop()] != character:
                raise FormulaError(
                    f"unbalanced brackets: nothing opens the last {character} of "
                    f"{written[-20:] + character!r}"
                )
            written += ")"
        elif character in CLOSERS:
            opened.append(character)
            written += " abs(" if character == "|" else "("
        else:
            written += character
        if len(opened) > MOST_LEVELS:
            raise FormulaError(f"the formula is nested too deeply: the limit is {MOST_LEVELS}")
    if opened:
        raise FormulaError(f"unbalanced brackets: a {opened[-1]} is never closed")
    return written
