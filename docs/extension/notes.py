"""Repairs of the scan and choices of ours. Each stands on its page, and in the errata."""

from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx.util.docutils import SphinxDirective

from docs.extension.page import box, fail, label

KINDS = {"repair": "Repair of the scan", "choice": "Our choice"}


class Note(SphinxDirective):
    """``{repair} title`` or ``{choice} title``. The content must make sense away from its page."""

    required_arguments = 1
    final_argument_whitespace = True
    has_content = True

    def run(self) -> list[nodes.Node]:
        (title,) = self.arguments
        anchor = f"{self.name}-{self.env.new_serialno(self.name) + 1}"
        children = [label(f"{KINDS[self.name]} · {title}"), *self.parse_content_to_nodes()]
        self.env.metadata[self.env.docname][self.name] = True
        return [box(f"aside {self.name}", children, ids=[anchor], kind=self.name, title=title)]


class Collected(SphinxDirective):
    """``{collected} repair`` lists every note of that kind, in the order of the pages."""

    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        (kind,) = self.arguments
        if kind not in KINDS:
            return fail(self.env, self.get_location(), f"there are no notes of the kind {kind}")
        self.env.metadata[self.env.docname]["collects"] = True
        return [box("collected", [], collects=kind)]


class Collect(SphinxPostTransform):
    """Fills in the collections, once every page has been read."""

    default_priority = 5  # before references are resolved, since notes have some

    def run(self, **options: Any) -> None:
        for collection in list(self.document.findall(nodes.container)):
            if kind := collection.get("collects"):
                for page in self.env.collect_relations():
                    if kind in self.env.metadata[page]:
                        notes = self.env.get_doctree(page).findall(nodes.container)
                        collection += [self.entry(n, page) for n in notes if n.get("kind") == kind]

    def entry(self, note: nodes.container, page: str) -> nodes.container:
        link = nodes.reference("", self.env.titles[page].astext())
        link["refuri"] = f"{page.rpartition('/')[2]}.html#{note['ids'][0]}"
        place = nodes.paragraph("", "", nodes.strong("", note["title"]), link)
        return box(f"entry {note['kind']}", [place, box("", note.deepcopy().children[1:])])


def collecting_pages(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """The pages to write again in every build, since any other page can change them."""
    return [page for page in env.found_docs if "collects" in env.metadata[page]]
