"""Theorems and contracts, and how they are proved."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, update_wrapper
from typing import Any, NamedTuple

from mifflin.prover.arithmetic import EXACT
from mifflin.prover.interpreter import Generator, Interpreter
from mifflin.prover.logic import assume, check, establish, show
from mifflin.prover.paths import (
    CURRENT,
    Ended,
    Failed,
    Path,
    all_series_of_choices,
    checks,
    current,
    end_path,
)
from mifflin.prover.terms import FALSE
from mifflin.prover.unknowns import annotations, arbitrary, check_type
from mifflin.prover.values import instance


class Proof(NamedTuple):
    """What became of a theorem. It is true if the theorem was proved."""

    failure: str
    notes: tuple[tuple[str, Any], ...]

    def __bool__(self) -> bool:
        return not self.failure

    def noted(self, topic: str) -> list[Any]:
        """What the proof has "assumed", "shown", "trusted" or "relied on"."""
        return [note for kind, note in self.notes if kind == topic]


@cache
def prove(theorem: Callable[[], object], arithmetic: Any = EXACT) -> Proof:
    """Run the theorem on every path. Each must show its goals, and there must be a goal."""
    notes: dict[tuple[str, Any], None] = {}
    try:
        for choices in all_series_of_choices():
            token = CURRENT.set(Path(choices, arithmetic, notes, [*arithmetic.axioms]))
            try:
                with suppress(Ended):
                    theorem()
            finally:
                CURRENT.reset(token)
    except Failed as failure:
        return Proof(str(failure), tuple(notes))
    except Exception as error:
        return Proof(f"the theorem raised {error!r}", tuple(notes))
    has_goal = any(kind == "shown" for kind, _ in notes)
    return Proof("" if has_goal else "the theorem shows nothing", tuple(notes))


def rely_on(theorem: Callable[[], object]) -> None:
    """Prove another theorem, in the same arithmetic. This one falls with it."""
    path = current()
    proof = prove(theorem, path.arithmetic)
    if not proof:
        raise Failed(proof.failure)
    inherited = [note for note in proof.notes if note[0] in ("trusted", "relied on")]
    path.notes.update(dict.fromkeys([("relied on", theorem), *inherited]))


def run(function: Any, *arguments: Any, n: Any, total: bool = True, **help: Any) -> Any:
    """Run a function of the package on unknowns, whose vectors have n entries.

    Parameters
    ----------
    keywords : mapping
        The function's arguments by keyword.
    total : bool
        Whether to show that each call returns: no divisor is zero, no root is of a negative number,
        and each loop without an invariant ends. If not, the theorem is about the calls that do.
    contracts : sequence of Contract
        Each stands in for its function, once it has been proved.
    invariants : mapping from function to Invariant
        For the loops whose passes depend on one another.
    observers : mapping from function to callable
        Each gets the result and the arguments of every call of its function.
    hypotheses : mapping from function to callable
        Each stands in for its function without proof, and the proof reports that.
    on_yield : callable
        Gets each item, if the function gives a generator.
    """
    path = current()
    if hasattr(path, "result_of"):  # an outline for the reader, which proves nothing
        return path.result_of(function, n, help)
    keywords = help.pop("keywords", {})
    outer, path.checks_domains = path.checks_domains, total
    with checks(True):
        result = Interpreter(n, **help).call(function, *arguments, **keywords)
        if isinstance(result, Generator):
            result.run()
        else:
            check_type(result, annotations(function)["return"], n)
    path.checks_domains = outer
    return result


@dataclass(eq=False)
class Contract:
    """What a function ensures, given what it requires. It is a theorem, and can replace a call.

    The `statement` takes a `Call` and the function's arguments. In the proof of the contract, they
    are arbitrary values of their types. Where it replaces a call, the result is.
    """

    function: Any
    statement: Callable[..., object]

    def parameters(self) -> list[tuple[str, Any]]:
        return [item for item in annotations(self.function).items() if item[0] != "return"]

    def __call__(self) -> None:
        n = arbitrary(int, None, "n")
        assume(n >= 1)
        arguments = [arbitrary(kind, n, name) for name, kind in self.parameters()]
        call = Call(n, lambda **help: run(self.function, *arguments, n=n, **help), in_proof=True)
        self.statement(call, *arguments)

    def apply(self, contracts: list["Contract"], arguments: list[Any], n: Any) -> Any:
        """Any result that all these contracts of the function allow."""
        path = current()
        for value, (_, kind) in zip(arguments, self.parameters(), strict=True):
            check_type(value, kind, n)
        # The result may share their storage, so the arguments must not change from now on.
        instance(tuple(value for value in arguments if not callable(value)), {})
        result = arbitrary(annotations(self.function)["return"], n, self.function.__name__)
        for contract in contracts:
            rely_on(contract)
            with checks(False):
                contract.statement(Call(n, lambda **_: result, in_proof=False), *arguments)
        if path.implies(FALSE, patient=False):  # the contracts rule out this form of result
            end_path()
        return result


def contract(function: Any) -> Callable[[Callable[..., object]], Any]:
    """A decorator that makes a statement into a contract of the function."""
    return lambda statement: update_wrapper(Contract(function, statement), statement)


class Call(NamedTuple):
    """One call of a contract's function, in the proof of the contract or where it is used."""

    n: Any
    result: Callable[..., Any]  #: Gives the result. It takes the keywords of `run`.
    in_proof: bool

    def requires(self, name: str, *statements: Any) -> None:
        if self.in_proof:
            assume(*statements)
        else:
            check(f"the call meets its contract: {name}", *statements)

    def ensures(self, name: str, *statements: Any) -> None:
        if self.in_proof:
            show(name, *statements)
        else:
            for statement in statements:
                establish(name, statement, by_z3=False)
