"""Dask: its retries fire only for a task that raises, and it resolves only a task's arguments."""

import pickle
import sys
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import replace
from typing import Any

from mifflin.algorithm.arithmetic import Vector
from mifflin.solver.evaluation.failure import Failure
from mifflin.solver.evaluation.objective import Objective
from mifflin.solver.evaluation.pickling import pickled_for_workers


def submitter(workers: Any, objective: Objective) -> Callable[[Vector], Future[float]] | None:
    """A function that submits a point, if `workers` is a Dask client or an executor of one."""
    if "distributed" not in sys.modules:
        return None
    from distributed import Client
    from distributed.cfexecutor import ClientExecutor

    executor = workers.get_executor() if isinstance(workers, Client) else workers
    if not isinstance(executor, ClientExecutor):
        return None
    # The other args stay out of Dask's sight, since it turns any kind of dict into a plain one.
    scattered = {i: arg for i, arg in enumerate(objective.args) if _futures_in(arg)}
    rest = pickled_for_workers(_with_args(objective, dict.fromkeys(scattered)))
    return lambda x: executor.submit(evaluate, rest, x, scattered, pure=False)


def gathered(args: tuple[Any, ...]) -> tuple[Any, ...]:
    """The args for a function that runs in this process: data in place of Dask's futures."""
    return tuple(
        futures[0].client.gather(arg) if (futures := _futures_in(arg)) else arg for arg in args
    )


def evaluate(pickled_objective: bytes, x: Vector, scattered: dict[int, Any]) -> float:
    """The task. Dask's dashboard shows this name."""
    outcome = _with_args(pickle.loads(pickled_objective), scattered)(x)
    if isinstance(outcome, Failure):
        raise outcome
    return outcome


def _with_args(objective: Objective, by_position: dict[int, Any]) -> Objective:
    args = tuple(by_position.get(i, arg) for i, arg in enumerate(objective.args))
    return replace(objective, args=args)


def _futures_in(value: Any) -> list[Any]:
    distributed = sys.modules.get("distributed")
    return distributed.futures_of(value) if distributed else []
