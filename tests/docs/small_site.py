"""Builds a small site inside the test's own process."""

import io

from sphinx.application import Sphinx
from sphinx.util.docutils import docutils_namespace


def build_site(source, out, builder):
    """Build with -W, and return the warnings. Like `make spec`, it reuses the last build."""
    warnings = io.StringIO()
    with docutils_namespace():
        app = Sphinx(
            srcdir=source,
            confdir=source,
            outdir=out,
            doctreedir=out / ".doctrees",
            buildername=builder,
            status=None,
            warning=warnings,
            warningiserror=True,
        )
        app.build()
    assert bool(app.statuscode) == bool(warnings.getvalue())
    return warnings.getvalue()
