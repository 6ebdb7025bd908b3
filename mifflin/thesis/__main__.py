"""`python -m mifflin.thesis FILE FIRST LAST` prints the locator of those lines of a copy.

Use it to add an excerpt of a listing to passages.toml.
"""

import argparse
import json

from mifflin.thesis.locator import Characters, Locator, make_locator
from mifflin.thesis.text_file import CopyError, read_text


def locate_lines(text: str, first: int, last: int) -> Locator:
    """The locator of those lines. A quotation will keep their breaks, but not their indentation."""
    lines = text.splitlines()
    excerpt = "\n".join(" ".join(line.split()) for line in lines[first - 1 : last] if line.strip())
    before = "".join(lines[: first - 1])
    position = len(Characters(before).text)  # a position does not count white space
    return make_locator(excerpt, position)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m mifflin.thesis", description=__doc__)
    # The positions in passages.toml count from the title page, and a new one must agree.
    parser.add_argument("file", help="a copy that begins with the title page and has no preface")
    parser.add_argument("first", type=int, help="the number of the first line, counted from 1")
    parser.add_argument("last", type=int, help="the number of the last line")
    arguments = parser.parse_args()
    try:
        text = read_text(arguments.file)
    except CopyError as error:
        parser.error(str(error))
    locator = locate_lines(text, arguments.first, arguments.last)
    if arguments.first < 1 or locator.length == 0:
        parser.error(f"there is no text in lines {arguments.first} to {arguments.last}")
    print(json.dumps(locator))  # a JSON array is valid TOML too, ready for passages.toml


if __name__ == "__main__":
    main()
