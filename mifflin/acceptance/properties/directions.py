"""Steps 3 and 4, as seen in the line along which `iterate` searches."""

from dataclasses import replace
from typing import Any

import numpy as np

from mifflin.acceptance.examples import mixtures, sizes
from mifflin.acceptance.examples.scenario import Scenario
from mifflin.acceptance.examples.units import PLAIN
from mifflin.acceptance.judging.ball import Ball
from mifflin.acceptance.judging.iteration import Review
from mifflin.acceptance.judging.observation import NAME
from mifflin.acceptance.judging.run import EVERY_STEP, Deviation, before_step_4, every_iteration
from mifflin.acceptance.property import Referral, Violation, only_if, rule
from mifflin.acceptance.sampling import fixed_pick
from mifflin.acceptance.wording import roughly, show


def searched_along(review: Review, d: Ball) -> bool:
    """Whether a search along d explains the iteration. It may look behind x, but not stop there."""
    tried = review.is_negligible(d) or review.place(review.observation.seen.points, d).ahead.any()
    keeps_to_it = review.runs_ahead or review.place(review.trials.points, d).on_line.all()
    ends_on_it = review.place(review.observation.after.x[None], d).ahead.all()
    return bool(tried and keeps_to_it and (ends_on_it or not review.took_search_point))


def went_straight_to_step_7(review: Review) -> bool:
    """For an iteration with no move and no new trial: whether it cannot have searched.

    If d lies along an axis, a point of the stencil could pass for its trial. That explanation is
    ruled out if t = 1 was never tried, and an exploratory move that step 6 accepts was ignored.
    """
    if review.runs_ahead:
        return False
    moves = review.moves_to(review.observation.seen.points)
    for d in review.directions:
        has_tried_t_1 = not (moves - d.vector).misses(0).any(axis=1).all()
        if has_tried_t_1 or review.is_negligible(d.vector):
            return False
    return bool(review.change(review.stencil.explored.min()).is_below(review.first_threshold))


def follows_step_4(review: Review) -> None:
    """The iteration took a branch and a direction that step 4 allows."""
    idle = review.stayed and (review.runs_ahead or not len(review.trials.values))
    if idle and not review.must_search:
        return
    searched = any(searched_along(review, d.vector) for d in review.directions)
    if searched and not (idle and went_straight_to_step_7(review)):
        return
    options = [f"{d.name} = {show(d.vector.mid)}" for d in review.directions]
    expected = f"a search along {' or '.join(options)}" if options else "no search and no move"
    gradient, hessian, pivots = (roughly(ball.mid) for ball in (*review.model, review.factors.C))
    reasons = f"Δf = {gradient}, Δ²f = {hessian}, D − E = {pivots}"
    raise Violation(
        f"{expected}, since {reasons}", f"{diagnosis(review)}; then {review.observation.after}"
    )


def diagnosis(review: Review) -> str:
    """What was done instead, and by how much it is wrong."""
    trials, model = review.trials.points, review.model
    found = f"a trial at x + {show(trials[0] - review.stencil.x)}" if len(trials) else "no search"
    if not (len(trials) and review.directions):
        return f"{found}, {branch_conditions(review)}"
    d = review.directions[0]
    for rival in review.candidates:
        is_excluded = all(rival is not allowed for allowed in review.directions)
        if is_excluded and searched_along(review, rival.vector):
            theirs, least = model.change(rival.vector), model.change(d.vector)
            changes = f"{show(theirs.mid)}, against {show(least.mid)} for {d.name}"
            gap = theirs.gap_to(least)
            return f"{found}, along {rival.name}, whose predicted change is {changes}: {gap}"
    placement = review.place(trials, d.vector)
    if placement.on_line.all():
        return f"{found}, on the line of {d.name}, but with no trial or no move at a t > 0"
    first_off = int(placement.on_line.argmin())
    found = f"a trial at x + {show(trials[first_off] - review.stencil.x)}"
    return f"{found}, off the line of {d.name}: {placement.offsets[first_off].gap_to(0)}"


