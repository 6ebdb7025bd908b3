"""Runs many claims on several cores. No claim depends on another, or on the order."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any

from mifflin.claims.claim import Claim, Result

# Each worker repeats the proofs that its claims share, so more workers would save little time.
MOST_WORKERS = 4

_claims: Sequence[Claim] = ()  # set in each worker, when it starts


@contextmanager
def running(claims: Sequence[Claim]) -> Iterator[Iterator[Result]]:
    """Start running the claims, and provide an iterator of their results, in the same order.

    The workers are forked, so that they audit the same code that this process has loaded. That is
    safe only on Linux, in a process with one thread. Otherwise the claims run one by one.
    """
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else 1
    workers = min(cores, len(claims), MOST_WORKERS)
    if workers < 2 or threading.active_count() > 1:
        yield map(Claim.run, claims)
        return
    other_children = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(
        max_workers=workers,
        mp_context=multiprocessing.get_context("fork"),
        initializer=_start_worker,
        initargs=(claims,),
    )
    try:
        found = pool.map(_run, range(len(claims)))
        yield (Result(claim, *fields) for claim, fields in zip(claims, found, strict=True))
    finally:
        # After an interrupt, the pool itself would wait for the claims that are under way.
        for worker in set(multiprocessing.active_children()) - other_children:
            worker.kill()
        pool.shutdown(cancel_futures=True)


def _start_worker(claims: Sequence[Claim]) -> None:
    global _claims
    _claims = claims
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # on Ctrl-C, end without a traceback
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """End this worker when its parent ends. A parent that is killed cannot close its pool."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _run(index: int) -> tuple[Any, ...]:
    """Run a claim, and return the fields of its result, but for the claim, which may not pickle."""
    _claim, *fields = _claims[index].run()
    return tuple(fields)
