"""The process in which the properties run. It says when the target's time begins and ends."""

import contextlib
import faulthandler
import os
import sys
from collections.abc import Iterator
from typing import Any

from mifflin.acceptance.runner import PropertyRun
from mifflin.acceptance.supervision.messages import Began, Ended, Job, Offer, encode, read_message
from mifflin.acceptance.targets.functions import TargetError, offered_functions
from mifflin.acceptance.targets.loading import load_target, warnings_about
from mifflin.acceptance.targets.program import Program


class Channel:
    """The pipes to the supervisor, moved out of the target's way.

    The target finds its input empty. What it prints, from Python or from C, goes to stderr.
    """

    def __init__(self) -> None:
        self._input = os.fdopen(os.dup(0), "rb")
        self._output = os.fdopen(os.dup(1), "wb")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        sys.stdout = sys.stderr
        self._pid = os.getpid()

    def messages(self) -> Iterator[Any]:
        with contextlib.suppress(EOFError):
            while True:
                yield read_message(self._input)

    def send(self, message: Any) -> None:
        if os.getpid() != self._pid:
            os._exit(0)  # this is a fork made by the target, which would answer a second time
        self._output.write(encode(message))
        self._output.flush()

    @contextlib.contextmanager
    def timer(self, example: Any, judged: int) -> Iterator[None]:
        self.send(Began(example, judged))
        try:
            yield
        finally:
            self.send(Ended())


def serve() -> None:
    """Start the job's target, and then answer each property with its outcome."""
    channel = Channel()
    faulthandler.enable()  # a crash in C then shows which call it was
    del sys.argv[1:]  # the target may read its command line
    messages = channel.messages()
    job: Job = next(messages)
    program = Program(job.target)
    try:
        with channel.timer(example=None, judged=0):
            target = program.start() if job.is_program else load_target(job.target)
    except TargetError as error:
        channel.send(error)
        return
    channel.send(Offer(offered_functions(target, job.target), warnings_about(target, job.target)))
    for property in messages:
        run = PropertyRun(property, target, channel.timer)
        channel.send(run.outcome(job.seed, job.examples))
    program.finish()
