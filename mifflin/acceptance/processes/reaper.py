"""A script that runs a command, and kills every process that the command leaves behind.

It does so when the command ends, and when the process that asked for it ends, even by SIGKILL.
It imports nothing from the package, so that it starts at once.

Its two arguments are the command, as JSON, and the id of the process that asks for it, the owner.
"""

import ctypes
import json
import os
import signal
import struct
import subprocess
import sys
import threading
import time
from contextlib import suppress
from typing import Any

import psutil

POLL_SECONDS = 0.1
SIGNALLED = 128  # as in a POSIX shell, the exit status after a signal is this plus its number

PR_SET_CHILD_SUBREAPER = 36  # Linux

# Windows
CREATE_NEW_PROCESS_GROUP = 0x200
JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE = 0x2000
JOB_OBJECT_EXTENDED_LIMIT_INFORMATION = 9


def run_and_clean_up(command: str | list[str], owner: psutil.Process) -> int:
    """Run the command, kill what it leaves behind, and return its exit status.

    A string is a command for the shell. If the process `owner` ends first, the command is killed.
    """
    adopt_orphans()
    child = subprocess.Popen(command, shell=isinstance(command, str), **own_group())
    threading.Thread(target=kill_after, args=(owner,), daemon=True).start()
    status = child.wait()
    if sys.platform != "win32":
        with suppress(OSError):
            os.killpg(child.pid, signal.SIGKILL)
    # Repeat until none is left, since a descendant may start another before it is killed.
    while killed := kill_descendants(psutil.Process()):
        gone, _ = psutil.wait_procs(killed, timeout=1)
        if not gone:
            break  # none of them can be killed
    if status < 0:  # `Popen` reports death by a signal as minus the signal's number
        return SIGNALLED + abs(status)
    return status


def own_group() -> dict[str, Any]:
    """The arguments of `Popen` for a new process group, which Ctrl-C does not reach."""
    if sys.platform == "win32":
        return {"creationflags": CREATE_NEW_PROCESS_GROUP}
    return {"start_new_session": True}


def adopt_orphans() -> None:
    """Make sure that a descendant can be found even after its parent has exited.

    Linux and Windows allow that. On other systems this does nothing.
    """
    if sys.platform == "linux":
        # Orphans then become our children, even those that have left the command's session.
        ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, ctypes.c_ulong(1))
    elif sys.platform == "win32":
        join_new_job(ctypes.WinDLL("kernel32"))


def join_new_job(kernel32: Any) -> None:
    """Put this process in a job object, whose members Windows kills when this process exits.

    Every descendant joins the job too. The only handle of the job stays open until the exit.
    """
    kernel32.CreateJobObjectW.restype = ctypes.c_void_p
    kernel32.GetCurrentProcess.restype = ctypes.c_void_p
    job = ctypes.c_void_p(kernel32.CreateJobObjectW(None, None))
    # JOBOBJECT_EXTENDED_LIMIT_INFORMATION: two time limits, then the flags. The rest stays zero.
    size = 144 if ctypes.sizeof(ctypes.c_void_p) == 8 else 112
    limits = struct.pack("<qqI", 0, 0, JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE).ljust(size, b"\0")
    kernel32.SetInformationJobObject(job, JOB_OBJECT_EXTENDED_LIMIT_INFORMATION, limits, size)
    kernel32.AssignProcessToJobObject(job, ctypes.c_void_p(kernel32.GetCurrentProcess()))


def kill_after(owner: psutil.Process) -> None:
    """Wait for the owner to end, and then kill the command."""
    with suppress(psutil.NoSuchProcess):
        while owner.is_running() and owner.status() != psutil.STATUS_ZOMBIE:
            time.sleep(POLL_SECONDS)
    kill_descendants(psutil.Process())


def kill_descendants(ancestor: psutil.Process) -> list[psutil.Process]:
    """Kill every descendant of `ancestor`, and return the list of them."""
    descendants = []
    with suppress(psutil.NoSuchProcess):
        descendants = ancestor.children(recursive=True)
    # All are suspended first, so that none prints an error about another's death.
    for act in (psutil.Process.suspend, psutil.Process.kill):
        for process in descendants:
            with suppress(psutil.Error):
                act(process)
    return descendants


if __name__ == "__main__":
    command_json, owner_id = sys.argv[1:]
    sys.exit(run_and_clean_up(json.loads(command_json), owner=psutil.Process(int(owner_id))))
