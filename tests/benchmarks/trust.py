"""How often `success` and the standard errors can be trusted, beside Minuit's and BFGS's.

python -m tests.benchmarks.trust NIST_FOLDER [--cache FOLDER]
"""

import warnings
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
import scipy.optimize

import mifflin
from tests.benchmarks import evaluations, problems, report, runs
from tests.benchmarks.peers import OURS
from tests.solver.cases import scatter
from tests.solver.families import ASYMPTOTES, covariance, degenerate, smooth
from tests.solver.fits import FAMILIES, random_fit, reference

NOISE_WIDTHS = (1e-6, 1e-4, 1e-2)  # as shares of the range of f
SHIFTS = {"0": 0, "10³": 1e3, "10⁴": 1e4, "10⁵": 1e5, "10⁷": 1e7}  # in standard errors
DISGUISES = ({"offset": 1e8}, {"cancel": 1e9}, {"spread": 6}, {"tiny": 1e-9}, {"noise": 1e-6})


class Fit(NamedTuple):
    x: np.ndarray
    success: bool
    hess_inv: np.ndarray
    nfev: int


def from_scipy(method):
    def fit(fun, x0):
        result = scipy.optimize.minimize(fun, x0, method=method)
        return Fit(result.x, result.success, result.hess_inv, result.nfev)

    return fit


def minuit(fun, x0):
    from iminuit import Minuit

    fit = Minuit(lambda x: fun(x), x0)  # it would count any further parameters
    fit.errordef = Minuit.LIKELIHOOD
    fit.migrad().hesse()
    inverse = np.full((len(x0),) * 2, np.nan) if fit.covariance is None else fit.covariance
    return Fit(np.array(fit.values), fit.valid and fit.accurate, np.array(inverse), fit.nfcn)


FITTERS = {OURS: from_scipy(mifflin.minimize), "Minuit": minuit, "BFGS": from_scipy("BFGS")}


def errors_row(fitter, members):
    """Successes; those with every standard error within 1% of the exact one; the median cost."""
    fits = [fitter(problem.fun, problem.x0) for problem in members]
    right = 0
    for fit, problem in zip(fits, members, strict=True):
        if fit.success:
            ratios = np.sqrt(fit.hess_inv.diagonal() / covariance(problem.hess(fit.x)).diagonal())
            right += abs(ratios - 1).max() < 0.01
    cost = np.median([fit.nfev / (len(fit.x) + 1) for fit in fits])
    return f"{sum(fit.success for fit in fits)} / {right} ({cost:.0f})"


def write_standard_errors(nist):
    seeds = map(np.random.default_rng, range(1000))
    sets = {
        "Likelihoods": [smooth(next(seeds), n) for n in (1, 2, 3, 5, 8) for _ in range(16)],
        "Disguised": [smooth(next(seeds), n, **d) for n in (2, 3, 5, 8) for d in 4 * DISGUISES],
        "NIST": nist,
    }
    rows = [[name, *(errors_row(fit, s) for s in sets.values())] for name, fit in FITTERS.items()]
    report.table(
        "standard-errors", ["Solver", *(f"{k}, of {len(v)}" for k, v in sets.items())], rows
    )


@cache
def random_fits():
    seeds = map(np.random.default_rng, range(1000))
    return [random_fit(name, next(seeds)) for name in FAMILIES for _ in range(5)]


def shifted_outcomes(fitter, members, shift):
    """The fits that are right, those that report failure, and the successes that are wrong."""
    right = failed = 0
    for fun, x0, minimum in members:
        origin = shift * minimum.errors
        fit = fitter(lambda x, f=fun, c=origin: f(x - c), x0 + origin)
        failed += not fit.success
        if fit.success and (exact := reference(fun, fit.x - origin)):
            distances = (fit.x - origin - exact.x) / exact.errors
            misfits = np.sqrt(fit.hess_inv.diagonal()) / exact.errors - 1
            right += abs(distances).max() < 0.05 and abs(misfits).max() < 0.01
    return right, failed, len(members) - right - failed


def write_shifted():
    def cell(fitter, shift):
        return " / ".join(map(str, shifted_outcomes(fitter, random_fits(), shift)))

    rows = [[name, *(cell(f, shift) for f in FITTERS.values())] for name, shift in SHIFTS.items()]
    report.table("shifted", ["Shift", *FITTERS], rows)


def noisy_row(fitter, members):
    """Runs that end within ten noise widths of the minimum, and successes that do not."""
    solved = false = 0
    for (problem, lowest), share in product(members, NOISE_WIDTHS):
        width = share * (problem.fun(problem.x0) - lowest)
        fit = fitter(lambda x, f=problem.fun, w=width: f(x) + w * scatter(x), problem.x0)
        is_solved = problem.fun(fit.x) - lowest <= 10 * width
        solved, false = solved + is_solved, false + (fit.success and not is_solved)
    return [solved, false]


def write_false_successes(cache):
    members = [
        (problem, runs.lowest(problem, evaluations.peer_runs("Moré–Wild", problem, cache).values()))
        for problem in problems.more_wild()
        if len(problem.x0) <= 8
    ]
    seeds = map(np.random.default_rng, range(1000))
    asymptotes = [
        degenerate(next(seeds), n, kind, 0) for n in range(1, 6) for kind in 2 * [*ASYMPTOTES]
    ]
    rows = [
        [name, *noisy_row(fitter, members), sum(fitter(p.fun, p.x0).success for p in asymptotes)]
        for name, fitter in FITTERS.items()
    ]
    noisy = f"Noisy: solved, of {len(members) * len(NOISE_WIDTHS)}"
    header = [
        "Solver",
        noisy,
        "Noisy: false successes",
        f"Asymptotes: false successes, of {len(asymptotes)}",
    ]
    report.table("false-successes", header, rows)


if __name__ == "__main__":
    given = evaluations.arguments(__doc__)
    with warnings.catch_warnings(action="ignore"):
        write_standard_errors(problems.nist(given.nist))
        write_shifted()
        write_false_successes(given.cache)
