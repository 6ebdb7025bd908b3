"""Have a worker check each property, and replace the worker when it dies or takes too long."""

import contextlib
import math
import queue
import sys
import threading
import time
from pathlib import Path
from typing import Any, Self

from mifflin.acceptance.outcome import Outcome, failure, not_checked
from mifflin.acceptance.processes.child import Child, describe_exit
from mifflin.acceptance.property import CannotContinue, FatalViolation, Property
from mifflin.acceptance.supervision.messages import Job, Offer, TimerStarted, encode, read_message
from mifflin.acceptance.targets.functions import TargetError
from mifflin.acceptance.time_limit import TimeLimit

# The worker's program. It is given our `sys.path` as its arguments, so it finds the same modules.
WORKER = f"import sys; sys.path[:] = sys.argv[1:]; from {__package__}.worker import serve; serve()"
# Even the worker's own work between examples needs a limit: a thread of the target can hold it up.
SECONDS_BETWEEN_EXAMPLES = 60.0
SECONDS_PER_WAIT = 0.1


class Worker:
    """A worker process, as the supervisor sees it: something to exchange messages with."""

    def __init__(self, directory: Path) -> None:
        self.child = Child([sys.executable, "-P", "-c", WORKER, *sys.path], directory)
        self._messages: queue.SimpleQueue[Any] = queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    def send(self, message: Any) -> None:
        self.child.write(encode(message))

    def receive(self, seconds: float) -> Any:
        """Wait for the next message, and return it.

        Raises `EOFError` if the worker has died, and `TimeoutError` if none comes in time.
        """
        # Short waits are added up, so that time spent suspended by Ctrl-Z does not count.
        while seconds > 0:
            with contextlib.suppress(queue.Empty):
                message = self._messages.get(timeout=min(seconds, SECONDS_PER_WAIT))
                if message is None:
                    raise EOFError
                return message
            seconds -= SECONDS_PER_WAIT
        raise TimeoutError

    def _listen(self) -> None:
        """Put each of the worker's messages in the queue, and then None when its output ends."""
        # If the worker dies while it writes, unpickling the half message can raise any exception.
        with self.child.output as output, contextlib.suppress(Exception):
            while True:
                self._messages.put(read_message(output))
        self._messages.put(None)


class Supervisor:
    """Checks properties as `check_property` does, but survives an exit, a crash or a hang.

    Call `start` once, and then `check` for each property. `timeout` is the number of seconds that
    the target is allowed for starting, and for each example.
    """

    def __init__(self, job: Job, timeout: float) -> None:
        if not job.target.strip():
            raise TargetError("the target or command is empty")
        if job.examples is not None and job.examples < 1:
            raise ValueError(f"the number of examples must be at least 1, not {job.examples}")
        if not 0 < timeout < math.inf:
            raise ValueError(f"the timeout must be positive and finite, not {timeout:g}")
        self._job = job
        self._directory = Path.cwd()
        self._limit = TimeLimit(timeout)
        self._hint_on_timeout = " (does the program flush each line?)" if job.is_program else ""
        self._worker: Worker | None = None
        self._current_example = TimerStarted(example=None, conclusive_count=0)
        self._restart_error: str | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error: object, *_: object) -> None:
        if error is None:
            self.finish()
        self._kill_worker()

    def finish(self) -> None:
        """End the worker's input, and give the target time to exit normally."""
        if self._worker:
            self._worker.child.finish()
            self._worker = None

    def start(self) -> Offer:
        """Start a worker, and the target in it. Raises `TargetError` if that fails in any way."""
        worker = Worker(self._directory)
        self._worker = worker
        worker.send(self._job)
        cannot = f"cannot {'run' if self._job.is_program else 'import'} {self._job.target}"
        try:
            worker.receive(SECONDS_BETWEEN_EXAMPLES)  # TimerStarted
            worker.receive(self._limit.full)  # TimerStopped
            answer: Offer | TargetError = worker.receive(SECONDS_BETWEEN_EXAMPLES)
        except EOFError:
            answer = TargetError(f"{cannot}: {describe_exit(worker.child.finish())}")
        except TimeoutError:
            late = f"it did not start within {self._limit.full:.3g} s{self._hint_on_timeout}"
            answer = TargetError(f"{cannot}: {late}")
        if isinstance(answer, TargetError):
            self._kill_worker()
            raise answer
        return answer

    def check(self, property: Property) -> Outcome:
        """Check one property of a target that has been started."""
        seed = self._job.seed
        self._current_example = TimerStarted(example=None, conclusive_count=0)
        try:
            return self._ask(self._ensure_worker(), property)
        except CannotContinue as reason:
            self._kill_worker()
            return not_checked(property, str(reason), seed=seed)
        except FatalViolation as fatal:
            self._kill_worker()
            example, conclusive_count = self._current_example
            if example is None:
                example = "none: the target hung or crashed between two calls"
            return failure(property, example, fatal, seed=seed, examples=conclusive_count + 1)

    def _ensure_worker(self) -> Worker:
        """Return the worker. If the last one was killed, start a new one first."""
        if self._worker is None and self._restart_error is None:
            try:
                self.start()
            except TargetError as error:
                self._restart_error = f"the target did not start again ({error})"
        if self._worker is None:
            raise CannotContinue(self._restart_error)
        return self._worker

    def _ask(self, worker: Worker, property: Property) -> Outcome:
        """Time the target on each example, until the worker sends the outcome."""
        worker.send(property)
        try:
            while isinstance(message := worker.receive(SECONDS_BETWEEN_EXAMPLES), TimerStarted):
                self._current_example = message
                began = time.monotonic()
                worker.receive(self._limit.seconds)  # TimerStopped
                self._limit.record_answer(time.monotonic() - began)
        except EOFError:
            ending = describe_exit(worker.child.finish())
            raise FatalViolation("an answer", f"that {ending}") from None
        except TimeoutError:
            raise self._limit.record_hang(self._hint_on_timeout) from None
        assert isinstance(message, Outcome)
        return message

    def _kill_worker(self) -> None:
        if self._worker:
            self._worker.child.kill()
            self._worker = None
