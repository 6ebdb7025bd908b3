"""A log knows its own objective from another that starts at the same point."""

import functools
import json
import math
import zlib
from pathlib import Path

import numpy as np
import pytest

import mifflin
from mifflin.solver.evaluation import open_evaluator
from mifflin.solver.evaluation.log_format import Evaluation
from mifflin.solver.evaluation.recognition import MOST_REPEATS, could_have_logged
from tests.solver.cases import recording
from tests.solver.evaluation.objectives import valley

ORIGIN = [0.0, 0.0]


def penalised(x, weight):
    return valley(x) + weight * max(x[0] - 0.5, 0) ** 2


def rough(x):
    return valley(x) + 1e-4 * zlib.crc32(x.tobytes()) / 2**32


def random(seed):
    generator = np.random.default_rng(seed)
    return lambda x: valley(x) + 1e-4 * generator.normal()


@pytest.mark.parametrize(
    ("fun", "other"),
    [
        (valley, lambda x: 10 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2),
        (valley, lambda x: valley(x) * (1 + 1e-6)),
        (lambda x: valley(x) + 1e9, lambda x: valley(x) + 1e9 + x[0] / 100),
        (functools.partial(penalised, weight=10), functools.partial(penalised, weight=100)),
        (rough, lambda x: rough(x) + 1e-5 * x[0]),
        (random(0), lambda x, fun=random(1): fun(x) + x[0]),  # noqa: B008
        (lambda x: np.nan, valley),
        (valley, lambda x: valley(x) + (valley(x) < 1e-12)),
    ],
)
def test_another_objective_is_refused(fun, other, tmp_path):
    mifflin.minimize(fun, ORIGIN, log=tmp_path / "log")
    before = (tmp_path / "log").read_bytes()
    with pytest.raises(ValueError, match="another problem"):
        mifflin.minimize(other, ORIGIN, log=tmp_path / "log")
    assert (tmp_path / "log").read_bytes() == before


def test_other_args_are_refused_unless_the_header_allows_any(tmp_path):
    log = tmp_path / "log"
    first = mifflin.minimize(penalised, ORIGIN, args=(10,), log=log)
    with pytest.raises(ValueError, match="fun or args"):
        mifflin.minimize(penalised, ORIGIN, args=(11,), log=log)
    log.write_text(log.read_text().replace('"objective": null', '"objective": "any"'))
    assert mifflin.minimize(penalised, ORIGIN, args=(11,), log=log).fun == first.fun


@pytest.mark.parametrize(
    ("fun", "checks"), [(valley, 2), (rough, 4), (random(0), 4 + MOST_REPEATS)]
)
@pytest.mark.parametrize("maxfev", [2, 20, None])
def test_the_same_values_from_other_code_are_accepted(fun, checks, maxfev, tmp_path):
    logged, calls = [], []
    run = functools.partial(mifflin.minimize, x0=ORIGIN, log=tmp_path / "log", maxfev=maxfev)
    first = run(recording(fun, logged))
    again = run(recording(fun, calls))
    assert (again.fun, again.nfev) == (first.fun, first.nfev)
    assert 1 <= len(calls) <= checks
    assert fun is not valley or not set(calls) & set(logged[1:])


def test_the_same_code_with_other_data_is_refused(tmp_path):
    def misfit(x, first, second, third):
        return np.sum((x - first) ** 2 + (x - second) ** 2 + (x - third) ** 2)

    A, B = np.ones(2), np.full(2, 5.0)
    mifflin.minimize(misfit, ORIGIN, args=(A, B, A), log=tmp_path / "log")
    with pytest.raises(ValueError, match="fun or args"):
        mifflin.minimize(misfit, ORIGIN, args=(A, B, B), log=tmp_path / "log")


def test_an_error_during_the_check_has_a_result_like_any_other(tmp_path):
    mifflin.minimize(valley, ORIGIN, log=tmp_path / "log", maxfev=5)
    with pytest.raises(ZeroDivisionError) as caught:
        mifflin.minimize(lambda x: 1 / 0, ORIGIN, log=tmp_path / "log")
    assert list(caught.value.result.x) == ORIGIN


NOISES = {
    "normal": lambda rng, size: rng.normal(size=size),
    "heavy tails": lambda rng, size: rng.standard_t(3, size),
    "counts": lambda rng, size: rng.poisson(5, size) / 2,
}


@pytest.mark.parametrize("noise", NOISES.values(), ids=NOISES)
def test_noise_is_hardly_ever_taken_for_a_change_nor_a_change_for_noise(noise):
    rng = np.random.default_rng(0)

    def is_accepted(shift):
        points = np.append(1, rng.random(30) / 1e6)[:, None]
        errors = np.append(noise(rng, 30), noise(rng, 1000).min())  # the luck of a long run
        logged = list(map(Evaluation, points, 100 * points[:, 0] + errors))
        return could_have_logged(
            lambda xs: list(100 * np.ravel(xs) + noise(rng, len(xs)) + shift), logged
        )

    assert sum(not is_accepted(0) for _ in range(2000)) <= 2
    assert not any(is_accepted(1000) for _ in range(100))


def walled(x):
    return (x[0] - 1) ** 2 + (x[1] + 2) ** 2 if x[0] <= 3 else math.nan


@pytest.fixture
def version_1(tmp_path):
    """The sample was written by the first release, and must never be written again."""
    (tmp_path / "log").write_bytes(Path(__file__).with_name("version-1.jsonl").read_bytes())
    return tmp_path / "log"


def test_a_log_of_version_1_resumes_whichever_way_the_run_now_goes(version_1):
    sample, calls = version_1.read_bytes(), []
    options = {"bounds": [(0, None)] * 2, "log": version_1}
    result = mifflin.minimize(recording(walled, calls), [3, 3], **options)
    assert result.x == pytest.approx([1, 0], abs=1e-6)
    assert (3, 3) not in calls
    assert version_1.read_bytes().startswith(sample)
    with pytest.raises(ValueError, match="fun or args"):
        mifflin.minimize(lambda x: 2 * walled(x), [3, 3], **options)


def test_a_log_of_version_1_serves_each_value_in_any_order(version_1):
    header, *records = map(json.loads, version_1.read_text().splitlines())
    settings = {"workers": 1, "vectorized": False, "log": version_1, "problem": header["problem"]}
    calls = []
    with open_evaluator(recording(walled, calls), (), **settings) as evaluator:
        assert evaluator.one(np.zeros(2)) == 5
        calls.clear()
        for record in reversed(records):
            np.testing.assert_equal(evaluator.one(np.array(record["x"])), float(record["f"]))
    assert not calls
