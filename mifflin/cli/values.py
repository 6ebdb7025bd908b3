"""Parses --x0 and --bounds. Each has one item for each variable, given in order or by name."""

import math
import re
from collections.abc import Sequence

from mifflin.cli import UsageError
from mifflin.formula import FormulaError, read_number
from mifflin.formula.spelling import plain_spelling

INFINITY = "(?i:inf|infinity|∞)"


def read_start(words: Sequence[str], variables: Sequence[str]) -> list[float]:
    """The starting point, from the words after --x0."""
    texts = _by_variable("--x0", words, variables)
    if missing := [name for name in variables if name not in texts]:
        raise UsageError(f"--x0 has no value for {', '.join(missing)}")
    return [_number("--x0", texts[name]) for name in variables]


def read_bounds(words: Sequence[str], variables: Sequence[str]) -> list[tuple[float, float]]:
    """Each variable's lower and upper bound, from the words after --bounds."""
    texts = _by_variable("--bounds", words, variables)
    return [_interval(name, texts.get(name, ":")) for name in variables]


def _number(option: str, text: str) -> float:
    """Read one number of the option. It may be a formula such as pi/2."""
    try:
        return read_number(text)
    except FormulaError as error:
        raise UsageError(f"cannot read {text[:40]!r} in {option}: {error}") from None


def _interval(name: str, text: str) -> tuple[float, float]:
    """Read LOWER:UPPER for the variable of that name. A blank side means no bound."""
    if text.count(":") != 1:
        raise UsageError(f"--bounds takes LOWER:UPPER, as in 0:4 or 0:, not {text!r}")
    left, right = text.replace("−", "-").split(":")
    has_no_lower = left == "" or re.fullmatch(f"-{INFINITY}", left)
    has_no_upper = right == "" or re.fullmatch(f"[+]?{INFINITY}", right)
    lower = -math.inf if has_no_lower else _number("--bounds", left)
    upper = math.inf if has_no_upper else _number("--bounds", right)
    if lower > upper:
        raise UsageError(f"in --bounds, the lower bound of {name} is above its upper bound: {text}")
    return lower, upper


def _by_variable(option: str, words: Sequence[str], variables: Sequence[str]) -> dict[str, str]:
    """The text that the option gives for each variable, by the variable's name."""
    items = _items(option, words)
    if not any("=" in item for item in items):
        if len(items) != len(variables):
            raise UsageError(_count_mismatch(option, len(items), variables))
        return dict(zip(variables, items, strict=True))
    texts: dict[str, str] = {}
    for item in items:
        typed, equals, text = item.partition("=")
        if not equals:
            raise UsageError(f"in {option}, name every value or none: {item!r} has no name")
        name = _name(typed)
        if name not in variables:
            raise UsageError(
                f"{option} names {typed!r}, but the variables are {', '.join(variables)}"
            )
        if name in texts:
            raise UsageError(f"{option} names {name} twice")
        texts[name] = text
    return texts


def _name(typed: str) -> str:
    """The name as a formula would spell it, such as x1 for x₁."""
    try:
        return plain_spelling(typed)
    except FormulaError:
        return typed


def _items(option: str, words: Sequence[str]) -> list[str]:
    """Split the words into items, at spaces, commas and semicolons. Outer brackets are dropped."""
    text = re.sub(r"\s*=\s*", "=", " ".join(word.strip() for word in words))
    if re.search(r"\d,\d", text) and re.search(r"[\s;]", text):
        raise UsageError(
            f"a comma in {option} is ambiguous: the decimal sign is a point, as in 1.5"
        )
    if found := re.search(r"[\d.]\s+[eE][-+−]?\d+", text):
        raise UsageError(f"{found[0]!r} in {option} is ambiguous: write a number without a space")
    if listed := re.fullmatch(r"\[(.*)\]|\(([^()]*)\)", text):
        text = listed[1] or listed[2] or ""
    return re.findall(r"[^\s,;]+", text)


def _count_mismatch(option: str, count: int, variables: Sequence[str]) -> str:
    """The message for an option with the wrong number of items."""
    message = (
        f"{option} has {count} value{'s' * (count != 1)}, but the formula has {len(variables)} "
        f"variable{'s' * (len(variables) != 1)}: {', '.join(variables)}"
    )
    if count > len(variables):
        message += " (write a product as x*y; to name the variables, start with f(x, y) =)"
    return message
