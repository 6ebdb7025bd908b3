"""The process in which the properties and the target run. `serve` is its main function."""

import contextlib
import faulthandler
import os
import sys
from collections.abc import Iterator
from typing import Any

from mifflin.acceptance.runner import PropertyRun
from mifflin.acceptance.supervision.messages import (
    Job,
    Offer,
    TimerStarted,
    TimerStopped,
    encode,
    read_message,
)
from mifflin.acceptance.targets.functions import TargetError, offered_functions
from mifflin.acceptance.targets.loading import load_target, warnings_about
from mifflin.acceptance.targets.program import Program


class Channel:
    """The pipes to the supervisor.

    They arrive as standard input and output, and are moved to other file descriptors so that the
    target cannot disturb them. The target then finds its input empty. What it prints, from Python
    or from C, goes to standard error.
    """

    def __init__(self) -> None:
        self._input = os.fdopen(os.dup(0), "rb")
        self._output = os.fdopen(os.dup(1), "wb")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        sys.stdout = sys.stderr
        self._pid = os.getpid()

    def messages(self) -> Iterator[Any]:
        """The supervisor's messages, until it closes the pipe."""
        with contextlib.suppress(EOFError):
            while True:
                yield read_message(self._input)

    def send(self, message: Any) -> None:
        if os.getpid() != self._pid:
            os._exit(0)  # this is a fork made by the target, which would answer a second time
        self._output.write(encode(message))
        self._output.flush()

    @contextlib.contextmanager
    def timer(self, example: Any, conclusive_count: int) -> Iterator[None]:
        """Tell the supervisor when the block begins and ends, so that it can time the target."""
        self.send(TimerStarted(example, conclusive_count))
        try:
            yield
        finally:
            self.send(TimerStopped())


def serve() -> None:
    """Start the job's target, and then answer each property with its outcome."""
    channel = Channel()
    faulthandler.enable()  # a crash in C then shows which call it was
    # The supervisor passed its `sys.path` as our arguments. They would confuse a target.
    del sys.argv[1:]
    messages = channel.messages()
    job: Job = next(messages)
    program = Program(job.target)  # does nothing unless it is started
    try:
        with channel.timer(example=None, conclusive_count=0):
            target = program.start() if job.is_program else load_target(job.target)
    except TargetError as error:
        channel.send(error)
        return
    channel.send(Offer(offered_functions(target, job.target), warnings_about(target, job.target)))
    for property in messages:
        run = PropertyRun(property, target, channel.timer)
        channel.send(run.check(job.seed, job.examples))
    program.finish()
