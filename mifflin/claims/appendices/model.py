"""Appendix A against Chapter II: the parameters, and steps 2 to 4."""

from fractions import Fraction

from mifflin.algorithm.parameters import Parameters
from mifflin.algorithm.points import Move
from mifflin.claims.appendices.swap import with_and_without
from mifflin.claims.claim import claim
from mifflin.claims.finding import Finding, refutation
from mifflin.claims.formatting import show
from mifflin.listing import appendix_a

SECTION = "appendix-a"


@claim(
    "appendix-a.beta",
    SECTION,
    "Appendix A, statement 56",
    "refuted",
    kind="program",
    correction="It has β = 1e-6. With its γ = 1e15 and n = 2, β must be below about 1e-8.",
    steps=("settle_beta",),
)
def beta() -> Finding:
    """The program's parameter β meets Chapter II's condition β² < ρ/(2n²γ)."""
    p = appendix_a.settle_beta(Parameters(), 1)
    text, listing = with_and_without(
        "settle_beta", lambda v: 10**13 * v[0] ** 2, [1], "1/10", rho=Fraction(99, 100)
    )
    return refutation(
        2 * p.beta**2 * p.gamma >= 1 and listing.decrease != text.decrease,
        1e-8**2 < 1 / (2 * 2**2 * p.gamma) < 1.2e-8**2,
        f"The condition asks that 2n²β²γ be below ρ, and so below 1. Even for n = 1 it is "
        f"{2 * p.beta**2 * p.gamma:.0f}.",
        "On 10¹³x², the move from 1 to the minimum should pass both tests of step 6 as a "
        f"{text.decrease} decrease. With the program's β it is only a {listing.decrease} one. A "
        "fault in the program's own step 6 hides this (appendix-a.always-shrinks).",
    )


@claim(
    "appendix-a.best-corner",
    SECTION,
    "Appendix A, statement 100",
    "refuted",
    kind="program",
    correction="It finds the lowest of those at which f is below γ = 1e15. If there is none, as "
    "for n = 1, statement 136 reads a value that has not been set.",
    steps=("exploratory_move",),
)
def best_corner() -> Finding:
    """The program finds the lowest of step 2's corner points, which lie one step from x along each
    of two axes."""
    high, low = (
        with_and_without("exploratory_move", lambda v, c=c: c + v @ v, [5, 5], 1)  # type: ignore[misc]
        for c in (10**15, 0)
    )
    moves = [[run.explored.move for run in pair] for pair in (high, low)]
    return refutation(
        moves[0] == [Move.CORNER, Move.AXIS],
        moves[1] == [Move.CORNER, Move.CORNER],
        f"For 10¹⁵ + x² + y² at (5, 5) with step 1, the lowest point is the corner "
        f"{show(high[0].explored.x)}, but the program takes {show(high[1].explored.x)}. Without "
        "the constant 10¹⁵ it takes the corner.",
    )


@claim(
    "appendix-a.clipping",
    SECTION,
    "Appendix A, statement 150",
    "refuted",
    kind="program",
    correction="It clips only the lower triangle, but the factorisation looks for its largest "
    "entry in both.",
    steps=("clip",),
)
def clipping() -> Finding:
    """As step 3 asks, the program clips every second difference to ±γ before it factors their
    matrix."""
    text, listing = with_and_without(
        "clip entry_bound", lambda v: 4 * v[0] * v[1], [1, 1], "1/10", gamma=1
    )
    return refutation(
        text.factors.D[0] != listing.factors.D[0],
        listing.factors.D[0] == Fraction(1, 4),
        f"For 4xy with γ = 1, the clipped matrix ((0, 1), (1, 0)) has the first pivot "
        f"{text.factors.D[0]}. The program divides by the 4 that it left above the diagonal, and "
        f"gets {listing.factors.D[0]}.",
        "With its own γ = 1e15, only second derivatives above that are affected.",
    )


@claim(
    "appendix-a.cholesky-gamma",
    SECTION,
    "Appendix A, statement 361",
    "refuted",
    kind="program",
    correction="It takes the largest entry with its sign, and so overlooks negative ones.",
    steps=("entry_bound",),
)
def cholesky_gamma() -> Finding:
    """As the Cholesky procedure asks, the program scales its pivots by the largest magnitude in the
    matrix."""
    text, listing = with_and_without("entry_bound", lambda v: -v[0] * v[1], [1, 1], "1/10")
    return refutation(
        text.factors.D[0] != listing.factors.D[0],
        listing.factors.D[0] == 1 / Fraction(str(Parameters().delta)),
        f"For −xy, the matrix ((0, −1), (−1, 0)) has the first pivot {text.factors.D[0]}. The "
        "program finds no entry above the least pivot δ = 1e-5, divides by that, and gets "
        f"{listing.factors.D[0]}.",
    )


@claim(
    "appendix-a.third-candidate",
    SECTION,
    "Appendix A, statement 206",
    "refuted",
    kind="program",
    correction="It drops that direction if it is at right angles to the gradient. That is one way "
    "to read step 4's sign(0), and it keeps a run on a ridge.",
    steps=("descent_candidates",),
)
def third_candidate() -> Finding:
    """Whenever the factorisation shows negative curvature, the program weighs that direction, y³,
    with the other candidates of step 4."""
    text, listing = with_and_without(
        "descent_candidates", lambda v: v[0] ** 2 - 2 * v[1] ** 2, [1, 0], "1/10"
    )
    return refutation(
        len(listing.candidates) < len(text.candidates),
        listing.x[1] == 0 != text.x[1],
        f"For x² − 2y² at (1, 0), the text follows {text.direction.name} to {show(text.x)}. With "
        f"the program's candidates it follows {listing.direction.name}, Newton's direction, to the "
        f"saddle {show(listing.x)}.",
    )


@claim(
    "appendix-a.score",
    SECTION,
    "Appendix A, statement 221",
    "refuted",
    kind="program",
    correction="It has the ½ on the wrong term: ½ yᵀΔf + yᵀΔ²f y.",
    steps=("score",),
)
def score() -> Finding:
    """As step 4 asks, the program ranks each candidate direction y by the change that the quadratic
    model predicts, yᵀΔf + ½ yᵀΔ²f y."""
    text, listing = with_and_without(
        "score", lambda v: v[0] ** 2 - v[1] ** 2 / 4, [1, Fraction(1, 10)], "1/10"
    )
    y, (g, H, *_) = listing.direction.vector, listing.differences
    return refutation(
        text.direction.name != listing.direction.name,
        all(y @ g / 2 + y @ H @ y <= v @ g / 2 + v @ H @ v for _, v in listing.candidates),
        f"For x² − y²/4 at (1, 1/10), the text chooses the candidate {text.direction.name} and "
        f"gets down to f = {float(text.fun):.3g}. The program's ranking chooses "
        f"{listing.direction.name}, which gets to {float(listing.fun):.3g}.",
    )
