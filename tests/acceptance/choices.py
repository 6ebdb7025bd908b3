"""Properties of the text reading alone: what it chooses where the thesis leaves a choice.

`mifflin check` must not ask these of anyone else.
"""

from fractions import Fraction

import numpy as np
import pytest

from mifflin.acceptance.examples import mixtures, runs
from mifflin.acceptance.examples.matrices import cholesky_inputs
from mifflin.acceptance.examples.objectives import Quadratic
from mifflin.acceptance.examples.scenario import Scenario
from mifflin.acceptance.judging.run import every_iteration
from mifflin.acceptance.property import Violation, only_if, rule
from mifflin.acceptance.targets.guard import running
from mifflin.acceptance.wording import show
from mifflin.algorithm.cholesky import modified_cholesky
from mifflin.algorithm.directions import Branch, Model, choose_direction
from mifflin.algorithm.moves import Decrease, judge_decrease
from mifflin.algorithm.parameters import Parameters
from mifflin.algorithm.search import is_sufficient_decrease


def same(expected, found):
    if expected != found:
        raise Violation(show(expected), show(found))


def searches(pick):
    """In the first, t·|d| meets s/16 exactly."""
    f = Quadratic(origin=np.zeros(1), c=0, g=np.array([0.25]), A=np.eye(1))
    exact = Scenario(f, f.origin, step=1, alpha=0.1, beta=0.01, gamma=100, delta=0.5, rho=0.5)
    scenario = pick((exact, runs.models(pick, sizes=(1, 1, 2, 3))))
    return scenario.with_decrease_ratio(pick((0, 0, 1)))


@rule("choice.t", page="step-5", needs="iterate", on=searches, examples=300)
@every_iteration
def halves_t(review):
    """The trials are t = 1, ½, ¼, …, until one passes or t·max|dᵢ| is below s/16."""
    record, (x, _, s) = review.observation.records[-1], review.observation.before
    only_if(record.direction)
    d, n = record.direction.vector, len(x)
    due = [list(x + d / 2**k) for k in range(99) if k == 0 or max(abs(d)) / 2**k >= s / 16]
    trials = review.observation.seen.points[1 + n * (n + 3) // 2 :].tolist()
    same(due[: len(trials)] if record.searched else due, trials)


@rule("choice.r", page="step-6", needs="iterate", on=runs.function_1_starts, examples=150)
@every_iteration
def follows_the_move(review):
    """r is a thousandth of the move's longest side, kept between s/2 and 0.99 s."""
    s, record = review.stencil.s, review.observation.records[-1]
    only_if(record.decrease is Decrease.LARGE)
    same(pytest.approx(np.clip(abs(review.move).max() / 1000, s / 2, 0.99 * s)), record.step)


@rule("choice.record", page="overview", needs="iterate", on=mixtures.anything, examples=30)
@every_iteration
def tells_what_it_weighed(review):
    """Iterations count from 1, and list no candidate that step 4 does not call for."""
    record = review.observation.records[-1]
    same(review.observation.number, record.number)
    if record.branch is Branch.DESCEND:
        _, D, E = record.factors
        same(1 + int(E.any()) + int(min(D - E) < 0), len(record.candidates))


@rule(
    "choice.ties",
    page="step-6",
    needs="iterate",
    on=lambda pick: 2.0 ** pick(range(-8, 8)),
    examples=16,
)
def ties(_, s):
    """On an exact tie, each test goes as it is printed; a zero pivot is no negative curvature."""
    H = np.array([[0, s], [s, s]])  # its pivots are both zero
    model = Model(np.array([3 * s, 4 * s]), H, modified_cholesky(H, s / 2))
    branch, candidates, _ = choose_direction(model, 0, s, alpha=5)
    same(Branch.DESCEND, branch)
    same(["y1", "y2"], [y.name for y in candidates])
    same(Branch.REFINE, choose_direction(model, 0, s, alpha=6).branch)
    same(True, is_sufficient_decrease(-1.5 * s, model, np.array([-1, 0]), rho=0.5))
    p = Parameters(alpha=1, beta=1)
    same(Decrease.MODEST, judge_decrease(-(s**2), model.gradient, s, p))
    same(Decrease.LARGE, judge_decrease(-25 * s**2, model.gradient, s, p))
    same(Decrease.INSUFFICIENT, judge_decrease(0, model.gradient, s * 1e-200, p))


@rule("choice.exact", page="cholesky", needs="modified_cholesky", on=cholesky_inputs, examples=40)
def stays_exact(implementation, example):
    """On rationals, the factors are rationals, and LDLᵀ − E is exactly H."""
    H = np.vectorize(Fraction)(example.H[:4, :4])
    with running("modified_cholesky"):
        L, D, E = implementation.modified_cholesky(H, Fraction(example.delta))
    same(H.tolist(), ((L * D) @ L.T - np.diag(E)).tolist())


CHOICES = [halves_t, follows_the_move, tells_what_it_weighed, ties, stays_exact]
