"""The paths through a theorem, and what is known on each.

When the code or the theorem compares two unknowns, both answers may be possible. A *path* is one
series of such answers. The theorem is run from its beginning once for each path, and `current()` is
the path that is being followed. Each answer is added to the facts of its path.
"""

import ast
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, Literal, NoReturn, TypeVar

from mifflin.prover.decision import entails
from mifflin.prover.terms import FALSE, TRUE, Fact, Sort, Symbol, Term, make, raw_term, within
from mifflin.prover.untrusted.instances import is_about_integers

MAX_BRANCHES = 100  # on one path
MAX_PATHS = 2000
#: What a proof keeps notes of: its hypotheses, its goals, the functions whose meaning it took on
#: trust, and the other theorems that it used.
Topic = Literal["assumed", "shown", "trusted", "relied on"]
Outcome = TypeVar("Outcome")


class PathEnded(BaseException):
    """Raised to leave a path on which there is nothing more to show."""


class ProofFailed(BaseException):
    """Raised to end a proof that has failed. Its argument is the reason."""


def all_paths() -> Iterator[Iterator[bool]]:
    """For each path, the series of answers that it gives at its branches.

    At a branch that no earlier path has reached, the answer is True, and the path that answers
    False there is put on a list to be followed later.
    """
    pending: list[tuple[bool, ...]] = [()]

    def answers(series: tuple[bool, ...]) -> Iterator[bool]:
        yield from series
        while len(series) < MAX_BRANCHES:
            pending.append((*series, False))
            series += (True,)
            yield True
        refuse("one path has too many branches")

    for _ in range(MAX_PATHS):
        if not pending:
            return
        yield answers(pending.pop())
    raise ProofFailed("there are too many paths")


