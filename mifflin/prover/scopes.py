"""Python's rules for looking up names, and the place in the code that a failure is reported at."""

import ast
import builtins
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from mifflin.prover.paths import current, refuse


@dataclass(frozen=True)
class Scope:
    """The variables of one call of a function, or of one comprehension."""

    interpreter: Any
    function: Any  #: The enclosing top-level function, whose module has the global names.
    local_names: set[str]  #: The names that the code assigns, whether or not they have values yet.
    outer: "Scope | None" = None  #: The enclosing scope, for a nested function or a comprehension.
    variables: dict[str, Any] = field(default_factory=dict)

    def inner(self, local_names: set[str]) -> "Scope":
        """A new scope inside this one."""
        return replace(self, local_names=local_names, outer=self, variables={})

    def look_up(self, name: str) -> Any:
        """The value of a name: local, enclosing, global or built-in, in that order."""
        if name in self.variables:
            return self.variables[name]
        if name in self.local_names:
            refuse(f"{name} may be unassigned, or may hold a value from another pass of a loop")
        if self.outer is not None:
            return self.outer.look_up(name)
        module = self.function.__globals__
        return self.interpreter.admit(module[name] if name in module else getattr(builtins, name))


@cache
def assigned_in_node(node: ast.AST) -> frozenset[str]:
    """The names that one node assigns, apart from those in a nested scope."""
    if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load):
        return frozenset([node.id])
    if isinstance(node, ast.FunctionDef):
        return frozenset([node.name])
    if isinstance(node, ast.ListComp | ast.GeneratorExp | ast.Lambda):
        return frozenset()
    return frozenset().union(*map(assigned_in_node, ast.iter_child_nodes(node)))


def assigned_in(*nodes: ast.AST) -> set[str]:
    """The names that the code assigns in its own scope."""
    return {name for node in nodes for name in assigned_in_node(node)}


def located(rule: Callable[..., Any]) -> Callable[..., Any]:
    """A decorator for a function that interprets a syntax node, so that a failure names that node.

    If the function raises an ordinary exception, it has met code that it was not written for. That
    becomes a refusal. A failed proof is not an `Exception`, and so passes through unchanged.
    """

    def apply(node: Any, scope: Scope, *arguments: Any) -> Any:
        path = current()
        outer = path.place
        path.place = (scope.function.__code__.co_filename, node)
        try:
            return rule(node, scope, *arguments)
        except Exception as error:
            refuse(f"it does not know this use of the construct ({error})")
        finally:
            path.place = outer

    return apply
