"""Ctrl-C stops a proof or an audit, and never becomes a verdict."""

import os
import signal
import subprocess
import sys
import threading

import psutil
import pytest
import z3

from mifflin.prover.untrusted.interrupts import in_new_context, interrupts_deferred

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="it sends POSIX signals")


@pytest.fixture(autouse=True)
def interrupts_are_heard():
    """Turn on Python's usual handler, since a process that is started in the background ignores
    SIGINT."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


def test_an_interrupt_stops_z3_in_a_search_that_would_not_end():
    def search(context):
        x, y, z = z3.Ints("x y z", context)
        solver = z3.Solver(ctx=context)
        solver.set(ctrl_c=False)
        solver.add(x * x * x + y * y * y == z * z * z, x > 0, y > 0)
        threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
        return solver.check()

    with pytest.raises(KeyboardInterrupt):
        in_new_context(search)


def test_an_interrupt_waits_for_the_end_of_a_short_call():
    finished = []
    with pytest.raises(KeyboardInterrupt), interrupts_deferred():
        signal.raise_signal(signal.SIGINT)
        finished.append(True)
    assert finished


# An audit that prints a line for each question to z3, so that a test knows when proofs are under
# way.
AUDIT = """
import signal, sys
from mifflin.cli import main
from mifflin.prover import decision

def script(formulas, own=decision.script):
    print("proving", file=sys.stderr, flush=True)
    return own(formulas) + f"(assert (distinct {next(numbers)} -1))"  # so that z3 is asked anew

numbers, decision.script = iter(range(10**9)), script
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.exit(main(["audit", *sys.argv[1:]]))
"""


def workers_of(audit):
    """The audit's worker processes, which are forks of it, and so have the same command line.

    Its other child is Python's resource tracker, which ends only after the audit has.
    """
    return [child for child in audit.children() if child.cmdline() == audit.cmdline()]


@pytest.mark.parametrize(
    "ids", [["cholesky.sharp-bound"], ["cholesky.sharp-bound", "dfp.conjugate"]]
)
@pytest.mark.parametrize("send", [os.kill, os.killpg] if sys.platform != "win32" else [])
def test_an_interrupted_audit_gives_no_verdict_and_leaves_no_worker(ids, send):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(
        [sys.executable, "-c", AUDIT, *ids], start_new_session=True, **pipes
    ) as audit:
        for _ in range(20):
            audit.stderr.readline()
        workers = workers_of(psutil.Process(audit.pid))
        send(audit.pid, signal.SIGINT)
        output, errors = audit.communicate()
    assert (audit.returncode, output) == (130, "")
    assert "Traceback" not in errors
    assert not any(worker.is_running() for worker in workers)
