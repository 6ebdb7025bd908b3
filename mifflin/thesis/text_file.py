"""Reads the file that is given as a copy of the thesis, or says why it cannot be read."""

import codecs
from pathlib import Path

MAX_BYTES = 5_000_000  # the thesis has about 100 000

# The marks of UTF-32 come first, since one of them begins with a mark of UTF-16.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class CopyError(Exception):
    """The file cannot serve as a copy of the thesis. The message is one line that says why."""


def read_text(path: str) -> str:
    """The file's text. It is in UTF-8, unless a byte-order mark says otherwise."""
    try:
        with Path(path).expanduser().open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise CopyError(f"cannot read the thesis from {path}: {error.strerror}") from None
    if data.startswith(b"%PDF"):
        raise CopyError(f"{path} is a PDF, but the thesis is needed as a text file")
    if len(data) > MAX_BYTES:
        raise CopyError(f"{path} is too large to be the text of the thesis")
    marked = (name for mark, name in BYTE_ORDER_MARKS.items() if data.startswith(mark))
    encoding = next(marked, "utf-8")
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        raise CopyError(
            f"{path} is not text in {encoding.upper()} (see byte {error.start}): "
            "save the thesis as plain text in UTF-8"
        ) from None
