"""The rule for a loop whose passes depend on one another: induction, with an invariant."""

from collections.abc import Callable, Mapping
from types import SimpleNamespace
from typing import Any, NamedTuple, NoReturn

from mifflin.algorithm.arithmetic import Matrix, Number, Vector
from mifflin.prover.arrays import Array
from mifflin.prover.logic import check, establish
from mifflin.prover.paths import checks, current, end_path, fail, refuse
from mifflin.prover.scalars import Bool, either, in_range, is_number, whole
from mifflin.prover.unknowns import arbitrary, check_type, choose
from mifflin.prover.values import instance


class Variables(SimpleNamespace):
    """The function's variables, by name, after `passes` passes of its loop.

    `initial` has them as they were before the loop, and `changed` names those that it changes.
    """

    def __getattr__(self, name: str) -> NoReturn:
        fail(f"the loop's invariant names the variable {name}, which has no value here")


class Invariant(NamedTuple):
    """What holds before and after each pass of the first loop that changes these variables."""

    changes: tuple[str, ...]
    clauses: Callable[[Variables], Mapping[str, Any]] = lambda _: {}
    #: Runs after the arbitrary pass, with the variables before and after it, to help z3.
    hints: Callable[[Variables, Variables], object] = lambda *_: None


class Induction(NamedTuple):
    """A loop, with the names that its body assigns and those of the arrays that it writes to."""

    invariant: Invariant
    variables: dict[str, Any]
    assigned: set[str]
    written: set[str]
    n: Any

    def run(self, one_pass: Callable[[Any], object], length: Any = None) -> None:
        """One arbitrary pass, or else the state after the last. Without a length, there is none."""
        path, initial = current(), self.snapshot(whole(0), None)
        types = {v: type_of(self.variables[v]) for v in sorted(self.assigned & {*self.variables})}
        arrays = [self.variables[v] for v in sorted(self.written - self.assigned)]
        self.require_invariant(self.snapshot(whole(0), initial), types, arrays)

        is_over = length is not None and choose(False, True)
        passes = either(length > 0, length, 0) if is_over else arbitrary(int, self.n, "j")
        if is_over and path.implies((length >= 0).term):
            passes = length
        path.know((passes >= 0 if is_over or length is None else in_range(passes, length)).term)
        self.forget(types, arrays)
        before = self.snapshot(passes, initial)
        with checks(False):
            for name, clause in self.invariant.clauses(before).items():
                establish(name, clause, by_z3=False)
        if is_over:
            return

        serial, logged = path.next_serial(), len(path.accesses)
        one_pass(passes)
        for storage, kind, *_ in path.accesses[logged:]:
            is_named = any(storage is array.storage for array in arrays)
            if kind != "read" and storage.serial < serial and not is_named:
                refuse("the loop changes a list, or an array other than by its name")
        after = self.snapshot(passes + 1, initial)
        with checks(False):
            self.invariant.hints(before, after)
        self.require_invariant(after, types, arrays)
        end_path()

    def snapshot(self, passes: Any, initial: Variables | None) -> Variables:
        values = {v: a.copy() if isinstance(a, Array) else a for v, a in self.variables.items()}
        own = {"passes": passes, "initial": initial, "changed": self.assigned | self.written}
        return Variables(**values | own)

    def require_invariant(self, now: Variables, types: dict[str, Any], arrays: list[Array]) -> None:
        """Show the invariant, and that `forget` allows for the values that the variables have."""
        for name, kind in types.items():
            check_type(instance(self.variables.get(name), {}), kind, self.n)
        if any(array.storage.is_frozen or array.dtype is not float for array in arrays):
            refuse("the loop writes to an array that is frozen, or of another dtype")
        with checks(False):
            for name, clause in self.invariant.clauses(now).items():
                check(f"the invariant holds: {name}", clause)

    def forget(self, types: dict[str, Any], arrays: list[Array]) -> None:
        """Make arbitrary all that the loop changes."""
        for name in self.assigned:
            self.variables.pop(name, None)
        self.variables.update({v: arbitrary(kind, self.n, v) for v, kind in types.items()})
        for array in arrays:
            kind = Vector if len(array.position(*array.shape)) == 1 else Matrix
            array.storage.touch("write", array.shape, array.position)
            array.storage.content = arbitrary(kind, self.n, "entry").entries()


def type_of(value: Any) -> Any:
    if isinstance(value, Array):
        return Vector if value.ndim == 1 else Matrix
    if isinstance(value, Bool | bool):
        return bool
    return Number if is_number(value) else getattr(value, "kind", type(value))
