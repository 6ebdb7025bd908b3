"""Finds the passages of Robison (1977) in a copy that the reader supplies.

The project holds none of the thesis's sentences. It holds a *locator* for each: a position, a hash
and the lengths of the words. `passages.toml` has the locators, and `coverage.toml` says which
passages each claim judges. Start at `copy.read_copy`, which opens a file and looks for every
passage in it. `index` loads the two data files, and `locator` does the search.
"""

VARIABLE = "MIFFLIN_THESIS"  # the environment variable that names the copy
