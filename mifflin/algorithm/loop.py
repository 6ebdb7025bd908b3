"""The loop that joins steps 0 to 9."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

from mifflin.algorithm.arithmetic import Number, Vector, frozen
from mifflin.algorithm.cholesky import factorize
from mifflin.algorithm.differences import Differences
from mifflin.algorithm.directions import (
    Branch,
    Direction,
    Model,
    choose_branch,
    curvature_direction,
)
from mifflin.algorithm.inputs import CheckedObjective
from mifflin.algorithm.moves import Decrease, advance, start, stay
from mifflin.algorithm.parameters import Parameters
from mifflin.algorithm.points import Point, SequencePoint, State, best
from mifflin.algorithm.reading import Reading
from mifflin.algorithm.record import Iteration, Stop
from mifflin.algorithm.termination import Limits, has_converged, limit_reached, step_exhausted


@dataclass(frozen=True)
class Method:
    """One reading of Mifflin's method, set to work on f."""

    f: CheckedObjective
    p: Parameters
    limits: Limits
    reading: Reading

    def run(self, x0: Vector, step: Number) -> Iterator[Iteration]:
        """Step 0, then steps 1 to 9 until there is a reason to stop."""
        state = start(self.f, x0, step)
        for number in itertools.count(1):
            state, iteration = self.iterate_once(number, state)
            stop = self.reason_to_stop(iteration)
            yield frozen(iteration._replace(stop=stop))
            if stop:
                return

    def iterate_once(self, number: int, state: State) -> tuple[State, Iteration]:
        """Steps 1 to 9."""
        f, p, reading = self.f, self.p, self.reading
        differences = reading.take_differences(f, state.base, state.step)
        move = explored = reading.exploratory_move(differences, p)
        model = self.build_model(differences)
        branch = choose_branch(model, state.step, p.alpha)
        candidates = self.candidates(model, branch)
        direction = searched = decrease = None
        if candidates:
            direction = min(candidates, key=lambda y: reading.score(model, y.vector))
            searched = reading.search(f, state, model, direction.vector, p.rho)
            move = best([explored, searched or explored])
            change = move.fun - state.base.fun
            decrease = reading.judge_decrease(change, model.gradient, state.step, p)
        move, r, recorded = self.conclude(state, move, decrease)
        return advance(state, move, r, recorded), Iteration(
            number, move.x, move.fun, r, f.nfev, state, differences, explored, model.factors,
            branch, candidates, direction, searched, decrease, move.move, recorded,
        )  # fmt: skip

    def build_model(self, differences: Differences) -> Model:
        """Step 3: clip Δ²f, then factor it."""
        H = self.reading.clip(differences.hessian, self.p.gamma)
        factors = factorize(H, self.p.delta, self.reading.entry_bound(H, self.p.delta))
        return Model(differences.gradient, H, factors)

    def candidates(self, model: Model, branch: Branch) -> tuple[Direction, ...]:
        """Step 4: the directions that each branch offers."""
        match branch:
            case Branch.DESCEND:
                return self.reading.descent_candidates(model)
            case Branch.ESCAPE:
                return (Direction("z", curvature_direction(model)),)
            case Branch.REFINE:
                return ()

    def conclude(
        self, state: State, move: Point, decrease: Decrease | None
    ) -> tuple[Point, Number, SequencePoint | None]:
        """From step 4 or 6 to step 9: the move point, r, and what step 8 records on the way."""
        if decrease is Decrease.MODEST:
            return move, state.step, None
        if decrease is Decrease.LARGE:
            r = self.reading.reduced_step(state.step, move.x - state.base.x)
        else:
            move, r = stay(state)
        return move, r, self.reading.record_sequence_point(state)

    def reason_to_stop(self, iteration: Iteration) -> Stop | None:
        """The termination criteria, tried after step 9."""
        decrease = self.reading.last_decrease(iteration, self.p)
        if has_converged(iteration.step, decrease, self.limits):
            return Stop.CONVERGED
        return limit_reached(iteration, self.limits) or step_exhausted(iteration.x, iteration.step)