def branch_conditions(review: Review) -> str:
    """The comparisons that decide whether step 4 searches."""
    alpha_s = review.alpha_s
    norm = review.model.gradient.norm()
    least = review.factors.C.min()
    text = f"although αs = {show(alpha_s.mid)} and ‖Δf‖ = {show(norm.mid)} ({alpha_s.gap_to(norm)})"
    pivot = f", and D_qq − E_qq = {show(least.mid)} ({least.gap_to(0)})"
    return text if review.has_large_gradient else text + pivot


def when_clipped(review: Review) -> None:
    only_if(review.is_clipped)
    follows_step_4(review)


def controls(example: Scenario) -> list[Scenario]:
    """The same model, but clipped already and with γ far above it.

    A faulty step 4 could get that one right by chance. So the second control is the same model
    with less rounding and no short numbers, and the third is a plain Newton step of the same size.
    """
    plain = example.in_units(PLAIN)
    f = replace(plain.f, A=plain.f.A.clip(-plain.gamma, plain.gamma))
    same = replace(plain, f=f).with_gamma(1e6 * plain.gamma)
    g = f.g * (1 + np.sin(1 + np.arange(len(f.g))) / 1000)
    strict = replace(same, f=replace(f, origin=0 * g, c=0, g=g), x0=0 * g)
    newton = sizes.newton(fixed_pick(0), len(g))
    return [control.in_units(example.f.units) for control in (same, strict, newton)]


@rule("step3.clipping", page="step-3", needs=NAME, on=mixtures.near_gamma, examples=120)
@before_step_4
def clipping(implementation: Any, example: Scenario) -> None:
    """An entry of Δ²f beyond ±γ becomes ±γ before it is factored or used to score directions.

    Clipping shows only in the direction. If that also goes wrong on a control, where there is
    nothing to clip, the fault is in step 4.
    """
    check = every_iteration(follows_step_4)
    try:
        check(implementation, example)
    except Deviation as fault:
        for control in controls(example):
            try:
                check(implementation, control)
            except Deviation as other_fault:
                raise Referral(EVERY_STEP, control, other_fault) from None
        raise fault


@rule("step4.newton", page="step-4", needs=NAME, on=mixtures.newton_directions, examples=290)
@every_iteration
def newton(review: Review) -> None:
    """If αs ≤ ‖Δf‖ and E = 0, the search follows y¹, which solves LDLᵀy¹ = −Δf."""
    only_if(review.has_large_gradient and not review.is_clipped and not review.factors.are_modified)
    follows_step_4(review)


@rule("step4.choice", page="step-4", needs=NAME, on=mixtures.rival_directions, examples=800)
@every_iteration
def choice(review: Review) -> None:
    """If αs ≤ ‖Δf‖ and E ≠ 0, it follows whichever has the least yᵀΔf + ½yᵀΔ²f y: y¹, −Δf, or,
    if D_qq − E_qq < 0, −sign(zᵀΔf) z, each at the length of y¹.
    """
    only_if(review.has_large_gradient and not review.is_clipped and review.factors.are_modified)
    follows_step_4(review)


@rule("step4.saddle", page="step-4", needs=NAME, on=mixtures.near_saddles, examples=230)
@every_iteration
def saddle(review: Review) -> None:
    """If αs > ‖Δf‖ and D_qq − E_qq < 0, it follows −sign(zᵀΔf) z, or either of ±z if zᵀΔf = 0."""
    only_if(not review.has_large_gradient and not review.is_clipped and review.must_search)
    follows_step_4(review)


@rule("step4.small-gradient", page="step-4", needs=NAME, on=mixtures.small_gradients, examples=165)
@every_iteration
def small_gradient(review: Review) -> None:
    """If αs > ‖Δf‖ and D_qq − E_qq > 0, there is no search and no move."""
    only_if(not review.must_search and not review.is_clipped)
    follows_step_4(review)
