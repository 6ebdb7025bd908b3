"""The watchers that are told of each iteration: the history, the display and the callback."""

import inspect
import sys
from collections.abc import Callable
from typing import Any, NamedTuple

from scipy.optimize import OptimizeResult

from mifflin.algorithm.arithmetic import Vector
from mifflin.solver.status import Finished, Status


class Record(NamedTuple):
    """The best point after an iteration, and what it has cost."""

    nit: int
    x: Vector
    fun: float
    nfev: int
    nrounds: int


Watcher = Callable[[Record], None]


def display(record: Record) -> None:
    """One line for each iteration."""
    if record.nit == 1:
        print(f"{'iteration':>9}  {'evaluations':>11}  {'f':>22}")
    print(f"{record.nit:9d}  {record.nfev:11d}  {record.fun:22.15g}", flush=True)


def callback_watcher(callback: Callable[..., Any]) -> Watcher:
    """A watcher that calls the callback, in whichever of SciPy's two ways its signature wants."""
    if not callable(callback):
        raise TypeError(f"callback must be a function or None, not {callback!r}")
    wants_result = parameter_names(callback) == ["intermediate_result"]

    def watch(record: Record) -> None:
        record = record._replace(x=record.x.copy())
        try:
            if wants_result:
                callback(intermediate_result=OptimizeResult(record._asdict()))
            else:
                callback(record.x)
        except StopIteration:
            raise Finished(Status.CALLBACK) from None

    return watch


def parameter_names(function: Callable[..., Any]) -> list[str]:
    """The names in the function's signature. Its annotations are not evaluated.

    They may name something that was imported only for type checking.
    """
    options: dict[str, Any] = {}
    if sys.version_info >= (3, 14):
        from annotationlib import Format

        options["annotation_format"] = Format.STRING
    try:
        return list(inspect.signature(function, **options).parameters)
    except ValueError:  # some built-in functions have no signature
        return []
