"""Pickles for other processes: cloudpickle's, except that an annotation cannot make them fail."""

import io
from types import FunctionType
from typing import Any

import cloudpickle


class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """Leaves out a function's annotations if they cannot be evaluated.

    From Python 3.14, annotations are evaluated when they are first read, and cloudpickle reads
    them. One that names something imported only for type checking would then raise.
    """

    def reducer_override(self, value: object) -> Any:
        try:
            return super().reducer_override(value)
        except Exception:
            if not isinstance(value, FunctionType):
                raise
        return super().reducer_override(without_annotations(value))


def without_annotations(function: FunctionType) -> FunctionType:
    """A copy of the function that has no annotations."""
    copy = FunctionType(
        function.__code__,
        function.__globals__,
        name=function.__name__,
        argdefs=function.__defaults__,
        closure=function.__closure__,
    )
    for name in ("__kwdefaults__", "__qualname__", "__module__", "__doc__", "__dict__"):
        setattr(copy, name, getattr(function, name))
    return copy


def pickled_for_workers(objective: object) -> bytes:
    """The objective's pickle, or a TypeError that says what to do if it has none."""
    file = io.BytesIO()
    try:
        Pickler(file).dump(objective)
    except Exception as error:
        raise TypeError(
            f"fun and args cannot be sent to worker processes ({error}); create such objects "
            "inside fun, or use threads: workers=concurrent.futures.ThreadPoolExecutor(count)"
        ) from error
    return file.getvalue()
