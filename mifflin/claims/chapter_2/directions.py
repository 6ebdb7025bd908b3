"""The claims about steps 3 and 4."""

import random
from collections.abc import Iterator

import numpy as np

import mifflin
from mifflin.algorithm.arithmetic import Objective
from mifflin.algorithm.cholesky import reconstruct
from mifflin.algorithm.directions import (
    Branch,
    Model,
    newton_direction,
    predicted_change,
    weakest_pivot,
)
from mifflin.claims.claim import claim
from mifflin.claims.finding import ALL_N, Finding, refutation, trial
from mifflin.claims.formatting import show
from mifflin.claims.sampling import samples
from mifflin.claims.symbolic.theorems import by_machine
from mifflin.listing.reading import descent_candidates
from mifflin.proofs import directions, iteration, links, steps

STEP_4 = "Chapter II, step 4"
REMARKS = "Chapter II, paragraph “In step 4, if”"


@claim("clipping.bounded", "step-3", "Chapter II, step 3", "proved")
def clipping() -> Finding:
    """After step 3, no entry of Δ²f exceeds γ in magnitude."""
    return by_machine(ALL_N, iteration.hessian_is_clipped, given=links.IN_EVERY_RUN)


@claim("curvature.negative", "step-4", REMARKS, "proved")
def negative_curvature() -> Finding:
    """If D_qq − E_qq < 0, then Δ²f has negative curvature along z = L⁻ᵀe_q."""
    return by_machine(
        ALL_N,
        directions.z_curves_down,
        directions.negative_pivot_shows_curvature,
        given=(steps.step_3_finds_the_least_pivot, *links.WITH_FACTORS),
    )


def sample_models() -> Iterator[Model]:
    for rng, n in samples.sizes(240):
        if any(gradient := samples.integers(rng, n)):
            yield samples.model_of(gradient, samples.symmetric_matrix(rng, n))


@claim(
    "curvature.cases-complete",
    "step-4",
    STEP_4,
    "refuted",
    kind="repair",
    correction="The case D_qq − E_qq = 0 needs a rule: Appendix A sends it to step 7. It can hide "
    "negative curvature, which is ruled out if D_qq − E_qq ≥ δ.",
)
def cases_complete() -> Finding:
    """As scanned, step 4 has just two cases when αs > ‖Δf‖: D_qq − E_qq is above or below 0."""
    H = [[0, 1], [1, 1]]
    _, pivot = weakest_pivot(samples.model_of([0, 0], H).factors)
    safe = [m.hessian for m in sample_models() if weakest_pivot(m.factors)[1] >= samples.DELTA]
    return refutation(
        pivot == 0 and not samples.is_positive_definite(samples.exact(H)),
        safe and all(map(samples.is_positive_definite, safe)),
        f"Δ²f = {show(H)} gives D_qq − E_qq = {pivot}, which is neither. Yet its "
        "determinant is −1, so it has negative curvature.",
        f"All {len(safe)} sample matrices that have D_qq − E_qq ≥ δ are positive definite.",
    )


@claim(
    "direction.downhill", "step-4", "Chapter II, paragraph “The Mifflin algorithm finds”", "proved"
)
def downhill() -> Finding:
    """The search direction d is a favourable one. By Δf it is not uphill, and the quadratic model
    of f is lower at x + d than at x."""
    return by_machine(
        ALL_N,
        directions.y1_is_downhill,
        directions.z_curves_down,
        directions.direction_is_favourable,
        given=links.WITH_FACTORS,
    )


@claim(
    "direction.scanned-sign",
    "step-4",
    STEP_4,
    "refuted",
    kind="repair",
    correction="y³ = −sign(zᵀΔf)(‖y¹‖/‖z‖) z, as in Appendix A.",
)
def scanned_sign() -> Finding:
    """As scanned, y³ = sign(zᵀΔf)(‖y¹‖/‖z‖) z is a candidate for a downhill direction."""
    model = samples.model_of([1], [[-1]])
    repaired = descent_candidates(model)[-1].vector
    scanned = np.sign(model.gradient) * abs(newton_direction(model))
    return refutation(
        scanned @ model.gradient > 0,
        repaired @ model.gradient < 0,
        f"With Δf = 1 and Δ²f = −1, z is 1 and that y³ is {show(scanned[0])}, which is uphill. "
        f"With the minus sign it is {show(repaired[0])}.",
    )


@claim(
    "direction.scanned-half",
    "step-4",
    STEP_4,
    "refuted",
    kind="repair",
    correction="The right side needs ½ on its quadratic term, as the remarks on step 4 print it.",
)
def scanned_half() -> Finding:
    """As scanned, one of the candidates d has dᵀΔf + ½ dᵀΔ²f d = min [yᵀΔf + yᵀ(LDLᵀ − E) y]."""
    model = samples.model_of([2], [[2]])
    ((_, y),) = descent_candidates(model)
    linear, curved = y @ model.gradient, y @ reconstruct(model.factors) @ y
    return refutation(
        predicted_change(model, y) != linear + curved,
        predicted_change(model, y) == linear + curved / 2,
        f"For x² at x = 1 the only candidate is {show(y[0])}. The left side is "
        f"{predicted_change(model, y)}, and the right side {linear + curved}.",
    )


def saddle(rng: random.Random, n: int) -> Objective:
    """A function with a stationary point at 0, where it curves down along a slanted line only."""
    normal = np.array([rng.choice([-1, 1]) * rng.uniform(1, 1.2) for _ in range(n)])
    return lambda v: v @ v - 1.2 * (normal @ v) ** 2 / (normal @ normal) + (v @ v) ** 2


@claim("curvature.leaves-saddle", "step-4", REMARKS, "holds")
def leaves_saddle() -> Finding:
    """Where there is an indication of negative curvature, z has been found to be a good
    direction to search."""
    starts = [(saddle(rng, n + 2), np.zeros(n + 2)) for rng, n in samples.sizes(30)]
    firsts = [next(mifflin.iterate(f, x0, 1e-3)) for f, x0 in starts]
    seen = [first for first in firsts if first.branch is Branch.ESCAPE]
    left = sum(first.fun < 0 <= first.explored.fun for first in seen)
    return trial(
        left == len(seen) > 0,
        f"At {len(firsts)} saddles with n = 3 to 8, step 4 sees the curvature at {len(seen)}. "
        f"The search along z leaves {left} of those, while every exploratory move is uphill.",
    )
