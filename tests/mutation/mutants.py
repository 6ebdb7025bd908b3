"""Mutants: copies of a module in which one of cosmic-ray's operators has changed one thing.

A mutant is applied in memory, so no file ever changes.
"""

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
    name: str  # of the function, method or constant that is changed
    line: str  # the changed line, as it reads after the mutation
    source: str  # the whole module, after the mutation

    def apply(self):
        """Put the mutation into effect in this process.

        A function's code is replaced in place, so that modules which have imported it run it too.
        """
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
    """Every mutant of the module, except those of the functions that `left_out` names."""
    source = inspect.getsource(importlib.import_module(module))
    name_by_line = {
        number: name
        for name, lines in definitions(ast.parse(source).body)
        if name.rpartition(".")[2] not in left_out
        for number in lines
    }
    nodes = list(ast_nodes(get_ast(source)))
    for operator in map(plugins.get_operator, plugins.operator_names()):
        if operator.arguments():
            continue  # such an operator must be told which variables to swap
        starts = [start for node in nodes for start, _ in operator().mutation_positions(node)]
        for occurrence, (number, _) in enumerate(starts):
            if number in name_by_line:
                mutated = mutate_code(source, operator(), occurrence)
                line = mutated.splitlines()[number - 1].partition("  # ")[0].strip()
                yield Mutant(module, name_by_line[number], line, mutated)
