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
from mifflin.acceptance.property import Abandoned, Breakdown, Property
from mifflin.acceptance.supervision.messages import Began, Job, Offer, encode, read_message
from mifflin.acceptance.targets.functions import TargetError
from mifflin.acceptance.time_limit import TimeLimit

# The worker finds its modules where this process does.
WORKER = f"import sys; sys.path[:] = sys.argv[1:]; from {__package__}.worker import serve; serve()"
# The limit on the worker's own work between examples, which a thread of the target can hold up.
SECONDS_BETWEEN_EXAMPLES = 60.0
SECONDS_PER_WAIT = 0.1


class Worker:
    """The supervisor's end of a worker."""

    def __init__(self, directory: Path) -> None:
        self.child = Child([sys.executable, "-P", "-c", WORKER, *sys.path], directory)
        self._messages: queue.SimpleQueue[Any] = queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    def send(self, message: Any) -> None:
        self.child.write(encode(message))

    def receive(self, seconds: float) -> Any:
        """The next message. Raises `EOFError` if the worker has died, or else `TimeoutError`."""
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
        # A worker that dies in the middle of a message leaves one that can raise anything.
        with self.child.output as output, contextlib.suppress(Exception):
            while True:
                self._messages.put(read_message(output))
        self._messages.put(None)


class Supervisor:
    """Like `check_property`, for a target that may exit, crash or block."""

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
        self._remark = " (does the program flush each line?)" if job.is_program else ""
        self._worker: Worker | None = None
        self._latest = Began(example=None, judged=0)
        self._cannot_restart: str | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error: object, *_: object) -> None:
        if error is None:
            self.finish()
        self._kill_worker()

    def finish(self) -> None:
        """Let the target exit in its own way."""
        if self._worker:
            self._worker.child.finish()
            self._worker = None

    def start(self) -> Offer:
        """Start a worker, and the target in it. Raises `TargetError` if that fails in any way."""
        worker = self._worker = Worker(self._directory)
        worker.send(self._job)
        cannot = f"cannot {'run' if self._job.is_program else 'import'} {self._job.target}"
        try:
            worker.receive(SECONDS_BETWEEN_EXAMPLES)  # Began
            worker.receive(self._limit.full)  # Ended
            answer: Offer | TargetError = worker.receive(SECONDS_BETWEEN_EXAMPLES)
        except EOFError:
            answer = TargetError(f"{cannot}: {describe_exit(worker.child.finish())}")
        except TimeoutError:
            late = f"it did not start within {self._limit.full:.3g} s{self._remark}"
            answer = TargetError(f"{cannot}: {late}")
        if isinstance(answer, TargetError):
            self._kill_worker()
            raise answer
        return answer

    def check(self, property: Property) -> Outcome:
        """Check one property of a target that has been started."""
        seed = self._job.seed
        self._latest = Began(example=None, judged=0)
        try:
            return self._ask(self._running_worker(), property)
        except Abandoned as abandoned:
            self._kill_worker()
            return not_checked(property, str(abandoned), seed=seed)
        except Breakdown as breakdown:
            self._kill_worker()
            example, judged = self._latest
            if example is None:
                example = "none: the target broke down between two calls"
            return failure(property, example, breakdown, seed=seed, examples=judged + 1)

    def _running_worker(self) -> Worker:
        """The present worker, or a new one after a breakdown."""
        if self._worker is None and self._cannot_restart is None:
            try:
                self.start()
            except TargetError as error:
                self._cannot_restart = f"the target did not start again ({error})"
        if self._worker is None:
            raise Abandoned(self._cannot_restart)
        return self._worker

    def _ask(self, worker: Worker, property: Property) -> Outcome:
        """Time the target on each example, until the worker sends the outcome."""
        worker.send(property)
        try:
            while isinstance(message := worker.receive(SECONDS_BETWEEN_EXAMPLES), Began):
                self._latest = message
                began = time.monotonic()
                worker.receive(self._limit.seconds)  # Ended
                self._limit.record_answer(time.monotonic() - began)
        except EOFError:
            ending = describe_exit(worker.child.finish())
            raise Breakdown("an answer", f"that {ending}") from None
        except TimeoutError:
            raise self._limit.record_hang(self._remark) from None
        assert isinstance(message, Outcome)
        return message

    def _kill_worker(self) -> None:
        if self._worker:
            self._worker.child.kill()
            self._worker = None
