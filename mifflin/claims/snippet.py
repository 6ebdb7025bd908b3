"""Turns a claim's evidence into a script, so that the lines shown are the lines that ran."""

import ast
import inspect
import re
import textwrap
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping


def as_script(function: Callable[[], object]) -> str:
    """The function's body as a script, with the imports that it needs.

    The function must have a docstring and a single `return`. The script prints what is returned.
    """
    source = textwrap.dedent(inspect.getsource(function))
    (definition,) = ast.parse(source).body
    assert isinstance(definition, ast.FunctionDef)
    docstring, *statements = definition.body

    lines_after_docstring = source.splitlines()[docstring.end_lineno :]
    body = textwrap.dedent("\n".join(lines_after_docstring)).strip()
    body = re.sub(r"^return ", "finding = ", body, flags=re.MULTILINE)

    nodes = (node for statement in statements for node in ast.walk(statement))
    names = {node.id for node in nodes if isinstance(node, ast.Name)}
    used = {name: value for name, value in function.__globals__.items() if name in names}
    return "\n".join([*imports(used, function.__module__), "", body, "print(finding)"])


def imports(used: Mapping[str, object], claim_module: str) -> Iterable[str]:
    """The import statements that bind each name to its value.

    A function or class is imported from the module that defines it. A constant does not record
    where it was defined, so it is imported from the claim's module.
    """
    by_module = defaultdict(list)
    for name, value in sorted(used.items()):
        if inspect.ismodule(value) and "." in value.__name__:
            package = value.__name__.rpartition(".")[0]
            by_module[package].append(name)
        elif inspect.ismodule(value):
            alias = "" if name == value.__name__ else f" as {name}"
            yield f"import {value.__name__}{alias}"
        elif getattr(value, "__name__", None) == name:
            by_module[value.__module__].append(name)
        else:
            by_module[claim_module].append(name)
    for module, names in sorted(by_module.items()):
        yield f"from {module} import {', '.join(names)}"
