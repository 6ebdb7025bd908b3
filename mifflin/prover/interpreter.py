"""Runs the package's own functions on unknowns, from their syntax trees."""

import ast
import inspect
import linecache
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from fractions import Fraction
from functools import cache, partial
from types import CodeType, FunctionType, ModuleType
from typing import Any

from mifflin.prover.expressions import evaluate
from mifflin.prover.induction import Invariant
from mifflin.prover.library import FUNCTIONS
from mifflin.prover.logic import check, same
from mifflin.prover.paths import checks, current, refuse
from mifflin.prover.scopes import Scope, assigned_in
from mifflin.prover.statements import Return, execute_all
from mifflin.prover.values import instance

#: Functions of the package that are not followed, each with what is trusted to be its meaning.
TRUSTED: dict[Any, Callable[..., Any]] = {}
POSITIONAL, KEYWORD = inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY


@dataclass
class Generator:
    """A call of a generator function. Only the theorem can run it."""

    run: Callable[[], object]


@dataclass
class Interpreter:
    """One run of the code, with the help that its theorem gives. See `contracts.run`."""

    n: Any
    contracts: Sequence[Any] = ()
    invariants: Mapping[Any, Invariant] = field(default_factory=dict)
    observers: Mapping[Any, Callable[..., Any]] = field(default_factory=dict)
    hypotheses: Mapping[Any, Callable[..., Any]] = field(default_factory=dict)
    on_yield: Any = None
    in_induction: list[Scope] = field(default_factory=list)

    def admit(self, value: Any) -> Any:
        """What a global name or a default stands for. Nothing that could hold state is admitted."""
        if isinstance(value, int | float | Fraction | str | Enum | ModuleType | None):
            return value
        if isinstance(value, tuple):
            is_constant = all(self.admit(part) is part for part in value)
            return value if is_constant else refuse("a constant tuple holds a function")
        if callable(value) and value in FUNCTIONS:
            return FUNCTIONS[value]
        if is_own_function(value) or (callable(value) and value in TRUSTED):
            return partial(self.call, value)
        if not (isinstance(value, type) and (issubclass(value, Enum) or is_plain_record(value))):
            refuse(f"{getattr(value, '__name__', type(value).__name__)} is not on its list")
        return value

    def call(self, function: Any, *given: Any, **keywords: Any) -> Any:
        if (meaning := self.hypotheses.get(function) or TRUSTED.get(function)) is not None:
            current().notes["trusted", meaning] = None
            return meaning(*given, **keywords)
        tree = syntax_tree(function.__code__)
        defaults = [*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values()]
        arguments = bind(tree, [*map(self.admit, defaults)], given, keywords)
        if contracts := [contract for contract in self.contracts if contract.function is function]:
            result = contracts[0].apply(contracts, list(arguments.values()), self.n)
        else:
            result = run_body(tree, Scope(self, function, local_names(tree), None, dict(arguments)))
        return self.observed(function, result, list(arguments.values()))

    def observed(self, function: Any, result: Any, arguments: list[Any]) -> Any:
        """Tell the theorem of the call. It may answer with a simpler form of the same result."""
        observer = self.observers.get(function)
        with checks(False):
            simpler = observer and observer(result, *arguments)
        if simpler is None:
            return result
        check("the result has the simpler form", *same(instance(result, {}), simpler))
        return instance(simpler, {})

    def closure(self, tree: Any, outer: Scope) -> Callable[..., Any]:
        """A lambda or a nested function."""
        nodes = [*tree.args.defaults, *filter(None, tree.args.kw_defaults)]
        defaults = [evaluate(default, outer) for default in nodes]

        def call(*given: Any, **keywords: Any) -> Any:
            scope = outer.inner(local_names(tree))
            scope.variables.update(bind(tree, defaults, given, keywords))
            return run_body(tree, scope)

        return call

    def invariant_for(self, scope: Scope, changed: set[str]) -> Invariant | None:
        """The function's invariant, for the first loop of this call that changes its variables."""
        invariant = self.invariants.get(scope.function)
        is_used = any(scope is other for other in self.in_induction)
        if invariant is None or is_used or not changed >= {*invariant.changes}:
            return None
        self.in_induction.append(scope)
        return invariant


def is_own_function(value: Any) -> bool:
    is_foreign = getattr(value, "__module__", "").partition(".")[0] in {
        "numpy",
        *sys.stdlib_module_names,
    }
    return isinstance(value, FunctionType) and not is_foreign and not value.__closure__


def is_plain_record(kind: type) -> bool:
    """Whether it is a named tuple that leaves Python's operators as they are."""
    own = [m for m in vars(kind).values() if getattr(m, "__module__", None) == kind.__module__]
    is_special = [
        getattr(m, "__name__", "").startswith("__") and "annotate" not in m.__name__ for m in own
    ]
    return kind.__bases__ == (tuple,) and hasattr(kind, "_fields") and not any(is_special)


@cache
def parsed(source: str, file: str) -> tuple[ast.Module, CodeType]:
    return ast.parse(source), compile(source, file, "exec", dont_inherit=True)


def contains(module: CodeType, code: CodeType) -> bool:
    inner = (constant for constant in module.co_consts if isinstance(constant, CodeType))
    return module == code or any(contains(constant, code) for constant in inner)


def syntax_tree(code: CodeType) -> ast.FunctionDef:
    """The function's syntax tree, from source that compiles to the very code that is loaded."""
    tree, compiled = parsed("".join(linecache.getlines(code.co_filename)), code.co_filename)
    definitions = functions_by_line(tree)
    if not contains(compiled, code) or code.co_firstlineno not in definitions:
        refuse(f"it finds no `def` in {code.co_filename} that matches {code.co_name} as loaded")
    return definitions[code.co_firstlineno]


@cache
def functions_by_line(tree: ast.Module) -> dict[int, ast.FunctionDef]:
    functions = [node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]
    return {min([f.lineno, *(part.lineno for part in f.decorator_list)]): f for f in functions}


def local_names(tree: Any) -> set[str]:
    return assigned_in(*tree.body) if isinstance(tree, ast.FunctionDef) else set()


def bind(tree: Any, defaults: list[Any], given: tuple[Any, ...], keywords: Any) -> dict[str, Any]:
    """Each parameter's value in this call."""
    formal = tree.args
    if formal.vararg or formal.kwarg or formal.posonlyargs:
        refuse("it knows only functions with a fixed list of named parameters")
    optional = formal.args[len(formal.args) - len(formal.defaults) :]
    optional += [a for a, d in zip(formal.kwonlyargs, formal.kw_defaults, strict=True) if d]
    default = dict(zip(optional, defaults, strict=True))
    parameters = [
        inspect.Parameter(a.arg, kind, default=default.get(a, inspect.Parameter.empty))
        for kind, group in ((POSITIONAL, formal.args), (KEYWORD, formal.kwonlyargs))
        for a in group
    ]
    bound = inspect.Signature(parameters).bind(*given, **keywords)
    bound.apply_defaults()
    return dict(bound.arguments)


@cache
def is_generator(tree: ast.AST) -> bool:
    return any(isinstance(node, ast.Yield | ast.YieldFrom) for node in ast.walk(tree))


def run_body(tree: Any, scope: Scope) -> Any:
    def result() -> Any:
        if isinstance(tree, ast.Lambda):
            return evaluate(tree.body, scope)
        try:
            execute_all(tree.body, scope)
        except Return as returned:
            return returned.args[0]
        return None

    return Generator(result) if is_generator(tree) else result()
