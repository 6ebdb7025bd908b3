"""An error of the objective, and its way back from another process."""

import io
import pickle
import traceback
from collections.abc import Callable
from operator import methodcaller
from types import TracebackType
from typing import Any, NamedTuple

from tblib.pickling_support import pickle_exception, pickle_traceback

from mifflin.solver.evaluation.pickling import Pickler

# Dask replaces an exception whose message has more than 10,000 characters with one of its own.
LONGEST_MESSAGE = 1000


class Failure(Exception):
    """Marks an error as the objective's and not the pool's. Unlike the error, it always pickles.

    An exception that cannot be unpickled would break an executor, and hang a Pool.
    """

    def __init__(self, error: Exception) -> None:
        super().__init__()
        self.error = error

    def __str__(self) -> str:
        return str(self.error)[:LONGEST_MESSAGE]

    def __reduce__(self) -> tuple[Any, ...]:
        """Send the error with its traceback if possible, and else with the traceback as a note.

        tblib keeps the traceback and the cause, but it drops what an exception stores in slots, as
        UnicodeError does. So a pickle that gives back the same message is preferred. There may be
        none, as when the message holds the address of an object.
        """
        error = self.error
        note = "In the worker:\n" + "".join(traceback.format_exception(error))
        with_traceback = _round_trip(error, pickle_exception)
        if with_traceback and with_traceback.has_same_message:
            return _arrived, (with_traceback.data,)
        plain = _round_trip(error, methodcaller("__reduce__"))
        chosen = plain if plain and plain.has_same_message else with_traceback or plain
        if chosen:
            return _arrived, (chosen.data, note)
        substitute = RuntimeError(f"fun raised {type(error).__name__}: {error}")
        return _arrived, (pickle.dumps(substitute), note)


class _Pickled(NamedTuple):
    data: bytes
    has_same_message: bool


def _round_trip(error: Exception, reduce: Callable[[Exception], Any]) -> _Pickled | None:
    """The error's pickle, or None if it cannot be written and read back."""

    # A pickler of our own, since tblib's `install` would change all pickles in the process.
    class ErrorPickler(Pickler):
        def reducer_override(self, value: object) -> Any:
            if isinstance(value, Exception):
                return reduce(value)
            if isinstance(value, TracebackType):
                return pickle_traceback(value)
            return super().reducer_override(value)

    file = io.BytesIO()
    try:
        ErrorPickler(file).dump(error)
        message = str(pickle.loads(file.getvalue()))
        return _Pickled(file.getvalue(), has_same_message=message == str(error))
    except Exception:
        return None


def _arrived(pickled_error: bytes, note: str | None = None) -> Failure:
    error = pickle.loads(pickled_error)
    if note:
        error.add_note(note)
    return Failure(error)
