"""One solver on one problem, watched from inside the objective; and the test of "solved"."""

import contextlib
import json
import math
import warnings
from typing import NamedTuple

import numpy as np

from tests.solver.cases import scatter

ACCURACY = 1e-7
BUDGETS = (5, 10, 25, 100, 500)  # in units of n + 1 evaluations


class Run(NamedTuple):
    """(cost so far, value) at each improvement, and the best point."""

    trace: list
    x: list


class OutOfBudget(Exception):
    pass


def watch(solve, problem):
    """Run `solve(fun, x0, budget)`. The cost is the number of evaluations."""
    budget = BUDGETS[-1] * (len(problem.x0) + 1)
    trace, best, calls = [], problem.x0, 0

    def fun(x):
        nonlocal best, calls
        if calls == budget:
            raise OutOfBudget
        calls += 1
        value = problem.fun(x)
        if value < (trace[-1][1] if trace else math.inf):
            trace.append((calls, value))
            best = np.array(x)
        return value * (1 + problem.noise * scatter(x)) if problem.noise else value

    with warnings.catch_warnings(action="ignore"), contextlib.suppress(OutOfBudget):
        solve(fun, problem.x0.copy(), budget)
    return Run(trace, best.tolist())


def whole_run(solve, problem):
    """The evaluations until `solve` stops by itself, in units of n + 1; and its run."""
    calls = 0

    def counted(x):
        nonlocal calls
        calls += 1
        return problem.fun(x)

    run = watch(solve, problem._replace(fun=counted))
    return calls / (len(problem.x0) + 1), run


def remembered(cache, name, solve, problem):
    """`watch`, unless the cache folder has the run already."""
    if cache is None:
        return watch(solve, problem)
    path = cache / f"{name} {problem.name}.json"
    if not path.exists():
        cache.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(watch(solve, problem)))
    return Run(*json.loads(path.read_text()))


def lowest(problem, runs):
    """f_L, the lowest of the known minimum and every result."""
    return min(problem.minimum, *(run.trace[-1][1] for run in runs))


def target(problem, runs):
    """f_L + 1e-7 (f(x0) − f_L)."""
    least = lowest(problem, runs)
    return least + ACCURACY * (problem.fun(problem.x0) - least)


def cost_to_reach(value, run):
    return next((cost for cost, reached in run.trace if reached <= value), math.inf)


def solved_counts(costs, budgets=BUDGETS):
    """How many of the costs, in units of n + 1 evaluations, are within each budget."""
    return " / ".join(str(sum(cost <= budget for cost in costs)) for budget in budgets)


def has_certified_digits(problem, run):
    return bool(np.all(np.abs(run.x - problem.certified) <= 1e-4 * np.abs(problem.certified)))
