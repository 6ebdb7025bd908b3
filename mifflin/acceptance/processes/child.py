"""A child process with pipes to its input and output. When it ends, so do its descendants."""

import json
import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import psutil

from mifflin.acceptance.processes import reaper

SECONDS_TO_EXIT = 3.0  # how long a child may take to exit after its input or output has ended


class Child:
    """A running command, which is a string for the shell or a list of arguments.

    It runs under `reaper`. Otherwise a process that it left behind could keep its output open, and
    the reader would never see that the command had ended.
    """

    def __init__(self, command: str | list[str], directory: Path | None = None) -> None:
        self._reaper = subprocess.Popen(
            [sys.executable, "-P", reaper.__file__, json.dumps(command), str(os.getpid())],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            cwd=directory,
            **reaper.own_group(),  # the reaper must outlive a Ctrl-C
        )
        assert self._reaper.stdin and self._reaper.stdout
        self._input = self._reaper.stdin
        self.output = self._reaper.stdout  #: Whoever reads this pipe must close it.

    def write(self, data: bytes) -> None:
        """Write to its input. If it has exited, do nothing: the reader will see its output end."""
        with suppress(OSError):
            self._input.write(data)
            self._input.flush()

    def finish(self) -> int:
        """End its input, kill it if it does not then exit, and return its exit status."""
        try:
            self._close_input()
            self._wait(SECONDS_TO_EXIT)
        finally:
            self.kill()
        return self._reaper.returncode

    def kill(self) -> None:
        """Kill the command, and every process that it has started."""
        while self._reaper.poll() is None:
            reaper.kill_descendants(psutil.Process(self._reaper.pid))
            self._wait(reaper.POLL_SECONDS)
        self._close_input()

    def _close_input(self) -> None:
        with suppress(OSError):
            self._input.close()

    def _wait(self, seconds: float) -> None:
        with suppress(subprocess.TimeoutExpired):
            self._reaper.wait(seconds)


def describe_exit(status: int) -> str:
    """How a child ended, as in "it exited with status 1"."""
    if sys.platform != "win32":
        with suppress(ValueError):
            return f"it was killed by {signal.Signals(status - reaper.SIGNALLED).name}"
    return f"it exited with status {status}"
