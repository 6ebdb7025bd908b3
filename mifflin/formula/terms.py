"""A term is a formula or a part of one. It can be evaluated in floats, and shown as text.

Terms are never simplified, so sqrt(x)^2 is still undefined for a negative x. They are never
evaluated exactly either, so 9^9^9^9 overflows at once, and does not fill the memory with digits.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

import numpy as np

from mifflin.formula.vocabulary import MAX_DEPTH, OPERATORS, FormulaError

Values = Mapping[str, np.float64]  # the value of each variable, by its name


class Form(Enum):
    """How a term was written. This decides whether a factor after it would be ambiguous."""

    NUMBER = auto()
    NAME = auto()
    BRACKETED = auto()
    CALL = auto()
    CALL_WITHOUT_BRACKETS = auto()
    POWER = auto()
    POWER_OF_CONSTANT = auto()  # with no brackets around the exponent, as in e^2
    OTHER = auto()


@dataclass(frozen=True)
class Term:
    """A formula or a part of one."""

    text: str  #: How it was understood, in plain spelling.
    value: Callable[[Values], Any]  #: Computes its value from the values of the variables.
    form: Form  #: How it was written.
    constant: float | None = None  #: Its value, if it has no variable.
    depth: int = 0  #: How deeply its operations are nested.


def constant(text: str, number: float, form: Form, depth: int = 0) -> Term:
    """A term without variables. Its value must be finite."""
    if not np.isfinite(number):
        shown = text if len(text) <= 40 else f"{text[:40]}..."
        fault = "has no real value" if np.isnan(number) else "is infinite, or too large for a float"
        raise FormulaError(f"{shown} {fault}")
    value = np.float64(number)  # NumPy gives inf or NaN where Python would raise an exception
    return Term(text=text, value=lambda _: value, form=form, constant=number, depth=depth)


def apply_function(
    text: str, function: Callable[..., Any], arguments: Sequence[Term], form: Form
) -> Term:
    """The term whose value is the function of the arguments' values."""

    def value(variables: Values) -> Any:
        return function(*[argument.value(variables) for argument in arguments])

    return _compound(text, value, form, parts=arguments)


def sum_or_product(text: str, operands: Sequence[Term], operators: Sequence[str]) -> Term:
    """The term that joins the operands from left to right. However long, it adds 1 to the depth."""
    first, *others = operands
    operations = [OPERATORS[symbol] for symbol in operators]

    def value(variables: Values) -> Any:
        total = first.value(variables)
        for operation, operand in zip(operations, others, strict=True):
            total = operation(total, operand.value(variables))
        return total

    return _compound(text, value, Form.OTHER, parts=operands)


def _compound(text: str, value: Callable[[Values], Any], form: Form, parts: Sequence[Term]) -> Term:
    """A term that is made of other terms. If they are all constant, it is evaluated at once."""
    depth = 1 + max(part.depth for part in parts)
    if depth > MAX_DEPTH:
        raise FormulaError(f"the formula is nested too deeply: the limit is {MAX_DEPTH}")
    if any(part.constant is None for part in parts):
        return Term(text=text, value=value, form=form, depth=depth)
    with np.errstate(all="ignore"):
        return constant(text, float(value({})), form, depth)
