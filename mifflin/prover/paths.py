"""A path is one series of answers to the comparisons of unknowns, with what is known after them."""

import ast
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, NoReturn, TypeVar

from mifflin.prover.decision import entails
from mifflin.prover.terms import FALSE, TRUE, Fact, Sort, Symbol, Term, make, node, within
from mifflin.prover.untrusted.instances import is_about_integers

MOST_CHOICES, MOST_PATHS = 100, 2000
Outcome = TypeVar("Outcome")


class Ended(BaseException):
    """The path has nothing more to show."""


class Failed(BaseException):
    """The proof has failed, for the reason given."""


def all_series_of_choices() -> Iterator[Iterator[bool]]:
    """One series of answers for each path. To draw a new answer queues the path with the other."""
    pending: list[tuple[bool, ...]] = [()]

    def answers(series: tuple[bool, ...]) -> Iterator[bool]:
        yield from series
        while len(series) < MOST_CHOICES:
            pending.append((*series, False))
            series += (True,)
            yield True
        refuse("one path has too many branches")

    for _ in range(MOST_PATHS):
        if not pending:
            return
        yield answers(pending.pop())
    raise Failed("there are too many paths")


@dataclass
class Path:
    """The state of a proof on one path."""

    choices: Iterator[bool] | None  #: None where a branch could not be followed.
    arithmetic: Any  #: The code's arithmetic: exact, or with rounding.
    notes: dict[tuple[str, Any], None]  #: What the whole proof has shown and relied on.
    facts: list[Fact]
    indices: tuple[Term, ...] = ()  #: The arbitrary indices of the blocks that are open.
    serial: int = 0  #: Counts the symbols, arrays and lists that have been made.
    accesses: list[Any] = field(default_factory=list)  #: To arrays and lists, for the loop rules.
    place: tuple[str, Any] | None = None  #: The file and the node of the code that is running.
    checking: bool = False  #: Whether operations must show that they are defined.
    checks_domains: bool = True  #: Whether that goes for divisors and square roots too.
    open_sums: int = 0

    def next_serial(self) -> int:
        self.serial += 1
        return self.serial

    def fresh(self, name: str, sort: Sort) -> Callable[..., Term]:
        """A new unknown function, which may also differ with each arbitrary index."""
        symbol, indices = Symbol(name, sort, self.next_serial()), self.indices
        return lambda *arguments: node(symbol, *indices, *arguments)

    def know(self, formula: Term) -> None:
        if formula is not TRUE and Fact(formula) not in self.facts:
            self.facts.append(Fact(formula))

    def integer_facts(self) -> tuple[Fact, ...]:
        return tuple(f for f in self.facts if is_about_integers(f.formula) and not f.variables)

    def implies(self, formula: Term, patient: bool = True) -> bool:
        if formula is TRUE or Fact(formula) in self.facts:
            return True
        if is_about_integers(formula) and entails(self.integer_facts(), formula):
            return True
        return entails(tuple(self.facts), formula, patient)

    def decide(self, formula: Term) -> bool:
        """The formula's truth on this path. If both answers can be, each gets a path."""
        if formula is not TRUE and (formula is FALSE or self.implies(make("not", formula), False)):
            return False
        return self.implies(formula, patient=False) or self.branch(formula)

    def branch(self, formula: Term) -> bool:
        if self.choices is None:
            refuse("this branch depends on an arbitrary index")
        answer = next(self.choices)
        self.know(formula if answer else make("not", formula))
        return answer

    @contextmanager
    def any_index(self, length: Term) -> Iterator[Term]:
        """A block with an arbitrary index below the length. Its facts end with it."""
        known, outer = len(self.facts), (self.indices, self.choices)
        index = node(Symbol("i", "Int", self.next_serial()))
        self.indices, self.choices = (*self.indices, index), None
        self.know(within(index, length))
        yield index
        del self.facts[known:]
        self.indices, self.choices = outer

    def each_way(self, run: Callable[[], Outcome]) -> list[tuple[Term, Outcome]]:
        """Each outcome of the call, with the condition that leads to it. This path keeps none."""
        known, choices, serials, ways = len(self.facts), self.choices, [self.serial], []
        for self.choices in all_series_of_choices():
            self.serial = serials[0]  # up to where two ways part, they have the same unknowns
            outcome = run()
            condition = make("and", *(f.formula for f in self.facts[known:] if not f.variables))
            ways.append((condition, outcome))
            serials.append(self.serial)
            del self.facts[known:]
        self.choices, self.serial = choices, max(serials)
        return ways


CURRENT: ContextVar[Path] = ContextVar("path")
current = CURRENT.get


def fail(reason: str) -> NoReturn:
    """End the proof. If code is running, name its file, line and construct."""
    if (place := current().place) is not None:
        construct = ast.unparse(place[1]).partition("\n")[0]
        reason = f"{place[0]}, line {place[1].lineno}, at `{construct}`: {reason}"
    raise Failed(reason)


def refuse(reason: str) -> NoReturn:
    fail(f"the prover cannot follow this, since {reason}")


def end_path() -> NoReturn:
    """End this path, on which all has been shown."""
    if current().indices:
        refuse("it is inside a loop of unknown length")
    raise Ended


@contextmanager
def checks(enabled: bool) -> Iterator[None]:
    """The code's operations are checked. In a statement, an entry out of range is just a number."""
    path = current()
    outer, path.checking = path.checking, enabled
    yield
    path.checking = outer
