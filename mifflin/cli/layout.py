"""Text that fits the terminal."""

import shutil
import textwrap

WIDEST = 100


def wrapped(text: str, lead: str = "") -> str:
    """The text after the lead, with later lines indented as far."""
    width = min(shutil.get_terminal_size().columns, WIDEST)
    return textwrap.fill(
        text,
        max(width, len(lead) + 20),
        initial_indent=lead,
        subsequent_indent=" " * len(lead),
        break_on_hyphens=False,
        break_long_words=False,
    )
