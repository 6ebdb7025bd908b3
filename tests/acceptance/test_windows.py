"""The code for Windows, tested with stand-ins for its interfaces. Windows itself is not run."""

import ctypes
import runpy
import signal
import struct
import sys
from pathlib import Path
from unittest import mock

import pytest

from mifflin.acceptance.processes import reaper
from mifflin.acceptance.processes.child import describe_exit
from mifflin.acceptance.targets.tracebacks import describe
from mifflin.cli.check_report import command_line


@pytest.fixture
def on_windows(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")


def function_in(module, file, source):
    """The function that `source` defines, as if it were in this module and file."""
    names = {"__name__": module}
    exec(compile(source, file, "exec"), names)
    return names["function"]


def test_an_error_points_at_the_target_whatever_the_paths_look_like():
    ours = function_in(
        "mifflin.acceptance.examples.objectives",
        r"C:\venv\Lib\site-packages\mifflin\acceptance\examples\objectives.py",
        "def function(): 1 / 0",
    )
    theirs = function_in("mine", r"C:\work\mine.py", "def function(f): f()")
    with pytest.raises(ZeroDivisionError) as caught:
        theirs(ours)
    assert describe(caught.value).endswith(r"(at C:\work\mine.py:1)")


@pytest.mark.parametrize(
    ("word", "quoted"),
    [
        (r"code\mine.py", r"code\mine.py"),
        ("node port.js", '"node port.js"'),
        ("a|b&c", '"a|b&c"'),
        ('"C:\\My Port\\port.exe" fast', '"""C:\\My Port\\port.exe"" fast"'),
        ("my code\\", '"my code\\\\"'),
    ],
)
def test_the_replay_command_is_quoted_for_cmd(word, quoted, on_windows):
    assert command_line(["check", word]) == f"check {quoted}"


def test_an_exit_status_is_not_read_as_a_signal(on_windows):
    assert describe_exit(130) == "it exited with status 130"


def test_a_child_gets_a_process_group_of_its_own(on_windows):
    assert reaper.own_group() == {"creationflags": 0x200}


def test_the_reaper_joins_a_job_that_is_killed_when_it_exits(on_windows, monkeypatch):
    kernel32 = mock.Mock()
    kernel32.CreateJobObjectW.return_value = 11
    kernel32.GetCurrentProcess.return_value = 22
    monkeypatch.setattr(ctypes, "WinDLL", lambda name: kernel32, raising=False)

    reaper.adopt_orphans()

    job, kind, limits, size = kernel32.SetInformationJobObject.call_args.args
    assert (job.value, kind, len(limits)) == (11, 9, size)
    assert struct.unpack_from("<I", limits, offset=16) == (0x2000,)
    handles = kernel32.AssignProcessToJobObject.call_args.args
    assert [handle.value for handle in handles] == [11, 22]


def test_the_tests_can_be_collected_without_the_signals_of_unix(monkeypatch):
    for name in ("SIGKILL", "SIGPROF"):
        monkeypatch.delattr(signal, name, raising=False)
    tests = runpy.run_path(str(Path(__file__).with_name("test_supervision.py")))
    assert "test_nothing_outlives_a_check_that_is_stopped" in tests
