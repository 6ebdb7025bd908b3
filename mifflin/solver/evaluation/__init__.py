"""Every call that the solver makes to the objective: in this process or on workers, and logged.

Start with `problem`, which is all that the method sees: it applies the bounds and the budget. It
hands points to an `evaluator`, which keeps the best one. The evaluator calls the `objective`
directly, or takes values from the `log` and sends the other points to `workers`.
"""

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import Any

from mifflin.solver.evaluation.cluster import gathered
from mifflin.solver.evaluation.evaluator import Evaluator, RoundEvaluator
from mifflin.solver.evaluation.log import open_log
from mifflin.solver.evaluation.objective import Objective, ValueAndGradient
from mifflin.solver.evaluation.workers import is_serial, open_workers

__all__ = ["Evaluator", "gathered", "open_evaluator"]


@contextmanager
def open_evaluator(
    fun: Callable[..., Any],
    args: tuple[Any, ...],
    *,
    workers: Any,
    vectorized: bool,
    log: str | os.PathLike[str] | None,
    problem: Mapping[str, Any],
) -> Iterator[Evaluator]:
    """An evaluator of `fun(x, *args)`, which closes on exit whatever it had to open.

    `problem` is the log's field of that name: the settings that decide which points a run visits.
    A log that was written under other settings is refused with a ValueError at once, and that of
    another objective at the first evaluation.
    """
    objective = Objective(fun, args, vectorized)
    if is_serial(workers) and log is None and not (vectorized or isinstance(fun, ValueAndGradient)):
        yield Evaluator(objective)
        return
    with ExitStack() as stack:
        dispatch = stack.enter_context(open_workers(workers, objective))
        opened = None if log is None else stack.enter_context(open_log(log, problem))
        yield RoundEvaluator(objective, dispatch, opened)
