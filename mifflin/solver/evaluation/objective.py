"""The user's function as a task that any worker can run, and the checks on what it returns."""

import math
import pickle
import reprlib
import traceback
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from mifflin.algorithm.arithmetic import Vector


@dataclass(frozen=True, repr=False)
class Objective:
    """`fun` with its `args`. It pickles if they do. Each call hands `fun` an array of its own."""

    fun: Callable[..., Any]
    args: tuple[Any, ...]
    vectorized: bool
    __name__ = "objective"  # by which Dask labels its tasks

    def __call__(self, x: Vector) -> "float | Failure":
        """The value at x. An error is returned, since a map that raises drops its other values."""
        try:
            if self.vectorized:
                return self.at_all([x])[0]
            return as_scalar(self.fun(x.copy(), *self.args))
        except Exception as error:
            return Failure(error)

    def at_all(self, points: Sequence[Vector]) -> list[float]:
        """The values from one call of a vectorized `fun`, which gets the points as columns."""
        # Contiguous columns make a sum over one run in the same order however many there are.
        columns = np.array(points).T
        values = np.asanyarray(self.fun(columns, *self.args))
        if values.size != len(points) or values.squeeze().ndim > 1:
            raise ValueError(
                f"with vectorized=True, fun must return one scalar for each column of x, but for "
                f"x of shape {columns.shape} it returned shape {values.shape}"
            )
        return [as_scalar(value) for value in values.flat]


def as_scalar(value: Any) -> float:
    """What the objective returned, as a float."""
    if isinstance(value, float):
        return float(value)
    if np.ma.is_masked(value) and value.size == 1:
        return math.nan
    number = _only_element(value)
    if isinstance(number, complex | np.complexfloating):
        raise TypeError(
            f"fun must return a real scalar, but it returned the complex number {number}; "
            "where it has no real value, return NaN"
        )
    if not hasattr(number, "__float__") or isinstance(number, str | bytes):
        raise TypeError(f"fun must return a real scalar, but it returned {reprlib.repr(value)}")
    return float(number)


def _only_element(value: Any) -> Any:
    if hasattr(value, "__float__") and getattr(value, "shape", None) == ():
        return value.item() if hasattr(value, "item") else value
    elements = np.asarray(value, dtype=object)
    if elements.size != 1:
        raise ValueError(
            f"fun must return a scalar, but it returned {elements.size} values; "
            "combine them into one, such as their sum of squares"
        )
    return elements.item()


@dataclass(frozen=True)
class Failure:
    """An error of the objective, in a form that survives the way back from another process."""

    error: Exception

    def __reduce__(self) -> tuple[Any, ...]:
        # An exception that cannot be unpickled breaks an executor, and hangs a Pool. The usual
        # cause is an __init__ with parameters of its own, so the second form does without it.
        error = self.error
        trace = "".join(traceback.format_exception(error))
        for form in (error, _WithoutInit(error)):
            if _survives_pickling(form, str(error)):
                return _arrived, (form, trace)
        return _arrived, (RuntimeError(f"fun raised {type(error).__name__}: {error}"), trace)


@dataclass(frozen=True)
class _WithoutInit:
    error: Exception

    def __reduce__(self) -> tuple[Any, ...]:
        return _new_error, (type(self.error), self.error.args), vars(self.error)


def _new_error(kind: type[Exception], args: tuple[Any, ...]) -> Exception:
    return kind.__new__(kind, *args)


def _survives_pickling(form: object, message: str) -> bool:
    import cloudpickle

    try:
        return str(pickle.loads(cloudpickle.dumps(form))) == message
    except Exception:
        return False


class WorkerTraceback(Exception):
    """Shown as the cause of an error, to say where in the worker it was raised."""


def _arrived(error: Exception, trace: str) -> Failure:
    error.__cause__ = WorkerTraceback(f"\n{trace}")
    return Failure(error)
