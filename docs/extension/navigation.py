"""One sidebar for all the modules' pages. Making one for each would take a fifth of the build."""

from functools import cache
from typing import Any

from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata


def setup(app: Sphinx) -> ExtensionMetadata:
    shared: dict[str, Any] = {}

    def share_toctree(
        app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: object
    ) -> None:
        # The modules' pages lie in one folder and in no toctree, so their links are the same.
        if page.startswith("source/"):
            context["toctree"] = shared.setdefault("toctree", cache(context["toctree"]))

    app.connect("html-page-context", share_toctree, priority=400)  # before the theme uses it
    return {"parallel_read_safe": True}
