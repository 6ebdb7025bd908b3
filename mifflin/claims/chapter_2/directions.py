"""The claims about step 4, which chooses the search direction."""

import random
from collections.abc import Iterator

import numpy as np

import mifflin
from mifflin.algorithm.arithmetic import Number, Objective
from mifflin.algorithm.cholesky import reconstruct
from mifflin.algorithm.directions import (
    Branch,
    Model,
    newton_direction,
    predicted_change,
    weakest_pivot,
)
from mifflin.claims.claim import claim
from mifflin.claims.finding import ALL_N, Finding, experiment, refutation
from mifflin.claims.formatting import show
from mifflin.claims.sampling import samples
from mifflin.claims.symbolic.theorems import by_machine
from mifflin.listing.reading import descent_candidates
from mifflin.proofs import directions, links, steps

STEP_4 = "Chapter II, step 4"
ON_STEP_4 = "Chapter II, paragraph “In step 4, if”"


@claim("curvature.negative", section="step-4", source=ON_STEP_4, recorded="proved")
def negative_curvature() -> Finding:
    """If D_qq − E_qq < 0, then Δ²f has negative curvature along z = L⁻ᵀe_q."""
    return by_machine(
        ALL_N,
        directions.z_curves_down,
        directions.negative_pivot_shows_curvature,
        supported_by=(steps.step_3_finds_the_least_pivot, *links.WITH_FACTORS),
    )


def sample_models() -> Iterator[Model]:
    """Quadratic models with a random symmetric Δ²f, and a random Δf that is not zero."""
    for rng, n in samples.seeds_and_sizes(240):
        gradient = samples.integers(rng, n)
        if any(gradient):
            yield samples.model_of(gradient, samples.symmetric_matrix(rng, n))


def least_unmodified_pivot(model: Model) -> Number:
    """D_qq − E_qq, the least entry of D − E."""
    _, pivot = weakest_pivot(model.factors)
    return pivot


@claim(
    "curvature.cases-complete",
    section="step-4",
    source=STEP_4,
    recorded="refuted",
    kind="repair",
    correction="The case D_qq − E_qq = 0 needs a rule too, and Appendix A sends it to step 7. In "
    "that case Δ²f may still have negative curvature. It cannot if D_qq − E_qq ≥ δ.",
)
def cases_complete() -> Finding:
    """As scanned, step 4 has only two cases when αs > ‖Δf‖: D_qq − E_qq is above 0, or below 0."""
    H = [[0, 1], [1, 1]]
    pivot = least_unmodified_pivot(samples.model_of(gradient=[0, 0], hessian=H))
    with_large_pivots = [
        model.hessian for model in sample_models() if least_unmodified_pivot(model) >= samples.DELTA
    ]
    claim_fails = pivot == 0 and not samples.is_positive_definite(samples.exact(H))
    correction_holds = with_large_pivots and all(
        map(samples.is_positive_definite, with_large_pivots)
    )
    return refutation(
        claim_fails,
        correction_holds,
        f"Δ²f = {show(H)} gives D_qq − E_qq = {pivot}, which is in neither case. Its determinant "
        "is −1, so it does have negative curvature.",
        f"All {len(with_large_pivots)} sample matrices that have D_qq − E_qq ≥ δ are positive "
        "definite.",
    )


@claim(
    "direction.downhill",
    section="step-4",
    source="Chapter II, paragraph “The Mifflin algorithm finds”",
    recorded="proved",
)
def downhill() -> Finding:
    """The search direction d is a favourable one. That is, dᵀΔf ≤ 0, and the quadratic model of f
    is lower at x + d than at x."""
    return by_machine(
        ALL_N,
        directions.y1_is_downhill,
        directions.z_curves_down,
        directions.direction_is_favourable,
        supported_by=links.WITH_FACTORS,
    )


@claim(
    "direction.scanned-sign",
    section="step-4",
    source=STEP_4,
    recorded="refuted",
    kind="repair",
    correction="y³ = −sign(zᵀΔf)(‖y¹‖/‖z‖) z, as in Appendix A.",
)
def scanned_sign() -> Finding:
    """As scanned, y³ = sign(zᵀΔf)(‖y¹‖/‖z‖) z is a candidate for a downhill direction."""
    model = samples.model_of(gradient=[1], hessian=[[-1]])
    scanned = np.sign(model.gradient) * abs(newton_direction(model))
    repaired = descent_candidates(model)[-1].vector
    claim_fails = scanned @ model.gradient > 0
    correction_holds = repaired @ model.gradient < 0
    return refutation(
        claim_fails,
        correction_holds,
        f"With Δf = 1 and Δ²f = −1, z is 1. The scanned formula gives y³ = {show(scanned[0])}, "
        f"which is uphill. With the minus sign it gives {show(repaired[0])}.",
    )


@claim(
    "direction.scanned-half",
    section="step-4",
    source=STEP_4,
    recorded="refuted",
    kind="repair",
    correction="The right side needs ½ on its quadratic term, as in the thesis's remarks on step "
    "4.",
)
def scanned_half() -> Finding:
    """As scanned, one of step 4's candidates d has dᵀΔf + ½ dᵀΔ²f d = min [yᵀΔf + yᵀ(LDLᵀ − E) y],
    where the minimum is over the candidates y."""
    model = samples.model_of(gradient=[2], hessian=[[2]])
    (candidate,) = descent_candidates(model)
    y = candidate.vector
    left_side = predicted_change(model, y)
    linear_term = y @ model.gradient
    quadratic_term = y @ reconstruct(model.factors) @ y
    claim_fails = left_side != linear_term + quadratic_term
    correction_holds = left_side == linear_term + quadratic_term / 2
    return refutation(
        claim_fails,
        correction_holds,
        f"For x² at x = 1 the only candidate is {show(y[0])}. The left side is {left_side}, and "
        f"the right side {linear_term + quadratic_term}.",
    )


def random_saddle(rng: random.Random, n: int) -> Objective:
    """A function with a saddle point at 0. Its negative curvature is far from every axis."""
    u = np.array([rng.choice([-1, 1]) * rng.uniform(1, 1.2) for _ in range(n)])
    return lambda v: v @ v - 1.2 * (u @ v) ** 2 / (u @ u) + (v @ v) ** 2


@claim("curvature.leaves-saddle", section="step-4", source=ON_STEP_4, recorded="holds")
def leaves_saddle() -> Finding:
    """Where there is an indication of negative curvature, z has been found to be a good direction
    to search."""
    first_iterations = [
        next(mifflin.iterate(random_saddle(rng, n + 2), x0=np.zeros(n + 2), step=1e-3))
        for rng, n in samples.seeds_and_sizes(30)
    ]
    detected = [first for first in first_iterations if first.branch is Branch.ESCAPE]
    escaped = sum(first.fun < 0 <= first.explored.fun for first in detected)
    return experiment(
        escaped == len(detected) > 0,
        f"We start at {len(first_iterations)} saddle points, with n = 3 to 8. Step 4 detects the "
        f"negative curvature at {len(detected)} of them. At {escaped} of those, the search along "
        "z lowers f, although no exploratory move does.",
    )
