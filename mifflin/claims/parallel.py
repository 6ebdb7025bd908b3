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

MOST_WORKERS = 4  # each repeats the proofs that its claims share, so more would gain little

_claims: Sequence[Claim] = ()  # in a worker


@contextmanager
def running(claims: Sequence[Claim]) -> Iterator[Iterator[Result]]:
    """Start on the claims, and give their results in the same order.

    The workers are forked, so that they audit the very code that this process has loaded. That is
    safe only on Linux, in a process with one thread. Otherwise the claims run one by one.
    """
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else 1
    workers = min(cores, len(claims), MOST_WORKERS)
    if workers < 2 or threading.active_count() > 1:
        yield map(Claim.run, claims)
        return
    fork = multiprocessing.get_context("fork")
    earlier = multiprocessing.active_children()
    pool = ProcessPoolExecutor(workers, fork, _start_worker, (claims,))
    try:
        found = pool.map(_run, range(len(claims)))
        yield (Result(claim, *fields) for claim, fields in zip(claims, found, strict=True))
    finally:
        # After an interrupt, the pool itself would wait for the claims that are under way.
        for worker in {*multiprocessing.active_children()} - {*earlier}:
            worker.kill()
        pool.shutdown(cancel_futures=True)


def _start_worker(claims: Sequence[Claim]) -> None:
    global _claims
    _claims = claims
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # on Ctrl-C, end without a traceback
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A parent that is killed outright cannot close its pool."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _run(index: int) -> tuple[Any, ...]:
    """The result without its claim, which need not be one that can be pickled."""
    return _claims[index].run()[1:]
