"""Small functions that make the docutils nodes and the URLs from which the pages are built."""

import html
import posixpath
from collections.abc import Iterable
from typing import Any

from docutils import nodes
from sphinx.environment import BuildEnvironment


def relative_url(origin: str, page: str, anchor: str = "") -> str:
    """The URL of a page, relative to the page `origin`."""
    path = posixpath.relpath(f"{page}.html", posixpath.dirname(origin) or ".")
    return f"{path}#{anchor}" if anchor else path


def url(env: BuildEnvironment, page: str, anchor: str = "") -> str:
    """The URL of a page, relative to the page that Sphinx is reading."""
    return relative_url(env.docname, page, anchor)


def link(text: str, target: str, **attributes: Any) -> nodes.reference:
    """A link to a URL within the site."""
    return nodes.reference("", text, refuri=target, internal=True, **attributes)


def box(classes: str, children: Iterable[nodes.Node], **attributes: Any) -> nodes.container:
    """A div with these CSS classes.

    `is_div` stops docutils from adding the class `container`, which the theme lays out as a grid.
    """
    return nodes.container("", *children, classes=classes.split(), is_div=True, **attributes)


def raw(markup: str) -> nodes.raw:
    """HTML that goes into the page as it is."""
    return nodes.raw("", markup, format="html")


def folded(title: str, children: Iterable[nodes.Node]) -> nodes.container:
    """Content that the reader opens by clicking on its title."""
    opening = raw(f"<details><summary>{html.escape(title)}</summary>")
    return box("folded", [opening, *children, raw("</details>")])


def label(text: str) -> nodes.paragraph:
    """The small heading at the top of a box."""
    return nodes.paragraph("", text, classes=["label"])
