"""`mifflin check`, and the manual's examples of it."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from mifflin.acceptance import PROPERTIES
from mifflin.acceptance.properties import INVARIANTS
from mifflin.cli import main

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "docs" / "examples"
# The sources of targets. In SWAPPED, D and E change places. NOISY is correct, but prints.
CORRECT = "from mifflin import modified_cholesky\n"
SWAPPED = """import mifflin
def modified_cholesky(H, delta):
    L, D, E = mifflin.modified_cholesky(H, delta)
    return L, E, D
"""
NOISY = """from __future__ import annotations
import ctypes, dataclasses
from sibling import modified_cholesky as factor
print("loading")
@dataclasses.dataclass
class Count:
    calls: int = 0
def modified_cholesky(H, delta):
    print("from Python")
    ctypes.CDLL(None).puts(b"from C")
    return factor(H, delta)
"""


@pytest.fixture(autouse=True)
def workspace(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(name, source):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(source, encoding="utf-8")
    return name


def report(capsys, *arguments):
    """Run the command with --json. Returns its exit status, and each property's entry by id."""
    status = main(["check", *arguments, "--json"])
    entries = json.loads(capsys.readouterr().out)["properties"]
    return status, {entry["id"]: entry for entry in entries}


def run(*command, **options):
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=False, **options)


def test_the_package_conforms_and_its_listing_does_not(capsys):
    status, entries = report(capsys, "mifflin", "--examples", "3")
    assert status == 0 and list(entries) == list(PROPERTIES)
    assert entries["cholesky.pivots"]["status"] == "passed"
    assert entries["cholesky.pivots"]["examples"] == 3
    assert report(capsys, "mifflin.listing", "--only", "step6.same-step")[0] == 1


def test_a_function_that_the_target_lacks_is_not_checked(capsys):
    assert main(["check", write("mine.py", CORRECT), "--examples", "5"]) == 0
    output = capsys.readouterr().out
    assert re.search(r"not checked +step7.halving +there is no iterate", output)
    assert "mine.py conforms: 4 passed" in output


def test_only_the_invariants(capsys):
    status, entries = report(capsys, "mifflin", "--only", "invariants", "--examples", "5")
    assert status == 0 and tuple(entries) == INVARIANTS


def test_a_failure_is_reported_in_full_and_can_be_replayed(capsys):
    status, entries = report(capsys, write("mine.py", SWAPPED), "--seed", "7", "--examples", "9")
    failure = entries["cholesky.reconstructs"]
    assert (status, failure["seed"], failure["page"]) == (1, 7, "cholesky")
    assert report(capsys, *shlex.split(failure["replay"])[2:]) == (1, {failure["id"]: failure})
    assert main(shlex.split(failure["replay"])[1:]) == 1
    text = " ".join(capsys.readouterr().out.split())
    for field in ("rule", "input", "expected", "found", "replay"):
        assert f"{field}: {failure[field]}" in text


def test_every_property_is_in_the_manual_and_has_its_page():
    manual = (ROOT / "docs" / "checking-properties.md").read_text(encoding="utf-8")
    assert set(re.findall(r"^\| `(\w+\.[\w-]+)` ", manual, re.MULTILINE)) == set(PROPERTIES)
    assert [p.id for p in PROPERTIES.values() if not (ROOT / f"spec/{p.page}.md").is_file()] == []


def test_the_failure_that_the_manual_shows(capsys):
    source = (EXAMPLES / "plain.py").read_text(encoding="utf-8").replace("w[i] / D[i]", "w[i]")
    assert main(["check", write("plain.py", source), "--only", "step4.newton"]) == 1
    page = (ROOT / "docs" / "checking.md").read_text(encoding="utf-8")
    shown = re.search(r"```text\n(.*?)```", page, re.DOTALL)[1]
    assert " ".join(shown.split()) in " ".join(capsys.readouterr().out.split())


