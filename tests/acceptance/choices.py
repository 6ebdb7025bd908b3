"""Properties that hold the package to its own choices, where the thesis leaves a choice.

They apply to the package alone. `mifflin check` must not ask them of any other implementation.
"""

from fractions import Fraction

import numpy as np
import pytest

from mifflin.acceptance.examples import mixtures, runs
from mifflin.acceptance.examples.cholesky_inputs import cholesky_inputs
from mifflin.acceptance.examples.objectives import Quadratic
from mifflin.acceptance.examples.scenario import Scenario
from mifflin.acceptance.formatting import show
from mifflin.acceptance.oracle.run import every_iteration
from mifflin.acceptance.property import Violation, only_if, rule
from mifflin.acceptance.targets.calls import exceptions_as_violations
from mifflin.algorithm.cholesky import modified_cholesky
from mifflin.algorithm.directions import (
    Branch,
    Model,
    choose_direction,
    curvature_direction,
    gradient_is_large,
)
from mifflin.algorithm.moves import Decrease, judge_decrease
from mifflin.algorithm.parameters import Parameters
from mifflin.algorithm.search import is_sufficient_decrease


def require_equal(found, expected):
    if expected != found:
        raise Violation(show(expected), show(found))


def searches(pick):
    """Searches that fail, and some that pass. In the simplest, t·|d| comes to exactly s/16."""
    f = Quadratic(origin=np.zeros(1), c=0, g=np.array([0.25]), A=np.eye(1))
    exact = Scenario(f, f.origin, step=1, alpha=0.1, beta=0.01, gamma=100, delta=0.5, rho=0.5)
    scenario = pick((exact, runs.models(pick, sizes=(1, 1, 2, 3))))
    return scenario.with_decrease_ratio(pick((0, 0, 1)))


@rule("choice.t", page="step-5", needs="iterate", generator=searches, examples=300)
@every_iteration
def halves_t(iteration):
    """The trials are t = 1, ½, ¼, …, until one passes or t·max|dᵢ| is below s/16."""
    record = iteration.observation.records[-1]
    only_if(record.direction)
    x, _, s = iteration.observation.before
    d = record.direction.vector
    every_trial = [list(x + d / 2**k) for k in range(99) if k == 0 or max(abs(d)) / 2**k >= s / 16]
    points_of_stencil = 1 + len(x) * (len(x) + 3) // 2
    trials = iteration.observation.evaluations.points[points_of_stencil:].tolist()
    require_equal(trials, every_trial[: len(trials)] if record.searched else every_trial)


@rule("choice.r", page="step-6", needs="iterate", generator=runs.function_1_starts, examples=150)
@every_iteration
def reduces_the_step(iteration):
    """r is a thousandth of the move's largest coordinate, kept between s/2 and 0.99 s."""
    record = iteration.observation.records[-1]
    only_if(record.decrease is Decrease.LARGE)
    s = iteration.stencil.s
    r = np.clip(abs(iteration.move).max() / 1000, s / 2, 0.99 * s)
    require_equal(record.step, pytest.approx(r))


@rule("choice.record", page="overview", needs="iterate", generator=mixtures.general, examples=30)
@every_iteration
def numbers_iterations_and_lists_candidates(iteration):
    """Iterations count from 1, and list no candidate that step 4 does not call for."""
    record = iteration.observation.records[-1]
    require_equal(record.number, iteration.observation.number)
    if record.branch is Branch.DESCEND:
        _, D, E = record.factors
        has_y2, has_y3 = E.any(), min(D - E) < 0
        require_equal(len(record.candidates), 1 + int(has_y2) + int(has_y3))


def powers_of_two(pick):
    return 2.0 ** pick(range(-8, 8))


@rule("choice.ties", page="step-6", needs="iterate", generator=powers_of_two, examples=16)
def ties(_, s):
    """At an exact tie, each comparison of steps 4 to 6 goes as the specification prints it."""
    H = np.array([[0, s], [s, s]])  # both Dᵢᵢ − Eᵢᵢ are zero
    gradient = np.array([3 * s, 4 * s])  # its length is 5s
    model = Model(gradient, H, modified_cholesky(H, s / 2))

    # αs = ‖Δf‖ counts as a large gradient, and a zero pivot is not negative curvature.
    branch, candidates, _ = choose_direction(model, q=0, s=s, alpha=5)
    require_equal(branch, Branch.DESCEND)
    require_equal([y.name for y in candidates], ["y1", "y2"])
    require_equal(choose_direction(model, q=0, s=s, alpha=6).branch, Branch.REFINE)

    # If zᵀΔf = 0, the direction is z and not −z.
    level = model._replace(gradient=np.zeros(2))
    require_equal(curvature_direction(level, q=0).tolist(), [1, 0])

    # A change in f that equals its bound passes the tests of steps 5 and 6.
    require_equal(is_sufficient_decrease(-1.5 * s, model, np.array([-1, 0]), rho=0.5), True)
    p = Parameters(alpha=1, beta=1)
    require_equal(judge_decrease(-(s**2), gradient, s, p), Decrease.MODEST)
    require_equal(judge_decrease(-25 * s**2, gradient, s, p), Decrease.LARGE)

    # If αs or α²β²s² underflows to zero, the comparison goes as it would in exact arithmetic.
    require_equal(gradient_is_large(level.gradient, s * 1e-200, alpha=1e-200), False)
    require_equal(judge_decrease(0, gradient, s * 1e-200, p), Decrease.INSUFFICIENT)


@rule(
    "choice.exact",
    page="cholesky",
    needs="modified_cholesky",
    generator=cholesky_inputs,
    examples=40,
)
def stays_exact(implementation, example):
    """On rationals, the factors are rationals, and LDLᵀ − E is exactly H."""
    H = np.vectorize(Fraction)(example.H[:4, :4])
    with exceptions_as_violations("modified_cholesky"):
        L, D, E = implementation.modified_cholesky(H, Fraction(example.delta))
    require_equal(((L * D) @ L.T - np.diag(E)).tolist(), H.tolist())


CHOICES = [halves_t, reduces_the_step, numbers_iterations_and_lists_candidates, ties, stays_exact]
