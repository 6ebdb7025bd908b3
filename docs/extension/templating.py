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


def as_markdown(text: object) -> str:
    """Convert plain text to Markdown: escape its punctuation, and typeset D_qq and Dᵢᵢ.

    The templates use this as the filter `plain`.
    """
    markdown = PUNCTUATION.sub(r"\\\1", str(text))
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
