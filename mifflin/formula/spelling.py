"""Rewrites text from papers, web pages, LaTeX and programming languages in one plain spelling."""

import re
import unicodedata
from itertools import groupby, pairwise

from mifflin.formula.latex import without_commands
from mifflin.formula.vocabulary import (
    ANY_FUNCTION,
    CONSTANTS,
    MAX_DEPTH,
    NOT_AFTER_LETTER,
    FormulaError,
)

SYMBOLS = str.maketrans(
    dict.fromkeys("−–—‐‒", "-")
    | dict.fromkeys("×·⋅∙•∗✕", "*")
    | dict.fromkeys("÷∕⁄", "/")
    | {"√": " sqrt ", "∛": " cbrt ", "π": " pi ", "ℯ": "e", "∣": "|", "$": " "}
    | {"\N{FUNCTION APPLICATION}": " ", "\N{INVISIBLE TIMES}": " ", "\N{INVISIBLE PLUS}": "+"}
)
MODULE_PREFIX = rf"{NOT_AFTER_LETTER}(?:np|numpy|[mM]ath|sp|sympy)\."  # as in np.sin, or Math.sin
MINIMISE = r"[mM]in(?:imi[sz]e)?:?"
# Pairs of a pattern and its replacement, which are applied in this order.
REWRITES = (
    (r"_\{(\w+)\}", r"_\1"),  # x_{1} is x_1
    (rf"{NOT_AFTER_LETTER}log_(2|10)(?!\d)", r"log\1 "),  # log_2 is log2
    (rf"{MODULE_PREFIX}E\b", "e"),  # Math.E is e
    (rf"{MODULE_PREFIX}(?=(?:{ANY_FUNCTION}|{'|'.join(CONSTANTS)})\b)", ""),  # np.sin is sin
    (rf"{NOT_AFTER_LETTER}(?!{ANY_FUNCTION}\[)([^\W\d]+)\[(\d+)\]", r"\1\2"),  # x[1] is x1
    (r"\*\*", "^"),
    (r"\.(?=[*/^])", ""),  # MATLAB's .* is *
    # Drop a leading "min" or "minimise". But "min (x, y)" is a call, and stays.
    (rf"^\s*{MINIMISE}\s+(?![\s(])|^\s*[mM]inimi[sz]e:?\s", ""),
    (r"\s+", " "),
    (r"^ | ?;? ?$", ""),  # the spaces at both ends, and a final semicolon
)
CLOSING_BRACKETS = {"(": ")", "[": "]", "{": "}", "|": "|"}
# Unicode's tags for a character that is another one in a different typeface or width.
TYPEFACES = ("<font>", "<wide>", "<small>", "<noBreak>")
NOT_EXPONENTS = "™℠ºªᵀ"  # superscripts that mean a trade mark, a degree or a transpose


def plain_spelling(text: str) -> str:
    """The formula with ASCII operators, round brackets only, and abs(x) for |x|."""
    _check_dollar_signs(text)
    text = unicodedata.normalize("NFC", text)
    text = text.translate(SYMBOLS)
    text = "".join(character for character in text if not _is_invisible(character))
    text = _without_unicode_styles(text)
    text = text.translate(SYMBOLS)  # again, since a styled symbol such as ⁻ has only now become −
    _check_characters(text)
    text = without_commands(text)
    _check_line_breaks(text)
    for pattern, replacement in REWRITES:
        text = re.sub(pattern, replacement, text)
    return _round_brackets(text)


def _check_dollar_signs(text: str) -> None:
    """Refuse the $ of a spreadsheet's cell, as in $B$1. LaTeX's $ around a formula is allowed."""
    if cell := re.search(r"\$?[A-Za-z]{1,3}\$\d+|(?<=[-+*/^(=,])\$[A-Z]{1,3}\d+", text):
        name = cell[0][:20]
        raise FormulaError(f"the $ in {name} has no meaning here: write {name.replace('$', '')}")


def _is_invisible(character: str) -> bool:
    """Whether it is a formatting character, such as a zero-width space, which can be dropped.

    A soft hyphen is not dropped, since it may be a minus sign that was garbled in a PDF.
    """
    return unicodedata.category(character) == "Cf" and character != "\N{SOFT HYPHEN}"


