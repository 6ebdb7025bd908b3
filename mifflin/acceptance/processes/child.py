"""A child process with pipes to its input and output, of which nothing is left once it ends."""

import json
import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import psutil

from mifflin.acceptance.processes import keeper

SECONDS_TO_EXIT = 3.0  # for a child whose input or output has ended


class Child:
    """A command, run through `keeper`, so that its output ends when the command does."""

    def __init__(self, command: str | list[str], directory: Path | None = None) -> None:
        self._keeper = subprocess.Popen(
            [sys.executable, "-P", keeper.__file__, json.dumps(command), str(os.getpid())],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            cwd=directory,
            **keeper.own_group(),  # the keeper must outlive a Ctrl-C
        )
        assert self._keeper.stdin and self._keeper.stdout
        self._input = self._keeper.stdin
        self.output = self._keeper.stdout  #: For its reader to close.

    def write(self, data: bytes) -> None:
        """If the child has gone, nothing is raised: that shows as the end of its output."""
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
        return self._keeper.returncode

    def kill(self) -> None:
        """Kill the command, and every process that it has started."""
        while self._keeper.poll() is None:
            keeper.kill_descendants(psutil.Process(self._keeper.pid))
            self._wait(keeper.POLL_SECONDS)
        self._close_input()

    def _close_input(self) -> None:
        with suppress(OSError):
            self._input.close()

    def _wait(self, seconds: float) -> None:
        with suppress(subprocess.TimeoutExpired):
            self._keeper.wait(seconds)


def describe_exit(status: int) -> str:
    """How a child ended, as in "it exited with status 1"."""
    if sys.platform != "win32":
        with suppress(ValueError):
            return f"it was killed by {signal.Signals(status - keeper.SIGNALLED).name}"
    return f"it exited with status {status}"
