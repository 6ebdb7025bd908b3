"""The Sphinx extension that joins the pages to the package.

It adds the directives below, which fill a page with code, verdicts, pictures and tables during the
build, and it fails a build whose pages have fallen behind the package (`drift`). Start at
`statements`, which puts a passage of the thesis beside its function. `original` supplies the
thesis's own words, if the reader has a copy. `page` has the helpers that all the directives share.
"""

from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

from docs.extension import (
    claims,
    docstrings,
    drift,
    full_text,
    generated,
    invariant_tests,
    notes,
    original,
    source,
    statements,
    tables,
)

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
    "full-text": full_text.FullText,
    "generated": generated.Generated,
    "invariant-test": invariant_tests.InvariantTest,
    "plot": generated.Plot,
    "command": generated.Command,
}


def setup(app: Sphinx) -> ExtensionMetadata:
    for name, directive in DIRECTIVES.items():
        app.add_directive(name, directive)
    app.add_role("claim", claims.ClaimRole())
    app.add_role("source", source.SourceRole())
    app.add_post_transform(notes.Collect)
    app.add_post_transform(full_text.FillInFullText)
    app.add_config_value("thesis_fingerprint", "", "env")
    app.add_config_value("sources_fingerprint", "", "env")
    app.connect("config-inited", drift.take_fingerprint)
    app.connect("config-inited", original.open_copy)
    app.connect("env-before-read-docs", original.forget_search_terms)
    app.connect("env-updated", drift.check_nothing_is_missing)
    app.connect("env-updated", notes.collecting_pages)
    app.connect("html-collect-pages", source.module_pages)
    app.connect("doctree-resolved", tables.prepare_tables)
    app.setup_extension("sphinx.ext.napoleon")
    app.connect("autodoc-process-docstring", docstrings.escape_bars_for_autodoc, priority=400)
    app.setup_extension("docs.extension.vectors")
    return {"parallel_read_safe": True}
