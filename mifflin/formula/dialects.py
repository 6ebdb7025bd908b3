"""Text whose meaning depends on where it came from: MATLAB, FORTRAN, a spreadsheet or a PDF.

Such text is refused, with a message that shows how to write each of its meanings.
"""

import re
from collections.abc import Collection
from typing import NamedTuple, NoReturn

from mifflin.formula.vocabulary import ANY_FUNCTION, CONSTANTS, NOT_AFTER_LETTER, FormulaError

DIGITS = r"(?<![\w.])(?P<digits>\d+\.?\d*|\.\d+)"
# Each of these may be a number in scientific notation, or a product with the letter as a factor.
SCIENTIFIC_NOTATIONS = (
    rf"{DIGITS}(?![eE][-+]?\d) ?(?P<letter>[eE]) ?\(?(?P<power>[-+]? ?\d+)",  # 1.5 e-3, from a PDF
    rf"{DIGITS}(?P<letter>[dD])(?P<power>[-+]?\d+)",  # 1.5d-3, from FORTRAN
    rf"{DIGITS} ?(?P<letter>[xX])10 ?\^ ?\(?(?P<power>[-+]?\d+)",  # 1.5x10^-3
)
# The functions that mean something else in a spreadsheet, and how to write each meaning.
SPREADSHEET_FUNCTIONS = {
    "log": ("log10 for a spreadsheet's LOG", "ln for the natural logarithm"),
    "atan2": ("arctan2(y, x) for a spreadsheet's ATAN2(x, y)", "arctan2(x, y)"),
}


class Conventions(NamedTuple):
    """Which unusual rules of precedence the program that a formula came from may have.

    `builder.TermBuilder` refuses a formula if its meaning depends on one of these rules.
    """

    minus_binds_before_power: bool = False  #: A spreadsheet reads -x^2 as (-x)^2.
    powers_group_from_left: bool = False  #: A spreadsheet and MATLAB read x^y^2 as (x^y)^2.


def conventions_of(text: str, is_spreadsheet: bool) -> Conventions:
    """The conventions that may apply to a formula, judged from its text as it was typed."""
    has_matlab_power = ".^" in text
    has_power_of_superscript = bool(re.search(r"[⁰¹²³⁴-⁹]\^", text))  # x⁴^3 looks like (x⁴)^3
    return Conventions(
        minus_binds_before_power=is_spreadsheet,
        powers_group_from_left=is_spreadsheet or has_matlab_power or has_power_of_superscript,
    )


def check_dialects(text: str, declared: Collection[str], is_spreadsheet: bool) -> None:
    """Refuse text that different programs or pages would read differently.

    The text is in its plain spelling, and has no heading. `declared` has the heading's variables.
    """
    _check_scientific_notation(text, declared)
    _check_spreadsheet_functions(text, declared, is_spreadsheet)
    _check_equation_number(text)


def _check_scientific_notation(text: str, declared: Collection[str]) -> None:
    """Refuse 1.5 e-3, 1.5d-3 and 1.5x10^-3, unless the letter clearly begins a variable."""
    for pattern in SCIENTIFIC_NOTATIONS:
        text_without_matches = re.sub(pattern, " ", text)
        for found in re.finditer(rf"{pattern}(?![\d.])", text):
            from_letter = text[found.start("letter") :]
            name = re.findall(r"\w+", from_letter)[0]  # d in 1.5d-3, but d3 in 1.5d3
            if name not in declared and not _is_variable_in(text_without_matches, name):
                digits, power = found["digits"], found["power"].replace(" ", "")
                as_number = f"{digits}e{power} for the number"
                _refuse(found[0], as_number, f"{digits}*{name} for a product")


def _is_variable_in(text: str, name: str) -> bool:
    """Whether the text shows the name to be a variable.

    A single letter such as d must occur in it. For a name such as d3, any d with an index will do.
    """
    if name in CONSTANTS:
        return False
    index = "[0-9]+" if len(name) > 1 else ""
    return bool(re.search(rf"{NOT_AFTER_LETTER}{name[0]}{index}(?!\w)", text))


def _check_spreadsheet_functions(
    text: str, declared: Collection[str], is_spreadsheet: bool
) -> None:
    """Refuse log and atan2 in a spreadsheet's formula, or if they are written in capitals."""
    for name in re.findall(rf"(?i){NOT_AFTER_LETTER}(log|atan2)(?!\w)", text):
        if (is_spreadsheet or name.isupper()) and name not in declared:
            _refuse(name, *SPREADSHEET_FUNCTIONS[name.lower()])


def _check_equation_number(text: str) -> None:
    """Refuse a final number in brackets, as in x^2 (3). It may be the number of an equation."""
    last = re.search(r"(?<=[\w)]) \((\d+(?:\.\d+)?)\)$", text)
    if last is None:
        return
    # In sin (3) and in \frac(1) (3), the number belongs to what stands before it.
    is_argument = re.search(rf"({ANY_FUNCTION}|frac.*)$", text[: last.start()])
    if not is_argument:
        _refuse(
            f"the last ({last[1]})",
            f"*{last[1]} for a factor",
            "leave it out if it is an equation's number",
        )


def _refuse(found: str, one: str, other: str) -> NoReturn:
    """Raise the error for the text `found`, with the two ways to write what it may mean."""
    raise FormulaError(f"{found[:40]} is ambiguous: write {one[:60]}, or {other[:60]}")
