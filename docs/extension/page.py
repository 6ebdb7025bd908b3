"""Records what each page shows and cites, and reports a page's errors.

The records are kept in the page's metadata, which Sphinx clears when it reads the page again.
`drift` uses them to find what is on no page, and `full_text` to link each passage to its pages.
"""

from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple

from docutils import nodes
from sphinx.environment import BuildEnvironment
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective

from mifflin.thesis.index import Passage, cited

logger = logging.getLogger(__name__)


class Purpose(StrEnum):
    """What a block on a page gives for the passages of the thesis that it cites."""

    FUNCTION = "Code"
    RESTATEMENT = "Our restatement"
    REPAIR = "Repair of the scan"
    CHOICE = "Our choice"


class CitingBlock(NamedTuple):
    """A block on a page that cites passages of the thesis. The full text links back to it."""

    page: str
    anchor: str
    purpose: Purpose
    title: str
    passages: tuple[str, ...]  #: Their names.


def shown_on(env: BuildEnvironment, page: str) -> frozenset[str]:
    """The dotted names of the definitions on a page, and the ids of its claims."""
    return frozenset(env.metadata[page].get("shown", ()))


def record_as_shown(env: BuildEnvironment, names: Iterable[str]) -> None:
    """Record that the page being read shows these definitions or claims."""
    env.metadata[env.docname].setdefault("shown", set()).update(names)


def citing_blocks(env: BuildEnvironment, page: str) -> tuple[CitingBlock, ...]:
    """The blocks on a page that cite passages."""
    return tuple(env.metadata[page].get("citing_blocks", ()))


def record_citation(
    directive: SphinxDirective, anchor: str, purpose: Purpose, title: str = ""
) -> list[Passage]:
    """Record that a block cites the passages in its option ``:passages:``, and return them."""
    env = directive.env
    try:
        passages = cited(directive.options.get("passages", ""))
    except LookupError as error:
        fail(env, directive.get_location(), str(error))
        return []
    block = CitingBlock(
        page=env.docname,
        anchor=anchor,
        purpose=purpose,
        title=title,
        passages=tuple(passage.name for passage in passages),
    )
    env.metadata[env.docname].setdefault("citing_blocks", []).append(block)
    return passages


def fail(env: BuildEnvironment, location: str, message: str) -> list[nodes.Node]:
    """Report an error in a page, as a warning that fails a build with -W.

    The page is marked to be read again, so that every build fails until it is corrected. The result
    is an empty list of nodes, for the directive to return.
    """
    logger.warning(message, location=location)
    env.note_reread()
    return []
