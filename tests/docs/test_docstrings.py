"""A long docstring is cut out of the displayed code, and is shown below it."""

from docs.extension.docstrings import Docstring, escape_bars, shorten

CODE = '''\
class Line:
    """A summary
    on two lines.

    More.
    """

    def slope(self):
        """The slope.

        Returns
        -------
        float
        """
        # A comment stays.

        return 1

    def level(self):
        """A short docstring stays."""
'''

SHORTENED = '''\
class Line:
    """A summary
    on two lines."""

    def slope(self):
        """The slope."""
        # A comment stays.

        return 1

    def level(self):
        """A short docstring stays."""
'''


def test_each_long_docstring_is_cut_to_its_summary():
    code, cut = shorten(CODE)
    assert code == SHORTENED
    assert cut == [
        Docstring("Line", "A summary\non two lines.\n\nMore."),
        Docstring("slope", "The slope.\n\nReturns\n-------\nfloat"),
    ]


def test_bars_are_escaped_in_prose_but_not_in_code():
    text = "If |x| > 1, use `a | b`.\n\n>>> 1 | 2\n'|'\n\nSo |y|."
    assert escape_bars(text) == "If \\|x\\| > 1, use `a | b`.\n\n>>> 1 | 2\n'|'\n\nSo \\|y\\|."


def test_bars_in_a_displayed_formula_stay():
    text = "With |a|::\n\n    |b| = 1\n\n    |c| = 2\n\nSo |d|."
    assert escape_bars(text) == "With \\|a\\|::\n\n    |b| = 1\n\n    |c| = 2\n\nSo \\|d\\|."
