"""Fills in the Jinja templates of the folder templates/."""

import re
from pathlib import Path
from typing import Any
from unicodedata import normalize

import jinja2

PUNCTUATION = re.compile(r"([!-/:-@\[-`{-~])")  # all that ASCII has
# One or two letters after a one-letter name and an escaped underscore, as in D\_qq.
UNDERSCORE_SUBSCRIPT = re.compile(r"(?<=[A-Za-z])(?<![A-Za-z]{2})\\_([a-z]{1,2})(?![a-z])")
UNICODE_SUBSCRIPT = re.compile("[₀-₋ₐ-ₜᵢᵣⱼ]+")
NAME_IN_BACKTICKS = re.compile(r"(`[\w.]+`)")


def as_markdown(text: object) -> str:
    """Convert plain text to Markdown, in which a name in backticks is shown as code.

    The templates use this as the filter `plain`.
    """
    parts = NAME_IN_BACKTICKS.split(str(text))
    return "".join(part if NAME_IN_BACKTICKS.fullmatch(part) else escaped(part) for part in parts)


def escaped(text: str) -> str:
    """The text with its punctuation escaped, and with real subscripts for D_qq and Dᵢᵢ."""
    markdown = PUNCTUATION.sub(r"\\\1", text)
    markdown = UNDERSCORE_SUBSCRIPT.sub(r"{sub}`\1`", markdown)
    return UNICODE_SUBSCRIPT.sub(lambda found: f"{{sub}}`{normalize('NFKC', found[0])}`", markdown)


def render(template: str, **values: Any) -> str:
    """The text of that template, filled in with the values."""
    return TEMPLATES.get_template(template).render(values)


TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
    autoescape=jinja2.select_autoescape(["html"]),
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
TEMPLATES.filters["plain"] = as_markdown
