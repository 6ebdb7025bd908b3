"""A real run in a process of its own is killed or interrupted, and then run again.

The run is the script `objectives`. It writes three files: its `log`, the point of each call in
`calls`, and `stalled` once its objective hangs, which the environment variable STALL asks for.
"""

import json
import os
import signal
import subprocess
import sys
import time
from collections import Counter
from concurrent.futures import BrokenExecutor
from contextlib import chdir, suppress

import psutil
import pytest

import mifflin
from tests.solver.cases import recording
from tests.solver.evaluation import objectives

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")


def start(workers, directory, **environment):
    return subprocess.Popen(
        [sys.executable, objectives.__file__, str(workers)],
        cwd=directory,
        env=os.environ | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # as in a terminal
    )


def eventually(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def records(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


@pytest.mark.parametrize("ending", ["kill", "Ctrl-C"])
@pytest.mark.parametrize("workers", [1, 2])
def test_a_run_that_is_ended_leaves_no_process_and_loses_no_value(workers, ending, tmp_path):
    with start(workers, tmp_path, STALL="worker" if workers > 1 else "caller") as run:
        try:
            eventually((tmp_path / "stalled").exists)
            descendants = psutil.Process(run.pid).children(recursive=True)
            if ending == "kill":
                run.kill()
            else:
                os.killpg(run.pid, signal.SIGINT)
            output, errors = run.communicate(timeout=120)
            eventually(lambda: all(map(has_ended, descendants)))
        finally:
            with suppress(ProcessLookupError):
                os.killpg(run.pid, signal.SIGKILL)
    logged = records(tmp_path / "log")[1:]  # without the header
    assert len(logged) > 10
    if ending == "Ctrl-C":
        _, reported_fun, _ = json.loads(output)
        assert reported_fun == min(record["f"] for record in logged)
        assert not errors

    (tmp_path / "calls").unlink()
    with chdir(tmp_path):
        resumed = mifflin.minimize(objectives.recorded, objectives.START, batch=8, log="log")

    points = []
    unbroken = mifflin.minimize(recording(objectives.valley, points), objectives.START, batch=8)
    assert (list(resumed.x), resumed.nfev) == (list(unbroken.x), unbroken.nfev)
    # The resumed run's first two calls only check that the log is of this objective.
    new_points = records(tmp_path / "calls")[2:]
    both_runs = [record["x"] for record in logged] + new_points
    assert Counter(map(tuple, both_runs)) == Counter(points)


def test_a_worker_that_is_killed_leaves_no_program_behind(tmp_path):
    def fun(x):
        with subprocess.Popen(["sleep", "600"]) as program:
            (tmp_path / "pid").write_text(str(program.pid))
            os.kill(os.getpid(), signal.SIGKILL)

    with pytest.raises(BrokenExecutor):
        mifflin.minimize(fun, [0], workers=2, maxfev=1)
    with suppress(psutil.NoSuchProcess):
        program = psutil.Process(int((tmp_path / "pid").read_text()))
        eventually(lambda: has_ended(program))
