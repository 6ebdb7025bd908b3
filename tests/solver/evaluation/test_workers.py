"""Real pools and a real cluster: the serial run's bits, and a clean end to a failure."""

import multiprocessing
import os
import threading
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from multiprocessing.pool import ThreadPool

import numpy as np
import psutil
import pytest

import mifflin
from mifflin.solver.evaluation import open_evaluator
from tests.solver.evaluation.objectives import START, SimulationError, failing, valley

SPAWN = multiprocessing.get_context("spawn")


@contextmanager
def cluster():
    distributed = pytest.importorskip("distributed")
    settings = {"n_workers": 2, "threads_per_worker": 1, "silence_logs": 50}
    with (
        pytest.importorskip("dask").config.set({"distributed.scheduler.allowed-failures": 0}),
        distributed.LocalCluster(host="127.0.0.1", dashboard_address=None, **settings) as local,
        distributed.Client(local) as client,
    ):
        yield client


@contextmanager
def map_of(pool):
    with pool:
        yield pool.map


PROCESSES = {
    "count": lambda: nullcontext(2),
    "executor": lambda: ProcessPoolExecutor(2, SPAWN),
    "Pool.map": lambda: map_of(SPAWN.Pool(2)),
    "Dask": cluster,
}
KINDS = PROCESSES | {
    "every core": lambda: nullcontext(-1),
    "threads": lambda: ThreadPoolExecutor(4),
    "executor.map": lambda: map_of(ThreadPoolExecutor(4)),
    "ThreadPool": lambda: ThreadPool(4),
    "lazy map": lambda: nullcontext(map),
    "eager map": lambda: nullcontext(lambda fun, points: [fun(x) for x in points]),
}


def own_workers():
    children = psutil.Process().children(recursive=True)
    return [c for c in children if c.status() != "zombie" and "Loky" in "".join(c.cmdline())]


def logged_run(path, **options):
    result = mifflin.minimize(valley, START, log=path, **options)
    evaluations = sorted(path.read_text().splitlines()[1:])
    return evaluations, result.x.tobytes(), result.hess.tobytes(), result.fun, result.nfev


@pytest.mark.parametrize("kind", KINDS)
def test_workers_change_nothing_and_outlast_an_error(kind, tmp_path):
    with KINDS[kind]() as workers:
        with pytest.raises(SimulationError, match="code 3: no convergence") as caught:
            mifflin.minimize(failing, START, args=("raises",), workers=workers)
        assert caught.value.code == 3
        assert valley(caught.value.result.x) == caught.value.result.fun < valley(np.array(START))
        if kind in PROCESSES:
            assert "in failing" in str(caught.value.__cause__)
        for batch in (1, 16):
            serial = logged_run(tmp_path / f"serial{batch}", batch=batch)
            assert logged_run(tmp_path / f"parallel{batch}", batch=batch, workers=workers) == serial
    assert not own_workers()


@pytest.mark.parametrize("workers", [None, map])
def test_vectorized_changes_nothing(workers, tmp_path):
    vectorized = logged_run(tmp_path / "vectorized", vectorized=True, workers=workers)
    assert vectorized == logged_run(tmp_path / "plain")


@pytest.mark.parametrize("kind", PROCESSES)
def test_a_worker_that_dies_ends_the_run(kind):
    with PROCESSES[kind]() as workers, pytest.raises(Exception) as caught:
        mifflin.minimize(failing, START, args=("dies",), workers=workers)
    assert isinstance(caught.value, BrokenExecutor) or caught.typename == "KilledWorker"
    assert valley(caught.value.result.x) == caught.value.result.fun < valley(np.array(START))
    assert not own_workers()


def evaluator_of(fun, workers, log=None):
    return open_evaluator(fun, (), workers=workers, vectorized=False, log=log, problem={})


def test_a_count_runs_closures_in_other_processes():
    here = os.getpid()
    with evaluator_of(lambda x: os.getpid() - here, 2) as evaluator:
        assert 0 not in evaluator.many(np.ones((8, 1)))
        assert len(own_workers()) == 2
    assert not own_workers()


def test_an_objective_that_cannot_be_sent_is_refused_with_a_way_out():
    lock = threading.Lock()
    with pytest.raises(TypeError, match=r"cannot be sent.*ThreadPoolExecutor"):
        mifflin.minimize(lambda x: lock.locked(), START, workers=2)


def test_an_error_that_cannot_be_sent_back_is_described():
    def fun(x):
        raise OSError(threading.Lock())

    with evaluator_of(fun, 2) as evaluator, pytest.raises(RuntimeError, match="raised OSError"):
        evaluator.one(np.ones(1))


@pytest.mark.parametrize("kind", ["threads", "executor.map", "ThreadPool"])
def test_values_are_logged_while_an_earlier_point_still_runs(kind, tmp_path):
    log, pause = tmp_path / "log", threading.Event()

    def fun(x):
        for _ in range(3000 if x[0] == 0 else 0):
            if log.read_text().count('"f"') == 2:
                raise StopIteration  # which a generator on the way would turn into another error
            pause.wait(0.01)
        return -x[0]

    with (
        KINDS[kind]() as workers,
        evaluator_of(fun, workers, log) as evaluator,
        pytest.raises(StopIteration),
    ):
        evaluator.many(np.arange(3.0)[:, None])
    assert evaluator.best == ([2], -2)


def test_an_eager_map_keeps_the_values_after_an_error():
    with (
        KINDS["eager map"]() as workers,
        evaluator_of(lambda x: 1 / int(x[0]), workers) as evaluator,
        pytest.raises(ZeroDivisionError),
    ):
        evaluator.many(np.arange(3.0)[:, None])
    assert evaluator.best == ([2], 0.5)
