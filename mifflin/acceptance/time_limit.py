"""How long a target may take for one example.

The supervisor measures that time by the clock, from another process. `check_property` has no other
process, and measures processor time with a signal. Both follow the rule of `TimeLimit`.
"""

import contextlib
import signal
import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from mifflin.acceptance.property import Abandoned, Breakdown
from mifflin.acceptance.targets.guard import Interrupt

CPU_SECONDS = 10.0  # an example needs milliseconds, but a compiler may run on first use
SHORTEST = 0.5  # seconds, for a busy machine to get round to the target
MARGIN = 3  # a shortened limit is still this many times the longest wait for an answer


@dataclass
class TimeLimit:
    """The limit on each example.

    A target that has hung once does not conform, whatever follows. It gets less time from then
    on, or one that always hangs would take the full limit for every property.
    """

    full: float
    has_hung: bool = False
    has_recovered: bool = False  #: Whether it has finished an example since it last hung.
    longest: float = 0  #: The longest time that it has needed for an example.

    @property
    def seconds(self) -> float:
        if not self.has_hung:
            return self.full
        # Straight after a hang comes the first example of a property, which is its smallest.
        shortened = self.full / 4 if self.has_recovered else self.full / 30
        return min(self.full, max(SHORTEST, shortened, MARGIN * self.longest))

    def record_answer(self, seconds: float) -> None:
        self.longest = max(self.longest, seconds)
        self.has_recovered = True

    def record_hang(self, remark: str) -> Breakdown | Abandoned:
        """Shorten the limit, and return the error to raise.

        To pass a shortened limit proves nothing, so only the full limit fails a property.
        """
        seconds = self.seconds
        self.has_hung = True
        self.has_recovered = False
        if seconds < self.full:
            return Abandoned(f"the target hung earlier, and now took over {seconds:.3g} s")
        return Breakdown("an answer", f"none within {seconds:.3g} s{remark}")


# The implementations that have hung in this process, each with its shortened limit.
_shortened: list[tuple[Any, TimeLimit]] = []


@contextlib.contextmanager
def cpu_limit(implementation: Any) -> Iterator[None]:
    """Interrupt an endless loop, where there are signals: on Unix, in the main thread."""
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
