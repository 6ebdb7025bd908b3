"""Evaluations on quadratics, and on problems in a hundred variables.

python -m tests.benchmarks.large
"""

import numpy as np
from scipy.special import expit

from tests.benchmarks import report, runs
from tests.benchmarks.peers import AS_SHIPPED, OURS, PEERS, ours
from tests.benchmarks.problems import Problem
from tests.solver.families import BLOCKS, uncoupled

N = 100
SEEDS = range(3)


def cost(solve, problem):
    """Evaluations until the problem is solved."""
    run = runs.watch(solve, problem)
    return runs.cost_to_reach(runs.target(problem, [run]), run)


def quadratic(n, seed):
    """Its axes are turned at random, and its condition is 1000."""
    generator = np.random.default_rng(seed)
    A = np.geomspace(1, 1e3**0.5, n)[:, None] * np.linalg.qr(generator.normal(size=(n, n))).Q
    minimum, x0 = generator.normal(size=(2, n))
    return Problem("quadratic", lambda x: ((A @ (x - minimum)) ** 2).sum(), x0, 0.0)


def write_quadratics():
    sizes = (2, 5, 10, 30)
    rows = [["Chapter II, one iteration", *(n * (n + 3) // 2 + 2 for n in sizes)]]
    for name, solve in {OURS: ours, **{k: PEERS[k] for k in ("L-BFGS-B", "NEWUOA")}}.items():
        costs = [np.median([cost(solve, quadratic(n, seed)) for seed in range(9)]) for n in sizes]
        rows.append([name, *(f"{each:.0f}" for each in costs)])
    report.table("quadratics", ["Solver", *(f"n = {n}" for n in sizes)], rows)


def perturbed(name, seed, n=N):
    fun, x0 = uncoupled(name, n)
    x0 += 0.1 * np.maximum(abs(x0), 1) * np.random.default_rng(seed).normal(size=n)
    return Problem(name, fun, x0, 0.0)


def write_blocks():
    rows = []
    for name in BLOCKS:
        problems = [perturbed(name, seed) for seed in SEEDS]
        costs = [
            np.median([cost(solve, p) for p in problems]) for solve in (ours, PEERS["L-BFGS-B"])
        ]
        rows.append([name, *(f"{c / (N + 1):.0f}" if c < np.inf else "not solved" for c in costs)])
    report.table("blocks", ["Copies of", OURS, "L-BFGS-B"], rows)


def regression(seed):
    generator = np.random.default_rng(seed)
    X = generator.normal(size=(10 * N, N))
    y = generator.random(len(X)) < expit(X @ generator.normal(0, 0.1, N))
    return Problem(
        "logistic", lambda b: (np.logaddexp(0, z := X @ b) - y * z).sum(), np.zeros(N), 0
    )


def write_regression():
    rows = []
    for name in (OURS, "L-BFGS-B", "BFGS"):
        length = np.median([runs.whole_run(AS_SHIPPED[name], regression(s))[0] for s in SEEDS])
        rows.append([name, f"{length:.0f}", f"{length * (N + 1) / (N * (N + 3) / 2):.2f}"])
    report.table("regression", ["Solver", "In units of n + 1", "In full stencils"], rows)


if __name__ == "__main__":
    write_quadratics()
    write_blocks()
    write_regression()
