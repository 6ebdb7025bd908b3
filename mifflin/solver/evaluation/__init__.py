"""Every call that the solver makes to the objective: in this process or on workers, and logged."""

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import Any

from mifflin.solver.evaluation.evaluator import Evaluator, RoundEvaluator
from mifflin.solver.evaluation.fingerprint import fingerprint
from mifflin.solver.evaluation.log import open_log
from mifflin.solver.evaluation.objective import Objective
from mifflin.solver.evaluation.recognition import could_have_logged
from mifflin.solver.evaluation.workers import is_serial, open_workers

__all__ = ["Evaluator", "open_evaluator"]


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

    `problem` holds the settings that decide which points a run visits. A log that was written
    under other settings, or by another objective, is refused with a ValueError.
    """
    objective = Objective(fun, args, vectorized)
    if is_serial(workers) and not vectorized and log is None:
        yield Evaluator(objective)
        return
    with ExitStack() as stack:
        dispatch = stack.enter_context(open_workers(workers, objective))
        if log is None:
            yield RoundEvaluator(objective, dispatch)
            return
        identity = fingerprint((fun, args))
        opened = stack.enter_context(open_log(log, problem, identity))
        if not opened.vouches_for(identity):
            unlogged = RoundEvaluator(objective, dispatch)
            if not could_have_logged(unlogged, opened.earlier):
                raise opened.refusal("is of another problem: fun or args now give other values")
        yield RoundEvaluator(objective, dispatch, opened)
