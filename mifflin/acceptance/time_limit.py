"""How long a target may take for one example.

`mifflin check` measures that time by the clock, from another process. `check_property` has no other
process, so it uses `cpu_limit`, which measures processor time with a signal. Both take the number
of seconds from a `TimeLimit`.
"""

import contextlib
import signal
import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from mifflin.acceptance.property import CannotContinue, FatalViolation
from mifflin.acceptance.targets.calls import Interrupt

CPU_SECONDS = 10.0  # an example needs milliseconds, but a compiler may run on first use
SHORTEST_LIMIT = 0.5  # seconds; with less, a busy machine might not even schedule the target
SAFETY_FACTOR = 3  # a shortened limit is at least this many times the target's longest time


@dataclass
class TimeLimit:
    """The time limit for each example, which is shortened after the target has hung.

    A target that has hung once does not conform, whatever follows. Without a shorter limit, one
    that always hangs would take the full time for every property.
    """

    full: float  #: The limit in seconds until the first hang.
    has_hung: bool = False
    has_answered_since_hang: bool = False  #: Whether it has finished an example since then.
    longest: float = 0  #: The longest time that it has needed for an example.

    @property
    def seconds(self) -> float:
        """The limit for the next example."""
        if not self.has_hung:
            return self.full
        # The example straight after a hang needs very little time: it is the first of the next
        # property, and so the smallest.
        shortened = self.full / 4 if self.has_answered_since_hang else self.full / 30
        return min(self.full, max(SHORTEST_LIMIT, shortened, SAFETY_FACTOR * self.longest))

    def record_answer(self, seconds: float) -> None:
        """Note that the target finished an example in this time."""
        self.longest = max(self.longest, seconds)
        self.has_answered_since_hang = True

    def record_hang(self, remark: str) -> FatalViolation | CannotContinue:
        """Shorten the limit, and return the error to raise. `remark` is added to its message.

        A correct target might exceed a shortened limit, so only the full limit fails a property.
        """
        seconds = self.seconds
        self.has_hung = True
        self.has_answered_since_hang = False
        if seconds < self.full:
            return CannotContinue(f"the target hung earlier, and now took over {seconds:.3g} s")
        return FatalViolation("an answer", f"none within {seconds:.3g} s{remark}")


# The implementations that have hung in this process, each with its shortened limit.
_shortened: list[tuple[Any, TimeLimit]] = []


@contextlib.contextmanager
def cpu_limit(implementation: Any) -> Iterator[None]:
    """Interrupt the block if it computes for too long, as an endless loop does.

    That needs signals, so it works only on Unix and in the main thread. Elsewhere there is no
    limit.
    """
    if not hasattr(signal, "SIGPROF") or threading.current_thread() != threading.main_thread():
        yield
        return
    earlier = (limit for other, limit in _shortened if other is implementation)
    limit = next(earlier, TimeLimit(CPU_SECONDS))

    def interrupt(*_: Any) -> None:
        if not limit.has_hung:
            _shortened.append((implementation, limit))
        raise Interrupt(limit.record_hang(" of computing"))

    previous = signal.signal(signal.SIGPROF, interrupt)
    signal.setitimer(signal.ITIMER_PROF, limit.seconds)
    began = time.process_time()
    try:
        yield
        limit.record_answer(time.process_time() - began)
    except Interrupt as interruption:
        raise interruption.error from None
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, previous or signal.SIG_DFL)
