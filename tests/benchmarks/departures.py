"""What each departure from Chapter II is worth: the benchmarks again, with that one undone.

python -m tests.benchmarks.departures NIST_FOLDER [--cache FOLDER]
"""

import contextlib
import math
from unittest.mock import patch

import numpy as np

import mifflin
from mifflin.solver.descent import batch_search, iteration, line_search, search
from mifflin.solver.model import placement, quadratic, start
from mifflin.solver.model.stencil import Extent, Stencil
from tests.benchmarks import evaluations, large, report, rounds, runs, trust
from tests.benchmarks.peers import OURS, ours
from tests.solver.cases import CASES
from tests.solver.families import BLOCKS

SETS = ("Moré–Wild", "NIST", "Noisy")
SHIFT = 1e7
CONJUGATE_STENCIL = placement.conjugate_stencil


def on_the_axes(x, R, *others):
    return CONJUGATE_STENCIL(x, quadratic.decoupled(R, np.ones(len(x), dtype=bool)), *others)


def one_size(problem):
    return np.full(len(problem.start), abs(problem.start).max(initial=1))


def with_corners(problem, x, size):
    return placement.on_axes(problem, x, start.FIRST_STEP * size, Extent.FULL)


def always(value):
    return lambda *_: value


# Each departure, and the substitutions that undo it.
UNDONE = {
    "Nothing": [],
    "A size for each variable": [(start, "guessed_sizes", one_size)],
    "Shorter first steps": [(start, "shorten_steps", lambda _, stencil, fun: (1, stencil))],
    "No corners at the start": [(start, "first_stencil", with_corners)],
    "Conjugate stencil": [(placement, "conjugate_stencil", on_the_axes)],
    "Boundary of the domain": [
        (Stencil, "inside_domain", always(None)),
        (search, "search_along_boundary", lambda *given: given[-1]),
    ],
    "Quasi-Newton iterations": [(iteration, "next_extent", always(Extent.FULL))],
    "Self-scaling": [(quadratic, "self_scaling", always(1.0))],
    "Trust region": [(search, "trust_region_step", lambda _, model, newton, *__: newton)],
    "Interpolation": [
        (line_search, "interpolated", lambda trials, best, _: trials[best][0]),
        (line_search, "backtracked", lambda trial, _: trial[0] / 2),
    ],
    "Continuation": [(iteration, "is_in_valley", always(False))],
}
UNDONE_IN_BATCHES = {"Nothing": [], "Speculative stencils": [(batch_search, "LIKELIEST", ())]}
BATCHES = (4, 16, 256)


@contextlib.contextmanager
def substituted(substitutions):
    with contextlib.ExitStack() as stack:
        for substitution in substitutions:
            stack.enter_context(patch.object(*substitution))
        yield


def capped_mean(costs):
    return math.exp(np.log(np.minimum(costs, runs.BUDGETS[-1])).mean())


def serial_row(peers):
    """The problems solved in each set, the mean cost, and the counts of right outcomes."""
    successes = []

    def solve(fun, x0, budget):
        successes.append(mifflin.minimize(fun, x0, maxfev=budget).success)

    spent = {
        name: [
            evaluations.costs(problem, theirs | {OURS: runs.watch(solve, problem)})[OURS]
            for problem, theirs in members
        ]
        for name, members in peers.items()
    }
    mean = capped_mean(spent["Moré–Wild"] + spent["NIST"])
    met = sum(case.is_met_by(case.solve()) for case in CASES.values())
    counts = [runs.solved_counts(costs, runs.BUDGETS[2:]) for costs in spent.values()]
    right, _, _ = trust.shifted_outcomes(trust.FITTERS[OURS], trust.random_fits(), SHIFT)
    copies = [large.perturbed(name, seed, n=12) for name in BLOCKS for seed in range(3)]
    copies_cost = capped_mean([large.cost(ours, problem) / 13 for problem in copies])
    return [*counts, f"{mean:.1f}", f"{copies_cost:.0f}", sum(successes), met, right]


def batch_row(members):
    """For each k, the median and the geometric mean of the rounds."""
    goals = [(problem, runs.target(problem, theirs.values())) for problem, theirs in members]
    spent = [[rounds.own_rounds(*goal, k) for goal in goals] for k in BATCHES]
    return [f"{np.median(each):.0f} ({capped_mean(each):.1f})" for each in spent]


def rows_of(departures, row, given):
    rows = []
    for name, substitutions in departures.items():
        with substituted(substitutions):
            rows.append([name, *row(given)])
    return rows


def main():
    given = evaluations.arguments(__doc__)
    sets = evaluations.problem_sets(given.nist)
    peers = {s: [(p, evaluations.peer_runs(s, p, given.cache)) for p in sets[s]] for s in SETS}
    header = [
        "Undone",
        *SETS,
        "Mean cost",
        "Copies",
        "Successes",
        f"Hard cases, of {len(CASES)}",
        "Shifted fits, of 120",
    ]
    report.table("departures", header, rows_of(UNDONE, serial_row, peers))
    rows = rows_of(UNDONE_IN_BATCHES, batch_row, peers["Moré–Wild"])
    report.table("departures-batch", ["Undone", *(f"k = {k}" for k in BATCHES)], rows)


if __name__ == "__main__":
    main()
