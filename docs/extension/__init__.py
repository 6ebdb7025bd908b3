"""The Sphinx extension that joins the pages to the package."""

from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

from docs.extension import claims, docstrings, drift, generated, notes, source, statements, tables

DIRECTIVES = {
    "function-source": source.FunctionSource,
    "thesis": statements.Thesis,
    "pair": statements.Pair,
    "repair": notes.Note,
    "choice": notes.Note,
    "collected": notes.Collected,
    "claims": claims.Claims,
    "result": claims.ClaimResult,
    "audit": claims.Audit,
    "generated": generated.Generated,
    "plot": generated.Plot,
    "command": generated.Command,
}


def setup(app: Sphinx) -> ExtensionMetadata:
    for name, directive in DIRECTIVES.items():
        app.add_directive(name, directive)
    app.add_role("claim", claims.ClaimRole())
    app.add_role("source", source.SourceRole())
    app.add_post_transform(notes.Collect)
    app.add_config_value("sources_fingerprint", "", "env")
    app.connect("config-inited", drift.take_fingerprint)
    app.connect("env-updated", drift.check_nothing_is_missing)
    app.connect("env-updated", notes.collecting_pages)
    app.connect("html-collect-pages", source.module_pages)
    app.connect("doctree-resolved", tables.prepare_tables)
    app.setup_extension("sphinx.ext.napoleon")
    app.connect("autodoc-process-docstring", docstrings.escape_bars_for_autodoc, priority=400)
    app.setup_extension("docs.extension.vectors")
    return {"parallel_read_safe": True}
