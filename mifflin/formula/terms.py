"""The parts of a formula. Each has a value in floating point, and a text that shows its reading.

Nothing is simplified and nothing is exact, so sqrt(x)^2 keeps its domain and no number can grow
beyond a float.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

import numpy as np

from mifflin.formula.vocabulary import MOST_LEVELS, OPERATORS, FormulaError

Values = Mapping[str, np.float64]


class Form(Enum):
    """How a term was written, as far as that bears on what may follow it."""

    NUMBER = auto()
    NAME = auto()
    BRACKETED = auto()
    CALL = auto()
    CALL_WITHOUT_BRACKETS = auto()
    POWER = auto()
    OPEN_EXPONENT = auto()  # such as e^2, whose exponent a next factor may be meant to continue
    OTHER = auto()


@dataclass(frozen=True)
class Term:
    """A formula or a part of one."""

    text: str  # how it was read, in plain spelling
    value: Callable[[Values], Any]  # takes the value of each variable by its name
    form: Form
    constant: float | None = None  # the value, if the term has no variable
    levels: int = 0  # how deeply its operations are nested


def constant(text: str, number: float, form: Form, levels: int = 0) -> Term:
    """A term without variables, whose value must be finite."""
    if not np.isfinite(number):
        shown = text if len(text) <= 40 else f"{text[:40]}..."
        fault = "has no real value" if np.isnan(number) else "is infinite, or too large for a float"
        raise FormulaError(f"{shown} {fault}")
    value = np.float64(number)  # numpy's arithmetic gives inf and NaN where Python's raises
    return Term(text, lambda _: value, form, number, levels)


def applied(text: str, function: Callable[..., Any], parts: Sequence[Term], form: Form) -> Term:
    """The term that applies the function to the parts."""
    values = [part.value for part in parts]
    return _made_of(parts, text, lambda at: function(*[value(at) for value in values]), form)


def chained(text: str, parts: Sequence[Term], symbols: Sequence[str]) -> Term:
    """A sum or a product, evaluated from left to right. It counts as one level, however long."""
    first = parts[0].value
    rest = [(OPERATORS[symbol], p.value) for symbol, p in zip(symbols, parts[1:], strict=True)]

    def value(at: Values) -> Any:
        total = first(at)
        for operation, operand in rest:
            total = operation(total, operand(at))
        return total

    return _made_of(parts, text, value, Form.OTHER)


def _made_of(parts: Sequence[Term], text: str, value: Callable[[Values], Any], form: Form) -> Term:
    """A term one level above its parts. If they are all constant, it is evaluated at once."""
    levels = 1 + max(part.levels for part in parts)
    if levels > MOST_LEVELS:
        raise FormulaError(f"the formula is nested too deeply: the limit is {MOST_LEVELS}")
    if any(part.constant is None for part in parts):
        return Term(text, value, form, None, levels)
    with np.errstate(all="ignore"):
        return constant(text, float(value({})), form, levels)
