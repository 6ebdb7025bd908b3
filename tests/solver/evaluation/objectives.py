"""Objectives that other processes can import, and a run that a test can kill."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

import mifflin

START = [-1.2, 1.0, 0.5]


class SimulationError(Exception):
    """As with many real errors, pickle cannot rebuild it."""

    def __init__(self, code, reason):
        super().__init__(f"code {code}: {reason}")
        self.code = code


def valley(x):
    return np.sum(100 * (x[1:] - x[:-1] ** 2) ** 2 + (1 - x[:-1]) ** 2, axis=0)


def failing(x, how):
    """The valley, as far as the point where a run has made good progress."""
    if x[0] < 0:
        return valley(x)
    if how == "dies":
        os._exit(7)
    raise SimulationError(3, "no convergence")


def recorded(x):
    """The valley, which notes each call. With STALL set, it hangs in a child as `failing` fails."""
    with open("calls", "a") as calls:
        print(json.dumps(x.tolist()), file=calls)
    if "STALL" in os.environ and x[0] >= 0:
        with subprocess.Popen(["sleep", "600"] if os.environ["STALL"] == "child" else ["true"]):
            Path("stalled").touch()
            time.sleep(600)
    return valley(x)


if __name__ == "__main__":
    try:
        result = mifflin.minimize(recorded, START, workers=int(sys.argv[1]), batch=8, log="log")
    except KeyboardInterrupt as interrupt:
        result = interrupt.result
    print(json.dumps([result.x.tolist(), result.fun, result.nfev]))
