"""The log as a file: what is written, what is forgiven, and what is refused."""

import codecs
import json
import math
import signal
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mifflin
from mifflin.solver.evaluation import open_evaluator
from tests.solver.evaluation.objectives import START, valley

PROBLEM = {"x0": [1.0, 2.0], "bounds": [[-math.inf, 4.0]]}
POINTS = np.array([[1, 2], [0.1, -0.0], [1e-320, 1 / 3]])


class Counted:
    def __init__(self, fun):
        self.fun, self.calls = fun, 0

    def __call__(self, *arguments):
        self.calls += 1
        return self.fun(*arguments)


class Evaluated(NamedTuple):
    values: list[float]
    calls: int  # of the objective: a value from the log takes none


@pytest.fixture(autouse=True)
def recognised(monkeypatch):
    """Skip the log's check of its objective, whose calls would be counted. It has its own tests."""
    monkeypatch.setattr("mifflin.solver.evaluation.evaluator.could_have_logged", lambda *_: True)


def evaluate(log, fun=np.sum, points=POINTS, problem=PROBLEM):
    """Open the log, evaluate the points, and close it."""
    counted = Counted(fun)
    settings = {"workers": None, "vectorized": False, "log": log, "problem": problem}
    with open_evaluator(counted, (), **settings) as evaluator:
        return Evaluated(evaluator.many(points), counted.calls)


def strict_records(path):
    return [json.loads(line, parse_constant=pytest.fail) for line in path.read_bytes().splitlines()]


@pytest.fixture
def log(tmp_path):
    evaluate(tmp_path / "run.jsonl")
    return tmp_path / "run.jsonl"


@given(st.lists(st.floats(), min_size=1))
def test_every_float_is_strict_json_and_comes_back_exactly(tmp_path_factory, numbers):
    log = tmp_path_factory.mktemp("floats") / "log"
    points = np.column_stack([range(len(numbers)), numbers])
    # Write the log in two runs, and then read it back in a third.
    evaluate(log, lambda x: x[1], points[np.isfinite(numbers)])
    evaluate(log, lambda x: x[1], points)
    values, calls = evaluate(log, lambda x: x[1], points[~np.isnan(numbers)])
    assert (repr(values), calls) == (repr([n for n in numbers if not math.isnan(n)]), 0)
    assert len(strict_records(log)) == 1 + len(numbers)


def test_a_log_cut_at_any_byte_is_resumed_and_made_whole(log):
    whole = log.read_bytes()
    for length in range(len(whole) - 1):
        log.write_bytes(whole[:length])
        finished = max(whole[: length + 1].count(b"\n") - 1, 0)
        assert evaluate(log) == (POINTS.sum(axis=1).tolist(), len(POINTS) - finished)
        assert log.read_bytes() == whole


@pytest.mark.parametrize(
    "change",
    [
        lambda data: codecs.BOM_UTF8 + data,
        lambda data: data.replace(b"\n", b"\r\n"),
        lambda data: data.replace(b"\n", b" \n\n"),
        lambda data: data.replace(b"[1.0, 2.0]", b"[1,2]"),
        lambda data: data + b"\0" * 100,
        lambda data: data + b'{"x": [0.5\n',
    ],
)
def test_what_editors_and_power_cuts_do_is_forgiven(log, change):
    log.write_bytes(change(log.read_bytes()))
    assert evaluate(log, points=[*POINTS, np.ones(2)]).calls == 1
    assert evaluate(log, points=[*POINTS, np.ones(2)]).calls == 0


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda data: b"notes without a newline", "is not a log"),
        (lambda data: b'{"x": [1.0, 2.0], "f": 3.0}\n', "is not a log"),
        (lambda data: bytes(range(256)), "is not a log"),
        (lambda data: data.decode().encode("utf-16"), "UTF-16"),
        (lambda data: data.replace(b'"version": 1', b'"version": 2'), "version 2"),
        (lambda data: data.replace(b"4.0", b"5.0") + b'{"x"', "another problem: bounds was"),
        (lambda data: data.replace(b"3.0}", b"3."), "line 2"),
        (lambda data: data.replace(b"3.0}", b"null}"), "line 2"),
        (lambda data: data.replace(b"[0.1, ", b"["), "line 3"),
    ],
)
def test_any_other_file_is_refused_and_left_untouched(log, change, cause):
    log.write_bytes(data := change(log.read_bytes()))
    with pytest.raises(ValueError, match=cause):
        evaluate(log, points=[np.ones(2)])
    assert log.read_bytes() == data


def test_a_setting_that_a_later_release_leaves_at_null_is_no_difference(log):
    assert evaluate(log, problem={**PROBLEM, "novelty": None}).calls == 0


def test_a_point_visited_twice_gets_its_values_in_turn(tmp_path):
    first = evaluate(tmp_path / "log", lambda x: np.random.rand(), np.ones((3, 2)))
    again = evaluate(tmp_path / "log", lambda x: np.random.rand(), np.ones((3, 2)))
    assert len(set(first.values)) == 3
    assert again == Evaluated(first.values, calls=0)


def test_a_log_serves_one_run_at_a_time(log):
    with (
        open_evaluator(Counted(np.sum), (), workers=1, vectorized=False, log=log, problem=PROBLEM),
        pytest.raises(ValueError, match="in use"),
    ):
        evaluate(log)
    assert evaluate(log).calls == 0


def test_the_path_must_be_that_of_a_file(tmp_path):
    for path, error in ((tmp_path, ValueError), (True, TypeError), (tmp_path / "a/b", OSError)):
        with pytest.raises(error):
            evaluate(path)


@pytest.mark.parametrize("batch", [1, 16])
def test_a_run_out_of_budget_goes_on_with_more(batch, tmp_path):
    unbroken = mifflin.minimize(valley, START, batch=batch)
    counted = [Counted(valley), Counted(valley)]
    mifflin.minimize(counted[0], START, batch=batch, log=tmp_path / "log", maxfev=50)
    resumed = mifflin.minimize(counted[1], START, batch=batch, log=tmp_path / "log")
    assert (resumed.x.tobytes(), resumed.nfev) == (unbroken.x.tobytes(), unbroken.nfev)
    assert counted[0].calls + counted[1].calls == unbroken.nfev


def test_a_probe_that_failed_is_not_tried_again(tmp_path):
    counted = Counted(lambda x: math.log(x[1]))
    settings = {"workers": None, "vectorized": False, "log": tmp_path / "log", "problem": {}}
    for _ in range(2):
        with open_evaluator(counted, (), **settings) as evaluator:
            np.testing.assert_equal(evaluator.probe(POINTS[:2]), [math.log(2), math.nan])
    assert counted.calls == 2


@pytest.mark.parametrize("room", [10, 1000])
def test_a_full_disk_costs_neither_the_result_nor_the_log(room, tmp_path):
    resource = pytest.importorskip("resource")
    seen = []

    def recorded(x):
        seen.append(valley(x))
        return seen[-1]

    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    handler = signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, limits[1]))
    try:
        with pytest.raises(OSError) as caught:
            mifflin.minimize(recorded, START, log=tmp_path / "a")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)
    assert caught.value.result.fun == min(seen)
    for name in ("a", "b"):  # the first resumes, and the second is an unbroken run
        mifflin.minimize(valley, START, log=tmp_path / name)
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()
