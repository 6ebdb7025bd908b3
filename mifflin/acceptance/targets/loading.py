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
from mifflin.acceptance.targets.guard import describe
from mifflin.acceptance.targets.name_clash import (
    OWN_PACKAGE,
    OWN_READINGS,
    other_mifflin,
    refuse_ambiguous_name,
    refuse_hidden_import,
)
from mifflin.acceptance.targets.reference import reference


def load_target(target: str) -> Any:
    """A `.py` file or an importable module that defines at least one of the four functions."""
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
        # The clash may be why the import failed, and is then the better message.
        directories = list(Counter(sys.path) - old_directories)
        files = _files_of(set(sys.modules) - old_modules) + ([path] if path else [])
        refuse_hidden_import(target, directories, files)
    offered_functions(module, target)
    return module


def warnings_about(implementation: Any, target: str) -> list[str]:
    """Reasons to think that something else will be checked than the user meant."""
    if target in OWN_READINGS and (copy := other_mifflin([str(Path.cwd())])):
        return [f"this checks the package in {OWN_PACKAGE}, and not the one in {copy.parent}"]
    return misspellings(implementation, FUNCTIONS)


def _files_of(modules: set[str]) -> list[Path]:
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
    """As under `python -m`, the working directory is searched first."""
    sys.path.insert(0, str(Path.cwd()))
    importlib.invalidate_caches()
    return importlib.import_module(name)


def _import_file(path: Path) -> ModuleType:
    """As a script, it can import its siblings; inside a package, relative imports work too."""
    sys.path.insert(0, str(path.parent))
    root = path.parent
    parts = [] if path.stem == "__init__" else [path.stem]
    while (root / "__init__.py").is_file():
        parts.insert(0, root.name)
        root = root.parent
    is_in_package = root != path.parent
    if is_in_package and parts[0] not in sys.modules and "." not in "".join(parts):
        sys.path.insert(0, str(root))
        return importlib.import_module(".".join(parts))
    if is_in_package and parts[0] == "mifflin" and root != OWN_PACKAGE.parent:
        sys.path.insert(0, str(root))  # where `refuse_hidden_import` will look for a clash
    # Dataclasses and pickle look a module up by name, and a name in use must not be taken over.
    name = path.stem.replace(".", "_")
    while name in sys.modules:
        name += "_"
    spec = importlib.util.spec_from_file_location(name, path)
    assert spec is not None and spec.loader is not None
    sys.modules[name] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
