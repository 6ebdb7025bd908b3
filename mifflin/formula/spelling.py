"""One plain spelling for what is pasted from papers, web pages, LaTeX and other languages."""

import re
import unicodedata
from itertools import groupby, pairwise

from mifflin.formula.latex import without_commands
from mifflin.formula.vocabulary import CONSTANTS, FUNCTIONS, MOST_LEVELS, FormulaError

SYMBOLS = str.maketrans(
    dict.fromkeys("−–—‐‒", "-")
    | dict.fromkeys("×·⋅∙•∗✕", "*")
    | dict.fromkeys("÷∕⁄", "/")
    | {"√": " sqrt ", "∛": " cbrt ", "π": " pi ", "ℯ": "e", "∣": "|", "$": " "}
    | {"\N{FUNCTION APPLICATION}": " ", "\N{INVISIBLE TIMES}": " ", "\N{INVISIBLE PLUS}": "+"}
)
ANY_FUNCTION = f"(?i:{'|'.join(FUNCTIONS)})"
LIBRARY = r"(?<![^\W\d])(?:np|numpy|[mM]ath|sp|sympy)\."  # Python and JavaScript
MINIMISE = r"[mM]in(?:imi[sz]e)?:?"
# Pairs of a pattern and its replacement, which are applied in this order.
REWRITES = (
    (r"_\{(\w+)\}", r"_\1"),  # x_{1} is x_1
    (r"(?<![^\W\d])log_(2|10)(?!\d)", r"log\1 "),  # log_2 is log2
    (rf"{LIBRARY}E\b", "e"),  # Math.E is e
    (rf"{LIBRARY}(?=(?:{ANY_FUNCTION}|{'|'.join(CONSTANTS)})\b)", ""),  # np.sin is sin
    (rf"(?<![^\W\d])(?!{ANY_FUNCTION}\[)([^\W\d]+)\[(\d+)\]", r"\1\2"),  # x[1] is x1
    (r"\*\*", "^"),
    (r"\.(?=[*/^])", ""),  # MATLAB's .* is *
    (rf"^\s*{MINIMISE}\s+(?![\s(])|^\s*[mM]inimi[sz]e:?\s", ""),  # but min (x, y) is a call
    (r"\s+", " "),
    (r"^ | ?;? ?$", ""),  # the spaces at both ends, and a final semicolon
)
CLOSERS = {"(": ")", "[": "]", "{": "}", "|": "|"}
# Unicode's tags for a character that is another one in a different typeface or width.
TYPEFACES = ("<font>", "<wide>", "<small>", "<noBreak>")
NO_EXPONENTS = "™℠ºªᵀ"  # raised, but a mark, a degree or a transpose


def plain_spelling(text: str) -> str:
    """The formula with ASCII operators, round brackets only, and abs(x) for |x|."""
    _check_dollar_signs(text)
    text = unicodedata.normalize("NFC", text).translate(SYMBOLS)
    text = "".join(character for character in text if not _is_invisible(character))
    text = _without_raised_or_lowered(text).translate(SYMBOLS)
    _check_characters(text)
    text = without_commands(text)
    _check_line_breaks(text)
    for pattern, replacement in REWRITES:
        text = re.sub(pattern, replacement, text)
    return _round_brackets(text)


def _check_dollar_signs(text: str) -> None:
    """LaTeX puts $ around a formula, but a spreadsheet puts it inside the name of a cell."""
    if cell := re.search(r"\$?[A-Za-z]{1,3}\$\d+|(?<=[-+*/^(=,])\$[A-Z]{1,3}\d+", text):
        name = cell[0][:20]
        raise FormulaError(f"the $ in {name} has no meaning here: write {name.replace('$', '')}")


def _is_invisible(character: str) -> bool:
    """A soft hyphen does not count, since it may be a minus sign that a PDF has mangled."""
    return unicodedata.category(character) == "Cf" and character != "\N{SOFT HYPHEN}"


def _check_line_breaks(text: str) -> None:
    """A line break may stand beside an operator or inside a bracket, but not for an operator."""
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


def _layout(character: str) -> str:
    """Unicode's tag for how a character differs from a plain one, such as <super>."""
    return unicodedata.decomposition(character).partition(" ")[0]


def _is_letter(character: str) -> bool:
    """Python's `isalpha` would also admit accents, primes and degree signs."""
    return unicodedata.category(character) in ("Lu", "Ll", "Lo") and _layout(character) != "<super>"


def _without_raised_or_lowered(text: str) -> str:
    """The text with x^(2) for x², x1 for x₁, (1/2) for ½, and plain letters for styled ones.

    Unicode's normal form would not do: it makes x2 of x², and x1 of x①.
    """
    written = ""
    for layout, characters in groupby(text, _layout):
        run = "".join(characters)
        plain = unicodedata.normalize("NFKC", run)
        if layout == "<super>" and not set(run) & set(NO_EXPONENTS):
            written += f"^({plain})"
        elif layout == "<sub>":
            if not (written[-1:].isalpha() and plain.isalnum()):
                raise FormulaError(f"the subscript {run[:20]} is not that of a variable, as in x₁")
            written += plain if plain.isdecimal() else f"_{plain}"
        elif layout == "<fraction>":
            if written.rstrip()[-1:].isdecimal():
                raise FormulaError(f"{run[0]} after a digit is ambiguous: write + or * before it")
            written += "".join(f"({unicodedata.normalize('NFKC', part)})" for part in run)
        elif layout in TYPEFACES or all(_is_letter(c) or c.isspace() for c in run):
            written += plain
        else:
            written += run
    return written


def _check_characters(text: str) -> None:
    """Refuse anything beyond ASCII except letters, and the signs of an inequality."""
    for c in text:
        if not (c.isascii() or c.isspace() or c in "≤≥≠" or _is_letter(c)):
            name = unicodedata.name(c, "unnamed").lower()
            advice = (
                ": for a power, write ^"
                if re.search("circumflex|caret|logical and|arrow", name)
                else ""
            )
            raise FormulaError(f"the character {c!r} ({name}) has no meaning in a formula{advice}")


def _round_brackets(text: str) -> str:
    """The text with all brackets round, and abs(x) for |x|. They must be balanced."""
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
