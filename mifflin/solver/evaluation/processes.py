"""The pool behind `workers=count`: loky's processes, none of which outlives the run."""

import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from functools import cache, partial
from multiprocessing.connection import Connection, Pipe

import loky

from mifflin.algorithm.arithmetic import Vector
from mifflin.solver.evaluation import reaper
from mifflin.solver.evaluation.objective import Objective, Outcome
from mifflin.solver.evaluation.pickling import pickled_for_workers

_pickled_objective = b""  # in a worker: sent once, since `args` may be a large data set


@contextmanager
def open_processes(
    count: int, objective: Objective
) -> Iterator[tuple[Callable[[Vector], Future[Outcome]], Callable[[], None]]]:
    """A function that submits a point, and one that kills the pool. It starts on first use."""
    if count < 1 and count != -1:
        raise ValueError(f"workers must be at least 1, or -1 for every core, not {count}")
    pickled = pickled_for_workers(objective)
    with _open_reaper() as to_reaper:
        executor = loky.ProcessPoolExecutor(
            loky.cpu_count() if count == -1 else count,
            initializer=_start_worker,
            initargs=(pickled, to_reaper),
        )
        kill = partial(executor.shutdown, kill_workers=True)
        try:
            yield partial(executor.submit, _evaluate), kill
            executor.shutdown()
        except BaseException:
            kill()
            raise


@contextmanager
def _open_reaper() -> Iterator[Connection | None]:
    """The input of a running `reaper`. Windows has no process groups for it to kill."""
    if sys.platform == "win32":
        yield None
        return
    reader, writer = Pipe(duplex=False)
    command = [sys.executable, "-P", reaper.__file__]
    with reader, subprocess.Popen(command, stdin=reader.fileno(), start_new_session=True), writer:
        try:
            yield writer
        finally:
            os.write(writer.fileno(), b"\n")  # a fork of this process would keep the pipe open


def _start_worker(pickled_objective: bytes, to_reaper: Connection | None) -> None:
    global _pickled_objective
    _pickled_objective = pickled_objective
    # Either way the terminal's Ctrl-C does not stop a worker: that is the caller's job.
    if to_reaper is None:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        return
    os.setsid()
    with to_reaper:
        os.write(to_reaper.fileno(), b"%d\n" % os.getpid())


@cache
def _objective() -> Objective:
    # Unpickled within a task, so that a missing module reaches the caller as an ImportError.
    objective: Objective = pickle.loads(_pickled_objective)
    return objective


def _evaluate(x: Vector) -> Outcome:
    return _objective()(x)
