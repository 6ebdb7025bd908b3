"""What every directive needs: the page's record of what it shows, templates, and a way to fail."""

import html
import posixpath
import re
from collections.abc import Iterable
from enum import StrEnum
from pathlib import Path
from typing import Any, NamedTuple
from unicodedata import normalize

import jinja2
from docutils import nodes
from sphinx.environment import BuildEnvironment
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective

from mifflin.thesis.index import Passage, cited

logger = logging.getLogger(__name__)


def shown_on(env: BuildEnvironment, page: str) -> set[str]:
    """The functions and claims on a page. Sphinx forgets them when it reads the page again."""
    shown: set[str] = env.metadata[page].setdefault("shown", set())
    return shown


class Role(StrEnum):
    """What a block on a page does for the passages of the thesis that it cites."""

    FUNCTION = "Code"
    RESTATEMENT = "Our restatement"
    REPAIR = "Repair of the scan"
    CHOICE = "Our choice"


class Reference(NamedTuple):
    """A block that cites passages, by their names. The page with the full text links to it."""

    page: str
    anchor: str
    role: Role
    title: str
    passages: tuple[str, ...]


def references_on(env: BuildEnvironment, page: str) -> list[Reference]:
    """Sphinx forgets them when it reads the page again."""
    references: list[Reference] = env.metadata[page].setdefault("references", [])
    return references


def cite(directive: SphinxDirective, anchor: str, role: Role, title: str = "") -> list[Passage]:
    """Record that a block cites the passages in its option ``:passages:``, and return them."""
    env = directive.env
    try:
        passages = cited(directive.options.get("passages", ""))
    except LookupError as error:
        fail(env, directive.get_location(), str(error))
        return []
    names = tuple(passage.name for passage in passages)
    references_on(env, env.docname).append(Reference(env.docname, anchor, role, title, names))
    return passages


def fail(env: BuildEnvironment, location: str, message: str) -> list[nodes.Node]:
    """Warn, which fails a build with -W, and do so in every build until the page is corrected."""
    logger.warning(message, location=location)
    env.note_reread()
    return []


def relative_url(origin: str, page: str, anchor: str = "") -> str:
    """The way from one page to another."""
    path = posixpath.relpath(f"{page}.html", posixpath.dirname(origin) or ".")
    return f"{path}#{anchor}" if anchor else path


def url(env: BuildEnvironment, page: str, anchor: str = "") -> str:
    """The way from the page being read to another."""
    return relative_url(env.docname, page, anchor)


def link(text: str, target: str, **attributes: Any) -> nodes.reference:
    return nodes.reference("", text, refuri=target, internal=True, **attributes)


def box(classes: str, children: Iterable[nodes.Node], **attributes: Any) -> nodes.container:
    """A div. Docutils would add the class `container`, which the theme takes for a grid."""
    return nodes.container("", *children, classes=classes.split(), is_div=True, **attributes)


def raw(markup: str) -> nodes.raw:
    return nodes.raw("", markup, format="html")


def folded(title: str, children: Iterable[nodes.Node]) -> nodes.container:
    """Content that the reader opens by clicking on its title."""
    opening = raw(f"<details><summary>{html.escape(title)}</summary>")
    return box("folded", [opening, *children, raw("</details>")])


def label(text: str) -> nodes.paragraph:
    return nodes.paragraph("", text, classes=["label"])


def as_markdown(text: object) -> str:
    """Plain text with its punctuation escaped, and with real subscripts for D_qq and for Dᵢᵢ."""
    escaped = re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", str(text))
    escaped = re.sub(
        r"(?<=[A-Za-z])(?<![A-Za-z]{2})\\_([a-z]{1,2})(?![a-z])", r"{sub}`\1`", escaped
    )
    return re.sub("[₀-₋ₐ-ₜᵢᵣⱼ]+", lambda m: f"{{sub}}`{normalize('NFKC', m[0])}`", escaped)


def render(template: str, **values: Any) -> str:
    return TEMPLATES.get_template(template).render(values)


TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
    autoescape=jinja2.select_autoescape(["html"]),
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
TEMPLATES.filters["plain"] = as_markdown
