"""Tables, pictures and command output that the package produces during the build."""

import contextlib
import io
import os
import pkgutil
import shlex
from typing import Any
from unittest import mock

from docutils import nodes
from sphinx.util.docutils import SphinxDirective

from docs.extension import package
from docs.extension.claims import CHAPTER_TITLES, result_of, results
from docs.extension.elements import box, raw
from docs.extension.original import readers_copy
from docs.extension.page import fail
from docs.extension.pictures import figures, walkthrough
from docs.extension.pictures.drawing import as_svg, style
from docs.extension.templating import TEMPLATES, render
from mifflin import cli
from mifflin.acceptance import PROPERTIES
from mifflin.claims import CLAIMS, SECTIONS, summary, table
from mifflin.claims.invariants import INVARIANTS
from mifflin.thesis import COPY_VARIABLE

# What a template may use. Whatever is slow is a function, and runs only if it is called.
TEMPLATE_VALUES: dict[str, Any] = {
    "claims": CLAIMS.values(),
    "sections": SECTIONS,
    "chapters": CHAPTER_TITLES,
    "results": results,
    "summary": summary,
    "properties": PROPERTIES.values(),
    "table": table,
    "package": package,
    "invariants": INVARIANTS,
    "result_of": result_of,
    "resolve": pkgutil.resolve_name,
    "readers_copy": readers_copy,
    "recorded_runs": walkthrough.recorded_runs,
}


class Generated(SphinxDirective):
    """``{generated} faults.md argument`` fills in a template, in Markdown or HTML."""

    required_arguments = 1
    optional_arguments = 1

    def run(self) -> list[nodes.Node]:
        template, *arguments = self.arguments
        if template not in TEMPLATES.list_templates():
            return fail(self.env, self.get_location(), f"there is no template {template}")
        text = render(template, arguments=arguments, **TEMPLATE_VALUES)
        return [raw(text)] if template.endswith(".html") else self.parse_text_to_nodes(text)


class Plot(SphinxDirective):
    """``{plot} stencil`` shows that figure of `figures.FIGURES`. The content is its caption."""

    required_arguments = 1
    has_content = True

    def run(self) -> list[nodes.Node]:
        (name,) = self.arguments
        if name not in figures.FIGURES:
            return fail(self.env, self.get_location(), f"there is no figure {name}")
        with style():
            panels = [as_svg(axes, f"{name}-{i}") for i, axes in enumerate(figures.FIGURES[name]())]
        caption = box("legend", self.parse_content_to_nodes())
        return [box("plot", [box("panels", map(raw, panels)), caption])]


class Command(SphinxDirective):
    """``{command} mifflin table`` runs the command, and shows it with what it prints."""

    required_arguments = 1
    final_argument_whitespace = True

    def run(self) -> list[nodes.Node]:
        (line,) = self.arguments
        printed = io.StringIO()
        # The output must not depend on the builder's terminal, or on their copy of the thesis.
        environment = {"COLUMNS": "96", COPY_VARIABLE: ""}
        with contextlib.redirect_stdout(printed), mock.patch.dict(os.environ, environment):
            try:
                status: object = cli.main(shlex.split(line)[1:])
            except SystemExit as exit:  # as after --help
                status = exit.code
        if status:
            return fail(self.env, self.get_location(), f"{line} ended with status {status}")
        text = f"$ {line}\n{printed.getvalue().rstrip()}"
        return [nodes.literal_block(text, text, language="console")]
