"""What the superlinear rate needs and what it does not, each shown by a run."""

from dataclasses import replace
from fractions import Fraction
from itertools import islice
from typing import Any

import mifflin
from mifflin.algorithm.arithmetic import Number, Objective, Vector, norm
from mifflin.algorithm.directions import Model
from mifflin.algorithm.points import Move, Point, State
from mifflin.algorithm.search import is_sufficient_decrease
from mifflin.claims.chapter_2.convergence import (
    converges_superlinearly,
    ends_stationary,
    error_ratios,
)
from mifflin.claims.claim import claim
from mifflin.claims.finding import Finding, together, trial
from mifflin.claims.formatting import show
from mifflin.claims.sampling.convex import precise
from mifflin.listing.reading import TEXT

ON_GAMMA_AND_DELTA = "Chapter II, paragraph “Step 3 first ensures”"
ON_BETA = "Chapter II, paragraph “The algorithm parameters required”"
ANY_BETA = replace(TEXT, settle_beta=lambda p, n: p)
MOVES = 20
IRRATIONAL = 1e-60  # a distance is a square root, which exact runs round to 256 bits


def halves_the_error(case: str, f: Objective, x0: list[int], **options: Any) -> Finding:
    """In exact arithmetic, each sequence point is just half as far from 0 as the one before."""
    run = mifflin.iterate(f, x0, Fraction(1, 100), maxiter=3 * MOVES, **options)
    ratios = error_ratios(list(run))[:MOVES]
    return trial(
        len(ratios) == MOVES and all(abs(2 * ratio - 1) < IRRATIONAL for ratio in ratios),
        f"{case}: each of {len(ratios)} sequence points is "
        f"{' or '.join(sorted({show(float(ratio)) for ratio in ratios}))} times as far from the "
        "minimum as the one before. For a superlinear rate, that factor would have to tend to 0.",
    )


def search_at(t: Number, f: Objective, state: State, model: Model, d: Vector, rho: Number) -> Any:
    """Step 5 with a given t: the search point, if it passes the test."""
    point = Point(state.base.x + t * d, f(state.base.x + t * d), Move.SEARCH)
    return point if is_sufficient_decrease(point.fun - state.base.fun, model, t * d, rho) else None


def exact_search(f: Objective, state: State, model: Model, d: Vector, rho: Number) -> Any:
    """Step 5 by minimisation, for a quadratic f."""
    ahead, behind = f(state.base.x + d), f(state.base.x - d)
    t = (behind - ahead) / (2 * (ahead + behind - 2 * state.base.fun))
    return search_at(t, f, state, model, d, rho)


def steepest_descent(case: str, **options: Any) -> Finding:
    """With a multiple of I for the Hessian, an exact search zigzags down x² + 3y²."""
    return halves_the_error(
        f"An exact line search is no cure. On x² + 3y² from (3, 1), with {case}",
        lambda v: v[0] ** 2 + 3 * v[1] ** 2,
        [3, 1],
        reading=replace(TEXT, search=exact_search),
        **options,
    )


@claim("convergence.needs-gamma", "convergence", ON_GAMMA_AND_DELTA, "holds", kind="remark")
def needs_gamma() -> Finding:
    """If the bound γ is below a second derivative at the minimum, step 3 clips it, and convergence
    can be only linear. The quoted theorem does not exclude that, but the thesis advises against
    it."""
    return together(
        halves_the_error("On 3x²/2 from 1, with γ = 2", lambda v: 3 * v @ v / 2, [1], gamma=2),
        steepest_descent("γ = 2", gamma=2),
    )


@claim(
    "convergence.needs-delta",
    "convergence",
    ON_GAMMA_AND_DELTA,
    "holds",
    kind="remark",
    headline="The superlinear rate needs three provisos that the quoted theorem leaves out, and "
    "that the thesis gives only as advice. Without any one of them, the rate can be linear.",
)
def needs_delta() -> Finding:
    """If the least pivot δ is above the curvature at the minimum, step 3 raises the pivots, and
    convergence can be only linear. The quoted theorem does not exclude that, but the thesis
    advises against it."""
    return together(
        halves_the_error("On x²/4 from 1, with δ = 1", lambda v: v @ v / 4, [1], delta=1),
        steepest_descent("δ = 6", delta=6),
    )


@claim("convergence.needs-unit-step", "convergence", "Chapter II, step 5", "holds", kind="remark")
def needs_unit_step() -> Finding:
    """A search that passes step 5's test with less than the full Newton step can make convergence
    only linear. The quoted theorem does not exclude that, but the thesis advises trying the full
    step first."""
    half_steps = replace(TEXT, search=lambda *given: search_at(Fraction(1, 2), *given))
    case = "On x² from 1, with half of each Newton step"
    return halves_the_error(case, lambda v: v @ v, [1], reading=half_steps)


@claim(
    "convergence.any-beta",
    "convergence",
    ON_BETA,
    "holds",
    kind="remark",
    headline="Neither convergence theorem needs the thesis's condition β² < ρ/(2n²γ) on the "
    "parameters. What the condition does ensure is that, near the minimum, every base point is "
    "recorded.",
)
def any_beta() -> Finding:
    """Neither convergence theorem needs the condition β² < ρ/(2n²γ). Any positive β will do."""
    options = {"reading": ANY_BETA, "beta": 1}
    return together(ends_stationary(**options), converges_superlinearly(3, **options)).noting(
        "All those runs have β = 1, where the condition asks for less than 1e-8. The proofs "
        "never use it."
    )


def twisted_bowl(v: Vector) -> Number:
    """Strongly convex. Newton's step turns an error along (1, 0) to (2, 1), and back again."""
    x, y = v
    q = x**2 + 4 * y**2
    return q + q**2 + ((x + 2 * y) ** 3 - 32 * y**3) / 10


def recorded_or_not(beta: float) -> list[bool]:
    """For each of eight base points, whether it became a sequence point."""
    deep = precise.clone()
    deep.dps = 2000  # the last can be 1e-330 from the minimum, with a step of 1e-825
    sharp = replace(ANY_BETA, reduced_step=lambda s, move: min(s / 2, norm(move) ** 5))
    run = mifflin.iterate(
        twisted_bowl, [0.01, 0], deep.mpf(1e-6), reading=sharp, beta=beta, gamma=10, maxiter=99
    )
    moves = islice((i for i in run if i.move is not Move.NONE), 8)
    return [all((i.sequence_point or i.before.sequence).x == i.before.base.x) for i in moves]


@claim("convergence.beta-for-all-points", "convergence", ON_BETA, "holds", kind="remark")
def beta_for_all_points() -> Finding:
    """If β breaks its condition and step 6 cuts the step sharply, a run on a strongly convex
    function can go on passing over base points very near the minimum, and never record them."""
    broken, kept = recorded_or_not(beta=0.4), recorded_or_not(beta=0.03)
    return trial(
        broken == [True, False] * 4 and kept == [True] * 8,
        "Take q + q² + ((x + 2y)³ − 32y³)/10, where q = x² + 4y², from (0.01, 0), with γ = 10. "
        "Let step 6 cut the step to the fifth power of the move. The errors then lie along two "
        "directions in turn.",
        "With β = 0.4, the decrease passes step 6's second test along one of them and not along "
        f"the other. Of the first {len(broken)} base points, {sum(broken)} are recorded: every "
        "other one.",
        f"With β = 0.03, which meets the condition, {sum(kept)} of {len(kept)} are.",
    )
