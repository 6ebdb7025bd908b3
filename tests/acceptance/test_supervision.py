"""A target that exits, crashes or blocks fails, does not hang the check, and leaves no process."""

import json
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from mifflin.acceptance.time_limit import TimeLimit
from mifflin.cli import main

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's shell and setsid")

# A target that misbehaves once in each way, and is correct from then on. Files record what it has
# done, since its process is replaced. The fork alone must do no harm.
MISBEHAVING = """import ctypes, os, pathlib, time, mifflin
def first_time(name):
    mark = pathlib.Path(name)
    is_first = not mark.exists()
    mark.touch()
    return is_first
def modified_cholesky(H, delta):
    if first_time("fork") and os.fork() == 0: return
    if first_time("exit"): ctypes.CDLL(None).exit(0)
    if first_time("crash"): ctypes.string_at(0)
    return mifflin.modified_cholesky(H, delta)
def dfp_update(H, sigma, y):
    if first_time("block"): os.system("{leave_orphan}"); time.sleep(999)
    return mifflin.acceptance.reference().dfp_update(H, sigma, y)
"""
# A shell command that leaves an orphan process behind, and writes its id to the file `orphans`. The
# orphan is in a session of its own, and keeps the pipes open.
LEAVE_ORPHAN = "(setsid sleep 999 & echo $! >> orphans)"
DFP = "--only", "dfp.formula", "--only", "dfp.secant"


@pytest.fixture(autouse=True)
def workspace(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def findings(capsys, *arguments):
    """Run a check that must fail, and return what each property found, or None if it passed."""
    status = main(["check", *arguments, "--json", "--examples", "3"])
    report = json.loads(capsys.readouterr().out)
    assert (status, report["conforms"]) == (1, False)
    return [entry["found"] for entry in report["properties"]]


def orphans():
    return [int(pid) for pid in Path("orphans").read_text().split()]


def wait_until(condition):
    for _ in range(1200):
        if condition():
            return
        time.sleep(0.05)
    pytest.fail("it never happened")


def test_each_exit_crash_or_hang_of_a_python_target_fails_one_property(capsys):
    Path("mine.py").write_text(MISBEHAVING.format(leave_orphan=LEAVE_ORPHAN))
    ids = "cholesky.reconstructs", "cholesky.pivots", "cholesky.three-terms"
    only = [f"--only={id}" for id in ids]
    assert findings(capsys, "mine.py", *only, *DFP, "--timeout", "3") == [
        "that it exited with status 0",  # cholesky.reconstructs
        "that it was killed by SIGSEGV",  # cholesky.pivots
        None,  # cholesky.three-terms
        "none within 3 s",  # dfp.formula
        None,  # dfp.secant
    ]
    assert not psutil.pid_exists(*orphans())


def test_a_failure_names_the_example_that_was_running(capsys):
    source = "import os\ndef dfp_update(H, sigma, y): os._exit(3)"
    Path("mine.py").write_text(source)
    assert main(["check", "mine.py", "--only", "dfp.secant"]) == 1
    assert "input:    H = [[" in capsys.readouterr().out


def test_a_target_that_cannot_start_again_is_not_checked_further(capsys):
    Path("mine.py").write_text("import os\nopen('lock', 'x')\ndef dfp_update(*_): os._exit(0)")
    assert main(["check", "mine.py", *DFP]) == 1
    assert re.search(r"not checked +dfp.secant .*FileExistsError", capsys.readouterr().out)


@pytest.mark.parametrize(
    ("source", "arguments", "cause"),
    [
        ("import os; os._exit(0)", ["mine.py"], "cannot import mine.py: it exited with status 0"),
        ("import time; time.sleep(999)", ["mine.py"], "did not start within 1 s"),
        ("", ["--run", "exit 1"], "found that it exited with status 1"),
        ("", ["--run", "sleep 999"], "did not start within 1 s (does the program flush"),
    ],
)
def test_a_target_that_cannot_start_gets_one_message(source, arguments, cause, capsys):
    Path("mine.py").write_text(source)
    assert main(["check", *arguments, "--timeout", "1"]) == 2
    output, errors = capsys.readouterr()
    assert output == "" and cause in errors and errors.count("\n") == 1


def test_a_program_that_always_blocks_fails_once_and_then_gets_less_time(capsys):
    command = f"{LEAVE_ORPHAN}; echo mifflin 1 dfp_update; sleep 999"
    assert main(["check", "--run", command, *DFP, "--timeout", "2", "--json"]) == 1
    first, second = json.loads(capsys.readouterr().out)["properties"]
    assert first["found"] == "none within 2 s (does the program flush each line?)"
    assert second["reason"] == "the target hung earlier, and now took over 0.5 s"
    assert not any(map(psutil.pid_exists, orphans()))


def test_an_exit_is_seen_though_an_orphan_holds_the_pipe(capsys):
    command = f"{LEAVE_ORPHAN}; echo mifflin 1 dfp_update; read request"
    assert findings(capsys, "--run", command, *DFP) == ["that it exited with status 0"] * 2
    assert len(orphans()) == 2 and not any(map(psutil.pid_exists, orphans()))


# A process that is started in the background ignores SIGINT, so this restores the handler.
INTERRUPTIBLE = """import signal, sys, mifflin.cli
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.exit(mifflin.cli.main())
"""


@pytest.mark.parametrize(("name", "status"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_nothing_outlives_a_check_that_is_stopped(name, status):
    number = signal.Signals[name]
    command = f"trap '' INT TERM; {LEAVE_ORPHAN}; touch ready; sleep 999"
    with subprocess.Popen(
        [sys.executable, "-c", INTERRUPTIBLE, "check", "--run", command]
    ) as check:
        wait_until(Path("ready").exists)
        (reaper,) = psutil.Process(check.pid).children()  # see processes/reaper.py
        processes = reaper.children(recursive=True)
        check.send_signal(number)
        assert check.wait() == status
    assert orphans()[0] in [process.pid for process in processes]
    if number == signal.SIGKILL:
        wait_until(lambda: not any(process.is_running() for process in processes))
    assert not any(process.is_running() for process in processes)


def test_the_limit_shortens_after_a_hang_but_allows_what_the_target_has_needed():
    limit = TimeLimit(60)
    limit.record_answer(0.1)
    assert limit.seconds == 60
    limit.record_hang(remark="")
    assert limit.seconds == 60 / 30  # straight after the hang
    limit.record_answer(0.1)
    assert limit.seconds == 60 / 4  # once the target has answered again
    limit.record_answer(14)
    assert limit.seconds == 3 * 14  # three times its longest answer
