"""The solvers' own time for each evaluation, and the time and memory of `minimize` at large n.

python -m tests.benchmarks.overhead
"""

import time
import tracemalloc

import numpy as np
import scipy.optimize

import mifflin
from tests.benchmarks import report

METHODS = ("Nelder-Mead", "Powell", "BFGS", "L-BFGS-B", "CG", "TNC", "SLSQP")
REPEATS = {2: 100, 10: 25, 50: 5}  # for each number of variables


def rosenbrock(x):
    return float(np.sum(100 * (x[1:] - x[:-1] ** 2) ** 2 + (1 - x[:-1]) ** 2))


def start(n):
    return np.resize([-1.2, 1.0], n)


def own_time(method, n):
    """Microseconds for each evaluation outside the objective, the clock's own cost included."""
    inside, calls, clock = 0.0, 0, time.perf_counter

    def timed(x):
        nonlocal inside, calls
        began = clock()
        value = rosenbrock(x)
        calls += 1
        inside += clock() - began
        return value

    began = clock()
    scipy.optimize.minimize(timed, start(n), method=method)
    return 1e6 * (clock() - began - inside) / calls


def least_own_times(n):
    """The least of interleaved repeats, since other load on the machine can only add time."""
    methods = {"mifflin.minimize": mifflin.minimize} | {name: name for name in METHODS}
    repeats = [[own_time(method, n) for method in methods.values()] for _ in range(REPEATS[n])]
    return dict(zip(methods, np.min(repeats, axis=0).round(1).tolist(), strict=True))


def whole_run(n):
    """The time of one run and the memory of another, since tracing memory slows a run."""
    began = time.perf_counter()
    result = mifflin.minimize(rosenbrock, start(n))
    seconds = time.perf_counter() - began
    tracemalloc.start()
    mifflin.minimize(rosenbrock, start(n))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return {"success": result.success, "nfev": result.nfev, "seconds": seconds, "bytes": peak}


def main():
    times = {n: least_own_times(n) for n in REPEATS}
    runs = {n: whole_run(n) for n in (20, 200)}
    report.save("overhead", {"microseconds": times, "runs": runs})
    report.table(
        "own-time",
        ["Solver", *(f"n = {n}" for n in times)],
        [[name, *(times[n][name] for n in times)] for name in times[2]],
    )
    report.table(
        "large-n",
        ["n", "Success", "Evaluations", "Seconds", "Peak memory"],
        [
            [n, r["success"], f"{r['nfev']:,}", f"{r['seconds']:.2f}", f"{r['bytes'] / 1e6:.2f} MB"]
            for n, r in runs.items()
        ],
    )


if __name__ == "__main__":
    main()
