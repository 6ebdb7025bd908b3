"""Run an implementation's `iterate`, and record where it evaluates f and what it yields."""

from collections.abc import Generator
from contextlib import ExitStack, closing
from typing import Any, NamedTuple

from mifflin.acceptance.examples.objectives import evaluate
from mifflin.acceptance.examples.scenario import Scenario
from mifflin.acceptance.formatting import assignments
from mifflin.acceptance.oracle.evaluations import Evaluations, RecordedObjective
from mifflin.acceptance.property import FatalViolation, Violation, only_if
from mifflin.acceptance.targets.calls import exceptions_as_violations, unchanged_inputs
from mifflin.acceptance.targets.results import as_finite_array
from mifflin.algorithm.arithmetic import Vector

FUNCTION_NAME = "iterate"
# A number between this and its reciprocal can be squared with no risk of underflow or overflow.
LEAST_SAFE_TO_SQUARE = 2.0**-450
_END = object()


class Snapshot(NamedTuple):
    """x, f(x) and s between two iterations."""

    x: Vector
    fun: float
    step: float

    def __str__(self) -> str:
        return assignments(**self._asdict())


class Observation(NamedTuple):
    """All that can be seen of one iteration from outside."""

    number: int  #: Counted from 1.
    before: Snapshot
    after: Snapshot
    evaluations: Evaluations  #: Since the start of the run.
    new_evaluations: Evaluations  #: Since the previous yield.
    records: tuple[Any, ...]  #: The objects yielded so far.
    is_last: bool = False  #: Whether the run was seen to end here, with no further evaluation.


def snapshot_of(record: Any, n: int) -> Snapshot:
    """A copy of a yielded object's x, fun and step. The run may later overwrite the object."""
    for name in Snapshot._fields:
        if not hasattr(record, name):
            found = f"a {type(record).__name__} with no attribute {name}"
            raise Violation(f"{FUNCTION_NAME} to yield objects with x, fun and step", found)
    fun = float(as_finite_array("fun", shape=(), value=record.fun))
    step = float(as_finite_array("step", shape=(), value=record.step))
    x = as_finite_array("x", shape=(n,), value=record.x)
    return Snapshot(x, fun, step)


class FailureAfterStencil(Violation):
    """The run raised or misbehaved, but only after enough evaluations for steps 1 and 2."""


class ObservedRun:
    """A call of `iterate`, advanced one iteration at a time. Closing it ends the run."""

    def __init__(self, implementation: Any, scenario: Scenario) -> None:
        self.scenario = scenario
        self.recorded_f = RecordedObjective(scenario.f, len(scenario.x0))
        self.observations: list[Observation] = []
        self._turns = self._run(implementation)

    def advance(self) -> bool:
        """Call `iterate` the first time, and observe one iteration each time after that.

        Return False if there is nothing more to observe.
        """
        try:
            return next(self._turns, False)
        except FatalViolation:
            raise
        except Violation as violation:
            only_if(not self._may_have_overflowed())
            n = self.recorded_f.n
            points_of_stencil = n * (n + 3) // 2
            if len(self.recorded_f.calls) < points_of_stencil:
                raise
            raise FailureAfterStencil(violation.expected, violation.found) from violation

    def close(self) -> None:
        self._turns.close()

    def _run(self, implementation: Any) -> Generator[bool, None, None]:
        """A generator that pauses after the call of `iterate`, and after each iteration."""
        scenario, step = self.scenario, float(self.scenario.step)
        with (
            unchanged_inputs(FUNCTION_NAME, x0=scenario.x0) as (x0,),
            exceptions_as_violations(FUNCTION_NAME),
            ExitStack() as stack,
        ):
            run = implementation.iterate(self.recorded_f, x0, step, **scenario.parameters)
            if not hasattr(run, "__iter__") and not hasattr(run, "__next__"):
                raise Violation(f"{FUNCTION_NAME} to return an iterator", f"a {type(run).__name__}")
            stack.callback(getattr(run, "close", lambda: None))
            records = run if hasattr(run, "__next__") else iter(run)
            yield True
            while (record := next(records, _END)) is not _END:
                self._add_observation(record)
                if not self._should_observe_another():
                    return
                yield True
            self._mark_end()
        if not self.observations and not scenario.may_stop_at_once:
            raise Violation("at least one iteration", "that the iterator ended without yielding")

    def _add_observation(self, record: Any) -> None:
        scenario = self.scenario
        if self.observations:
            last = self.observations[-1]
            before = last.after
            earlier_count = len(last.evaluations.values)
            records = last.records
        else:
            before = Snapshot(scenario.x0, evaluate(scenario.f, scenario.x0), scenario.step)
            earlier_count = 0
            records = ()
        evaluations = self.recorded_f.evaluations
        observation = Observation(
            number=len(self.observations) + 1,
            before=before,
            after=snapshot_of(record, self.recorded_f.n),
            evaluations=evaluations,
            new_evaluations=evaluations[earlier_count:],
            records=(*records, record),
        )
        self.observations.append(observation)
        self.recorded_f.renew_allowance()

    def _mark_end(self) -> None:
        """Mark the latest iteration as the last, unless f was evaluated after its yield."""
        if self.observations:
            last = self.observations[-1]
            is_last = len(self.recorded_f.calls) == len(last.evaluations.values)
            self.observations[-1] = last._replace(is_last=is_last)

    def _should_observe_another(self) -> bool:
        """Whether the scenario asks for another iteration, and its step is in a useful range.

        With too small a step the differences would be all rounding error, or would underflow.
        """
        after = self.observations[-1].after
        least = max(
            1e-11 * abs(after.x).max(),
            LEAST_SAFE_TO_SQUARE,
            LEAST_SAFE_TO_SQUARE / self.scenario.f.units.hessian,
        )
        is_in_range = least <= after.step < 1e12 * self.scenario.step
        return bool(is_in_range and len(self.observations) < self.scenario.iterations)

    def _may_have_overflowed(self) -> bool:
        """Whether the values of f are so large or small that their squares are out of range.

        The thesis never squares a value of f. But a search that interpolates may do so, and is not
        at fault if it then raises an exception.
        """
        largest = abs(self.recorded_f.evaluations.values).max(initial=0)
        return bool(
            largest > 1 / LEAST_SAFE_TO_SQUARE or self.scenario.f.units.f < LEAST_SAFE_TO_SQUARE
        )


def observe(implementation: Any, scenario: Scenario) -> list[Observation]:
    """Observe as many iterations as the scenario asks for, or fewer if the run ends sooner."""
    with closing(ObservedRun(implementation, scenario)) as run:
        while run.advance():
            pass
    only_if(run.observations)
    return run.observations
