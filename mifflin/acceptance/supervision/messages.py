"""The messages between the supervisor and its worker, which are sent as pickles.

1. The supervisor sends a `Job`. The worker starts the target, and answers with an `Offer`, or with
   a `TargetError` if that fails.
2. The supervisor sends one property at a time. The worker answers each with its `Outcome`.

While it works on either answer, the worker sends `TimerStarted` before it starts the target or runs
an example, and `TimerStopped` afterwards.
"""

import io
import pickle
from typing import IO, Any, NamedTuple

from mifflin.acceptance.properties import PROPERTIES
from mifflin.acceptance.property import Property


class Job(NamedTuple):
    """What to check, and on which examples."""

    target: str
    is_program: bool  #: Whether `target` is a command, and not a Python file or module.
    seed: int
    examples: int | None  #: How many for each property; None for each property's own number.


class Offer(NamedTuple):
    """The target has started, and offers these functions."""

    functions: list[str]  #: Which of the four it has.
    warnings: list[str]  #: For the user, such as that a function's name seems to be misspelt.


class TimerStarted(NamedTuple):
    """The target has been given an example, or is being started."""

    example: Any  #: None while the target is being started.
    conclusive_count: int  #: How many earlier examples the property's rule applied to.


class TimerStopped(NamedTuple):
    """The target has finished the example, or has finished starting."""


class _Pickler(pickle.Pickler):
    def persistent_id(self, value: Any) -> str | None:
        """Both sides have the properties, so each is sent as its id."""
        return value.id if isinstance(value, Property) else None


class _Unpickler(pickle.Unpickler):
    def persistent_load(self, id: str) -> Property:
        return PROPERTIES[id]


def encode(message: Any) -> bytes:
    """The bytes to send for a message."""
    file = io.BytesIO()
    _Pickler(file).dump(message)
    return file.getvalue()


def read_message(file: IO[bytes]) -> Any:
    """Wait for the next message, and return it. Raises `EOFError` if there will be no more."""
    return _Unpickler(file).load()
