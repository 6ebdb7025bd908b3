"""Finds the passages of Robison (1977) in a copy that the reader supplies.

The project does not contain the thesis's text. For each passage it stores only a *locator*: the
passage's position, a hash of its characters, and the lengths of its words. That is enough to find
the passage in a copy, so that the site and the audit can quote it.

Start at `copy.read_copy`, which opens a file and looks for every passage in it. `locator` does the
search. `index` loads the two data files: `passages.toml` has the locators, and `coverage.toml` says
which passages each claim is about.
"""

COPY_VARIABLE = "MIFFLIN_THESIS"  # the environment variable that names the copy
