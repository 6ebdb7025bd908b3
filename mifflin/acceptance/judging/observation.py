"""Run an implementation's `iterate` on a scenario, and note all that can be seen from outside."""

from collections.abc import Generator
from contextlib import ExitStack, closing
from typing import Any, NamedTuple

from mifflin.acceptance.examples.objectives import value
from mifflin.acceptance.examples.scenario import Scenario
from mifflin.acceptance.judging.evaluations import Evaluations, RecordedObjective
from mifflin.acceptance.property import Breakdown, Violation, only_if
from mifflin.acceptance.targets.guard import running, shaped, unchanged_inputs
from mifflin.acceptance.wording import assignments
from mifflin.algorithm.arithmetic import Vector

NAME = "iterate"
SMALLEST = 2.0**-450  # whose square is a normal float, with room to spare
_END = object()


class Snapshot(NamedTuple):
    """x, f(x) and s between two iterations."""

    x: Vector
    fun: float
    step: float

    def __str__(self) -> str:
        return assignments(**self._asdict())


class Observation(NamedTuple):
    """One iteration."""

    number: int
    before: Snapshot
    after: Snapshot
    seen: Evaluations  #: Since the start of the run.
    fresh: Evaluations  #: Since the previous yield.
    records: tuple[Any, ...]  #: The objects yielded so far.
    is_last: bool = False  #: Whether the run was seen to end here, with no further evaluation.


def snapshot_of(record: Any, n: int) -> Snapshot:
    """A copy of what the record says, since an implementation may use it again."""
    for name in Snapshot._fields:
        if not hasattr(record, name):
            found = f"a {type(record).__name__} with no attribute {name}"
            raise Violation(f"{NAME} to yield objects with x, fun and step", found)
    fun, step = shaped("fun", (), record.fun), shaped("step", (), record.step)
    return Snapshot(shaped("x", (n,), record.x), float(fun), float(step))


class LateFailure(Violation):
    """The run broke down, but only after it had evaluated a whole stencil."""


class LiveRun:
    """A call of `iterate`, advanced one iteration at a time. Closing it ends the run."""

    def __init__(self, implementation: Any, scenario: Scenario) -> None:
        self.scenario = scenario
        self.recorded_f = RecordedObjective(scenario.f, len(scenario.x0))
        self.observations: list[Observation] = []
        self._turns = self._run(implementation)

    def advance(self) -> bool:
        """The first call starts the run. False once there is nothing more to observe."""
        try:
            return next(self._turns, False)
        except Breakdown:
            raise
        except Violation as violation:
            only_if(not self._may_have_overflowed())
            n = self.recorded_f.n
            points_of_stencil = n * (n + 3) // 2
            if len(self.recorded_f.calls) < points_of_stencil:
                raise
            raise LateFailure(violation.expected, violation.found) from violation

    def close(self) -> None:
        self._turns.close()

    def _run(self, implementation: Any) -> Generator[bool, None, None]:
        scenario, step = self.scenario, float(self.scenario.step)
        with unchanged_inputs(NAME, x0=scenario.x0) as (x0,), running(NAME), ExitStack() as stack:
            run = implementation.iterate(self.recorded_f, x0, step, **scenario.parameters)
            if not hasattr(run, "__iter__") and not hasattr(run, "__next__"):
                raise Violation(f"{NAME} to return an iterator", f"a {type(run).__name__}")
            stack.callback(getattr(run, "close", lambda: None))
            records = run if hasattr(run, "__next__") else iter(run)
            yield True
            while (record := next(records, _END)) is not _END:
                self._add_observation(record)
                if not self._wants_another():
                    return
                yield True
            self._mark_end()
        if not self.observations and not scenario.may_end_at_once:
            raise Violation("at least one iteration", "that the iterator ended without yielding")

    def _add_observation(self, record: Any) -> None:
        scenario = self.scenario
        if self.observations:
            last = self.observations[-1]
            before, known, records = last.after, len(last.seen.values), last.records
        else:
            before = Snapshot(scenario.x0, value(scenario.f, scenario.x0), scenario.step)
            known, records = 0, ()
        seen = self.recorded_f.evaluations
        observation = Observation(
            number=len(self.observations) + 1,
            before=before,
            after=snapshot_of(record, self.recorded_f.n),
            seen=seen,
            fresh=seen[known:],
            records=(*records, record),
        )
        self.observations.append(observation)
        self.recorded_f.renew_allowance()

    def _mark_end(self) -> None:
        """The iterator has ended. Note that on the last iteration, unless more work was begun."""
        if self.observations:
            last = self.observations[-1]
            is_last = len(self.recorded_f.calls) == len(last.seen.values)
            self.observations[-1] = last._replace(is_last=is_last)

    def _wants_another(self) -> bool:
        """Not if the step is so small that the differences are all rounding, or underflow."""
        x, _, step = self.observations[-1].after
        least = max(1e-11 * abs(x).max(), SMALLEST, SMALLEST / self.scenario.f.units.hessian)
        is_in_range = least <= step < 1e12 * self.scenario.step
        return bool(is_in_range and len(self.observations) < self.scenario.iterations)

    def _may_have_overflowed(self) -> bool:
        """The thesis never squares a value of f, but a search that interpolates is free to."""
        largest = abs(self.recorded_f.evaluations.values).max(initial=0)
        return bool(largest > 1 / SMALLEST or self.scenario.f.units.f < SMALLEST)


def observe(implementation: Any, scenario: Scenario) -> list[Observation]:
    """The first iterations, or as many of them as the run has."""
    with closing(LiveRun(implementation, scenario)) as run:
        while run.advance():
            pass
    only_if(run.observations)
    return run.observations
