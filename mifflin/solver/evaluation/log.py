"""The file behind `log=PATH`: it replays what it holds, and takes each new evaluation at once."""

import os
import reprlib
import sys
import time
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

from mifflin.algorithm.arithmetic import Vector
from mifflin.solver.evaluation import log_format

# A write survives the death of the process at once, but a power cut only after a slow sync.
SECONDS_BETWEEN_SYNCS = 1.0


class Log:
    """An open log. Nothing in the file changes until the first new evaluation is appended."""

    def __init__(self, file: BinaryIO, problem: Mapping[str, Any]) -> None:
        self._file = file
        file.seek(0)
        data = file.read()
        try:
            contents = log_format.read(data)
        except log_format.Unreadable as reason:
            raise self.refusal(str(reason)) from None
        self.earlier = contents.evaluations
        # Whether the objective must be checked against the earlier values. A user skips that check
        # by setting the header's "objective" to "any".
        self.needs_check = bool(self.earlier) and (contents.header or {}).get("objective") != "any"
        # Where the last whole record ends. None once the file has been cut to that length.
        self._truncate_at: int | None = contents.length
        self._synced = time.monotonic()
        # `_unwritten` holds what must precede the next record: a header, or a missing newline.
        if contents.header is None:
            self._unwritten = log_format.header_line(problem)
        else:
            self._check(contents.header["problem"], log_format.plain(problem))
            self._unwritten = b"" if data.endswith(b"\n", 0, contents.length) else b"\n"
        # By point and not by position, since workers finish in any order. A point that a noisy
        # run visited twice has two values, and gives them back in turn.
        self._unplayed: dict[bytes, list[float]] = defaultdict(list)
        for x, value in reversed(self.earlier):
            self._unplayed[x.tobytes()].append(value)

    def replay(self, x: Vector) -> float | None:
        """The next logged value at exactly this point, if there is one."""
        values = self._unplayed.get(x.tobytes())
        return values.pop() if values else None

    def append(self, x: Vector, value: float) -> None:
        """Write one evaluation to the file."""
        self._unwritten += log_format.evaluation_line(x, value)
        if self._truncate_at is not None:
            self._file.truncate(self._truncate_at)  # drops a last line that was cut short
            self._truncate_at = None
        while self._unwritten:  # a full disk may take part of a line, whose rest must come next
            self._unwritten = self._unwritten[self._file.write(self._unwritten) :]
        if time.monotonic() - self._synced > SECONDS_BETWEEN_SYNCS:
            os.fsync(self._file.fileno())
            self._synced = time.monotonic()

    def refusal(self, reason: str) -> ValueError:
        """The error to raise if this log cannot be used. The reason follows the file's name."""
        return ValueError(
            f"{self._file.name} {reason}. It is unchanged; for a new run, give another log path"
        )

    def _check(self, logged: Mapping[str, Any], problem: Mapping[str, Any]) -> None:
        # An absent setting counts as null, so that a later release can add settings.
        for name in {**problem, **logged}:
            if logged.get(name) != problem.get(name):
                then, now = reprlib.repr(logged.get(name)), reprlib.repr(problem.get(name))
                raise self.refusal(f"is the log of another problem: {name} was {then}, not {now}")


@contextmanager
def open_log(path: str | os.PathLike[str], problem: Mapping[str, Any]) -> Iterator[Log]:
    """The log at this path, for this run alone. It is created if need be."""
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"log must be the path of a file, not {path!r}")
    path = Path(path).expanduser()
    if path.exists() and not path.is_file():
        raise ValueError(f"log must be the path of an ordinary file, and {path} is not one")
    # With a buffer, closing would meet a full disk again, and hide the first error.
    with open(path, "a+b", buffering=0) as file, _locked(file):
        yield Log(file, problem)


@contextmanager
def _locked(file: BinaryIO) -> Iterator[None]:
    """The system drops this lock when the process dies, so a killed run leaves none behind."""
    if sys.platform == "win32":
        yield
        return
    import fcntl

    with suppress(OSError):  # some network file systems have no locks
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise ValueError(f"{file.name} is in use as the log of another run") from None
    try:
        yield
    finally:
        with suppress(OSError):  # a process forked meanwhile would hold it past the close
            fcntl.flock(file, fcntl.LOCK_UN)
