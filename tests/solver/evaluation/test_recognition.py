"""A log knows its own objective from another that starts at the same point."""

import functools
import os
import subprocess
import sys
import threading
import zlib

import numpy as np
import pytest

import mifflin
from mifflin.solver.evaluation.fingerprint import fingerprint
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
    log.write_text(log.read_text().replace(fingerprint((penalised, (10,))), "any"))
    assert mifflin.minimize(penalised, ORIGIN, args=(11,), log=log).fun == first.fun


@pytest.mark.parametrize(("fun", "checks"), [(valley, 1), (rough, 3), (random(0), 3)])
@pytest.mark.parametrize("maxfev", [2, 20, None])
def test_the_same_values_from_other_code_are_accepted(fun, checks, maxfev, tmp_path):
    logged, calls = [], []
    run = functools.partial(mifflin.minimize, x0=ORIGIN, log=tmp_path / "log", maxfev=maxfev)
    first = run(lambda x: logged.append(tuple(x)) or fun(x))
    again = run(lambda x: calls.append(tuple(x)) or fun(x))
    assert (again.fun, again.nfev) == (first.fun, first.nfev)
    assert 1 <= len(calls) <= checks
    assert calls[0] not in logged


SCRIPT = """
import functools, logging, sys, threading
import numpy as np, model
from mifflin.solver.evaluation.fingerprint import fingerprint

DATA, NAMES, LOCK = np.arange(5000.0), {"a", "b", "c"}, threading.Lock()
NOISE, LOGGER, UNUSED = np.random.default_rng(), logging.getLogger("fit"), sys.argv[1]

@functools.cache
def scale():
    return 2

class Fit:
    power = 3

    def residual(self, x):
        return sum(scale() * model.curve(t) ** self.power for t in x - DATA)

    def cost(self, x, weight=4):
        with LOCK:
            LOGGER.info(NAMES)
            return weight * self.residual(x) + NOISE.normal()

print(fingerprint(Fit().cost))
"""
MODEL = "RATE = 6\ndef curve(t):\n    return RATE * t + 7\n"


def test_the_fingerprint_follows_code_and_data_but_not_the_process(tmp_path):
    def digest(old="", new="", seed="0"):
        (tmp_path / "script.py").write_text(SCRIPT.replace(old, new))
        (tmp_path / "model.py").write_text(MODEL.replace(old, new))
        command = [sys.executable, "-B", tmp_path / "script.py", seed]
        return subprocess.check_output(command, env=os.environ | {"PYTHONHASHSEED": seed})

    assert digest() == digest("class Fit:", "# A comment.\nclass Fit:", seed="1")
    changes = [("5000.0", "5001.0"), *((f" {n}\n", " 9\n") for n in "2367"), ("=4", "=9")]
    assert len({digest(), *(digest(*change) for change in changes)}) == 1 + len(changes)


def test_anything_has_a_fingerprint_or_none():
    cycle, deep = [], []
    cycle.append(cycle)
    for _ in range(5000):
        deep = [deep]
    awkward = (cycle, threading.Lock(), sys.stdout, (n for n in "ab"), 10**5000, "\ud800", np.sin)
    assert len({fingerprint(value) for value in awkward} - {None}) == len(awkward)
    assert fingerprint(deep) is None
