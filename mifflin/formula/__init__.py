"""Reads a formula, as people type or paste it, into a function. It is never run as code.

Start with `read_formula`, which calls the stages in order. `spelling` and `latex` reduce the text
to one plain spelling. `dialects` refuses what different programs would read differently. `names`
decides what each name stands for. `grammar` then parses the result into `terms`, which can be
evaluated. The functions, constants and limits are in `vocabulary`.
"""

import re
from dataclasses import dataclass

import numpy as np

from mifflin.algorithm.arithmetic import Vector
from mifflin.formula.dialects import check_dialects
from mifflin.formula.grammar import Conventions, lex, parse
from mifflin.formula.names import NAME, resolve
from mifflin.formula.spelling import plain_spelling
from mifflin.formula.terms import Term
from mifflin.formula.vocabulary import MOST_CHARACTERS, MOST_VARIABLES, FormulaError
from mifflin.sympy_objective.scalar import natural_order

__all__ = ["Formula", "FormulaError", "read_formula", "read_number"]

# The start of f(x, y) = ..., of z = ..., or of a spreadsheet's =...
HEADING = re.compile(rf"(?P<name>{NAME})? ?(?:\((?P<variables> ?{NAME}(?: ?, ?{NAME})*) ?\))? ?:?=")


@dataclass(frozen=True)
class Formula:
    """A function of its `variables`, in that order. As a string, it shows how it was read."""

    variables: tuple[str, ...]
    term: Term

    def __call__(self, x: Vector) -> float:
        with np.errstate(all="ignore"):  # outside its domain a formula is NaN, quietly
            return float(self.term.value(dict(zip(self.variables, x, strict=True))))

    def __str__(self) -> str:
        return f"f({', '.join(self.variables)}) = {self.term.text}"


def read_formula(text: str) -> Formula:
    """Read a formula.

    Parameters
    ----------
    text : str
        The formula, perhaps after a heading such as ``f(x, y) =``.

    Returns
    -------
    Formula
        A function of one array, which holds the values of its ``variables``.

    Raises
    ------
    FormulaError
        If the text is no formula, is ambiguous, or is beyond a limit.

    Examples
    --------
    >>> formula = read_formula("2x² + y")
    >>> print(formula)
    f(x, y) = 2*x^2 + y
    >>> formula(np.array([3.0, 1.0]))
    19.0
    """
    if len(text) > MOST_CHARACTERS:
        raise FormulaError(
            f"the formula is too long: {len(text)} characters, and the limit is {MOST_CHARACTERS}"
        )
    plain = plain_spelling(text)
    declared, body = _split_heading(plain)
    is_spreadsheet = plain.startswith("=")
    check_dialects(body, declared, is_spreadsheet)
    tokens = resolve(lex(body), declared)
    used = {str(token) for token in tokens if token.type == "NAME"}
    variables = declared or sorted(used, key=natural_order)
    if len(variables) > MOST_VARIABLES:
        raise FormulaError(
            f"the formula has {len(variables)} variables, and the limit is {MOST_VARIABLES}"
        )
    # MATLAB's .^ groups from the left, and so does a power of a superscript, to the eye.
    groups_from_the_left = is_spreadsheet or bool(re.search(r"[.⁰¹²³⁴-⁹]\^", text))
    conventions = Conventions(
        minus_before_power=is_spreadsheet, power_of_power=groups_from_the_left
    )
    return Formula(tuple(variables), parse(tokens, body, conventions))


def read_number(text: str) -> float:
    """A number, which may be written as a formula without variables, such as pi/2."""
    formula = read_formula(text)
    if formula.variables or "=" in text:
        raise FormulaError("it is not a finite number")
    return formula(np.empty(0))


def _split_heading(text: str) -> tuple[list[str], str]:
    """The variables of a leading `f(x, y) =`, if it lists any, and the rest."""
    if re.match(r"(?i)maximi[sz]e\b|max (?!\()", text):
        raise FormulaError("the command minimises: to maximise a formula, give -(formula)")
    heading = HEADING.match(text)
    body = text[heading.end() :].strip() if heading else text
    names = set(re.findall(NAME, body))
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
    is_vector = len(declared) == 1 and declared[0] not in names
    if is_vector and any(re.fullmatch(rf"{declared[0]}_?\d+", name) for name in names):
        return [], body  # as in f(x) = x1^2 + x2^2
    return declared, body
