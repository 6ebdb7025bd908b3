"""The rule for a loop whose passes depend on one another: induction, with a loop invariant.

The invariant is first shown to hold before the loop. Each variable that the loop changes is then
given an arbitrary value, of which only the invariant is known. From there the proof takes two
paths. One runs a single pass, and shows that the invariant holds again. The other goes on with the
code after the loop.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from types import SimpleNamespace
from typing import Any, NamedTuple, NoReturn

from mifflin.algorithm.arithmetic import Matrix, Number, Vector
from mifflin.prover.arrays import Array
from mifflin.prover.logic import add_without_proof, check
from mifflin.prover.paths import current, end_path, fail, refuse, safety_checks
from mifflin.prover.scalars import Bool, as_integer, if_else, in_range, is_number
from mifflin.prover.unknowns import arbitrary, check_type, choose
from mifflin.prover.values import frozen_copy


class Variables(SimpleNamespace):
    """A snapshot of a function's local variables, as attributes, between two passes of its loop.

    There are three further attributes. `passes` is the number of passes that have finished,
    `initial` is the snapshot from before the loop, and `changed` has the names of the variables
    that the loop changes.
    """

    def __getattr__(self, name: str) -> NoReturn:
        fail(f"the loop's invariant names the variable {name}, which has no value here")


class Invariant(NamedTuple):
    """A loop invariant: statements that hold before and after each pass."""

    #: Says which loop is meant: the function's first that changes all the variables of these names.
    #: The loop may change others too.
    changes: tuple[str, ...]
    #: Takes the variables, and gives the statements, each under a name for error messages.
    clauses: Callable[[Variables], Mapping[str, Any]] = lambda _: {}
    #: Takes the variables before and after one pass, and deduces what z3 needs for the clauses.
    hints: Callable[[Variables, Variables], object] = lambda *_: None


class Induction(NamedTuple):
    """One use of the rule."""

    invariant: Invariant
    variables: dict[str, Any]  #: The function's local variables.
    assigned: set[str]  #: The names that the loop assigns, as in `a = b`.
    written: set[str]  #: The names of the arrays that it changes in place, as in `a[i] = b`.
    n: Any  #: The length of the vectors.

    def run(self, one_pass: Callable[[Any], object], length: Any = None) -> None:
        """Apply the rule to a loop of this many passes. `one_pass(k)` runs pass k, counted from 0.

        This returns on the path that goes on after the last pass. A loop with no `length` has no
        such path, since it can be left only by `break` or `return`.
        """
        initial = self.snapshot(as_integer(0), initial=None)
        reassigned = sorted(self.assigned & {*self.variables})  # they have values before the loop
        types = {name: type_of(self.variables[name]) for name in reassigned}
        arrays = [self.variables[name] for name in sorted(self.written - self.assigned)]
        self.require_invariant(self.snapshot(as_integer(0), initial), types, arrays)

        is_after_the_loop = length is not None and choose(False, True)
        passes = all_passes(length) if is_after_the_loop else any_pass(length)
        self.make_arbitrary(types, arrays)
        before = self.snapshot(passes, initial)
        with safety_checks(enabled=False):
            for clause in self.invariant.clauses(before).values():
                add_without_proof(clause)  # the induction hypothesis
        if is_after_the_loop:
            return

        with changing_only(arrays):
            one_pass(passes)
        after = self.snapshot(passes + 1, initial)
        with safety_checks(enabled=False):
            self.invariant.hints(before, after)
        self.require_invariant(after, types, arrays)
        end_path()

    def snapshot(self, passes: Any, initial: Variables | None) -> Variables:
        """The variables as they are now."""
        values = {v: a.copy() if isinstance(a, Array) else a for v, a in self.variables.items()}
        values.update(passes=passes, initial=initial, changed=self.assigned | self.written)
        return Variables(**values)

    def require_invariant(self, now: Variables, types: dict[str, Any], arrays: list[Array]) -> None:
        """Show the invariant, and that the variables have the types that `make_arbitrary` uses."""
        for name, kind in types.items():
            check_type(frozen_copy(self.variables.get(name)), kind, self.n)
        if any(array.storage.is_frozen or array.dtype is not float for array in arrays):
            refuse("the loop writes to an array that is frozen, or that might hold integers")
        with safety_checks(enabled=False):
            for name, clause in self.invariant.clauses(now).items():
                check(f"the invariant holds: {name}", clause)

    def make_arbitrary(self, types: dict[str, Any], arrays: list[Array]) -> None:
        """Give an arbitrary value to everything that the loop changes.

        A variable that had no value before the loop is left without one.
        """
        for name in self.assigned:
            self.variables.pop(name, None)
        self.variables.update({v: arbitrary(kind, self.n, v) for v, kind in types.items()})
        for array in arrays:
            # A vector may be a view of a matrix. The whole matrix then becomes arbitrary.
            stored_axes = len(array.position(*array.shape))
            kind = Vector if stored_axes == 1 else Matrix
            array.storage.record_access("write", array.shape, array.position)
            array.storage.content = arbitrary(kind, self.n, "entry").entries()


def all_passes(length: Any) -> Any:
    """The number of passes that have run when the loop is over: its length, but not below 0."""
    path = current()
    passes = length if path.implies((length >= 0).term) else if_else(length > 0, length, 0)
    path.add_formula((passes >= 0).term)
    return passes


def any_pass(length: Any) -> Any:
    """The index of an arbitrary pass, in a loop of this length, or of no fixed length."""
    j = arbitrary(int, None, "j")
    current().add_formula((j >= 0 if length is None else in_range(j, length)).term)
    return j


@contextmanager
def changing_only(arrays: list[Array]) -> Iterator[None]:
    """A block that may change these arrays and those that it makes, but no other array or list."""
    path = current()
    serial = path.next_serial()
    logged = len(path.accesses)
    yield
    for storage, kind, *_ in path.accesses[logged:]:
        is_allowed = storage.serial >= serial or any(storage is a.storage for a in arrays)
        if kind != "read" and not is_allowed:
            refuse("the loop changes a list, or changes an array through an alias")


def type_of(value: Any) -> Any:
    """The type from which `arbitrary` makes values like this one."""
    if isinstance(value, Array):
        return Vector if value.ndim == 1 else Matrix
    if isinstance(value, Bool | bool):
        return bool
    return Number if is_number(value) else getattr(value, "kind", type(value))