def test_an_exception_is_shown_once_and_the_rest_still_runs(capsys):
    source = CORRECT + "def iterate(*_, **__):\n    1 / 0\n"
    assert main(["check", write("mine.py", source), "--examples", "5"]) == 1
    output = capsys.readouterr().out
    assert output.count("ZeroDivisionError") == 1 and "mine.py:3" in output
    assert re.search(r'Traceback .*\n +File ".*mine.py", line 3, in iterate\n +1 / 0', output)
    assert re.search("passed +cholesky.pivots", output)


def test_a_target_may_import_a_sibling_use_dataclasses_and_print():
    write("code/sibling.py", CORRECT)
    target = write("code/json.py", NOISY)
    result = run(sys.executable, "-m", "mifflin", "check", target, "--json", "--examples", "3")
    assert json.loads(result.stdout)["conforms"] and result.returncode == 0
    assert {"loading", "from Python", "from C"} == set(result.stderr.splitlines())


@pytest.mark.parametrize("target", ["package.inner", "package/inner.py", "package", "./package"])
def test_modules_and_packages(target, capsys):
    write("package/core.py", CORRECT)
    for name in ("__init__", "inner"):
        write(f"package/{name}.py", "from .core import modified_cholesky")
    assert report(capsys, target, "--examples", "3")[0] == 0


@pytest.mark.parametrize(
    ("source", "arguments", "cause"),
    [
        ("", ["absent.py"], "no such .py file"),
        ("", ["absent"], "No module named 'absent'"),
        ("", ["mine.py"], "defines none of"),
        ("def (", ["mine.py"], "SyntaxError"),
        ("raise SystemExit(0)", ["mine.py"], "SystemExit"),
        ("raise OSError('two\\nlines')", ["mine.py"], "two lines"),
        ("iterate = 3", ["mine.py"], "not a function"),
        ("", [], "either a TARGET or --run"),
        ("", ["mine.py", "--run", "./port"], "either a TARGET or --run"),
        ("", ["--run", " "], "is empty"),
        (CORRECT, ["mine.py", "--timeout", "nan"], "must be positive"),
        (CORRECT, ["mine.py", "--examples", "0"], "at least 1"),
        (CORRECT, ["mine.py", "--only", "step11"], "no property 'step11'"),
        (CORRECT, ["mine.py", "--skip", "cholesky.pivot"], "did you mean cholesky.pivots"),
        (CORRECT, ["mine.py", "--only", "dfp", "--skip", "dfp"], "every property is skipped"),
        ("def modified_choleski(): pass", ["mine.py"], "did you mean to call it modified_cholesky"),
        (CORRECT, ["mine.py", "--only", "dfp"], "there is no dfp_update"),
    ],
)
def test_bad_usage_is_one_line(source, arguments, cause, capsys):
    write("mine.py", source)
    assert main(["check", *arguments]) == 2
    output, errors = capsys.readouterr()
    assert output == "" and cause in errors and errors.count("\n") == 1


def test_fail_fast_stops_at_the_first_failure(capsys):
    assert main(["check", write("mine.py", SWAPPED), "--fail-fast"]) == 1
    summary = capsys.readouterr().out.splitlines()[-1]
    assert summary == f"mine.py does not conform: 1 failed, {len(PROPERTIES) - 1} not run (seed 0)"


