"""The claims about DFP. Hᵢ is its estimate of the inverse Hessian, after i iterations."""

from typing import Any

import numpy as np

import mifflin
from mifflin.algorithm.arithmetic import Matrix
from mifflin.claims.claim import claim
from mifflin.claims.comparing import methods
from mifflin.claims.comparing.counting import WHAT_SOLVED_MEANS, costs, count_solved
from mifflin.claims.finding import ALL_N, Finding, experiment, property_test, together
from mifflin.claims.formatting import show
from mifflin.claims.runs import last_iteration
from mifflin.claims.sampling import samples
from mifflin.claims.symbolic.theorems import by_machine
from mifflin.problems import FUNCTION_1
from mifflin.problems.suite import suite
from mifflin.proofs import dfp

PROPERTY_1 = "Chapter III, DFP's property 1"
PROPERTY_2A = "Chapter III, DFP's property 2(a)"
IN_EXACT_RUNS = (
    "In runs on quadratics with n = 1 to 6, in exact arithmetic and with our line search"
)
NOT_MACHINE_CHECKED = (
    "The last step of the argument, that n conjugate moves span the space, is not machine-checked."
)

# Together these theorems show that every Hᵢ of a run is positive definite.
POSITIVE_DEFINITENESS = (
    dfp.meets_the_secant_equation,
    dfp.stays_positive_definite,
    dfp.keeps_h_without_a_move,
    dfp.iterations_are_chained,
)


def exact_runs() -> list[tuple[samples.Quadratic, list[Any]]]:
    """Quadratics with n = 1 to 6, each with the iterations of an exact run from a random H₀."""
    runs = []
    quadratics = samples.convex_quadratics(24)
    for problem, (rng, n) in zip(quadratics, samples.seeds_and_sizes(24), strict=True):
        # This generator has the problem's seed, so its matrix is the problem's Hessian A. Reversing
        # the rows and columns gives a positive definite matrix that in general differs from A.
        H0 = samples.definite_matrix(rng, n)[::-1, ::-1]
        run = mifflin.iterate_dfp(problem.fun, problem.x0, problem.jac, H0=H0, maxiter=n)
        runs.append((problem, list(run)))
    return runs


@claim(
    "dfp.positive-definite",
    section="dfp",
    source=PROPERTY_1,
    recorded="proved",
    proviso="in exact arithmetic",
)
def positive_definite() -> Finding:
    """With exact searches, each of DFP's matrices Hᵢ is positive definite."""
    matrices = [iteration.H for _, run in exact_runs() for iteration in run]
    definite = sum(map(samples.is_positive_definite, matrices))
    return together(
        by_machine(ALL_N, *POSITIVE_DEFINITENESS),
        experiment(
            definite == len(matrices),
            f"{IN_EXACT_RUNS}, {definite} of {len(matrices)} matrices are positive definite.",
        ),
    )


@claim("dfp.descent", section="dfp", source=PROPERTY_1, recorded="proved")
def descent() -> Finding:
    """With exact searches, and unless ∇f is zero, each of DFP's directions is a descent direction:
    the derivative of f along it is −∇fᵀHᵢ∇f < 0."""
    return by_machine(ALL_N, dfp.descends, supported_by=POSITIVE_DEFINITENESS)


@claim("dfp.usually-converges", section="dfp", source=PROPERTY_1, recorded="holds")
def usually_converges() -> Finding:
    """DFP usually converges."""
    solved = count_solved(costs(methods.chapter_3_dfp))
    return experiment(
        solved >= 0.75 * len(suite()),
        f"It solves {solved} of our {len(suite())} test problems. We take “usually” to mean at "
        "least three quarters of them.",
        WHAT_SOLVED_MEANS,
    )


def has_conjugate_directions(run: list[Any], A: Matrix) -> bool:
    """Whether sᵢᵀA sⱼ = 0 for every two directions of the run."""
    S = np.array([iteration.direction for iteration in run])
    return not np.triu(S @ A @ S.T, 1).any()


@claim("dfp.conjugate", section="dfp", source=PROPERTY_2A, recorded="proved")
def conjugate() -> Finding:
    """On a quadratic with Hessian A, and with exact searches, DFP's directions are A-conjugate."""
    conjugacy = [has_conjugate_directions(run, problem.A) for problem, run in exact_runs()]
    return together(
        by_machine(ALL_N, dfp.keeps_conjugacy, supported_by=POSITIVE_DEFINITENESS),
        experiment(
            all(conjugacy),
            f"{IN_EXACT_RUNS}, {sum(conjugacy)} of {len(conjugacy)} runs have conjugate "
            "directions.",
        ),
    )


@claim(
    "dfp.n-steps",
    section="dfp",
    source=PROPERTY_2A,
    recorded="holds",
    proviso="if the quadratic is strictly convex",
)
def n_steps() -> Finding:
    """DFP minimises a strictly convex quadratic in at most n iterations."""
    at_minimum = [all(problem.jac(run[-1].x) == 0) for problem, run in exact_runs()]
    return property_test(
        all(at_minimum),
        f"{IN_EXACT_RUNS}, {sum(at_minimum)} of {len(at_minimum)} runs reach a gradient of exactly "
        "zero within n iterations.",
        "By the proof of dfp.conjugate, ∇f is orthogonal to every earlier move. "
        f"{NOT_MACHINE_CHECKED}",
    )


def is_inverse(H: Matrix, A: Matrix) -> bool:
    return not (H @ A - np.eye(len(A), dtype=object)).any()


@claim(
    "dfp.inverse",
    section="dfp",
    source="Chapter III, DFP's property 2(b)",
    recorded="holds",
    proviso="if the run takes all n iterations",
)
def inverse() -> Finding:
    """On a quadratic with Hessian A, DFP's matrix Hᵢ converges to A⁻¹: it equals A⁻¹ once the run
    has taken n iterations."""
    full_runs = [(problem, run) for problem, run in exact_runs() if len(run) == len(problem.A)]
    inverted = [is_inverse(run[-1].H, problem.A) for problem, run in full_runs]
    short_run = mifflin.iterate_dfp(FUNCTION_1.expression, samples.exact([0, 0]), maxiter=2)
    last = last_iteration(short_run)
    return property_test(
        inverted and all(inverted),
        f"{IN_EXACT_RUNS}, {len(inverted)} runs take all n iterations, and {sum(inverted)} of "
        "those end with Hₙ = A⁻¹ exactly.",
        f"By the proof of dfp.conjugate, HᵢAu = u for every earlier move u. {NOT_MACHINE_CHECKED}",
        "A run that reaches the minimum sooner makes no further updates. Function 1 takes "
        f"{last.number} iteration, and leaves H = {show(last.H)}, where A⁻¹ is ½ I.",
    )
