"""Appendix A against Chapter II: the parameters, and steps 2 to 4.

`run_both` gives the last iteration of two runs: `text` is from Chapter II as written, and `listing`
is from Chapter II with only the named parts of the program put in.
"""

from fractions import Fraction

from mifflin.algorithm.parameters import Parameters
from mifflin.algorithm.points import Move
from mifflin.claims.appendices.isolation import run_both
from mifflin.claims.claim import claim
from mifflin.claims.finding import Finding, refutation
from mifflin.claims.formatting import show
from mifflin.listing import appendix_a


@claim(
    "appendix-a.beta",
    section="appendix-a",
    source="Appendix A, statement 56",
    recorded="refuted",
    kind="program",
    correction="It has β = 1e-6. With its γ = 1e15 and n = 2, β must be below about 1e-8.",
    steps=("settle_beta",),
)
def beta() -> Finding:
    """The program's parameter β meets Chapter II's condition β² < ρ/(2n²γ)."""
    parameters = appendix_a.settle_beta(Parameters(), n=1)
    product = 2 * parameters.beta**2 * parameters.gamma  # 2n²β²γ, for n = 1
    text, listing = run_both(
        "settle_beta", f=lambda v: 10**13 * v[0] ** 2, x0=[1], step="1/10", rho=Fraction(99, 100)
    )
    claim_fails = product >= 1 and listing.decrease != text.decrease
    largest_beta = (1 / (2 * 2**2 * parameters.gamma)) ** 0.5  # √(ρ/(2n²γ)), for n = 2 and ρ near 1
    correction_holds = 1e-8 < largest_beta < 1.2e-8
    return refutation(
        claim_fails,
        correction_holds,
        "The condition asks that 2n²β²γ be below ρ, and so below 1. Even for n = 1 it is "
        f"{product:.0f}.",
        "On 10¹³x², the move from 1 to the minimum should pass both tests of step 6, as a "
        f"{text.decrease} decrease. With the program's β it passes only the first, as a "
        f"{listing.decrease} one. In the whole program, a fault in step 6 hides this effect "
        "(appendix-a.always-shrinks).",
    )


@claim(
    "appendix-a.best-corner",
    section="appendix-a",
    source="Appendix A, statement 100",
    recorded="refuted",
    kind="program",
    correction="It finds the lowest of those at which f is below γ = 1e15. If there is none, as "
    "for n = 1, statement 136 reads a value that has not been set.",
    steps=("exploratory_move",),
)
def best_corner() -> Finding:
    """The program finds the lowest of step 2's corner points, which lie one step from x along each
    of two axes."""
    high = run_both("exploratory_move", f=lambda v: 10**15 + v @ v, x0=[5, 5], step=1)
    low = run_both("exploratory_move", f=lambda v: v @ v, x0=[5, 5], step=1)
    claim_fails = high.text.explored.move is Move.CORNER and high.listing.explored.move is Move.AXIS
    correction_holds = low.text.explored.move is low.listing.explored.move is Move.CORNER
    return refutation(
        claim_fails,
        correction_holds,
        "For 10¹⁵ + x² + y² at (5, 5) with step 1, the lowest point is the corner "
        f"{show(high.text.explored.x)}, but the program takes {show(high.listing.explored.x)}. "
        "Without the constant 10¹⁵ it takes the corner.",
    )


@claim(
    "appendix-a.clipping",
    section="appendix-a",
    source="Appendix A, statement 150",
    recorded="refuted",
    kind="program",
    correction="It clips only the lower triangle. But its factorisation then looks for the "
    "largest entry in both triangles.",
    steps=("clip",),
)
def clipping() -> Finding:
    """As step 3 asks, the program clips every second difference to ±γ before it factors their
    matrix."""
    text, listing = run_both(
        "clip", "entry_bound", f=lambda v: 4 * v[0] * v[1], x0=[1, 1], step="1/10", gamma=1
    )
    claim_fails = text.factors.D[0] != listing.factors.D[0]
    correction_holds = listing.factors.D[0] == Fraction(1, 4)
    return refutation(
        claim_fails,
        correction_holds,
        "For 4xy with γ = 1, the clipped matrix ((0, 1), (1, 0)) has the first pivot "
        f"{text.factors.D[0]}. The program leaves the entry 4 above the diagonal unclipped, "
        f"divides by it, and gets the pivot {listing.factors.D[0]}.",
        "With the program's own γ = 1e15, the fault matters only if a second derivative is larger "
        "than that.",
    )


