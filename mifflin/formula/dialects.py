"""Spellings whose meaning depends on where a formula came from.

Each is refused, with a message that shows how to write both meanings.
"""

import re
from collections.abc import Collection

from mifflin.formula.spelling import ANY_FUNCTION
from mifflin.formula.vocabulary import CONSTANTS, FormulaError

DIGITS = r"(?<![\w.])(?P<digits>\d+\.?\d*|\.\d+)"
SPREADSHEET_FUNCTIONS = {
    "log": ("log10 for a spreadsheet's", "ln for the natural logarithm"),
    "atan2": ("arctan2(y, x) for a spreadsheet's ATAN2(x, y)", "arctan2(x, y)"),
}


def check_dialects(text: str, declared: Collection[str], is_spreadsheet: bool) -> None:
    """Refuse what different programs or pages would read differently.

    The text is in its plain spelling, without its heading. `declared` lists the variables there.
    """
    _check_exponents(text, declared)
    for found in re.finditer(r"(?i)(?<![^\W\d])(log|atan2)(?!\w)", text):
        if (is_spreadsheet or found[0].isupper()) and found[0] not in declared:
            _refuse(found[0], *SPREADSHEET_FUNCTIONS[found[0].lower()])
    # A number in brackets at the very end may be the number of an equation on a page.
    last = re.search(r"(?<=[\w)]) \((\d+(?:\.\d+)?)\)$", text)
    if last and not re.search(rf"({ANY_FUNCTION}|frac.*)$", text[: last.start()]):
        _refuse(f"the last ({last[1]})", f"*{last[1]} for a factor", "drop an equation's number")


def _check_exponents(text: str, declared: Collection[str]) -> None:
    """Refuse 1.5 e-3, 1.5d-3 and 1.5x10^-3, unless the letter is plainly a variable."""
    spaced = rf"{DIGITS}(?![eE][-+]?\d) ?(?P<letter>[eE]) ?\(?(?P<power>[-+]? ?\d+)"
    fortran = rf"{DIGITS}(?P<letter>[dD])(?P<power>[-+]?\d+)"
    cross = rf"{DIGITS} ?(?P<letter>[xX])10 ?\^ ?\(?(?P<power>[-+]?\d+)"
    for pattern in (spaced, fortran, cross):
        rest = re.sub(pattern, " ", text)
        for found in re.finditer(rf"{pattern}(?![\d.])", text):
            digits, letter, power = found["digits"], found["letter"], found["power"]
            name = re.findall(r"\w+", text[found.start("letter") :])[0]
            # d is a variable if the formula has d elsewhere, and d3 is if it has d2, say.
            elsewhere = rf"(?<![^\W\d]){letter}{r'[0-9]+' if name != letter else ''}(?!\w)"
            if name not in declared and (name in CONSTANTS or not re.search(elsewhere, rest)):
                number = f"{digits}e{power.replace(' ', '')} for the number"
                _refuse(found[0], number, f"{digits}*{name} for a product")


def _refuse(found: str, one: str, other: str) -> None:
    """Raise the error for the text `found`, with the two ways to write what it may mean."""
    raise FormulaError(f"{found[:40]} is ambiguous: write {one[:60]}, or {other[:60]}")
