"""Real pools and a real cluster: the serial run's bits, and a clean end to a failure."""

import json
import math
import multiprocessing
import os
import pickle
import subprocess
import sys
import threading
import traceback
from collections import OrderedDict
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from functools import partial
from multiprocessing.pool import ThreadPool

import loky
import numpy as np
import psutil
import pytest

import mifflin
from mifflin.solver.evaluation import open_evaluator
from mifflin.solver.evaluation.failure import Failure
from tests.solver.evaluation.objectives import (
    START,
    SimulationError,
    failing,
    valley,
    with_gradient,
)

SPAWN = multiprocessing.get_context("spawn")


@contextmanager
def cluster(**options):
    distributed = pytest.importorskip("distributed")
    settings = {"n_workers": 2, "threads_per_worker": 1, "silence_logs": 50, **options}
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
    path.unlink()
    return evaluations, result.x.tobytes(), result.hess.tobytes(), result.fun, result.nfev


@pytest.fixture(scope="module", params=KINDS)
def workers(request):
    with KINDS[request.param]() as workers:
        yield workers


def test_workers_change_nothing_and_outlast_an_error(workers, tmp_path):
    with pytest.raises(SimulationError, match="code 3: no convergence") as caught:
        mifflin.minimize(failing, START, args=("raises",), workers=workers, batch=4)
    assert caught.value.code == 3
    assert valley(caught.value.result.x) == caught.value.result.fun < valley(np.array(START))
    assert "in failing" in "".join(traceback.format_exception(caught.value))
    for options in ({"maxfev": 60}, {"batch": 16}):
        serial = logged_run(tmp_path / "serial", **options)
        assert logged_run(tmp_path / "parallel", workers=workers, **options) == serial
    assert not own_workers()


def test_with_jac_true_workers_add_no_call(workers, tmp_path):
    results = []
    for name, options in {"serial": {}, "parallel": {"workers": workers}}.items():
        calls = tmp_path / name
        result = mifflin.minimize(with_gradient, START, (calls,), jac=True, maxfev=30, **options)
        assert len(calls.read_text()) == result.nfev <= 30
        results.append((list(result.x), result.nfev))
    assert results[0] == results[1]


def test_with_jac_true_a_resumed_run_keeps_to_the_budget(tmp_path):
    for maxfev in (20, 30):
        calls = tmp_path / str(maxfev)
        run = partial(mifflin.minimize, with_gradient, START, (calls,), jac=True, maxfev=maxfev)
        resumed = run(log=tmp_path / "log")
        assert len(calls.read_text()) <= maxfev + 2 * (maxfev > 20)  # two check the log
        assert list(resumed.x) == list(run().x)


def test_a_probe_tolerates_an_error_of_the_objective(workers):
    points = np.array([START, [1, 1, 1], [-1, 1, 1]])
    settings = {"workers": workers, "vectorized": False, "log": None, "problem": {}}
    with open_evaluator(failing, ("raises",), **settings) as evaluator:
        np.testing.assert_equal(evaluator.probe(points), [valley(points[0]), math.nan, 4])
    assert evaluator.best[1] == 4


def test_dask_retries_a_point_and_resolves_scattered_args(tmp_path):
    def flaky(x, centre, settings):
        assert type(settings) is OrderedDict
        if not (tried := tmp_path / x.tobytes().hex()).exists():
            tried.touch()
            raise ConnectionError
        return np.sum((x - centre) ** 2)

    with cluster(processes=False, protocol="tcp://") as client:
        args = (client.scatter(np.ones(2)), OrderedDict())
        options = {"jac": lambda x, centre, _: 2 * (x - centre), "maxfev": 20}
        with pytest.raises(ConnectionError):
            mifflin.minimize(flaky, [3, 3], args, workers=client, **options)
        retrying = client.get_executor(retries=1)
        assert mifflin.minimize(flaky, [4, 4], args, workers=retrying, **options).fun < 1


@pytest.mark.parametrize("mapper", [None, map])
def test_vectorized_changes_nothing(mapper, tmp_path):
    vectorized = logged_run(tmp_path / "vectorized", vectorized=True, workers=mapper)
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
    with evaluator_of(lambda x: os.getpid() - here, -1) as evaluator:
        assert 0 not in evaluator.many(np.ones((8, 1)))
        assert len(own_workers()) == loky.cpu_count()
    assert not own_workers()


def test_an_objective_that_cannot_be_sent_is_refused_with_a_way_out():
    lock = threading.Lock()
    with pytest.raises(TypeError, match=r"cannot be sent.*ThreadPoolExecutor"):
        mifflin.minimize(lambda x: lock.locked(), START, workers=2)


def sent_back(action):
    try:
        action()
    except Exception as error:
        return error, pickle.loads(pickle.dumps(Failure(error))).error


def throw(error, cause=None):
    raise error from cause


@pytest.mark.parametrize(
    "action",
    [
        lambda: b"\xff".decode(),
        lambda: np.ones(1).sum(axis=3),
        lambda: np.ones(1) + np.array(["a"]),
        lambda: json.loads("{"),
        lambda: os.stat("/no/such/file"),
        lambda: throw(subprocess.CalledProcessError(returncode=3, cmd="solve")),
        lambda: throw(SimulationError(3, "no convergence"), KeyError(1)),
        lambda: throw(ValueError(1), OSError(threading.Lock())),
        lambda: throw(ExceptionGroup("two", [KeyError(1), ValueError(2)])),
        (endless := lambda: endless()),
    ],
)
def test_an_error_comes_back_as_it_was_with_its_traceback(action):
    error, arrived = sent_back(action)
    assert (type(arrived), str(arrived)) == (type(error), str(error))
    assert "in <lambda>" in "".join(traceback.format_exception(arrived))


def test_an_error_that_shows_an_address_keeps_its_type():
    _, arrived = sent_back(lambda: throw(KeyError(object())))
    assert type(arrived) is KeyError
    assert type(arrived.args[0]) is object


def test_a_long_error_comes_back_whole_from_dask():
    message = "x" * 11000

    def fun(x):
        raise ValueError(message)

    with cluster(processes=False, protocol="tcp://") as client, pytest.raises(ValueError) as caught:
        mifflin.minimize(fun, [1], workers=client)
    assert caught.value.args == (message,)


@pytest.mark.skipif(sys.version_info < (3, 14), reason="an unknown name fails at the definition")
@pytest.mark.parametrize("kind", ["count", "Dask"])
def test_annotations_are_never_evaluated(kind):
    def fun(x: ForTypeCheckers, *, centre=2) -> ForTypeCheckers:  # noqa: F821
        return (x[0] - centre) ** 2

    def callback(intermediate_result: ForTypeCheckers):  # noqa: F821
        seen.append(intermediate_result.x[0])

    seen = []
    with KINDS[kind]() as workers:
        mifflin.minimize(fun, [1], workers=workers, callback=callback)
    assert seen[-1] == pytest.approx(2)


def test_an_error_that_cannot_be_sent_back_is_described():
    _, arrived = sent_back(lambda: throw(OSError(threading.Lock())))
    assert repr(arrived).startswith("RuntimeError('fun raised OSError")


def test_a_worker_of_a_pool_may_retire():
    with SPAWN.Pool(1, maxtasksperchild=1) as pool, evaluator_of(np.sum, pool) as evaluator:
        assert evaluator.many(np.ones((2, 1))) == [1, 1]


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
