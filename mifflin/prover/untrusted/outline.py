"""Collects a theorem's hypotheses and goals, in a form that a reader can follow.

In the proof, a goal contains the whole formula that the code has built for each result, which is
far too long to read. So the theorem is run once more, without z3 and without the code. Each result
of the code is then just an unknown with a name. That run proves nothing.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple, get_args

from mifflin.prover.paths import Path, all_paths, following
from mifflin.prover.terms import TRUE, Fact, Term
from mifflin.prover.unknowns import annotations, arbitrary

#: One thing that sets a path apart: a formula with its truth value there, or the name of a result
#: with whether it exists there, that is, is not None.
Condition = tuple[Term | str, bool]


class Outline(NamedTuple):
    """What a theorem assumes and shows. A goal is listed once for each path, with its
    conditions."""

    assumed: list[Fact]
    shown: list[tuple[Fact, list[Condition]]]


@dataclass
class OutlinePath(Path):
    """A path on which z3 is never asked. Every goal counts as shown, and every test branches."""

    conditions: list[Condition] = field(default_factory=list)

    def implies(self, formula: Term, thorough: bool = True) -> bool:
        # The prover passes `thorough=True` for a goal, and False for the test at a branch.
        return thorough or formula is TRUE or Fact(formula) in self.facts

    def branch(self, formula: Term) -> bool:
        answer = super().branch(formula)
        if not formula.text.startswith("|choice."):  # a branch of `choose` tests nothing
            self.conditions.append((formula, answer))
        return answer

    def result_of(self, function: Any, n: Any, options: dict[str, Any]) -> Any:
        """Take the place of `theorems.run`, and return an unknown result.

        The theorem's callbacks may state hypotheses and goals too, so each is called once, on
        unknowns.
        """
        returned = annotations(function)["return"]
        if "on_yield" in options:
            return options["on_yield"](self.unknown(get_args(returned)[0], n, "record"))
        for step, observer in options.get("observers", {}).items():
            *parameters, (_, result) = annotations(step).items()
            arguments = [arbitrary(kind, n, name) for name, kind in parameters]
            observer(arbitrary(result, n, step.__name__), *arguments)
        for step, meaning in options.get("trusted", {}).items():
            # DFP's line search is the only such step. Its first parameter is a function that no
            # meaning uses, and its last annotation is that of its result.
            _, *parameters, _ = annotations(step).items()
            meaning(None, *(arbitrary(kind, n, name) for name, kind in parameters))
        return self.unknown(returned, n, function.__name__)

    def unknown(self, kind: Any, n: Any, name: str) -> Any:
        """Make an arbitrary value, and add to the path's conditions which of its parts are None."""
        value = arbitrary(kind, n, name)
        self.conditions += presence(value, name)
        return value


def presence(value: Any, name: str) -> Iterator[Condition]:
    """The name of the value and of each field within it, with whether that is other than None."""
    yield name, value is not None
    if isinstance(value, tuple):
        fields = getattr(value, "_fields", [f"result {i}" for i in range(len(value))])
        for field_name, part in zip(fields, value, strict=True):
            yield from presence(part, f"{name}.{field_name}")


def outline(theorem: Callable[[], object], arithmetic: Any) -> Outline:
    """Run the theorem on every path, and collect its statements."""
    found = Outline(assumed=[], shown=[])
    for choices in all_paths():
        path = OutlinePath(choices, arithmetic, notes={}, facts=[*arithmetic.axioms])
        with following(path):
            theorem()
        for topic, note in path.notes:
            if topic == "assumed":
                found.assumed.append(note)
            elif topic == "shown":
                _name, *facts = note
                found.shown.extend((fact, path.conditions) for fact in facts)
    return found
