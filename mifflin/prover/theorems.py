"""Theorems and contracts, and how they are proved.

A theorem is a function with no arguments. It makes unknowns, assumes its hypotheses, calls `run` on
the code, and shows its goals. `prove` calls it once for each path. A `Contract` is a theorem about
one function, which other theorems can use in the place of that function's code.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial, update_wrapper
from typing import Any, NamedTuple

from mifflin.prover.arithmetic import EXACT, Arithmetic
from mifflin.prover.interpreter import Generator, Interpreter
from mifflin.prover.logic import add_without_proof, assume, check, show
from mifflin.prover.paths import (
    Path,
    ProofFailed,
    Topic,
    all_paths,
    current,
    end_path,
    following,
    safety_checks,
)
from mifflin.prover.terms import FALSE
from mifflin.prover.unknowns import annotations, arbitrary, check_type
from mifflin.prover.values import frozen_copy


class Proof(NamedTuple):
    """The outcome of an attempt to prove a theorem. It counts as true if the theorem was proved."""

    failure: str  #: Why the proof failed. It is empty if the theorem was proved.
    notes: tuple[tuple[Topic, Any], ...]

    def __bool__(self) -> bool:
        return not self.failure

    def noted(self, topic: Topic) -> list[Any]:
        """What the proof has "assumed", "shown", "trusted" or "relied on"."""
        return [note for kind, note in self.notes if kind == topic]


@cache
def prove(theorem: Callable[[], object], arithmetic: Arithmetic = EXACT) -> Proof:
    """Try to prove a theorem.

    Parameters
    ----------
    theorem : callable
        A function with no arguments, or a `Contract`. It is run once on each path.
    arithmetic : Arithmetic
        How the code computes: exactly, or with a model of rounding.

    Returns
    -------
    Proof
        It is true if z3 derived every goal on every path, and there was at least one goal.

    Examples
    --------
    >>> def squares_are_not_negative():
    ...     x = arbitrary(float, None, "x")
    ...     show("x² ≥ 0", x * x >= 0)
    >>> bool(prove(squares_are_not_negative))
    True
    """
    notes: dict[tuple[Topic, Any], None] = {}
    try:
        for choices in all_paths():
            with following(Path(choices, arithmetic, notes, facts=[*arithmetic.axioms])):
                theorem()
    except ProofFailed as failure:
        return Proof(str(failure), tuple(notes))
    except Exception as error:
        return Proof(f"the theorem raised {error!r}", tuple(notes))
    has_goal = any(topic == "shown" for topic, _ in notes)
    return Proof("" if has_goal else "the theorem shows nothing", tuple(notes))


def rely_on(theorem: Callable[[], object]) -> None:
    """Prove another theorem, in the same arithmetic. If that proof fails, so does this one."""
    path = current()
    proof = prove(theorem, path.arithmetic)
    if not proof:
        raise ProofFailed(proof.failure)
    inherited = [note for note in proof.notes if note[0] in ("trusted", "relied on")]
    path.notes.update(dict.fromkeys([("relied on", theorem), *inherited]))


def run(function: Any, *arguments: Any, n: Any, total: bool = True, **options: Any) -> Any:
    """Run a function of the package on symbolic arguments, and return its symbolic result.

    Parameters
    ----------
    function : function
        The code that the theorem is about.
    *arguments
        Its positional arguments.
    n : Real
        The length of the vectors.
    total : bool
        Whether to show that no divisor is zero, that no square root is of a negative number, and
        that each loop without an invariant ends. If not, the theorem is about the calls that
        return, which is known as partial correctness.
    keywords : mapping, optional
        The function's keyword arguments.
    contracts : sequence of Contract, optional
        Each is proved, and is then used in the place of its function's code.
    invariants : mapping from function to Invariant, optional
        For the loops whose passes depend on one another.
    observers : mapping from function to callable, optional
        After each call of the function, its observer gets the result and then the arguments. It may
        return a simpler form of the result, which is used if z3 shows that the two are equal.
    trusted : mapping from function to callable, optional
        Each callable replaces its function without any proof, and the proof reports that.
    on_yield : callable, optional
        If the function is a generator, this gets each item that it yields.
    """
    path = current()
    if hasattr(path, "result_of"):  # this is not a proof: see untrusted/outline.py
        return path.result_of(function, n, options)
    keywords = options.pop("keywords", {})
    outer = path.checks_totality
    path.checks_totality = total
    with safety_checks(enabled=True):
        result = Interpreter(n, **options).call(function, *arguments, **keywords)
        if isinstance(result, Generator):
            result.run()
        else:
            check_type(result, annotations(function)["return"], n)
    path.checks_totality = outer
    return result


@dataclass(eq=False)
class Contract:
    """The preconditions and postconditions of a function.

    The `statement` takes a `Call`, followed by the function's arguments. It is used in two ways:

    - To prove the contract, call the contract as a theorem. The arguments are then arbitrary, the
      preconditions are assumed, the code is run, and the postconditions must be shown.
    - In another proof, `apply` replaces a call of the function. The preconditions must then be
      shown, the result is arbitrary, and the postconditions are known of it.
    """

    function: Any
    statement: Callable[..., object]

    def parameters(self) -> list[tuple[str, Any]]:
        """The name and type of each parameter of the function."""
        return [item for item in annotations(self.function).items() if item[0] != "return"]

    def __call__(self) -> None:
        n = arbitrary(int, None, "n")
        assume(n >= 1)
        arguments = [arbitrary(kind, n, name) for name, kind in self.parameters()]
        result = partial(run, self.function, *arguments, n=n)
        self.statement(Call(n, result, is_being_proved=True), *arguments)

    def apply(self, contracts: list["Contract"], arguments: list[Any], n: Any) -> Any:
        """Replace a call: return an arbitrary result that meets all these contracts."""
        path = current()
        for value, (_, kind) in zip(arguments, self.parameters(), strict=True):
            check_type(value, kind, n)
        # The real result may be a view of an argument, so freeze the arguments.
        frozen_copy(tuple(value for value in arguments if not callable(value)))
        result = arbitrary(annotations(self.function)["return"], n, self.function.__name__)
        for contract in contracts:
            rely_on(contract)
            with safety_checks(enabled=False):
                contract.statement(Call(n, lambda **_: result, is_being_proved=False), *arguments)
        # A result such as `Point | None` has a path for each form. The contracts may rule one out.
        if path.implies(FALSE, thorough=False):
            end_path()
        return result


def contract(function: Any) -> Callable[[Callable[..., object]], Any]:
    """A decorator that makes a statement into a contract of the function."""
    return lambda statement: update_wrapper(Contract(function, statement), statement)


class Call(NamedTuple):
    """One call of a function, as the statement of its contract sees it."""

    n: Any  #: The length of the vectors.
    result: Callable[..., Any]  #: Takes the options of `run`, and gives the result.
    is_being_proved: bool  #: True in the proof of the contract, and False where it replaces a call.

    def requires(self, name: str, *statements: Any) -> None:
        """State preconditions."""
        if self.is_being_proved:
            assume(*statements)
        else:
            check(f"the call meets its contract: {name}", *statements)

    def ensures(self, name: str, *statements: Any) -> None:
        """State postconditions."""
        if self.is_being_proved:
            show(name, *statements)
        else:
            for statement in statements:
                add_without_proof(statement)
