"""Turns a formula, as people type or paste it, into a function. The text is never run as code.

`mifflin minimize` uses this package. Start with `read_formula`, below, which calls these stages:

1. `spelling`, with the help of `latex`, rewrites the text in one plain spelling.
2. `heading` splits off a leading ``f(x, y) =``.
3. `dialects` refuses text that different programs would read differently.
4. `names` decides whether each name is a variable, a constant, a function or a product.
5. `grammar` parses the result, and `builder` makes it into `terms`, which can be evaluated.

No stage guesses. Where a formula has two plausible meanings, it raises a `FormulaError` that shows
how to write each. The known functions and constants, and the limits on size, are in `vocabulary`.
"""

from dataclasses import dataclass

import numpy as np

from mifflin.algorithm.arithmetic import Vector
from mifflin.formula.dialects import check_dialects, conventions_of
from mifflin.formula.grammar import lex, parse
from mifflin.formula.heading import split_heading
from mifflin.formula.names import resolve
from mifflin.formula.spelling import plain_spelling
from mifflin.formula.terms import Term
from mifflin.formula.vocabulary import MAX_CHARACTERS, MAX_VARIABLES, FormulaError
from mifflin.sympy_objective.scalar import natural_order

__all__ = ["Formula", "FormulaError", "read_formula", "read_number"]


@dataclass(frozen=True)
class Formula:
    """A function of its `variables`, in that order. `str` shows how it was understood."""

    variables: tuple[str, ...]
    term: Term

    def __call__(self, x: Vector) -> float:
        with np.errstate(all="ignore"):  # outside its domain a formula is NaN, with no warning
            return float(self.term.value(dict(zip(self.variables, x, strict=True))))

    def __str__(self) -> str:
        return f"f({', '.join(self.variables)}) = {self.term.text}"


def read_formula(text: str) -> Formula:
    """Parse a formula, and return it as a function.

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
        If the text is not a formula, is ambiguous, or exceeds a limit on size.

    Examples
    --------
    >>> formula = read_formula("2x² + y")
    >>> print(formula)
    f(x, y) = 2*x^2 + y
    >>> formula(np.array([3.0, 1.0]))
    19.0
    """
    if len(text) > MAX_CHARACTERS:
        raise FormulaError(
            f"the formula is too long: {len(text)} characters, and the limit is {MAX_CHARACTERS}"
        )
    plain = plain_spelling(text)
    declared, body = split_heading(plain)
    is_spreadsheet = plain.startswith("=")
    check_dialects(body, declared, is_spreadsheet)
    tokens = resolve(lex(body), declared)
    used = {str(token) for token in tokens if token.type == "NAME"}
    variables = declared or sorted(used, key=natural_order)
    if len(variables) > MAX_VARIABLES:
        raise FormulaError(
            f"the formula has {len(variables)} variables, and the limit is {MAX_VARIABLES}"
        )
    term = parse(tokens, body, conventions_of(text, is_spreadsheet))
    return Formula(variables=tuple(variables), term=term)


def read_number(text: str) -> float:
    """Read a number, which may be written as a formula without variables, such as pi/2."""
    formula = read_formula(text)
    if formula.variables or "=" in text:
        raise FormulaError("it is not a finite number")
    return formula(np.empty(0))
