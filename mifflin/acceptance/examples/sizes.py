"""For each n, an iteration built for each decision of steps 1 to 9.

A large example is costly, so nothing is left to chance: the model is dense and well conditioned,
and each comparison is so close that one wrong or missing term changes its result. Where only
the direction matters, f is flat off the stencil, so that a run made in advance soon stops moving.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from mifflin.acceptance.examples import matrices, runs
from mifflin.acceptance.examples.known_factors import convex, near_tie
from mifflin.acceptance.examples.matrices import EVERY_SIZE, nonzero_vector
from mifflin.acceptance.examples.scenario import Scenario
from mifflin.acceptance.sampling import Pick, fixed_pick

BELOW, ABOVE = 1 - 1e-6, 1 + 1e-6


def newton(pick: Pick, n: int) -> Scenario:
    """A plain Newton step."""
    return convex(pick, n).scenario(pick, nonzero_vector(pick, n))


def halving(pick: Pick, n: int) -> Scenario:
    """αs is just above ‖Δf‖, so the step is halved. The second iteration descends."""
    return replace(newton(pick, n).with_alpha(ABOVE), iterations=2)


def saddle(pick: Pick, n: int, least: str) -> Scenario:
    """αs is just above ‖Δf‖, and there is a negative pivot."""
    model = convex(pick, n)
    pivots = model.pivots
    match least:
        case "barely negative":
            pivots[-1] = -1e-6
        case "barely the least":
            pivots[0], pivots[-1] = -2, -2 * ABOVE
        case "anywhere":
            pivots *= [-1, *(pick((-1, 1)) for _ in range(n - 1))]
    scenario = model.scenario(pick, nonzero_vector(pick, n))
    return scenario.with_alpha(ABOVE).with_decrease_ratio(0)


def choice(_: Pick, n: int, winner: int, wins: bool) -> Scenario:
    """Both sides of one and the same tie, so that an error of either sign in a score shows."""
    scenario = near_tie(fixed_pick(3 * n + winner), n, winner=winner, rounds=4, wins=wins)
    return scenario.with_decrease_ratio(0)


def search(pick: Pick, n: int, ratio: float) -> Scenario:
    """Every search point earns this multiple of what step 5 asks, and beats the exploration."""
    scenario = replace(newton(pick, n), step=1 / 32).with_alpha(BELOW)
    return scenario.with_decrease_ratio(scenario.rho * ratio)


def exploration(pick: Pick, n: int, best: str, ratio: float) -> Scenario:
    """The search fails, and the best move gains about as much as the first threshold."""
    g = nonzero_vector(pick, n)
    anywhere = [pick(range(n)), pick(range(n))]
    steep = {"last axis": [-1], "last corner": [-1, n - 2], "anywhere": anywhere}[best]
    g /= 100
    g[steep] *= 100
    scenario = convex(pick, n).scenario(pick, g).with_decrease_ratio(0)
    return runs.near_threshold(scenario, "first", ratio)


def decrease(pick: Pick, n: int) -> Scenario:
    """The best move just misses the second threshold, to which every entry of Δf adds."""
    return runs.near_threshold(
        newton(pick, n).with_alpha(0.5).with_decrease_ratio(0), "second", ABOVE
    )


def clipping(pick: Pick, n: int, sign: int) -> Scenario:
    """The whole diagonal is beyond γ, and so is an entry of the last row."""
    scenario = newton(pick, n)
    A = scenario.f.A.copy()
    j = pick(range(n))
    A[-1, j] = A[j, -1] = 3 * sign
    return replace(scenario, f=replace(scenario.f, A=A)).with_gamma(0.9).with_decrease_ratio(0)


def third_term(pick: Pick, n: int) -> Scenario:
    """The third term of Dⱼⱼ wins."""
    scenario = newton(pick, n)
    return replace(
        scenario, f=replace(scenario.f, A=matrices.dominant_last_row(pick, n))
    ).with_decrease_ratio(0)


Decision = Callable[[Pick, int], Scenario]
DECISIONS: list[Decision] = [
    halving,
    *(partial(search, ratio=ratio) for ratio in (BELOW, ABOVE)),
    *(partial(saddle, least=how) for how in ("barely negative", "barely the least", "anywhere")),
    *(partial(choice, winner=winner, wins=wins) for winner in (1, 2, 3) for wins in (True, False)),
    *(
        partial(exploration, best=best, ratio=BELOW)
        for best in ("last axis", "last corner", "anywhere")
    ),
    partial(exploration, best="anywhere", ratio=ABOVE),
    decrease,
    *(partial(clipping, sign=sign) for sign in (1, -1)),
    third_term,
]
CASES = [(n, decision) for n in EVERY_SIZE for decision in DECISIONS]


def every_size(pick: Pick) -> Scenario:
    n, decision = pick(CASES)
    return decision(pick, n)


def close_newton_points(pick: Pick) -> Scenario:
    """ρ is so near to 1 that t = 1 only just passes."""
    return replace(newton(pick, pick(EVERY_SIZE)), rho=0.999)
