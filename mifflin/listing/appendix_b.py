"""Appendix B: the DFP subroutine, with its restarts, its tests and its faulty update."""

import itertools
from collections.abc import Callable, Iterator

from mifflin.algorithm.arithmetic import Matrix, Number, Vector, dot, identity_like
from mifflin.dfp.method import Iteration, Stop, rank_two_update, search_direction
from mifflin.dfp.samples import Sample, Sampler
from mifflin.listing.cubic_search import Outcome, cubic_search

EPS = 1e-9


def stale_divisor(number: int, sigma: Vector, y: Vector, z: Number) -> Number:
    """185, 193: Z becomes σᵀy only from iteration n on. Until then it is the line search's Z."""
    return dot(sigma, y) if number >= len(sigma) else z


def update(H: Matrix, sigma: Vector, y: Vector, z: Number) -> Matrix:
    """197–219: the update divides σσᵀ by Z. If a divisor is zero, H is the identity again."""
    if z * dot(y, dot(H, y)) == 0:
        return identity_like(sigma)
    return rank_two_update(H, sigma, y, z)


def attempt(evaluate: Sampler, here: Sample, s: Vector, z: Number) -> Outcome:
    """110–178: refuse a direction that is uphill or tiny, and a search that ends higher."""
    if dot(here.gradient, s) >= 0 or sum(abs(s)) / sum(abs(here.gradient)) <= EPS:
        return Outcome(here, Stop.NO_PROGRESS, z)
    outcome = cubic_search(evaluate, here, s, z)
    if outcome.trouble is None and here.fun - outcome.sample.fun + EPS < 0:
        return outcome._replace(trouble=Stop.NO_PROGRESS)
    return outcome


def verdict_on_failure(here: Sample, failed_before: bool) -> Stop | None:
    """227–232: stop if the gradient is tiny, or on a second failure in a row. Else start afresh."""
    if sum(abs(here.gradient)) <= EPS:
        return Stop.STATIONARY
    return Stop.NO_PROGRESS if failed_before else None


def has_converged(number: int, s: Vector, sigma: Vector) -> bool:
    """185–195: from iteration n on, stop when the direction and the move are both tiny."""
    return bool(number >= len(s) and sum(abs(s)) <= EPS and sum(abs(sigma)) <= EPS)


def run(
    evaluate: Sampler,
    x0: Vector,
    H: Matrix,
    divisor: Callable[[int, Vector, Vector, Number], Number] = stale_divisor,
) -> Iterator[Iteration]:
    """76–232. Z can be read before anything has set it; we take it to start as zero."""
    here, z, failed = evaluate(x0), 0, False
    for number in itertools.count(1):
        s = search_direction(H, here.gradient)
        there, stop, z = attempt(evaluate, here, s, z)
        if stop is Stop.NO_PROGRESS:
            there, H = evaluate(here.x), identity_like(s)
            stop, failed = verdict_on_failure(there, failed), True
        elif stop is None:
            sigma, y = there.x - here.x, there.gradient - here.gradient
            z = divisor(number, sigma, y, z)
            H, failed = update(H, sigma, y, z), False
            stop = Stop.CONVERGED if has_converged(number, s, sigma) else None
        here = there
        yield Iteration(number, *here, evaluate.nfev, s, H, stop)
        if stop:
            return
