"""A theorem's hypotheses and goals, for a reader.

In the proof, a goal is about whatever formulas the code has built, and that is too long to read. So
the same theorem runs once more without z3, and with a named unknown for each result of the code.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple, get_args

from mifflin.prover.paths import CURRENT, Ended, Path, all_series_of_choices
from mifflin.prover.terms import TRUE, Fact, Term
from mifflin.prover.unknowns import annotations, arbitrary

#: A formula or the name of a result, and whether the formula is true or the result is there.
Condition = tuple[Term | str, bool]


class Outline(NamedTuple):
    """What a theorem assumes and shows. Each goal has the conditions of each path that shows it."""

    assumed: list[Fact]
    shown: list[tuple[Fact, list[Condition]]]


@dataclass
class OutlinePath(Path):
    """A path on which every goal is granted, and every branch is taken."""

    conditions: list[Condition] = field(default_factory=list)

    def implies(self, formula: Term, patient: bool = True) -> bool:
        return patient or formula is TRUE or Fact(formula) in self.facts

    def branch(self, formula: Term) -> bool:
        answer = super().branch(formula)
        if not formula.text.startswith("|choice."):
            self.conditions.append((formula, answer))
        return answer

    def result_of(self, function: Any, n: Any, help: dict[str, Any]) -> Any:
        """Unknowns in the place of a run, for its observers, its records and its result."""
        returned = annotations(function)["return"]
        if "on_yield" in help:
            return help["on_yield"](self.unknown(get_args(returned)[0], n, "record"))
        for step, observer in help.get("observers", {}).items():
            *parameters, (_, result) = annotations(step).items()
            arguments = [arbitrary(kind, n, name) for name, kind in parameters]
            observer(arbitrary(result, n, step.__name__), *arguments)
        for step, hypothesis in help.get("hypotheses", {}).items():
            _, *parameters, _ = annotations(step).items()  # the first is the function to evaluate
            hypothesis(None, *(arbitrary(kind, n, name) for name, kind in parameters))
        return self.unknown(returned, n, function.__name__)

    def unknown(self, kind: Any, n: Any, name: str) -> Any:
        value = arbitrary(kind, n, name)
        self.conditions += presence(value, name)
        return value


def presence(value: Any, name: str) -> Iterator[Condition]:
    yield name, value is not None
    if isinstance(value, tuple):
        fields = getattr(value, "_fields", [f"result {i}" for i in range(len(value))])
        for field_name, part in zip(fields, value, strict=True):
            yield from presence(part, f"{name}.{field_name}")


def outline(theorem: Callable[[], object], arithmetic: Any) -> Outline:
    """Run the theorem on every path, and collect its statements."""
    found = Outline([], [])
    for choices in all_series_of_choices():
        path = OutlinePath(choices, arithmetic, {}, [*arithmetic.axioms])
        token = CURRENT.set(path)
        try:
            with suppress(Ended):
                theorem()
        finally:
            CURRENT.reset(token)
        for topic, note in path.notes:
            if topic == "assumed":
                found.assumed.append(note)
            elif topic == "shown":
                found.shown.extend((fact, path.conditions) for fact in note[1:])
    return found
