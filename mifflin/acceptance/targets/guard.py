"""Calls into an implementation. Whatever goes wrong there becomes a violation that says what."""

import contextlib
import traceback
from collections.abc import Iterator
from typing import Any

import numpy as np

from mifflin.acceptance.property import Abandoned, Violation
from mifflin.acceptance.wording import show
from mifflin.algorithm.arithmetic import Vector

# The modules through which a call of the target passes, by the start of their names.
CHECKER_MODULES = ("mifflin.acceptance.", "contextlib", "importlib")


class Interrupt(BaseException):
    """Carries an error out through the implementation, past its `except Exception`."""

    def __init__(self, error: Violation | Abandoned) -> None:
        self.error = error


def target_frames(error: BaseException) -> traceback.StackSummary:
    """The frames of an exception's traceback, without those of the checker.

    A frame is known by the name of its module, since file names differ between platforms.
    """
    return traceback.StackSummary.extract(
        (frame, line)
        for frame, line in traceback.walk_tb(error.__traceback__)
        if not str(frame.f_globals.get("__name__")).startswith(CHECKER_MODULES)
    )


def describe(error: BaseException) -> str:
    """An exception on one line, with the place in the target's code where it was raised."""
    text = " ".join(f"{type(error).__name__}: {error}".split()).removesuffix(":")
    in_files = [frame for frame in target_frames(error) if not frame.filename.startswith("<")]
    return f"{text} (at {in_files[-1].filename}:{in_files[-1].lineno})" if in_files else text


def traceback_of(violation: Violation) -> str | None:
    """The target's traceback, if an exception of the target's is the cause of the violation."""
    cause: BaseException | None = violation
    while isinstance(cause, Violation):
        cause = cause.__cause__
    if cause is None:
        return None
    return "".join(target_frames(cause).format()) or None


@contextlib.contextmanager
def running(name: str) -> Iterator[None]:
    """Around code of the implementation, which may raise anything or even call `sys.exit`."""
    try:
        yield
    except Interrupt as interruption:
        raise interruption.error from None
    except (Violation, Abandoned):
        raise
    except (Exception, SystemExit) as error:
        raise Violation(f"{name} to run", f"that it raised {describe(error)}") from error


@contextlib.contextmanager
def unchanged_inputs(name: str, **inputs: Vector) -> Iterator[list[Vector]]:
    """Yield copies of the inputs, and require that the block leaves them unchanged."""
    copies = [array.copy() for array in inputs.values()]
    yield copies
    for (label, original), copy in zip(inputs.items(), copies, strict=True):
        if not np.array_equal(original, copy):
            found = f"that it changed its input {label} to {show(copy)}"
            raise Violation(f"{name} to leave its input as it was", found)


def unpack(name: str, result: Any, **shapes: tuple[int, ...]) -> list[Vector]:
    """The parts of a result, as arrays of these shapes."""
    expected = f"{name} to return {len(shapes)} values: {', '.join(shapes)}"
    if isinstance(result, np.ndarray) or not hasattr(result, "__iter__"):
        raise Violation(expected, f"a {type(result).__name__}")
    with running(name):
        parts = list(result)
    if len(parts) != len(shapes):
        raise Violation(expected, f"{len(parts)} values")
    return [shaped(label, shapes[label], part) for label, part in zip(shapes, parts, strict=True)]


def shaped(label: str, shape: tuple[int, ...], value: Any) -> Vector:
    """The value as a new array of finite floats, which must have this shape."""
    try:
        if value is None or np.iscomplexobj(value):
            raise TypeError  # NumPy would turn None into NaN, and drop an imaginary part
        array = np.array(value, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise Violation(f"{label} to be real, of shape {shape}", f"{value!r:.200}") from None
    if array.shape != shape:
        raise Violation(f"{label} to have the shape {shape}", f"the wrong shape, {array.shape}")
    if not np.isfinite(array).all():
        raise Violation(f"{label} to be finite", show(array))
    return array


def call(implementation: Any, name: str, **arguments: Any) -> Any:
    """Call the named function with the arguments in order. It must not change an array."""
    arrays = {label: value for label, value in arguments.items() if isinstance(value, np.ndarray)}
    with unchanged_inputs(name, **arrays) as copies, running(name):
        given = arguments | dict(zip(arrays, copies, strict=True))
        return getattr(implementation, name)(*given.values())
