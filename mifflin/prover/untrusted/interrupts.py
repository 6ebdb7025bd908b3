"""Lets Ctrl-C stop z3 at once. An interrupted call never counts as an answer."""

import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any, TypeVar

import z3

Answer = TypeVar("Answer")


@contextmanager
def interrupts_deferred() -> Iterator[list[int]]:
    """Collect interrupts in a list, and pass them on when the block ends.

    z3's bindings would swallow a `KeyboardInterrupt` that is raised in one of their destructors,
    and turn one that is raised while they convert an argument into an ordinary error.
    """
    handler = signal.getsignal(signal.SIGINT)
    interrupts: list[int] = []
    if not callable(handler) or threading.current_thread() is not threading.main_thread():
        # Python raises `KeyboardInterrupt` only from a handler, and only in the main thread.
        yield interrupts
        return
    signal.signal(signal.SIGINT, lambda number, frame: interrupts.append(number))
    try:
        yield interrupts
    finally:
        signal.signal(signal.SIGINT, handler)
        if interrupts:
            signal.raise_signal(signal.SIGINT)


def in_new_context(work: Callable[[Any], Answer]) -> Answer:
    """Do work that may take long in a new context of z3, and stop it on an interrupt."""
    while True:
        with interrupts_deferred() as interrupts:
            answer = _stopping_on(interrupts, work)
        # If there was an interrupt and we are still here, the caller's handler has chosen to go on.
        # But z3 was stopped, so its answer is worthless, and the work must be done again.
        if not interrupts:
            return answer


def _stopping_on(interrupts: list[int], work: Callable[[Any], Answer]) -> Answer:
    # Python handles a signal only between its own steps, so z3 needs a thread of its own.
    context = z3.Context()
    with ThreadPoolExecutor(1) as thread:
        future = thread.submit(work, context)
        while wait([future], timeout=0.05).not_done:
            if interrupts:
                context.interrupt()
    return future.result()
