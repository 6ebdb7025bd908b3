"""The loop that joins steps 0 to 9."""

import itertools
from collections.abc import Iterator

from mifflin.algorithm.arithmetic import Number, Vector, make_read_only
from mifflin.algorithm.differences import estimate_gradient, estimate_hessian, join_differences
from mifflin.algorithm.directions import build_model, choose_direction
from mifflin.algorithm.inputs import CheckedObjective
from mifflin.algorithm.moves import (
    Decrease,
    advance,
    assess_move,
    record_sequence_point,
    reject_move,
)
from mifflin.algorithm.parameters import Parameters
from mifflin.algorithm.points import State
from mifflin.algorithm.record import Iteration
from mifflin.algorithm.search import line_search
from mifflin.algorithm.start import initialize
from mifflin.algorithm.termination import Limits, last_decrease, reason_to_stop


def run(
    f: CheckedObjective, x0: Vector, s: Number, p: Parameters, limits: Limits
) -> Iterator[Iteration]:
    """Step 0, then steps 1 to 9 until there is a reason to stop."""
    state = initialize(f, x0, s)
    for number in itertools.count(1):
        state, iteration = iterate_once(f, state, p, number)
        stop = reason_to_stop(iteration, last_decrease(iteration), limits)
        yield make_read_only(iteration._replace(stop=stop))
        if stop is not None:
            return


def iterate_once(
    f: CheckedObjective, state: State, p: Parameters, number: int
) -> tuple[State, Iteration]:
    """Steps 1 to 9. Returns the next state, and a record of what the steps did.

    As in the thesis, q is the index of the least pivot, d is the search direction, xm is the move
    point and r is the next step. `searched` is the point that the line search found, if any.
    A modest decrease is enough for a move, but not for a smaller step.
    """
    base, s, last = state  # `last` is the latest sequence point
    searched = decrease = recorded = None  # each stays None if its step is skipped

    first = estimate_gradient(f, base, s)  # step 1
    second = estimate_hessian(f, base, s, first)  # step 2
    model, q = build_model(first.gradient, second.hessian, p.gamma, p.delta)  # step 3
    branch, candidates, d = choose_direction(model, q, s, p.alpha)  # step 4
    if d is not None:
        searched, xm = line_search(f, base, s, model, d.vector, second.move_point, p.rho)  # step 5
        decrease, r = assess_move(base, s, xm, first.gradient, p.alpha, p.beta)  # step 6
    if d is None or decrease is Decrease.INSUFFICIENT:
        xm, r = reject_move(base, s)  # step 7
    if decrease is not Decrease.MODEST:
        recorded = last = record_sequence_point(base, s, last)  # step 8
    next_state = advance(xm, r, last)  # step 9

    return next_state, Iteration(
        number=number,
        x=xm.x,
        fun=xm.fun,
        step=r,
        nfev=f.nfev,
        before=state,
        differences=join_differences(first, second),
        explored=second.move_point,
        factors=model.factors,
        branch=branch,
        candidates=candidates,
        direction=d,
        searched=searched,
        decrease=decrease,
        move=xm.move,
        sequence_point=recorded,
    )
