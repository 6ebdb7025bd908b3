"""The claims about DFP."""

from typing import Any

import numpy as np

import mifflin
from mifflin.algorithm.arithmetic import Matrix
from mifflin.claims.claim import claim
from mifflin.claims.comparing.comparison import RULES, last_iteration, solved_by
from mifflin.claims.finding import ALL_N, Finding, property_trial, together, trial
from mifflin.claims.formatting import show
from mifflin.claims.sampling import samples
from mifflin.claims.symbolic.theorems import by_machine
from mifflin.problems import FUNCTION_1
from mifflin.problems.suite import suite
from mifflin.proofs import dfp

PROPERTY_1 = "Chapter III, DFP's property 1"
PROPERTY_2A = "Chapter III, DFP's property 2(a)"
EXACT_RUNS = "In runs on quadratics with n = 1 to 6, in fractions and with our line search"
BY_HAND = "The last step, that n conjugate moves span the space, is not machine-checked."

DEFINITE = (
    dfp.meets_the_secant_equation,
    dfp.stays_positive_definite,
    dfp.keeps_h_without_a_move,
    dfp.iterations_are_chained,
)


def exact_runs() -> list[tuple[samples.Quadratic, list[Any]]]:
    """DFP in fractions on quadratics with n = 1 to 6, from a random positive definite H₀."""
    runs = []
    for problem, (rng, n) in zip(samples.convex_quadratics(24), samples.sizes(24), strict=True):
        H0 = samples.definite_matrix(rng, n)[::-1, ::-1]  # unflipped, it would be A itself
        run = mifflin.iterate_dfp(problem.fun, problem.x0, problem.jac, H0=H0, maxiter=n)
        runs.append((problem, list(run)))
    return runs


@claim(
    "dfp.positive-definite",
    "dfp",
    PROPERTY_1,
    "proved",
    proviso="in exact arithmetic",
)
def positive_definite() -> Finding:
    """With exact searches, every Hᵢ is positive definite."""
    matrices = [iteration.H for _, run in exact_runs() for iteration in run]
    definite = sum(map(samples.is_positive_definite, matrices))
    return together(
        by_machine(ALL_N, *DEFINITE),
        trial(
            definite == len(matrices),
            f"{EXACT_RUNS}, {definite} of {len(matrices)} matrices are positive definite.",
        ),
    )


@claim("dfp.descent", "dfp", PROPERTY_1, "proved")
def descent() -> Finding:
    """With exact searches, and unless ∇f is zero, f falls at first along each direction: its slope
    is −∇fᵀHᵢ∇f < 0."""
    return by_machine(ALL_N, dfp.descends, given=DEFINITE)


@claim("dfp.usually-converges", "dfp", PROPERTY_1, "holds")
def usually_converges() -> Finding:
    """DFP usually converges."""
    solved = solved_by(
        lambda counted: last_iteration(mifflin.iterate_dfp(counted.fun, counted.x0, counted.jac))
    )
    return trial(
        solved >= 0.75 * len(suite()),
        f"It solves {solved} of our {len(suite())} test problems.",
        RULES,
    )


def are_conjugate(A: Matrix, run: list[Any]) -> bool:
    S = np.array([iteration.direction for iteration in run])
    return not np.triu(S @ A @ S.T, 1).any()


@claim("dfp.conjugate", "dfp", PROPERTY_2A, "proved")
def conjugate() -> Finding:
    """On a quadratic with matrix A, and with exact searches, DFP's directions are A-conjugate."""
    checks = [are_conjugate(problem.A, run) for problem, run in exact_runs()]
    return together(
        by_machine(ALL_N, dfp.keeps_conjugacy, given=DEFINITE),
        trial(all(checks), f"{EXACT_RUNS}, {sum(checks)} of {len(checks)} have such directions."),
    )


@claim(
    "dfp.n-steps",
    "dfp",
    PROPERTY_2A,
    "holds",
    proviso="if the quadratic is strictly convex",
)
def n_steps() -> Finding:
    """DFP minimises a strictly convex quadratic in at most n iterations."""
    checks = [not any(problem.jac(run[-1].x)) for problem, run in exact_runs()]
    return property_trial(
        all(checks),
        f"{EXACT_RUNS}, {sum(checks)} of {len(checks)} have a gradient of exactly zero by then.",
        f"By the proof of dfp.conjugate, ∇f is at right angles to every earlier move. {BY_HAND}",
    )


def is_inverse(H: Matrix, A: Matrix) -> bool:
    return not (H @ A - np.eye(len(A), dtype=object)).any()


@claim(
    "dfp.inverse",
    "dfp",
    "Chapter III, DFP's property 2(b)",
    "holds",
    proviso="if the run takes all n iterations",
)
def inverse() -> Finding:
    """On a quadratic, Hᵢ converges to the inverse of the matrix A of second derivatives: it is
    that inverse once the run has taken its n iterations."""
    full = [is_inverse(run[-1].H, p.A) for p, run in exact_runs() if len(run) == len(p.A)]
    early = last_iteration(
        mifflin.iterate_dfp(FUNCTION_1.expression, samples.exact([0, 0]), maxiter=2)
    )
    return property_trial(
        full and all(full),
        f"{EXACT_RUNS}, {len(full)} take all n iterations, and {sum(full)} of those end with "
        "Hₙ = A⁻¹ exactly.",
        f"By the proof of dfp.conjugate, HᵢAu = u for every earlier move u. {BY_HAND}",
        f"A run that meets the minimum sooner stops learning. Function 1 takes {early.number} "
        f"iteration, and leaves H = {show(early.H)}, where the inverse is ½ I.",
    )
