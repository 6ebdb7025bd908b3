"""Notes on our repairs of the scan and our choices, and the lists of them in the errata.

The errata also collect each ``{pair}``, which sets a function of the text beside the program's.
"""

from collections.abc import Iterator
from typing import Any, ClassVar

from docutils import nodes
from docutils.parsers.rst import directives
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx.util.docutils import SphinxDirective
from sphinx.util.typing import OptionSpec

from docs.extension.elements import box, folded, label, link, relative_url
from docs.extension.page import Purpose, fail, record_citation

PURPOSES = {"repair": Purpose.REPAIR, "choice": Purpose.CHOICE}


def make_collectable(directive: SphinxDirective, node: nodes.container) -> None:
    """Give the node an anchor, and mark it and its page for `{collected}` to find."""
    env, kind = directive.env, directive.name
    env.metadata[env.docname][kind] = True
    node["kind"] = kind
    node["ids"] = [f"{kind}-{env.new_serialno(kind) + 1}"]


class Note(SphinxDirective):
    """``{repair} title`` or ``{choice} title``.

    The errata repeat the note, so it must make sense away from its page. ``:passages:`` cites the
    passages of the thesis that it is about.
    """

    required_arguments = 1
    final_argument_whitespace = True
    has_content = True
    option_spec: ClassVar[OptionSpec] = {"passages": directives.unchanged_required}

    def run(self) -> list[nodes.Node]:
        (title,) = self.arguments
        purpose = PURPOSES[self.name]
        children = [label(f"{purpose} · {title}"), *self.parse_content_to_nodes()]
        note = box(f"aside {self.name}", children, title=title)
        make_collectable(self, note)
        record_citation(self, note["ids"][0], purpose, title)
        return [note]


class Collected(SphinxDirective):
    """``{collected} repair`` repeats every repair, choice or pair, in the order of the pages."""

    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        (kind,) = self.arguments
        if kind not in (*PURPOSES, "pair"):
            return fail(self.env, self.get_location(), f"there are no notes of the kind {kind}")
        self.env.metadata[self.env.docname]["collects"] = True
        return [box("collected", [], collects=kind)]


class FillInCollections(SphinxPostTransform):
    """Fills in the collections, once every page has been read."""

    default_priority = 5  # before references are resolved, since a note may contain one

    def run(self, **options: Any) -> None:
        for container in list(self.document.findall(nodes.container)):
            if kind := container.get("collects"):
                show = self.folded_pair if kind == "pair" else self.entry
                container += [show(note, page) for note, page in self.notes(kind)]

    def notes(self, kind: str) -> Iterator[tuple[nodes.container, str]]:
        """Each note of that kind, with its page, in the order of the site."""
        for page in self.env.collect_relations():
            if kind in self.env.metadata[page]:
                boxes = self.env.get_doctree(page).findall(nodes.container)
                yield from ((note, page) for note in boxes if note.get("kind") == kind)

    def entry(self, note: nodes.container, page: str) -> nodes.container:
        """A note without its label, beside its title and a link to its page."""
        target = relative_url(self.env.docname, page, note["ids"][0])
        origin = link(self.env.titles[page].astext(), target)
        place = nodes.paragraph("", "", nodes.strong("", note["title"]), origin)
        _label, *content = note.deepcopy().children
        return box("entry", [place, box("", content)])

    def folded_pair(self, pair: nodes.container, page: str) -> nodes.container:
        """A copy of a ``{pair}``, collapsed under the title of its section."""
        section_title = pair.parent[0]
        return folded(section_title.astext(), [box("pair", pair.deepcopy().children)])


def pages_to_rewrite(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """The pages that collect from others. Any page can change them, so every build writes them."""
    return [page for page in env.found_docs if "collects" in env.metadata[page]]
