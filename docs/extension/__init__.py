"""The Sphinx extension that joins the pages to the package.

It adds directives that fill a page with code, verdicts, pictures and tables during the build.
docs/architecture.md lists them. It also fails the build if the pages no longer match the package,
which `drift` checks.

Start at `side_by_side`, whose directive ``{thesis}`` puts a passage of the thesis beside its
function. `source` shows code, and `claims` shows claims with their verdicts. If the reader has
supplied a copy of the thesis, `original` quotes it and `full_text` shows it whole. The directives
share the helpers in `page`, `elements` and `templating`.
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
    line_breaks,
    notes,
    original,
    side_by_side,
    source,
    tables,
)

DIRECTIVES = {
    "function-source": source.FunctionSource,
    "thesis": side_by_side.Thesis,
    "pair": side_by_side.Pair,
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
    """Register the directives, the roles and the handlers of Sphinx's events."""
    for name, directive in DIRECTIVES.items():
        app.add_directive(name, directive)
    app.add_role("claim", claims.ClaimRole())
    app.add_role("source", source.SourceRole())
    app.add_post_transform(notes.FillInCollections)
    app.add_post_transform(full_text.FillInFullText)
    # Hashes of the reader's copy and of the code. If either changes, Sphinx reads every page again.
    app.add_config_value("thesis_fingerprint", default="", rebuild="env")
    app.add_config_value("sources_fingerprint", default="", rebuild="env")
    app.connect("config-inited", drift.set_fingerprint)
    app.connect("config-inited", original.open_copy)
    app.connect("env-before-read-docs", original.delete_old_search_index)
    app.connect("env-updated", drift.check_nothing_is_missing)
    app.connect("env-updated", notes.pages_to_rewrite)
    app.connect("html-collect-pages", source.module_pages)
    app.connect("doctree-resolved", tables.prepare_tables)
    app.connect("doctree-resolved", line_breaks.join_formulas_to_punctuation)
    app.setup_extension("sphinx.ext.napoleon")
    # This runs before Napoleon's handler, which has the default priority of 500.
    app.connect("autodoc-process-docstring", docstrings.escape_bars_for_autodoc, priority=400)
    app.setup_extension("docs.extension.vectors")
    return {"parallel_read_safe": True}
