"""Steps 3 and 4, as seen in the line along which `iterate` searches.

All five properties make the same check, `require_allowed_direction`. They differ in the iterations
to which they apply it, so that a failure names the branch that is wrong.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from mifflin.acceptance.examples import mixtures, sizes
from mifflin.acceptance.examples.scenario import Scenario
from mifflin.acceptance.examples.units import UNSCALED
from mifflin.acceptance.oracle.iteration import AnalyzedIteration
from mifflin.acceptance.oracle.run import (
    ALL_STEPS_PROPERTY,
    WrongIteration,
    every_iteration,
    ignoring_later_failures,
)
from mifflin.acceptance.oracle.search_line import require_allowed_direction
from mifflin.acceptance.property import OtherRuleBroken, only_if, rule
from mifflin.acceptance.sampling import seeded_pick


def when_clipped(iteration: AnalyzedIteration) -> None:
    """The rule of step 4, for an iteration in which step 3 clips Δ²f."""
    only_if(iteration.is_clipped)
    require_allowed_direction(iteration)


def without_clipping(example: Scenario) -> list[Scenario]:
    """Three examples like this one, in which step 3 has nothing to clip.

    The first is the same model, clipped in advance, with γ far above its entries. A faulty step 4
    could get that right by chance, so there are two more. The second is the same again, but at the
    origin, where the tolerances are tighter, and with a gradient that needs every digit. The third
    is a Newton step in the same number of variables.
    """
    unscaled = example.in_units(UNSCALED)
    f = replace(unscaled.f, A=unscaled.f.A.clip(-unscaled.gamma, unscaled.gamma))
    same_model = replace(unscaled, f=f).with_gamma(1e6 * unscaled.gamma)
    g = f.g * (1 + np.sin(1 + np.arange(len(f.g))) / 1000)
    at_origin = replace(same_model, f=replace(f, origin=0 * g, c=0, g=g), x0=0 * g)
    newton_step = sizes.newton_step(seeded_pick(0), len(g))
    return [each.in_units(example.f.units) for each in (same_model, at_origin, newton_step)]


@rule("step3.clipping", page="step-3", needs="iterate", generator=mixtures.near_gamma, examples=120)
@ignoring_later_failures
def clipping(implementation: Any, example: Scenario) -> None:
    """An entry of Δ²f beyond ±γ is replaced by ±γ, before Δ²f is factored or used to compare
    directions.

    Clipping can be seen only in the direction of the search. If the direction is also wrong on a
    similar example with nothing to clip, the fault is in step 4, and this property does not fail.
    """
    check = every_iteration(require_allowed_direction)
    try:
        check(implementation, example)
    except WrongIteration as fault:
        for unclipped in without_clipping(example):
            try:
                check(implementation, unclipped)
            except WrongIteration as other_fault:
                raise OtherRuleBroken(ALL_STEPS_PROPERTY, unclipped, other_fault) from None
        raise fault


@rule(
    "step4.newton",
    page="step-4",
    needs="iterate",
    generator=mixtures.newton_directions,
    examples=290,
)
@every_iteration
def newton(iteration: AnalyzedIteration) -> None:
    """If αs ≤ ‖Δf‖ and E = 0, the search is along the Newton direction y¹, which solves
    LDLᵀy¹ = −Δf.
    """
    only_if(iteration.has_large_gradient and not iteration.is_clipped)
    only_if(not iteration.factors.are_modified)
    require_allowed_direction(iteration)


@rule(
    "step4.choice",
    page="step-4",
    needs="iterate",
    generator=mixtures.several_candidates,
    examples=800,
)
@every_iteration
def choice(iteration: AnalyzedIteration) -> None:
    """If αs ≤ ‖Δf‖ and E ≠ 0, the search is along the candidate y with the least predicted change,
    yᵀΔf + ½yᵀΔ²f y. The candidates are y¹, −Δf and, if some Dᵢᵢ − Eᵢᵢ is negative, the downhill
    direction of negative curvature, −sign(zᵀΔf) z. Each is scaled to the length of y¹.
    """
    only_if(iteration.has_large_gradient and not iteration.is_clipped)
    only_if(iteration.factors.are_modified)
    require_allowed_direction(iteration)


@rule("step4.saddle", page="step-4", needs="iterate", generator=mixtures.near_saddles, examples=230)
@every_iteration
def saddle(iteration: AnalyzedIteration) -> None:
    """If αs > ‖Δf‖ and some Dᵢᵢ − Eᵢᵢ is negative, the search is along the downhill direction of
    negative curvature, −sign(zᵀΔf) z. If zᵀΔf = 0, either z or −z will do.
    """
    only_if(not iteration.has_large_gradient and not iteration.is_clipped and iteration.must_search)
    require_allowed_direction(iteration)


@rule(
    "step4.small-gradient",
    page="step-4",
    needs="iterate",
    generator=mixtures.small_gradients,
    examples=165,
)
@every_iteration
def small_gradient(iteration: AnalyzedIteration) -> None:
    """If αs > ‖Δf‖ and every Dᵢᵢ − Eᵢᵢ is positive, there is no search and x does not move."""
    only_if(not iteration.must_search and not iteration.is_clipped)
    require_allowed_direction(iteration)
