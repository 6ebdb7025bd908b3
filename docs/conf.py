"""Sphinx's settings."""

import sys
from importlib.metadata import version as installed_version
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

project = "mifflin"
release = installed_version("mifflin")

extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx-mathjax-offline",
    "sphinx_copybutton",
    "sphinx_design",
    "docs.extension",
    "docs.extension.navigation",
    "docs.extension.spec_pages",
]
exclude_patterns = ["_build", "extension", "measurements", "spec/proofs"]

myst_enable_extensions = ["attrs_inline", "colon_fence", "deflist", "dollarmath"]
myst_heading_anchors = 3
default_role = "literal"
autodoc_typehints = "none"
# Plain lists of fields, which look the same in the API reference and below a step's code.
napoleon_google_docstring = False
napoleon_use_keyword = False
napoleon_use_param = False
napoleon_use_rtype = False
napoleon_custom_sections = [("Attributes", "params_style")]
copybutton_prompt_text = r">>> |\.\.\. |\$ "
copybutton_prompt_is_regexp = True

html_theme = "sphinx_book_theme"
html_title = "Mifflin's method"
html_static_path = ["_static"]
html_css_files = ["layout.css", "blocks.css", "pictures.css"]
html_js_files = [("filter.js", {"defer": "defer"}), ("walkthrough.js", {"defer": "defer"})]
html_context = {"default_mode": "auto"}
html_copy_source = False
html_show_search_summary = False  # it needs a fetch, which browsers forbid from file://
html_theme_options = {
    "footer_content_items": [],
    "navbar_persistent": [],
    "secondary_sidebar_items": [],
    "use_download_button": False,
    "use_fullscreen_button": False,
    "navigation_with_keys": False,  # the arrow keys belong to the walk-through
    "pygments_light_style": "github-light-high-contrast",
    "pygments_dark_style": "github-dark",
}
