"""What `workers=` may be, and how a round of points is handed to each kind."""

import sys
from collections.abc import Callable, Iterator, Sized
from concurrent.futures import BrokenExecutor, Executor, Future, as_completed
from contextlib import contextmanager
from functools import partial
from multiprocessing import TimeoutError as PoolTimeout
from multiprocessing.pool import Pool
from numbers import Integral
from typing import Any

from mifflin.algorithm.arithmetic import Vector
from mifflin.solver.evaluation.objective import Failure, Objective

Outcome = float | Failure
Task = Callable[[Vector], Outcome]
Finished = Callable[[int, float], None]
# Evaluates the points, and reports each position and value as soon as it has them.
Dispatch = Callable[[list[Vector], Finished], None]

SECONDS_BETWEEN_HEALTH_CHECKS = 0.1


def is_serial(workers: Any) -> bool:
    return workers is None or (_is_count(workers) and workers == 1)


@contextmanager
def open_workers(workers: Any, objective: Objective) -> Iterator[Dispatch]:
    """The dispatch for these workers. Only a pool that is started here is closed here."""
    if _is_count(workers) and not is_serial(workers):
        from mifflin.solver.evaluation.processes import open_processes

        with open_processes(int(workers), objective) as (submit, kill):
            yield partial(_on_futures, submit, lambda _: kill())
    else:
        yield _borrowed(workers, objective)


def _is_count(workers: Any) -> bool:
    return isinstance(workers, Integral) and not isinstance(workers, bool)


def _borrowed(workers: Any, objective: Objective) -> Dispatch:
    if is_serial(workers):
        if objective.vectorized:
            return partial(_in_one_call, objective)
        return partial(_on_map, map, objective)
    # Behind `pool.map` is the pool, which can also tell of each value as it arrives.
    is_map = getattr(workers, "__name__", None) in ("map", "imap", "imap_unordered")
    owner: Any = getattr(workers, "__self__", None) if is_map else workers
    distributed = sys.modules.get("distributed")
    if distributed and isinstance(owner, distributed.Client):
        owner = owner.get_executor(pure=False)
    if isinstance(owner, Executor):
        return partial(_on_futures, lambda x: owner.submit(objective, x), _cancel)
    if isinstance(owner, Pool):
        return partial(_on_pool, owner, objective)
    if callable(workers):
        return partial(_on_map, workers, objective)
    raise TypeError(
        "workers must be a count, -1, a map-like callable, an executor or a Dask Client, "
        f"not {workers!r}"
    )


def _value_of(outcome: Outcome) -> float:
    if isinstance(outcome, Failure):
        raise outcome.error
    return float(outcome)


def _in_one_call(objective: Objective, points: list[Vector], finished: Finished) -> None:
    for position, value in enumerate(objective.at_all(points)):
        finished(position, value)


def _on_map(mapper: Any, task: Task, points: list[Vector], finished: Finished) -> None:
    outcomes = mapper(task, points)
    numbered: Any = enumerate(outcomes)
    if isinstance(outcomes, Sized):  # the work is done, so keep every value before raising
        _check_count(len(outcomes), points)
        numbered = sorted(numbered, key=lambda pair: isinstance(pair[1], Failure))
    count = 0
    for position, outcome in numbered:
        count += 1
        if position < len(points):
            finished(position, _value_of(outcome))
    _check_count(count, points)


def _check_count(count: int, points: list[Vector]) -> None:
    if count != len(points):
        raise ValueError(f"workers(fun, points) gave {count} values for {len(points)} points")


def _on_futures(
    submit: Callable[[Vector], Future[Outcome]],
    abandon: Callable[[list[Future[Outcome]]], None],
    points: list[Vector],
    finished: Finished,
) -> None:
    waiting: dict[Future[Outcome], int] = {}
    try:
        for position, x in enumerate(points):
            waiting[submit(x)] = position
        for future in as_completed(waiting):
            finished(waiting.pop(future), _value_of(future.result()))
    except BaseException:
        abandon(list(waiting))
        for future, position in waiting.items():
            arrived = future.done() and not future.cancelled() and not future.exception()
            if arrived and isinstance(value := future.result(), float):
                finished(position, value)
        raise


def _cancel(futures: list[Future[Outcome]]) -> None:
    for future in futures:
        future.cancel()


def _on_pool(pool: Any, task: Task, points: list[Vector], finished: Finished) -> None:
    # A Pool quietly replaces a process that dies and waits for its value for ever. It has no
    # public way to see that. A ThreadPool's threads have no exit code.
    members = set(pool._pool)
    normal_exits = (None, 0) if pool._maxtasksperchild else (None,)
    outcomes = pool.imap_unordered(partial(_numbered, task), enumerate(points))
    for _ in points:
        while (arrival := _next_or_none(outcomes)) is None:
            members.update(pool._pool)
            for member in members:
                if (status := getattr(member, "exitcode", None)) not in normal_exits:
                    raise BrokenExecutor(f"a worker of the pool died with exit code {status}")
        finished(arrival[0], _value_of(arrival[1]))


def _next_or_none(outcomes: Any) -> Any:
    try:
        return outcomes.next(SECONDS_BETWEEN_HEALTH_CHECKS)
    except PoolTimeout:
        return None


def _numbered(task: Task, numbered_point: tuple[int, Vector]) -> tuple[int, Outcome]:
    return numbered_point[0], task(numbered_point[1])
