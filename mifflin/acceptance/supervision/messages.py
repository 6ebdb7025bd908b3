"""What the supervisor and its worker tell each other, as pickles.

The supervisor sends a `Job`, and the worker answers with an `Offer` or a `TargetError`. From then
on the supervisor sends a property, and the worker answers with its `Outcome`. Before either answer,
the worker sends `Began` and `Ended` around each stretch of time that it spends in the target.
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
    examples: int | None


class Offer(NamedTuple):
    """The target has started."""

    functions: list[str]  #: Which of the four it has.
    warnings: list[str]


class Began(NamedTuple):
    """The target has been given this example; or, with `None`, it is being started."""

    example: Any
    judged: int  #: How many examples came before, as `Outcome` counts them.


class Ended(NamedTuple):
    """The target has come back."""


class _Pickler(pickle.Pickler):
    def persistent_id(self, value: Any) -> str | None:
        """Both sides have the properties, so each is sent as its id."""
        return value.id if isinstance(value, Property) else None


class _Unpickler(pickle.Unpickler):
    def persistent_load(self, id: str) -> Property:
        return PROPERTIES[id]


def encode(message: Any) -> bytes:
    file = io.BytesIO()
    _Pickler(file).dump(message)
    return file.getvalue()


def read_message(file: IO[bytes]) -> Any:
    return _Unpickler(file).load()
