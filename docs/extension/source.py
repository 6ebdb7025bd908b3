"""Shows code on the pages. Each module also gets a page, so that source links work offline."""

from collections.abc import Iterable, Iterator
from typing import Any

from docutils import nodes
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers.python import PythonLexer
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util.docutils import ReferenceRole, SphinxDirective

from docs.extension import docstrings, package
from docs.extension.elements import box, url
from docs.extension.page import fail, record_as_shown
from docs.extension.templating import render


def source_url(env: BuildEnvironment, definition: package.Definition) -> str:
    """The URL of the definition's first line, on the page of its module."""
    return url(env, f"source/{definition.module}", f"line-{definition.line}")


def code_of(directive: SphinxDirective, names: Iterable[str]) -> list[nodes.Node]:
    """Each named definition, under a link to its place in its module.

    A long docstring would push the body out of sight, so it is folded below the code.
    """
    env = directive.env
    blocks: list[nodes.Node] = []
    for name in names:
        try:
            definition = package.find(name)
        except LookupError as error:
            return fail(env, directive.get_location(), str(error))
        record_as_shown(env, [definition.dotted])
        link = nodes.reference("", definition.dotted, refuri=source_url(env, definition))
        code, cut = docstrings.shorten(definition.code)
        listing = nodes.literal_block(code, code, language="python")
        folds = [docstrings.rendered(directive, docstring) for docstring in cut]
        blocks.append(box("definition", [nodes.paragraph("", "", link), listing, *folds]))
    return blocks


class FunctionSource(SphinxDirective):
    """``{function-source} dotted.name ...`` shows functions, classes or constants."""

    required_arguments = 1
    final_argument_whitespace = True
    has_content = True

    def run(self) -> list[nodes.Node]:
        names = " ".join([*self.arguments, *self.content]).split()
        return [box("code", code_of(self, names))]


class SourceRole(ReferenceRole):
    """``{source}`dotted.name``` links to a module, or to a definition in one."""

    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        if self.target in package.modules():
            target = url(self.env, f"source/{self.target}")
        else:
            try:
                target = source_url(self.env, package.find(self.target))
            except LookupError as error:
                return fail(self.env, self.get_location(), str(error)), []
        title = nodes.Text(self.title) if self.has_explicit_title else nodes.literal("", self.title)
        return [nodes.reference("", "", title, refuri=target)], []


def module_pages(app: Sphinx) -> Iterator[tuple[str, dict[str, Any], str]]:
    """A page of highlighted source for each module, as `html-collect-pages` expects them."""
    formatter = HtmlFormatter(linespans="line", linenos="inline")
    for module, path in package.modules().items():
        code = highlight(path.read_text("utf-8"), PythonLexer(stripnl=False), formatter)
        body = render("module.html", module=module, code=code)
        yield f"source/{module}", {"title": module, "body": body}, "page.html"
