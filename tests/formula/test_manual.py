"""The tables in docs/formulas.md agree with what `read_formula` does."""

import re
from pathlib import Path

import pytest

from mifflin.formula import FormulaError, read_formula, vocabulary

PAGE = (Path(__file__).parents[2] / "docs" / "formulas.md").read_text(encoding="utf-8")


def section(title):
    """The text under that heading of the page."""
    return PAGE.partition(f"## {title}\n")[2].partition("\n## ")[0]


def rows(title):
    """For each row of the section's tables, the pieces of code in it."""
    lines = re.findall(r"(?m)^\|.*`.*", section(title))
    assert lines
    return [re.findall("`(.*?)`", line) for line in lines]


@pytest.mark.parametrize("spellings", rows("Syntax"), ids=str)
def test_each_spelling_is_read_with_no_stray_variable(spellings):
    for spelling in spellings:
        assert set(read_formula(spelling).variables) <= {"x", "y", "width", "θ", "x1", "x_1"}


@pytest.mark.parametrize(("refused", "one", "other"), rows("What is ambiguous"))
def test_each_ambiguous_formula_is_refused_and_its_two_rewrites_differ(refused, one, other):
    with pytest.raises(FormulaError, match="ambiguous"):
        read_formula(refused)
    assert str(read_formula(one)) != str(read_formula(other))


def test_every_function_is_listed():
    listed = set(re.findall(r"`(\w+)`", section("Syntax")))
    with_inverses = (*vocabulary.WITH_INVERSES, "tan2")
    inverses = {prefix + name for prefix in ("a", "arc") for name in with_inverses}
    assert set(vocabulary.FUNCTIONS) <= listed | inverses


def test_the_limits_are_stated():
    limits = re.findall(r"\| (\d+)", section("Limits"))
    assert list(map(int, limits)) == [
        vocabulary.MAX_CHARACTERS,
        vocabulary.MAX_VARIABLES,
        vocabulary.MAX_DEPTH,
        vocabulary.MAX_EXPONENT,
    ]
