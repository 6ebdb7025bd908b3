"""The examples of `range.sizes`: for each n, one iteration for each decision of steps 1 to 9.

A large example is costly, so we cannot rely on chance to make a decision close. Each function here
builds a dense, well-conditioned model on which one comparison is so close that a single wrong or
missing term changes its result.

Where only the direction matters, `with_failing_search` makes f constant off the stencil.
An implementation that computes its whole run before it yields then finishes quickly.
"""

from collections.abc import Callable
from dataclasses import replace
from enum import Enum, auto
from functools import partial

from mifflin.acceptance.examples import matrices, runs
from mifflin.acceptance.examples.entries import EVERY_SIZE, nonzero_vector
from mifflin.acceptance.examples.known_factors import convex, near_tie
from mifflin.acceptance.examples.scenario import Scenario
from mifflin.acceptance.sampling import Pick, seeded_pick

JUST_BELOW_1 = 1 - 1e-6
JUST_ABOVE_1 = 1 + 1e-6


class NegativePivot(Enum):
    """How the least pivot of a `saddle` is chosen."""

    BARELY_NEGATIVE = auto()  #: The last pivot is just below zero.
    BARELY_THE_LEAST = auto()  #: The last pivot is just below the first, and both are negative.
    ANYWHERE = auto()  #: The first pivot is negative, and the others have random signs.


class BestMove(Enum):
    """Which exploratory move is the best. A loop that stops short misses the last ones."""

    LAST_AXIS = auto()
    LAST_CORNER = auto()
    ANYWHERE = auto()


def newton_step(pick: Pick, n: int) -> Scenario:
    """A convex model, on which step 4 takes the Newton direction."""
    return convex(pick, n).scenario(pick, nonzero_vector(pick, n))


def halving(pick: Pick, n: int) -> Scenario:
    """αs is just above ‖Δf‖, so the step is halved. The second iteration takes a Newton step."""
    return replace(newton_step(pick, n).with_alpha_s_ratio(JUST_ABOVE_1), iterations=2)


def saddle(pick: Pick, n: int, least: NegativePivot) -> Scenario:
    """αs is just above ‖Δf‖, and there is a negative pivot."""
    model = convex(pick, n)
    pivots = model.pivots
    match least:
        case NegativePivot.BARELY_NEGATIVE:
            pivots[-1] = -1e-6
        case NegativePivot.BARELY_THE_LEAST:
            pivots[0], pivots[-1] = -2, -2 * JUST_ABOVE_1
        case NegativePivot.ANYWHERE:
            pivots *= [-1, *(pick((-1, 1)) for _ in range(n - 1))]
    scenario = model.scenario(pick, nonzero_vector(pick, n))
    return scenario.with_alpha_s_ratio(JUST_ABOVE_1).with_failing_search()


def choice(_: Pick, n: int, candidate: int, is_chosen: bool) -> Scenario:
    """Step 4 only just chooses this candidate, or only just does not.

    Both cases come from the same seed, and so lie on the two sides of one tie. An error in a
    predicted change then shows in one of them, whatever its sign.
    """
    pick = seeded_pick(3 * n + candidate)
    scenario = near_tie(pick, n, candidate=candidate, rounds=4, is_chosen=is_chosen)
    return scenario.with_failing_search()


def search(pick: Pick, n: int, ratio: float) -> Scenario:
    """Every search point lowers f by `ratio` times what step 5's test requires.

    The step is short, so that a search point that passes is lower than the exploratory moves.
    """
    scenario = replace(newton_step(pick, n), step=1 / 32).with_alpha_s_ratio(JUST_BELOW_1)
    return scenario.with_decrease_ratio(scenario.rho * ratio)


def exploration(pick: Pick, n: int, best: BestMove, ratio: float) -> Scenario:
    """The search fails, and the first threshold is `ratio` times the best exploratory change."""
    g = nonzero_vector(pick, n)
    two_at_random = [pick(range(n)), pick(range(n))]
    steep_axes = {
        BestMove.LAST_AXIS: [-1],
        BestMove.LAST_CORNER: [-1, n - 2],
        BestMove.ANYWHERE: two_at_random,
    }[best]
    g /= 100
    g[steep_axes] *= 100
    scenario = convex(pick, n).scenario(pick, g).with_failing_search()
    return runs.near_threshold(scenario, runs.Threshold.FIRST, ratio)


def second_threshold(pick: Pick, n: int) -> Scenario:
    """The best move just misses −β²‖Δf‖². It would meet it if an entry of Δf were left out."""
    scenario = newton_step(pick, n).with_alpha_s_ratio(0.5).with_failing_search()
    return runs.near_threshold(scenario, runs.Threshold.SECOND, JUST_ABOVE_1)


def clipping(pick: Pick, n: int, sign: int) -> Scenario:
    """The whole diagonal is beyond γ, and so is an entry of the last row."""
    scenario = newton_step(pick, n)
    A = scenario.f.A.copy()
    j = pick(range(n))
    A[-1, j] = A[j, -1] = 3 * sign
    return replace(scenario, f=replace(scenario.f, A=A)).with_gamma(0.9).with_failing_search()


def third_term(pick: Pick, n: int) -> Scenario:
    """The third term of a pivot Dⱼⱼ, θ²/γ, is the largest."""
    scenario = newton_step(pick, n)
    f = replace(scenario.f, A=matrices.dominant_last_row(pick, n))
    return replace(scenario, f=f).with_failing_search()


# A function that builds, for a given n, an iteration in which one decision is close.
Decision = Callable[[Pick, int], Scenario]
DECISIONS: list[Decision] = [
    halving,
    *(partial(search, ratio=ratio) for ratio in (JUST_BELOW_1, JUST_ABOVE_1)),
    *(partial(saddle, least=least) for least in NegativePivot),
    *(
        partial(choice, candidate=candidate, is_chosen=is_chosen)
        for candidate in (1, 2, 3)
        for is_chosen in (True, False)
    ),
    *(partial(exploration, best=best, ratio=JUST_BELOW_1) for best in BestMove),
    partial(exploration, best=BestMove.ANYWHERE, ratio=JUST_ABOVE_1),
    second_threshold,
    *(partial(clipping, sign=sign) for sign in (1, -1)),
    third_term,
]
SIZES_AND_DECISIONS = [(n, decision) for n in EVERY_SIZE for decision in DECISIONS]


def every_size(pick: Pick) -> Scenario:
    """One of the decisions, at one of the sizes."""
    n, decision = pick(SIZES_AND_DECISIONS)
    return decision(pick, n)


def rho_near_one(pick: Pick) -> Scenario:
    """A Newton step at any size, with ρ so near to 1 that t = 1 only just passes step 5's test."""
    return replace(newton_step(pick, pick(EVERY_SIZE)), rho=0.999)
