"""Import a Python target."""

import importlib
import importlib.util
import sys
from collections import Counter
from pathlib import Path
from types import ModuleType
from typing import Any

from mifflin.acceptance.targets.functions import (
    FUNCTIONS,
    TargetError,
    misspellings,
    offered_functions,
)
from mifflin.acceptance.targets.name_clash import (
    OWN_PACKAGE,
    OWN_READINGS,
    other_mifflin,
    refuse_ambiguous_name,
    refuse_hidden_import,
)
from mifflin.acceptance.targets.reference import reference
from mifflin.acceptance.targets.tracebacks import describe


def load_target(target: str) -> Any:
    """Import a `.py` file or a module, which must define at least one of the four functions.

    Raises `TargetError` if that fails. The names of the package's own readings give a `Reference`.
    """
    path = _file_named_by(target)
    if path is None and target.partition(".")[0] == "mifflin":
        refuse_ambiguous_name(target)
    if target in OWN_READINGS:
        return reference(OWN_READINGS[target])
    old_directories = Counter(sys.path)
    old_modules = set(sys.modules)
    try:
        module = _import_file(path) if path else _import_module(target)
    except (Exception, SystemExit) as error:
        raise TargetError(f"cannot import {target}: {describe(error)}") from error
    finally:
        # Look for a clash of names even if the import failed. The clash may be the cause of that,
        # and is then the more helpful message.
        directories = list(Counter(sys.path) - old_directories)
        files = _files_of(set(sys.modules) - old_modules) + ([path] if path else [])
        refuse_hidden_import(target, directories, files)
    offered_functions(module, target)
    return module


def warnings_about(implementation: Any, target: str) -> list[str]:
    """Warnings for the user, if something other than what they meant seems about to be checked."""
    if target in OWN_READINGS and (copy := other_mifflin([str(Path.cwd())])):
        return [f"this checks the package in {OWN_PACKAGE}, and not the one in {copy.parent}"]
    return misspellings(implementation, FUNCTIONS)


def _files_of(modules: set[str]) -> list[Path]:
    """The source files of these imported modules."""
    files = (getattr(sys.modules[name], "__dict__", {}).get("__file__") for name in modules)
    return [Path(file) for file in files if isinstance(file, str)]


def _file_named_by(target: str) -> Path | None:
    """The file to import; or `None`, if the target is the name of a module."""
    path = Path(target)
    if path.suffix != ".py" and all(part.isidentifier() for part in target.split(".")):
        return None
    if path.is_dir():
        path /= "__init__.py"
    if not (path.suffix == ".py" and path.is_file()):
        raise TargetError(f"cannot import {target}: there is no such .py file or module")
    return path.resolve()


def _import_module(name: str) -> ModuleType:
    """Import a module by name. As under `python -m`, the working directory is searched first."""
    sys.path.insert(0, str(Path.cwd()))
    importlib.invalidate_caches()
    return importlib.import_module(name)


def _import_file(path: Path) -> ModuleType:
    """Import a file. It can import the files beside it and, inside a package, relative names."""
    sys.path.insert(0, str(path.parent))
    root, parts = _dotted_name_of(path)
    is_in_package = root != path.parent
    if is_in_package and parts[0] not in sys.modules and "." not in "".join(parts):
        sys.path.insert(0, str(root))
        return importlib.import_module(".".join(parts))
    if is_in_package and parts[0] == "mifflin" and root != OWN_PACKAGE.parent:
        sys.path.insert(0, str(root))  # where `refuse_hidden_import` will look for a clash
    return _import_under_unused_name(path)


def _dotted_name_of(path: Path) -> tuple[Path, list[str]]:
    """The directory from which the file can be imported, and the parts of its name from there."""
    root = path.parent
    parts = [] if path.stem == "__init__" else [path.stem]
    while (root / "__init__.py").is_file():
        parts.insert(0, root.name)
        root = root.parent
    return root, parts


def _import_under_unused_name(path: Path) -> ModuleType:
    """Import a file without replacing a module of the same name, as `json.py` would.

    It must still be entered in `sys.modules`, where dataclasses and pickle look it up.
    """
    name = path.stem.replace(".", "_")
    while name in sys.modules:
        name += "_"
    spec = importlib.util.spec_from_file_location(name, path)
    assert spec is not None and spec.loader is not None
    module = importlib.util.module_from_spec(spec)
    sys.modules[name] = module
    spec.loader.exec_module(module)
    return module
