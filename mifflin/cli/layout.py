"""Wraps text to the width of the terminal."""

import shutil
import textwrap

MAX_WIDTH = 100


def wrapped(text: str, prefix: str = "") -> str:
    """Wrap the text. The first line starts with the prefix, and the others are indented as far."""
    width = min(shutil.get_terminal_size().columns, MAX_WIDTH)
    return textwrap.fill(
        text,
        width=max(width, len(prefix) + 20),
        initial_indent=prefix,
        subsequent_indent=" " * len(prefix),
        break_on_hyphens=False,
        break_long_words=False,
    )
