"""Times `modified_cholesky` beside LAPACK's Cholesky: python -m tests.benchmarks.cholesky"""

import time

import numpy as np
from scipy.linalg import cholesky

import mifflin
from tests.benchmarks import report

SIZE, REPEATS = 1000, 9


def main():
    rng = np.random.default_rng(0)
    Q = np.linalg.qr(rng.normal(size=(SIZE, SIZE)))[0]
    rounded = Q * rng.uniform(1, 9, SIZE) @ Q.T
    H = (rounded + rounded.T) / 2
    calls = {
        "LAPACK, through `scipy.linalg.cholesky`": lambda: cholesky(H),
        "`modified_cholesky`": lambda: mifflin.modified_cholesky(H, 1e-5),
        "The same, if H is asymmetric by rounding": lambda: mifflin.modified_cholesky(
            rounded, 1e-5
        ),
    }
    best = dict.fromkeys(calls, float("inf"))
    for _ in range(REPEATS):
        for name, call in calls.items():
            start = time.process_time()
            call()
            best[name] = min(best[name], time.process_time() - start)
    lapack = next(iter(best.values()))
    rows = [[name, f"{1000 * t:.0f}", f"{t / lapack:.1f}"] for name, t in best.items()]
    report.table("cholesky", [f"n = {SIZE}", "CPU time, ms", "Ratio"], rows)


if __name__ == "__main__":
    main()
