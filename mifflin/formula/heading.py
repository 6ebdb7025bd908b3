"""The heading of a formula: an optional start such as `f(x, y) =`, `z =` or a spreadsheet's `=`."""

import re

from mifflin.formula.vocabulary import NAME, FormulaError

HEADING = re.compile(rf"(?P<name>{NAME})? ?(?:\((?P<variables> ?{NAME}(?: ?, ?{NAME})*) ?\))? ?:?=")


def split_heading(text: str) -> tuple[list[str], str]:
    """Return the variables that the heading declares, if any, and the formula after the heading.

    It refuses a request to maximise, an equation or inequality, an empty formula, and a variable
    that is declared twice.
    """
    if re.match(r"(?i)maximi[sz]e\b|max (?!\()", text):  # but max (a, b) is the function
        raise FormulaError("the command minimises: to maximise a formula, give -(formula)")
    heading = HEADING.match(text)
    body = text[heading.end() :].strip() if heading else text
    names = set(re.findall(NAME, body))
    # In x = cos(x), what looks like a heading is the left side of an equation.
    is_equation = heading and not heading["variables"] and heading["name"] in names
    if re.search("[=<>≤≥≠]", body) or is_equation:
        raise FormulaError(
            "this is an equation or inequality, not an expression to minimise; "
            "to solve a = b, minimise (a - b)^2, and for limits on a variable, give bounds"
        )
    if not body:
        raise FormulaError("the formula is empty")
    declared = re.findall(NAME, heading["variables"] or "") if heading else []
    if len(set(declared)) < len(declared):
        raise FormulaError(f"a variable is listed twice in ({', '.join(declared)})")
    if len(declared) == 1 and _is_vector(declared[0], names):
        return [], body  # the variables are the vector's elements, which the body names
    return declared, body


def _is_vector(name: str, names_in_body: set[str]) -> bool:
    """Whether the name appears only with an index, as x does in f(x) = x1^2 + x2^2."""
    has_elements = any(re.fullmatch(rf"{name}_?\d+", other) for other in names_in_body)
    return has_elements and name not in names_in_body
