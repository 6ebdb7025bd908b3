"""Mutants from cosmic-ray's operators, each applied in memory so that no file ever changes."""

import ast
import importlib
import inspect
from functools import reduce
from typing import NamedTuple

from cosmic_ray import plugins
from cosmic_ray.ast import ast_nodes, get_ast
from cosmic_ray.mutating import mutate_code


class Mutant(NamedTuple):
    module: str
    name: str  # of the function, method or constant
    line: str  # as it reads after the mutation
    source: str

    def apply(self):
        """Swap the code inside the function, so that every holder of the function runs it."""
        module = importlib.import_module(self.module)
        mutated = {"__name__": self.module}
        exec(self.source, mutated)
        first, *rest = self.name.split(".")
        old = reduce(getattr, rest, getattr(module, first))
        new = reduce(getattr, rest, mutated[first])
        if inspect.isfunction(old):
            old.__code__ = new.__code__
        else:
            setattr(module, first, new)


def definitions(body, prefix=""):
    """The name and the lines of each constant, and of the body of each function and method."""
    for node in body:
        if isinstance(node, ast.FunctionDef):
            yield prefix + node.name, range(node.body[0].lineno, node.end_lineno + 1)
        elif isinstance(node, ast.ClassDef):
            yield from definitions(node.body, f"{node.name}.")
        elif isinstance(node, ast.Assign) and not prefix:
            yield node.targets[0].id, range(node.lineno, node.end_lineno + 1)


def mutants_of(module, left_out):
    source = inspect.getsource(importlib.import_module(module))
    owners = {
        number: name
        for name, lines in definitions(ast.parse(source).body)
        if name.rpartition(".")[2] not in left_out
        for number in lines
    }
    nodes = list(ast_nodes(get_ast(source)))
    for operator in map(plugins.get_operator, plugins.operator_names()):
        if operator.arguments():
            continue  # it needs to be told which variables to swap
        starts = [start for node in nodes for start, _ in operator().mutation_positions(node)]
        for occurrence, (number, _) in enumerate(starts):
            if number in owners:
                mutated = mutate_code(source, operator(), occurrence)
                line = mutated.splitlines()[number - 1].partition("  # ")[0].strip()
                yield Mutant(module, owners[number], line, mutated)