def test_what_is_skipped_is_left_out_and_counted(capsys):
    arguments = ["check", write("mine.py", CORRECT), "--only", "cholesky", "--examples", "5"]
    arguments += ["--skip", "cholesky.three-terms"]
    assert main(arguments) == 0
    assert "mine.py conforms: 2 passed, 1 skipped" in capsys.readouterr().out
    assert main([*arguments, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["skipped"] == ["cholesky.three-terms"]


def test_the_list_needs_no_target(capsys):
    assert main(["check", "--list"]) == 0
    assert re.findall(r"^\S+", capsys.readouterr().out, re.MULTILINE) == list(PROPERTIES)
    _, entries = report(capsys, "--list", "--only", "dfp", "--skip", "dfp.secant")
    assert list(entries) == ["dfp.formula", "dfp.positive-definite"]


def test_require_all_fails_a_target_that_lacks_a_function(capsys):
    options = ["--require-all", "--only", "cholesky.pivots", "--examples", "3"]
    assert main(["check", "mifflin", *options]) == 0
    assert main(["check", write("mine.py", CORRECT), *options]) == 1
    output = capsys.readouterr().out
    assert "there is no differences and no iterate and no dfp_update" in output
    assert "mine.py does not conform" in output


def test_a_misspelling_beside_a_correct_function_gets_a_warning(capsys):
    source = CORRECT + "def dfp_updat(H, sigma, y): pass"
    assert main(["check", write("mine.py", source), "--examples", "3"]) == 0
    assert "warning: dfp_updat is not checked" in capsys.readouterr().err


# Right on the three examples of `cholesky.reconstructs`, and wrong from then on.
WRONG_LATER = """import itertools, mifflin
calls = itertools.count()
def modified_cholesky(H, delta):
    L, D, E = mifflin.modified_cholesky(H, delta)
    return L, D, E - (next(calls) >= 3) * D
"""


def test_a_property_fails_if_its_rule_is_broken_on_another_propertys_example(capsys):
    only = "--only", "cholesky.reconstructs", "--only", "state.cholesky"
    status, entries = report(capsys, write("mine.py", WRONG_LATER), *only, "--examples", "3")
    blamed = entries["cholesky.reconstructs"]
    assert (status, blamed["status"]) == (1, "failed")
    assert entries["state.cholesky"]["status"] == "not checked"
    assert report(capsys, *shlex.split(blamed["replay"])[2:]) == (1, entries)


# Targets that import "mifflin" while the user has a module of that name, whose code is WRONG.
LAZY = """def modified_cholesky(H, delta):
    import mifflin
    return mifflin.modified_cholesky(H, delta)
"""
ON_THE_PATH = f"import sys; sys.path.append('src')\n{CORRECT}"
WRONG = "def modified_cholesky(H, delta): return H, H[0], H[0]"


@pytest.mark.parametrize(
    ("files", "target"),
    [
        ({"own/mifflin.py": WRONG, "own/target.py": CORRECT}, "own/target.py"),
        ({"own/mifflin.py": WRONG, "own/target.py": LAZY}, "own/target.py"),
        ({"own/mifflin.py": WRONG, "own/t.py": "from mifflin import dfp_update"}, "own/t.py"),
        ({"own/mifflin.py": WRONG, "own/a.py": CORRECT, "own/b.py": "from a import *"}, "own/b.py"),
        ({"src/mifflin.py": WRONG, "t.py": ON_THE_PATH}, "t.py"),
        ({"mifflin/__init__.py": WRONG, "target.py": CORRECT}, "target"),
        ({"mifflin/__init__.py": WRONG, "mifflin/port.py": CORRECT}, "mifflin/port.py"),
        ({"mifflin.py": WRONG}, "mifflin"),
    ],
)  # fmt: skip
def test_the_package_is_never_checked_in_place_of_a_module_of_its_name(files, target, capsys):
    for name, source in files.items():
        write(name, source)
    assert main(["check", target]) == 2
    assert "this package" in capsys.readouterr().err


def test_a_file_called_mifflin_can_be_checked(capsys):
    assert report(capsys, write("mifflin.py", WRONG), "--only", "cholesky.pivots")[0] == 1


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
@pytest.mark.parametrize(("entry", "status"), [("fabs(H[k])", 0), ("H[k]", 1)])
def test_the_c_example_as_the_manual_gives_it(entry, status):
    shutil.copy(EXAMPLES / "cholesky_c.py", ".")
    write("cholesky.c", (EXAMPLES / "cholesky.c").read_text().replace("fabs(H[k])", entry))
    page = (ROOT / "docs" / "checking-c.md").read_text(encoding="utf-8")
    commands = re.search(r"```sh\n(.*?)```", page, re.DOTALL)[1]
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    result = run("sh", "-ec", commands, env=os.environ | {"PATH": path})
    assert result.returncode == status, result.stderr
    shown = re.findall(r"```text\n(.*?)```", page, re.DOTALL)[status]
    assert " ".join(shown.split()) in " ".join(result.stdout.split())
