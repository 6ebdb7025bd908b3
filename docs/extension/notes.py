"""Repairs of the scan and choices of ours, and the lists that collect them from their pages."""

from collections.abc import Iterator
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx.util.docutils import SphinxDirective

from docs.extension.page import box, fail, folded, label

KINDS = {"repair": "Repair of the scan", "choice": "Our choice"}


def collectable(directive: SphinxDirective, node: nodes.container) -> nodes.container:
    """The node, with an anchor, and marked for `{collected}` by the name of its directive."""
    env, kind = directive.env, directive.name
    env.metadata[env.docname][kind] = True
    node["kind"], node["ids"] = kind, [f"{kind}-{env.new_serialno(kind) + 1}"]
    return node


class Note(SphinxDirective):
    """``{repair} title`` or ``{choice} title``. The content must make sense away from its page."""

    required_arguments = 1
    final_argument_whitespace = True
    has_content = True

    def run(self) -> list[nodes.Node]:
        (title,) = self.arguments
        children = [label(f"{KINDS[self.name]} · {title}"), *self.parse_content_to_nodes()]
        return [collectable(self, box(f"aside {self.name}", children, title=title))]


class Collected(SphinxDirective):
    """``{collected} repair`` repeats every repair, choice or pair, in the order of the pages."""

    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        (kind,) = self.arguments
        if kind not in (*KINDS, "pair"):
            return fail(self.env, self.get_location(), f"there are no notes of the kind {kind}")
        self.env.metadata[self.env.docname]["collects"] = True
        return [box("collected", [], collects=kind)]


class Collect(SphinxPostTransform):
    """Fills in the collections, once every page has been read."""

    default_priority = 5  # before references are resolved, since notes have some

    def run(self, **options: Any) -> None:
        for collection in list(self.document.findall(nodes.container)):
            if kind := collection.get("collects"):
                show = self.folded if kind == "pair" else self.entry
                collection += [show(note, page) for note, page in self.notes(kind)]

    def notes(self, kind: str) -> Iterator[tuple[nodes.container, str]]:
        for page in self.env.collect_relations():
            if kind in self.env.metadata[page]:
                boxes = self.env.get_doctree(page).findall(nodes.container)
                yield from ((note, page) for note in boxes if note.get("kind") == kind)

    def entry(self, note: nodes.container, page: str) -> nodes.container:
        link = nodes.reference("", self.env.titles[page].astext())
        link["refuri"] = f"{page.rpartition('/')[2]}.html#{note['ids'][0]}"
        place = nodes.paragraph("", "", nodes.strong("", note["title"]), link)
        return box("entry", [place, box("", note.deepcopy().children[1:])])

    def folded(self, pair: nodes.container, page: str) -> nodes.container:
        """A pair under the title of its section."""
        return folded(pair.parent[0].astext(), [box("pair", pair.deepcopy().children)])


def collecting_pages(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """The pages to write again in every build, since any other page can change them."""
    return [page for page in env.found_docs if "collects" in env.metadata[page]]