@dataclass
class Path:
    """The state of a proof on one path."""

    #: The answers to give at branches. It is None while the path may not branch.
    choices: Iterator[bool] | None
    arithmetic: Any  #: The `Arithmetic` in which the code runs: exact, or with rounding.
    notes: dict[tuple[Topic, Any], None]  #: An ordered set, which all paths of the proof share.
    facts: list[Fact]  #: All that is known here: hypotheses, answers at branches, and deductions.
    #: Facts that z3 is not given. See `use_only`.
    set_aside: set[Fact] = field(default_factory=set)
    indices: tuple[Term, ...] = ()  #: The index of each `any_index` block that is open.
    serial: int = 0  #: How many symbols, arrays and lists have been made.
    #: Each `Access` to an array or a list so far. The rules for loops examine these.
    accesses: list[Any] = field(default_factory=list)
    place: tuple[str, Any] | None = None  #: The file and the syntax node of the running code.
    checks_safety: bool = False  #: Whether operations must be shown safe. See `safety_checks`.
    #: Whether it must also be shown that no divisor is zero, no square root is of a negative
    #: number, and each loop ends.
    checks_totality: bool = True
    open_sums: int = 0  #: The depth of nesting of the sum that is being built.

    def next_serial(self) -> int:
        """Take the next serial number."""
        self.serial += 1
        return self.serial

    def fresh(self, name: str, sort: Sort) -> Callable[..., Term]:
        """Make a new unknown function. Call it with no arguments to get an unknown constant.

        Inside `any_index` blocks it depends on their indices too, since each pass of a loop may
        have a different value.
        """
        symbol = Symbol(name, sort, self.next_serial())
        indices = self.indices
        return lambda *arguments: raw_term(symbol, *indices, *arguments)

    def add_fact(self, fact: Fact) -> None:
        """Take the fact to be true on this path. The caller answers for that."""
        self.set_aside.discard(fact)
        if fact not in self.facts:
            self.facts.append(fact)

    def add_formula(self, formula: Term) -> None:
        """The same, for a formula without quantifiers."""
        if formula is not TRUE:
            self.add_fact(Fact(formula))

    def facts_in_use(self) -> tuple[Fact, ...]:
        """The facts that z3 is given."""
        return tuple(fact for fact in self.facts if fact not in self.set_aside)

    def integer_facts(self) -> tuple[Fact, ...]:
        """Those of them that are about integers alone, such as the ranges of indices."""
        unquantified = (fact for fact in self.facts_in_use() if not fact.variables)
        return tuple(fact for fact in unquantified if is_about_integers(fact.formula))

    def implies(self, formula: Term, thorough: bool = True) -> bool:
        """Whether the formula can be shown to follow from the facts."""
        if formula is TRUE or Fact(formula) in self.facts:
            return True
        if is_about_integers(formula) and entails(self.integer_facts(), formula):
            return True
        return entails(self.facts_in_use(), formula, thorough)

    def decide(self, formula: Term) -> bool:
        """Give the formula a truth value on this path. If the facts do not settle it, branch."""
        if formula in (TRUE, FALSE):
            return formula is TRUE
        if self.implies(make("not", formula), thorough=False):
            return False
        if self.implies(formula, thorough=False):
            return True
        return self.branch(formula)

    def branch(self, formula: Term) -> bool:
        """Take this path's next answer as the formula's truth. Another path takes the other."""
        if self.choices is None:
            refuse("this branch depends on an arbitrary index")
        answer = next(self.choices)
        self.add_formula(formula if answer else make("not", formula))
        return answer

    @contextmanager
    def temporary_facts(self) -> Iterator[None]:
        """A block at whose end the facts that were added in it are dropped."""
        count = len(self.facts)
        yield
        del self.facts[count:]

    @contextmanager
    def any_index(self, length: Term) -> Iterator[Term]:
        """A block about an arbitrary index i with 0 ≤ i < length.

        The facts that are added in the block may depend on there being such an i, so they end with
        the block. The path may not branch in it, since the answer could differ from one i to
        another.
        """
        outer_indices, outer_choices = self.indices, self.choices
        index = raw_term(Symbol("i", "Int", self.next_serial()))
        self.indices = (*outer_indices, index)
        self.choices = None
        with self.temporary_facts():
            self.add_formula(within(index, length))
            yield index
        self.indices, self.choices = outer_indices, outer_choices

    def explore_branches(self, run: Callable[[], Outcome]) -> list[tuple[Term, Outcome]]:
        """Call `run` once for each way through its branches, without branching this path.

        Returns the outcome of each call, with the condition under which that way is taken.
        """
        outer_choices = self.choices
        known = len(self.facts)
        first_serial = last_serial = self.serial
        cases = []
        for choices in all_paths():
            self.choices = choices
            self.serial = first_serial  # so that two ways have the same unknowns until they part
            with self.temporary_facts():
                outcome = run()
                new_formulas = [fact.formula for fact in self.facts[known:] if not fact.variables]
            cases.append((make("and", *new_formulas), outcome))
            last_serial = max(last_serial, self.serial)
        self.choices = outer_choices
        self.serial = last_serial
        return cases


CURRENT: ContextVar[Path] = ContextVar("path")
current = CURRENT.get


@contextmanager
def following(path: Path) -> Iterator[None]:
    """A block in which this is the current path. `end_path` leaves the block."""
    token = CURRENT.set(path)
    try:
        with suppress(PathEnded):
            yield
    finally:
        CURRENT.reset(token)


def fail(reason: str) -> NoReturn:
    """End the proof as failed. If code is running, name its file, line and construct."""
    if (place := current().place) is not None:
        file, node = place
        construct = ast.unparse(node).partition("\n")[0]
        reason = f"{file}, line {node.lineno}, at `{construct}`: {reason}"
    raise ProofFailed(reason)


def refuse(reason: str) -> NoReturn:
    """End the proof, because the code does something whose meaning the prover does not know."""
    fail(f"the prover cannot follow this, since {reason}")


def end_path() -> NoReturn:
    """Leave this path, because there is nothing more to show on it."""
    if current().indices:
        refuse("it is inside a loop of unknown length")
    raise PathEnded


@contextmanager
def safety_checks(*, enabled: bool) -> Iterator[None]:
    """A block in which operations must, or need not, be shown to be safe.

    The checks are on while the code runs: each index must be in range, the shapes of arrays must
    agree, and so on. They are off in the formulas of a theorem, where an entry that is out of range
    is just some unknown number.
    """
    path = current()
    outer = path.checks_safety
    path.checks_safety = enabled
    yield
    path.checks_safety = outer
