"""Speeds up the build by making the sidebar only once for all the pages of source code.

Making it again for each of those pages would take a fifth of the build's time.
"""

from functools import cache
from typing import Any

from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata


def setup(app: Sphinx) -> ExtensionMetadata:
    shared: dict[str, Any] = {}

    def share_toctree(
        app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: object
    ) -> None:
        # These pages are all in one folder, and in no toctree, so their sidebars are identical.
        if page.startswith("source/"):
            context["toctree"] = shared.setdefault("toctree", cache(context["toctree"]))

    app.connect("html-page-context", share_toctree, priority=400)  # before the theme uses it
    return {"parallel_read_safe": True}
