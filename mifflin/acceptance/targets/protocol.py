"""How the lines of docs/protocol.md are formatted and parsed. `program` sends and receives them."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from mifflin.acceptance.targets.functions import FUNCTIONS, TargetError
from mifflin.algorithm.arithmetic import Vector

VERSION = "1"
RUN_NUMBERS = range(1, 9)  # each run of `iterate` that is alive has one of these as its label

# Fortran may write D for E, and drops the letter to make room for a third digit: 1.0-300.
# This matches the D, or the empty place where the letter was dropped.
FORTRAN_EXPONENT = re.compile(r"(?<=[\d.])(?:[dD]|(?=[+-]\d{3}$))")


def format_line(*parts: Any) -> str:
    """The line for these numbers, vectors and matrices, in order and row by row.

    Each float has the fewest digits that read back as the same float.
    """
    numbers = (number for part in parts for number in np.ravel(part).tolist())
    return " ".join(map(repr, numbers)) + "\n"


def format_request(name: str, n: int, *arguments: Any) -> str:
    """The two lines of a request: its name and n, and then its arguments."""
    return f"{name} {n}\n{format_line(*arguments)}"


def parse_number(word: str) -> float:
    """Parse a decimal, one of Fortran's forms of it, or C's hexadecimal form."""
    try:
        return float(word)
    except ValueError:
        with suppress(ValueError, OverflowError):
            if "0x" in word.lower():
                return float.fromhex(word)
            return float(FORTRAN_EXPONENT.sub("e", word))
        raise ValueError(f"{word!r:.40}, which is no number") from None


def parse_numbers(words: Sequence[str], count: int) -> Vector:
    """The words as a vector of length `count`.

    Otherwise it raises a `ValueError`, whose message is worded to follow "found" in a report.
    """
    numbers = np.array(list(map(parse_number, words)))
    if len(numbers) != count:
        raise ValueError(f"a count of {len(numbers)}, not {count}")
    return numbers


def parse_offer(words: Sequence[str], command: str) -> Sequence[str]:
    """The functions that a greeting offers, from the words after `mifflin`."""
    version, *offered = words
    if version != VERSION:
        raise TargetError(f"{command} speaks version {version} of the protocol, not {VERSION}")
    if not offered or not set(offered) <= set(FUNCTIONS):
        found = " ".join(offered) or "nothing"
        raise TargetError(f"{command} must offer some of {', '.join(FUNCTIONS)}, not {found}")
    return offered
