"""Appendix B: the DFP subroutine, with its restarts, its stopping tests and its faulty update.

As in Chapter III, s is the search direction, σ the move, and y the change in the gradient. Z is a
variable of the program. The line search uses it for an intermediate result, and the update uses it
as a divisor. n is the number of variables, and `number` counts the iterations from 1.
"""

import itertools
from collections.abc import Callable, Iterator

from mifflin.algorithm.arithmetic import Matrix, Number, Vector, dot, identity_like
from mifflin.dfp.method import Iteration, Stop, rank_two_update, search_direction
from mifflin.dfp.samples import Sample, Sampler
from mifflin.listing.cubic_search import SearchResult, cubic_search

EPS = 1e-9  # the program's tolerance in all its tests


def stale_divisor(number: int, sigma: Vector, y: Vector, z: Number) -> Number:
    """Statements 185 and 193: Z is set to the correct divisor σᵀy only from iteration n on. Before
    that, it keeps the value that the line search left in it."""
    return dot(sigma, y) if number >= len(sigma) else z


def update(H: Matrix, sigma: Vector, y: Vector, z: Number) -> Matrix:
    """Statements 197–219: update H, with σσᵀ divided by Z. If a divisor is zero, reset H to I."""
    if z * dot(y, dot(H, y)) == 0:
        return identity_like(sigma)
    return rank_two_update(H, sigma, y, z)


def attempt(evaluate: Sampler, here: Sample, s: Vector, z: Number) -> SearchResult:
    """Statements 110–178: search along s. The attempt fails if s is not downhill, if s is
    negligible beside the gradient, or if the search ends at a higher value."""
    if dot(here.gradient, s) >= 0 or sum(abs(s)) / sum(abs(here.gradient)) <= EPS:
        return SearchResult(sample=here, failure=Stop.NO_PROGRESS, z=z)
    result = cubic_search(evaluate, here, s, z)
    if result.failure is None and here.fun - result.sample.fun + EPS < 0:
        return result._replace(failure=Stop.NO_PROGRESS)
    return result


def stop_after_failure(here: Sample, failed_before: bool) -> Stop | None:
    """Statements 227–232: after a failed search, stop if the gradient is negligible, or if the
    previous search failed too. Otherwise return None, and the run restarts with H = I."""
    if sum(abs(here.gradient)) <= EPS:
        return Stop.STATIONARY
    return Stop.NO_PROGRESS if failed_before else None


def has_converged(number: int, s: Vector, sigma: Vector) -> bool:
    """Statements 185–195: from iteration n on, stop when s and σ are both negligible."""
    return bool(number >= len(s) and sum(abs(s)) <= EPS and sum(abs(sigma)) <= EPS)


def run(
    evaluate: Sampler,
    x0: Vector,
    H: Matrix,
    divisor: Callable[[int, Vector, Vector, Number], Number] = stale_divisor,
) -> Iterator[Iteration]:
    """Statements 76–232: the main loop. `divisor` chooses the divisor of σσᵀ in the update."""
    here = evaluate(x0)
    z = 0  # the program can read Z before it sets it, so this value is our choice
    failed_before = False
    for number in itertools.count(1):
        s = search_direction(H, here.gradient)
        there, failure, z = attempt(evaluate, here, s, z)
        if failure is Stop.NO_PROGRESS:
            there = evaluate(here.x)  # going back costs the program an evaluation
            H = identity_like(s)
            stop = stop_after_failure(there, failed_before)
            failed_before = True
        elif failure is None:
            sigma = there.x - here.x
            y = there.gradient - here.gradient
            z = divisor(number, sigma, y, z)
            H = update(H, sigma, y, z)
            stop = Stop.CONVERGED if has_converged(number, s, sigma) else None
            failed_before = False
        else:
            stop = failure  # f seems to be unbounded below
        here = there
        yield Iteration(
            number=number,
            x=here.x,
            fun=here.fun,
            gradient=here.gradient,
            nfev=evaluate.nfev,
            direction=s,
            H=H,
            stop=stop,
        )
        if stop:
            return
