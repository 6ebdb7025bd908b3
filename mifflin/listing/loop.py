"""The loop that runs a `Reading` of Mifflin's method.

It has the same shape as `mifflin.algorithm.loop`, but takes parts of the steps from the reading.
It is a separate loop so that the text's loop can call the ten steps directly.
"""

import itertools
from collections.abc import Iterator

from mifflin.algorithm.arithmetic import Number, Vector, make_read_only
from mifflin.algorithm.cholesky import factorize
from mifflin.algorithm.differences import Differences
from mifflin.algorithm.directions import (
    Branch,
    DirectionChoice,
    Model,
    choose_direction,
    gradient_is_large,
    weakest_pivot,
)
from mifflin.algorithm.inputs import CheckedObjective
from mifflin.algorithm.moves import Decrease, advance, reject_move
from mifflin.algorithm.parameters import Parameters
from mifflin.algorithm.points import State, lowest
from mifflin.algorithm.record import Iteration
from mifflin.algorithm.start import initialize
from mifflin.algorithm.termination import Limits, reason_to_stop
from mifflin.listing.reading import Reading


def run(
    reading: Reading, f: CheckedObjective, x0: Vector, s: Number, p: Parameters, limits: Limits
) -> Iterator[Iteration]:
    """Step 0, then steps 1 to 9 in this reading until there is a reason to stop."""
    state = initialize(f, x0, s)
    for number in itertools.count(1):
        state, iteration = iterate_once(reading, f, state, p, number)
        stop = reason_to_stop(iteration, reading.last_decrease(iteration, p), limits)
        yield make_read_only(iteration._replace(stop=stop))
        if stop is not None:
            return


def iterate_once(
    reading: Reading, f: CheckedObjective, state: State, p: Parameters, number: int
) -> tuple[State, Iteration]:
    """Steps 1 to 9 in this reading. Returns the next state, and a record of what the steps did."""
    base, s, last = state  # `last` is the latest sequence point
    searched = decrease = recorded = None  # each stays None if its step is skipped

    differences = reading.take_differences(f, base, s)  # steps 1 and 2
    explored = reading.exploratory_move(differences, p)
    model = _build_model(reading, differences, p)  # step 3
    branch, candidates, d = _choose_direction(reading, model, s, p)  # step 4
    if d is not None:
        searched = reading.search(f, state, model, d.vector, p.rho)  # step 5
        xm = explored if searched is None else lowest([explored, searched])
        decrease = reading.judge_decrease(xm.fun - base.fun, model.gradient, s, p)  # step 6
        r = reading.reduced_step(s, xm.x - base.x) if decrease is Decrease.LARGE else s
    if d is None or decrease is Decrease.INSUFFICIENT:
        xm, r = reject_move(base, s)  # step 7
    if decrease is not Decrease.MODEST:
        recorded = reading.record_sequence_point(state)  # step 8
    next_state = advance(xm, r, recorded or last)  # step 9

    return next_state, Iteration(
        number=number,
        x=xm.x,
        fun=xm.fun,
        step=r,
        nfev=f.nfev,
        before=state,
        differences=differences,
        explored=explored,
        factors=model.factors,
        branch=branch,
        candidates=candidates,
        direction=d,
        searched=searched,
        decrease=decrease,
        move=xm.move,
        sequence_point=recorded,
    )


def _build_model(reading: Reading, differences: Differences, p: Parameters) -> Model:
    """Step 3, with the reading's clipping and its γ for the Cholesky procedure."""
    H = reading.clip(differences.hessian, p.gamma)
    factors = factorize(H, p.delta, reading.entry_bound(H, p.delta))
    return Model(gradient=differences.gradient, hessian=H, factors=factors)


def _choose_direction(reading: Reading, model: Model, s: Number, p: Parameters) -> DirectionChoice:
    """Step 4, with the reading's candidates and its score for them."""
    if not gradient_is_large(model.gradient, s, p.alpha):
        q, _ = weakest_pivot(model.factors)
        return choose_direction(model, q, s, p.alpha)  # all readings escape or refine alike
    candidates = reading.descent_candidates(model)
    direction = min(candidates, key=lambda y: reading.score(model, y.vector), default=None)
    return DirectionChoice(Branch.DESCEND, candidates, direction)