def _check_line_breaks(text: str) -> None:
    """Refuse a line break that has two operands around it, or a sign on each side."""
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    for line, following in pairwise(lines):
        end, start = line[-1], following[0]
        if end in "+-" and start in "+-":
            raise FormulaError(
                f"the {end} before a line break and the {start} after it are ambiguous, since "
                "many books repeat the sign: write the formula on one line"
            )
        is_heading = re.fullmatch(MINIMISE, line) is not None
        if not (is_heading or end in "+-*/^,=([{" or start in "+-*/^,=;)]}"):
            raise FormulaError(
                f"the line break between {line[-15:]} and {following[:15]} is ambiguous: "
                "write + for a sum, or * for a product"
            )


def _unicode_tag(character: str) -> str:
    """Unicode's tag for how a character differs from a plain one, such as <super>."""
    return unicodedata.decomposition(character).partition(" ")[0]


def _is_letter(character: str) -> bool:
    """Whether it is a letter. Python's `isalpha` also admits accents, primes and degree signs."""
    is_superscript = _unicode_tag(character) == "<super>"
    return unicodedata.category(character) in ("Lu", "Ll", "Lo") and not is_superscript


def _without_unicode_styles(text: str) -> str:
    """The text with x^(2) for x², x1 for x₁, (1/2) for ½, and plain letters for styled ones.

    Unicode's normal form NFKC cannot do this alone: it turns x² into x2, and x① into x1.
    """
    written = ""
    for tag, characters in groupby(text, _unicode_tag):
        run = "".join(characters)
        plain = unicodedata.normalize("NFKC", run)
        if tag == "<super>" and not set(run) & set(NOT_EXPONENTS):
            written += f"^({plain})"
        elif tag == "<sub>":
            if not (written[-1:].isalpha() and plain.isalnum()):
                raise FormulaError(f"the subscript {run[:20]} must follow a variable, as in x₁")
            written += plain if plain.isdecimal() else f"_{plain}"
        elif tag == "<fraction>":
            if written.rstrip()[-1:].isdecimal():
                raise FormulaError(f"{run[0]} after a digit is ambiguous: write + or * before it")
            written += "".join(f"({unicodedata.normalize('NFKC', part)})" for part in run)
        elif tag in TYPEFACES or all(_is_letter(c) or c.isspace() for c in run):
            written += plain
        else:
            written += run
    return written


def _check_characters(text: str) -> None:
    """Refuse anything beyond ASCII except letters, and the signs of an inequality."""
    for c in text:
        if not (c.isascii() or c.isspace() or c in "≤≥≠" or _is_letter(c)):
            name = unicodedata.name(c, "unnamed").lower()
            looks_like_caret = re.search("circumflex|caret|logical and|arrow", name)
            advice = ": for a power, write ^" if looks_like_caret else ""
            raise FormulaError(f"the character {c!r} ({name}) has no meaning in a formula{advice}")


def _round_brackets(text: str) -> str:
    """The text with all brackets round, and abs(x) for |x|. They must be balanced."""
    opened: list[str] = []
    written = ""
    for character in text:
        # A | closes |x| if the innermost open bracket is a |, and an operand has just ended.
        closes_bar = opened[-1:] == ["|"] and written.rstrip()[-1] not in "(+-*/^,"
        if character in ")]}" or (character == "|" and closes_bar):
            if not opened or CLOSING_BRACKETS[opened[-1]] != character:
                raise FormulaError(
                    f"unbalanced brackets: nothing opens the last {character} of "
                    f"{written[-20:] + character!r}"
                )
            opened.pop()
            written += ")"
        elif character in CLOSING_BRACKETS:
            opened.append(character)
            written += " abs(" if character == "|" else "("
        else:
            written += character
        if len(opened) > MAX_DEPTH:
            raise FormulaError(f"the formula is nested too deeply: the limit is {MAX_DEPTH}")
    if opened:
        raise FormulaError(f"unbalanced brackets: a {opened[-1]} is never closed")
    return written
