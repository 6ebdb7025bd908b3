"""The pool behind `workers=count`: loky's processes, none of which outlives the run."""

import os
import pickle
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from functools import cache, partial

import cloudpickle
import loky
import psutil

from mifflin.algorithm.arithmetic import Vector
from mifflin.solver.evaluation.objective import Failure, Objective

SECONDS_BETWEEN_LOOKS_AT_PARENT = 0.25

_pickled_objective = b""  # in a worker: sent once, since `args` may be a large data set


@contextmanager
def open_processes(
    count: int, objective: Objective
) -> Iterator[tuple[Callable[[Vector], Future[float | Failure]], Callable[[], None]]]:
    """A function that submits a point, and one that kills the pool. It starts on first use."""
    if count < 1 and count != -1:
        raise ValueError(f"workers must be at least 1, or -1 for every core, not {count}")
    executor = loky.ProcessPoolExecutor(
        loky.cpu_count() if count == -1 else count,
        initializer=_start_worker,
        initargs=(_pickled(objective), os.getpid()),
    )
    kill = partial(executor.shutdown, kill_workers=True)
    try:
        yield partial(executor.submit, _evaluate), kill
        executor.shutdown()
    except BaseException:
        kill()
        raise


def _pickled(objective: Objective) -> bytes:
    try:
        return bytes(cloudpickle.dumps(objective))
    except Exception as error:
        raise TypeError(
            f"fun and args cannot be sent to worker processes ({error}); create such objects "
            "inside fun, or use threads: workers=concurrent.futures.ThreadPoolExecutor(count)"
        ) from error


def _start_worker(pickled_objective: bytes, parent: int) -> None:
    global _pickled_objective
    _pickled_objective = pickled_objective
    # A terminal sends Ctrl-C to the workers too. Stopping them is the parent's job.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_die_with, args=(parent,), daemon=True).start()


def _die_with(parent: int) -> None:
    """A parent that is killed outright cannot close its pool."""
    while os.getppid() == parent:
        time.sleep(SECONDS_BETWEEN_LOOKS_AT_PARENT)
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            child.kill()
    os._exit(1)


@cache
def _objective() -> Objective:
    # Unpickled within a task, so that a missing module reaches the caller as an ImportError.
    objective: Objective = pickle.loads(_pickled_objective)
    return objective


def _evaluate(x: Vector) -> float | Failure:
    return _objective()(x)
