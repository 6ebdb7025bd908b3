"""Brings the pages of spec/ into the build, since Sphinx reads from one folder only.

They are copied to docs/spec while the build lasts. A symbolic link would not survive a clone on
Windows, or an sdist.
"""

import shutil
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

# A link between docs/ and spec/ is written so that it works in the repository. In the build, where
# spec/ is inside docs/, it needs a different path.
LINKS_IN_THE_BUILD = {"](../spec/": "](spec/", "](../docs/": "](../"}


def remove_copy(app: Sphinx, _: object = None) -> None:
    shutil.rmtree(Path(app.srcdir, "spec"), ignore_errors=True)


def redirect_links(app: Sphinx, page: str, source: list[str]) -> None:
    for written, built in LINKS_IN_THE_BUILD.items():
        source[0] = source[0].replace(written, built)


def setup(app: Sphinx) -> ExtensionMetadata:
    remove_copy(app)
    shutil.copytree(Path(app.srcdir).parent / "spec", Path(app.srcdir, "spec"))
    app.connect("source-read", redirect_links)
    app.connect("build-finished", remove_copy)
    return {"parallel_read_safe": True}
