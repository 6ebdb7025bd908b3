"""Calls of a target. If it raises an exception or changes its input, that is a violation."""

import contextlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from mifflin.acceptance.formatting import show
from mifflin.acceptance.property import CannotContinue, Violation
from mifflin.acceptance.targets.tracebacks import describe
from mifflin.algorithm.arithmetic import Vector


class Interrupt(BaseException):
    """Carries an error of the checker's out through the target's code.

    It is raised while the target is running: by the objective, or by the time limit. It is not an
    `Exception`, so that an `except Exception` in the target cannot swallow it.
    """

    def __init__(self, error: Violation | CannotContinue) -> None:
        self.error = error


@contextlib.contextmanager
def exceptions_as_violations(name: str) -> Iterator[None]:
    """Turn any exception in the block, even `SystemExit`, into a violation that names `name`."""
    try:
        yield
    except Interrupt as interruption:
        raise interruption.error from None
    except (Violation, CannotContinue):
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


def call(implementation: Any, name: str, **arguments: Any) -> Any:
    """Call the implementation's function `name`, and return its result.

    The arguments are passed by position. Their keywords serve only to name an array in the report,
    if the function changes it.
    """
    arrays = {label: value for label, value in arguments.items() if isinstance(value, np.ndarray)}
    with unchanged_inputs(name, **arrays) as copies, exceptions_as_violations(name):
        given = arguments | dict(zip(arrays, copies, strict=True))
        return getattr(implementation, name)(*given.values())
