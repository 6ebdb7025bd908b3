"""The wait for a slow objective. Run `python -m tests.benchmarks.wall_time` on a quiet machine."""

import math
import os
import platform
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import psutil
import scipy.optimize

import mifflin
from tests.benchmarks.problems import Problem, more_wild
from tests.benchmarks.runs import ACCURACY

PAGE = Path(__file__).parents[2] / "docs" / "measurements" / "wall-time.md"
N = 6
THREADS = 32
SLEEP_SECONDS = 0.05
CPU_SECONDS = 0.1
MOST_SECONDS = 90
PAIRS = 3


class Stop(Exception):
    pass


def with_mifflin(batch):
    return lambda fun, x0, pool: mifflin.minimize(fun, x0, workers=pool, batch=batch)


def with_lbfgsb(fun, x0, pool):
    options = {"workers": pool.map, "ftol": 0, "gtol": 0}
    scipy.optimize.minimize(fun, x0, method="L-BFGS-B", options=options)


def with_cobyqa(fun, x0, pool):
    scipy.optimize.minimize(fun, x0, method="COBYQA", options={"final_tr_radius": 1e-12})


SOLVERS = {
    f"mifflin, `batch={THREADS}`": with_mifflin(THREADS),
    "mifflin, `batch=1`": with_mifflin(1),
    "L-BFGS-B": with_lbfgsb,
    "COBYQA (serial)": with_cobyqa,
}
ROSENBROCK = Problem("rosenbrock", scipy.optimize.rosen, np.zeros(N), 0.0)


def seconds_to_solve(solve, problem):
    """Until a value first meets the target, so that no solver's stopping rule matters."""
    target = problem.minimum + ACCURACY * (problem.fun(problem.x0) - problem.minimum)
    arrivals = [math.inf]

    def slow(x):
        time.sleep(SLEEP_SECONDS)
        value, elapsed = problem.fun(x), time.perf_counter() - start
        if value <= target:
            arrivals.append(elapsed)
        if value <= target or elapsed > MOST_SECONDS:
            raise Stop
        return value

    with ThreadPoolExecutor(THREADS) as pool:
        start = time.perf_counter()
        try:
            solve(slow, problem.x0.copy(), pool)
        except Stop:
            return min(arrivals)
    return math.inf


def sleeping_rows():
    problems = [ROSENBROCK, *(problem for problem in more_wild() if len(problem.x0) == N)]
    yield ["Problem", *SOLVERS]
    for problem in problems:
        times = [seconds_to_solve(solve, problem) for solve in SOLVERS.values()]
        cells = [f"{seconds:.1f}" if seconds < math.inf else "not solved" for seconds in times]
        yield [problem.name.replace("_", " "), *cells]


def spin(turns):
    start = time.process_time()
    for _ in range(turns):
        pass
    return time.process_time() - start


def busy_rosenbrock(x, turns):
    spin(turns)
    return np.sum(100 * (x[1:] - x[:-1] ** 2) ** 2 + (1 - x[:-1]) ** 2)


def busy_run(turns, batch, workers):
    """The seconds and evaluations of a whole run, with the start of the processes."""
    start = time.perf_counter()
    result = mifflin.minimize(
        busy_rosenbrock, ROSENBROCK.x0, (turns,), workers=workers, batch=batch
    )
    return time.perf_counter() - start, result.nfev


def busy_rows():
    """One process and two take turns, since the speed of a core drifts."""
    turns = round(10**7 * CPU_SECONDS / spin(10**7))
    yield ["`batch`", "Evaluations", "1 process", "2 processes", "Speed-up (range)"]
    for batch in (1, 2):
        pairs = np.array([[busy_run(turns, batch, w) for w in (1, 2)] for _ in range(PAIRS)])
        seconds, nfev = pairs[..., 0], int(pairs[0, 0, 1])
        (one, two), ratios = seconds.mean(axis=0), seconds[:, 0] / seconds[:, 1]
        speed_up = f"{one / two:.2f} ({ratios.min():.2f}–{ratios.max():.2f})"
        yield [batch, nfev, f"{one:.1f}", f"{two:.1f}", speed_up]


def table(rows):
    lines = []
    for row in rows:
        lines.append(f"| {' | '.join(map(str, row))} |")
        print(lines[-1], flush=True)
    return "\n".join([lines[0], "|---" + "|--:" * (lines[0].count("|") - 2) + "|", *lines[1:]])


def main(page=PAGE):
    others_load = psutil.cpu_percent(interval=2)
    paragraphs = [
        f"Seconds until f − f* ≤ {ACCURACY:g}·(f(x0) − f*), with an objective that sleeps "
        f"{1000 * SLEEP_SECONDS:g} ms, n = {N} and {THREADS} threads. The problems are "
        f"Rosenbrock's from 0, and Moré–Wild's of that size. A run is given {MOST_SECONDS} s.",
        table(sleeping_rows()),
        f"Seconds for a whole run on Rosenbrock's function, n = {N}, when each evaluation "
        f"computes for about {1000 * CPU_SECONDS:g} ms: the mean of {PAIRS} runs, with the start "
        "of the processes.",
        table(busy_rows()),
        f"Measured by `python -m tests.benchmarks.wall_time` on {os.cpu_count()} "
        f"{platform.machine()} cores, with {platform.system()}, Python "
        f"{platform.python_version()} and SciPy {scipy.__version__}. Other programs were using "
        f"{others_load:.0f}% of the cores at the start.",
    ]
    Path(page).parent.mkdir(exist_ok=True)
    Path(page).write_text("\n\n".join(paragraphs) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
