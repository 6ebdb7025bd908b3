"""Rounds of k evaluations that the Moré–Wild problems take, against k.

python -m tests.benchmarks.rounds NIST_FOLDER [--cache FOLDER]
"""

import contextlib
import math

import numpy as np
from matplotlib.figure import Figure

import mifflin
from tests.benchmarks import evaluations, problems, report, runs
from tests.benchmarks.peers import OURS

BATCHES = (1, 2, 4, 8, 16, 32, 64, 128, 256)


class Solved(BaseException):
    pass


def own_rounds(problem, goal, batch):
    """Counted from outside, by the workers: each group of points takes ⌈size/k⌉ rounds."""
    rounds, solved = 0, False

    def fun(x):
        nonlocal solved
        value = problem.fun(x)
        solved = solved or value <= goal
        return value

    def workers(task, points):
        nonlocal rounds
        points, values = list(points), []
        for first in range(0, len(points), batch):
            rounds += 1
            values += map(task, points[first : first + batch])
            if solved:
                raise Solved
        return values

    budget = runs.BUDGETS[-1] * max(len(problem.x0) + 1, batch)
    with contextlib.suppress(Solved):
        mifflin.minimize(fun, problem.x0, batch=batch, workers=workers, maxfev=budget)
    return rounds if solved else math.inf


def gradient_rounds(problem, evaluations_spent, batch):
    """L-BFGS-B, granted that each value and its n differences go out together."""
    unit = len(problem.x0) + 1
    return np.ceil(evaluations_spent / unit) * math.ceil(unit / batch)


def measure(cache):
    """For each solver, the rounds of each problem at each k."""
    table = {}
    for problem in problems.more_wild():
        peers = evaluations.peer_runs("Moré–Wild", problem, cache)
        goal = runs.target(problem, peers.values())
        spent = {name: runs.cost_to_reach(goal, run) for name, run in peers.items()}
        rows = {
            OURS: [own_rounds(problem, goal, k) for k in BATCHES],
            "L-BFGS-B": [gradient_rounds(problem, spent["L-BFGS-B"], k) for k in BATCHES],
            **{name: [spent[name]] * len(BATCHES) for name in ("NEWUOA", "COBYQA")},
        }
        for name, row in rows.items():
            table.setdefault(name, []).append(row)
    return table


def draw(medians):
    figure = Figure(figsize=(6.4, 4), layout="constrained")
    ax = figure.subplots()
    for name, rounds in medians.items():
        style = {"color": "black", "linewidth": 2.5} if name == OURS else {}
        ax.loglog(BATCHES, rounds, marker="o", label=name, **style)
    ax.set_xticks(BATCHES, map(str, BATCHES))
    ax.set_yticks(ticks := [5, 10, 20, 50, 100, 200], map(str, ticks))
    ax.minorticks_off()
    ax.set(xlabel="k, the evaluations in a round", ylabel="rounds for the median problem")
    ax.legend()
    report.figure("rounds", figure)


def main():
    table = measure(evaluations.arguments(__doc__).cache)
    medians = {name: np.median(rows, axis=0).tolist() for name, rows in table.items()}
    solved = np.isfinite(table[OURS]).sum(axis=0).tolist()
    report.save("rounds", {"k": BATCHES, "solved": solved, **medians})
    rows = [
        [k, *(f"{rounds[i]:.0f}" for rounds in medians.values()), solved[i]]
        for i, k in enumerate(BATCHES)
    ]
    report.table("rounds", ["k", *medians, f"Solved by {OURS}"], rows)
    draw(medians)


if __name__ == "__main__":
    main()
