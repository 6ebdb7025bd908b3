"""The properties as tests: the plugin, the manual's recipes, and `--target` in the checkout."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from mifflin.acceptance import PROPERTIES
from tests import test_invariants
from tests.acceptance.freedoms import FREEDOMS
from tests.acceptance.variants import PLAIN, variant

ROOT = Path(__file__).parents[2]
CORRECT = "from mifflin import modified_cholesky\n"
WRONG = "def modified_cholesky(H, delta): return H, H[0], H[0]\n"
MISSPELT = "from mifflin import modified_cholesky as modified_choleski\n"
OTHERS = len(PROPERTIES) - 4  # the number of properties that do not need modified_cholesky


@pytest.fixture(autouse=True)
def workspace(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("test_own.py").write_text("def test_own(): assert True")


def run_pytest(*arguments, source=CORRECT, cwd=None):
    """Write `source` to mine.py, run pytest, and return its exit status and output."""
    Path("mine.py").write_text(source, encoding="utf-8")
    command = [sys.executable, "-m", "pytest", "-p", "no:cacheprovider", "-rs", *arguments]
    result = subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8", check=False)
    return result.returncode, result.stdout + result.stderr


def run_plugin(*arguments, source=CORRECT):
    return run_pytest("--mifflin-target=mine.py", "--mifflin-examples=5", *arguments, source=source)


def test_the_plugin_does_nothing_unless_asked():
    Path("test_own.py").write_text(
        "import sys\ndef test_own(): assert 'mifflin' not in sys.modules"
    )
    status, output = run_pytest()
    assert status == 0 and "1 passed in" in output


def test_it_adds_one_test_for_each_property_and_skips_with_the_reason():
    status, output = run_plugin()
    assert status == 0 and f"5 passed, {OTHERS} skipped" in output
    assert "there is no iterate" in output


def test_a_failure_is_reported_in_full():
    status, output = run_plugin("-k", "pivots", source=WRONG)
    assert status == 1 and "1 failed" in output
    assert "expected: no entry of D below" in output


def test_its_other_options():
    status, output = run_plugin(
        "--mifflin-only=dfp", "--mifflin-skip=dfp.secant", "--mifflin-require-all",
        "--mifflin-only=cholesky.pivots",
    )  # fmt: skip
    assert status == 1 and "2 failed, 2 passed" in output


@pytest.mark.parametrize(
    ("source", "arguments", "cause"),
    [
        (MISSPELT, [], "modified_choleski is not checked"),
        (CORRECT, ["--mifflin-only=dfp"], "none of the chosen properties applies"),
        (CORRECT, ["--mifflin-skip=step11"], "there is no property 'step11'"),
        (CORRECT, ["--mifflin-run=./port"], "not both"),
    ],
)
def test_a_target_with_nothing_to_check_is_an_error(source, arguments, cause):
    status, output = run_plugin(*arguments, source=source)
    assert status not in (0, 1) and cause in output


def test_a_module_called_mifflin_breaks_neither_the_suite_nor_the_verdict():
    Path("mifflin.py").write_text(WRONG)
    assert run_pytest()[0] == 0
    status, output = run_plugin()
    assert status != 0 and "give it another name" in output


@pytest.mark.skipif(not shutil.which("sh"), reason="the program is a shell script")
def test_a_program_that_exits_does_not_end_the_session():
    status, output = run_pytest("--mifflin-run=echo mifflin 1 dfp_update", "-k", "secant or own")
    assert status == 1 and "1 failed, 1 passed" in output


def recipe(text):
    """The block of Python in the manual that contains this text."""
    page = (ROOT / "docs" / "checking-tests.md").read_text(encoding="utf-8")
    (block,) = (b for b in re.findall(r"```python\n(.*?)```", page, re.DOTALL) if text in b)
    return block


@pytest.mark.parametrize(("source", "status"), [(CORRECT, 0), (MISSPELT, 1), ("", 1)])
def test_the_manuals_recipe_passes_only_if_something_is_checked(source, status):
    Path("test_own.py").write_text(recipe("def test_conforms"), encoding="utf-8")
    assert run_pytest("-k", "pivots or dfp", source=source)[0] == status


@pytest.mark.parametrize(
    ("division", "summary"), [("w[i] / D[i]", "2 passed"), ("w[i]", "2 failed")]
)
def test_the_manuals_regression_tests(division, summary):
    Path("test_own.py").write_text(recipe("def test_newton"), encoding="utf-8")
    source = PLAIN.read_text(encoding="utf-8").replace("w[i] / D[i]", division)
    assert summary in run_pytest(source=source)[1]


def test_target_runs_the_properties_in_the_checkout():
    target = f"--target={Path('mine.py').resolve()}"
    _, output = run_pytest("tests/acceptance/test_properties.py", target, source=WRONG, cwd=ROOT)
    assert f"3 failed, {OTHERS + 1} skipped" in output


@pytest.mark.parametrize("option", ["--target", "--mifflin-target"])
def test_target_runs_the_invariants_in_doubles(option):
    arguments = "tests/test_invariants.py", f"{option}={Path('mine.py').resolve()}", "-k", "test_"
    _, output = run_pytest(*arguments, source=WRONG, cwd=ROOT)
    assert "2 failed, 3 skipped" in output


# The tests in doubles of test_invariants.py, by the end of their names, and the function that each
# of them tests.
IN_DOUBLES = {
    "the_factors_give_back_the_matrix": "modified_cholesky",
    "no_pivot_is_below_delta": "modified_cholesky",
    "differences_are_close_on_a_quadratic": "differences",
    "values_fall_and_steps_never_rise": "iterate",
    "function_1_takes_one_iteration": "iterate",
}


def run_in_doubles(name, implementation):
    function = IN_DOUBLES[name]
    test = getattr(test_invariants, f"test_in_doubles_{name}")
    test(**{function: getattr(implementation, function)})


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("the_factors_give_back_the_matrix", "C[i][j] / D[j]", "C[i][j] / D[j] * (1 + 1e-14)"),
        ("no_pivot_is_below_delta", "max(delta, abs(C", "max(delta * (1 - 2e-16), abs(C"),
        ("differences_are_close_on_a_quadratic", "/ (2 * s)", "/ (2 * s) * (1 + 1e-12)"),
        ("values_fall_and_steps_never_rise", "s /= 2", "x, s = point, s / 2"),
        ("values_fall_and_steps_never_rise", "min(0.9 * s,", "min(1.01 * s,"),
        ("function_1_takes_one_iteration", "w[i] / D[i]", "w[i] / D[i] * (1 + 1e-10)"),
    ],
)
def test_each_invariant_in_doubles_fails_on_a_fault(name, old, new):
    with pytest.raises(AssertionError):
        run_in_doubles(name, variant({old: new}))


@pytest.mark.parametrize("freedom", FREEDOMS)
def test_the_invariants_in_doubles_accept_each_freedom(freedom):
    edits, extra = FREEDOMS[freedom]
    implementation = variant(edits, extra)
    changes_other_functions = "rounding" in freedom or "def modified_cholesky" in extra
    for name, function in IN_DOUBLES.items():
        # This variant stores √D, whose square can be just below δ: see spec/floating-point.md.
        if (freedom, name) == ("other rounding", "no_pivot_is_below_delta"):
            continue
        if function == "iterate" or changes_other_functions:
            run_in_doubles(name, implementation)
