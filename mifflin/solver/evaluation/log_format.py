"""The log as text: JSON Lines, with one header and then one line for each evaluation.

This is a stored format. Every later release must read version 1 as it is read here.
"""

import codecs
import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from mifflin.algorithm.arithmetic import Vector

FORMAT = "mifflin-log"
VERSION = 1
NOT_FINITE = ("nan", "inf", "-inf")  # JSON has no such numbers, so they are written as strings
HEADER_START = json.dumps({"format": FORMAT}).removesuffix("}").encode()


class Evaluation(NamedTuple):
    x: Vector
    value: float


@dataclass
class Contents:
    """What a file holds. `length` counts its bytes up to the end of the last whole record."""

    header: dict[str, Any] | None = None
    evaluations: list[Evaluation] = field(default_factory=list)
    length: int = 0


class Unreadable(Exception):
    """The message completes a sentence that starts with the file's name."""


def header_line(problem: Mapping[str, Any]) -> bytes:
    """The first line of a log. Its "objective" is for the user to set: see `Log.needs_check`."""
    return _line({"format": FORMAT, "version": VERSION, "problem": problem, "objective": None})


def evaluation_line(x: Vector, value: float) -> bytes:
    return _line({"x": x, "f": value})


def _line(record: Mapping[str, Any]) -> bytes:
    return json.dumps(plain(record), allow_nan=False).encode() + b"\n"


def plain(value: Any) -> Any:
    """The value as JSON can hold it. A float is written with the digits that give it back."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def read(data: bytes) -> Contents:
    """The records of a log. Its last line may be cut short; any other damage is Unreadable."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        raise Unreadable("is in UTF-16, but a log is in UTF-8")
    contents, end = Contents(), 0
    last_end = len(data.rstrip())
    for number, line in enumerate(data.splitlines(keepends=True), 1):
        end += len(line)
        if not (text := line.removeprefix(codecs.BOM_UTF8).strip()):
            continue
        record = _json_or_none(text)
        # A last line that is not JSON was cut short, unless the file is not a log at all.
        if record is None and end >= last_end and (contents.header or _starts_a_header(text)):
            break
        if contents.header is None:
            contents.header = _checked_header(record)
        else:
            contents.evaluations.append(_evaluation(record, number, contents))
        contents.length = end
    return contents


def _json_or_none(text: bytes) -> Any:
    try:
        return json.loads(text.decode())
    except (ValueError, RecursionError):
        return None


def _starts_a_header(text: bytes) -> bool:
    return text.startswith(HEADER_START) or HEADER_START.startswith(text)


def _checked_header(record: Any) -> dict[str, Any]:
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        raise Unreadable("is not a log: its first line is not a log's header")
    if record.get("version") != VERSION:
        raise Unreadable(
            f"has version {record.get('version')!r} of the log format, "
            f"but this release of mifflin reads version {VERSION}"
        )
    if not isinstance(record.get("problem"), dict):
        raise Unreadable("is damaged: its header names no problem")
    return record


def _evaluation(record: Any, line_number: int, contents: Contents) -> Evaluation:
    match record:
        case {"x": [*x], "f": value} if x and all(map(_is_number, [*x, value])):
            if not contents.evaluations or len(x) == len(contents.evaluations[0].x):
                return Evaluation(np.array([float(number) for number in x]), float(value))
    raise Unreadable(f"is damaged: line {line_number} is not an evaluation (delete that line)")


def _is_number(value: Any) -> bool:
    """Whether this JSON value stands for a float. A huge integer would overflow one."""
    return (
        type(value) is float or value in NOT_FINITE or (type(value) is int and abs(value) < 1e308)
    )