@claim(
    "appendix-a.cholesky-gamma",
    section="appendix-a",
    source="Appendix A, statement 361",
    recorded="refuted",
    kind="program",
    correction="It takes the largest entry, and not the largest magnitude. So it overlooks "
    "negative entries.",
    steps=("entry_bound",),
)
def cholesky_gamma() -> Finding:
    """As the Cholesky procedure asks, the program takes the γ in the formula for the pivots from
    the largest magnitude in the matrix."""
    text, listing = run_both("entry_bound", f=lambda v: -v[0] * v[1], x0=[1, 1], step="1/10")
    delta = Fraction(str(Parameters().delta))
    claim_fails = text.factors.D[0] != listing.factors.D[0]
    correction_holds = listing.factors.D[0] == 1 / delta  # the entry −1, squared, over γ = δ
    return refutation(
        claim_fails,
        correction_holds,
        f"For −xy, the matrix ((0, −1), (−1, 0)) has the first pivot {text.factors.D[0]}. The "
        "program finds no entry above δ = 1e-5, so it takes γ = δ. It divides by that, and gets "
        f"the pivot {listing.factors.D[0]}.",
    )


@claim(
    "appendix-a.third-candidate",
    section="appendix-a",
    source="Appendix A, statement 206",
    recorded="refuted",
    kind="program",
    correction="It drops y³ if that direction is orthogonal to Δf. This is one way to read "
    "sign(0) in step 4, but it can lead a run to a saddle point.",
    steps=("descent_candidates",),
)
def third_candidate() -> Finding:
    """Whenever the factorisation shows a direction y³ of negative curvature, the program includes
    y³ among the candidates of step 4."""
    text, listing = run_both(
        "descent_candidates", f=lambda v: v[0] ** 2 - 2 * v[1] ** 2, x0=[1, 0], step="1/10"
    )
    claim_fails = len(listing.candidates) < len(text.candidates)
    correction_holds = listing.x[1] == 0 and text.x[1] != 0
    return refutation(
        claim_fails,
        correction_holds,
        f"For x² − 2y² at (1, 0), Chapter II's method moves along {text.direction.name} to "
        f"{show(text.x)}. With the program's candidates it moves along {listing.direction.name}, "
        f"Newton's direction, to the saddle point {show(listing.x)}.",
    )


@claim(
    "appendix-a.score",
    section="appendix-a",
    source="Appendix A, statement 221",
    recorded="refuted",
    kind="program",
    correction="It has the ½ on the wrong term: ½ yᵀΔf + yᵀΔ²f y.",
    steps=("score",),
)
def score() -> Finding:
    """As step 4 asks, the program ranks each candidate direction y by the change that the quadratic
    model predicts, yᵀΔf + ½ yᵀΔ²f y."""
    text, listing = run_both(
        "score", f=lambda v: v[0] ** 2 - v[1] ** 2 / 4, x0=[1, Fraction(1, 10)], step="1/10"
    )
    g = listing.differences.gradient
    H = listing.differences.hessian
    wrong_scores = {name: y @ g / 2 + y @ H @ y for name, y in listing.candidates}
    claim_fails = text.direction.name != listing.direction.name
    correction_holds = wrong_scores[listing.direction.name] == min(wrong_scores.values())
    return refutation(
        claim_fails,
        correction_holds,
        "For x² − y²/4 at (1, 1/10), Chapter II's method chooses the candidate "
        f"{text.direction.name}, and reaches f = {float(text.fun):.3g}. With the program's "
        f"ranking it chooses {listing.direction.name}, and reaches only "
        f"f = {float(listing.fun):.3g}.",
    )
