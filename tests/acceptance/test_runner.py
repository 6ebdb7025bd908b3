"""`check_property`: seeds, shrinking, and its reports on implementations that misbehave."""

import doctest
import re
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest

import mifflin
from mifflin.acceptance import PROPERTIES, check_property, reference, time_limit
from mifflin.algorithm import differences
from tests.acceptance.variants import variant
from tests.claims import faults

# A script that imports the modules named in its arguments, and prints the inputs of one property.
PRINT_INPUTS = """
import sys, types, mifflin.acceptance as acceptance
for name in sys.argv[1:]:
    __import__(name)
def noisy(H, delta):
    print(H.tolist(), delta)
    return acceptance.reference().modified_cholesky(H, delta)
target = types.SimpleNamespace(modified_cholesky=noisy)
acceptance.check_property(acceptance.PROPERTIES["cholesky.pivots"], target, seed=3)
"""


def inputs_under(seed, examples):
    """The inputs that `cholesky.pivots` gives a target, under this seed."""
    seen = []

    def note(H, delta):
        seen.append((H.tolist(), delta))
        return mifflin.modified_cholesky(H, delta)

    target = SimpleNamespace(modified_cholesky=note)
    outcome = check_property(PROPERTIES["cholesky.pivots"], target, seed, examples)
    assert outcome.examples == len(seen) == examples
    return seen


@pytest.mark.parametrize("examples", [20, 300])
def test_the_seed_decides_the_examples(examples):
    inputs = inputs_under(seed=1, examples=examples)
    assert inputs_under(seed=1, examples=examples) == inputs
    assert inputs_under(seed=2, examples=examples) != inputs


def test_loaded_modules_do_not_change_the_examples_and_no_file_is_written(tmp_path):
    """Hypothesis can draw the constants that it finds in loaded modules, and cache them on disk."""
    (tmp_path / "constants.py").write_text(f"NUMBERS = {list(range(101, 700, 7))}")
    command = [sys.executable, "-B", "-c", PRINT_INPUTS]
    plain = subprocess.check_output(command, cwd=tmp_path)
    assert plain
    assert subprocess.check_output([*command, "constants"], cwd=tmp_path) == plain
    assert [path.name for path in tmp_path.iterdir()] == ["constants.py"]


@pytest.mark.parametrize("share", [0, 0.9], ids=["a random example", "a fixed example"])
def test_a_failure_is_shrunk(share, monkeypatch):
    monkeypatch.setattr("mifflin.acceptance.runner.FIXED_SHARE", share)
    broken = variant({"theta**2 / bound": "0"})
    property = PROPERTIES["cholesky.three-terms"]
    outcome = check_property(property, broken, examples=100)
    assert outcome.example.H.shape == (2, 2)
    assert np.count_nonzero(outcome.example.H) == 2
    with pytest.raises(AssertionError, match=r"expected D\[0\]"):
        property.function(broken, outcome.example)


def test_the_package_may_not_fall_back_on_floats():
    """Another target may turn fractions into floats, but the package's results must be exact."""
    with faults.broken(differences.estimate_gradient, "/ (2 * s)\n", "/ (2 * s) * 1.0\n"):
        assert check_property(PROPERTIES["differences.exact-rationals"], reference()).failed


def test_a_missing_function_is_neither_a_pass_nor_a_failure():
    outcome = check_property(PROPERTIES["dfp.formula"], SimpleNamespace(iterate=mifflin.iterate))
    assert not outcome.passed and not outcome.failed
    assert str(outcome) == "dfp.formula: not checked, as there is no dfp_update"


def test_an_implementation_with_no_function_is_an_error():
    misspelt = SimpleNamespace(modified_choleski=mifflin.modified_cholesky)
    with pytest.raises(ValueError, match=r"defines none of .*modified_choleski is not checked"):
        check_property(PROPERTIES["dfp.formula"], misspelt)


@pytest.mark.parametrize(
    ("name", "id"),
    [
        ("modified_choleski", "cholesky.pivots"),
        ("ModifiedCholesky", "cholesky.pivots"),
        ("cholesky", "cholesky.pivots"),
        ("finite_differences", "differences.formulas"),
        ("diferences", "differences.formulas"),
        ("update_dfp", "dfp.formula"),
    ],
)
def test_a_name_that_nearly_matches_gets_a_warning(name, id):
    implementation = SimpleNamespace(iterate=mifflin.iterate, **{name: print})
    with pytest.warns(UserWarning, match=f"{name} is not checked"):
        check_property(PROPERTIES[id], implementation)


def test_other_names_get_no_warning(recwarn):
    implementation = variant(extra="del iterate, dfp_update\nfrom typing import Iterator")
    for id in ("step5.test", "dfp.formula"):
        check_property(PROPERTIES[id], implementation)
    assert not recwarn.list


def test_a_failure_that_depends_on_an_earlier_call_shows_that_call():
    # The last entry of each gradient is kept in WORK, and added to the first entry of the next.
    stale = "    g, WORK[0] = [g[0] + WORK[0], *g[1:]], g[-1]\n    sigma = [-1"
    broken = variant({"    sigma = [-1": stale}, extra="WORK = [0.0]")
    outcome = check_property(PROPERTIES["differences.formulas"], broken)
    assert re.match(r"first x = .*; then x = ", outcome.input)
    assert "keep something from an earlier call" in outcome.found


def test_any_other_failure_shows_one_call():
    outcome = check_property(PROPERTIES["differences.formulas"], variant({"/ (2 * s)": "/ s"}))
    assert outcome.input.startswith("x = ") and "earlier call" not in outcome.found


def test_a_failure_of_step_5_shows_the_trials():
    broken = variant({"rho * predicted(g, H, move)": "rho * predicted(g, H, d)"})
    found = check_property(PROPERTIES["step5.test"], broken).found
    assert re.search(r"in order: t = 1 passes \(change .*; t = 1.7 fails \(change", found)


def test_an_exception_comes_with_the_traceback_of_the_target_alone():
    def helper():
        raise KeyError("k")

    def iterate(fun, x0, step, **_):
        yield helper()

    outcome = check_property(PROPERTIES["step7.halving"], SimpleNamespace(iterate=iterate))
    assert re.findall(r", in (\w+)", outcome.traceback) == ["iterate", "helper"]
    assert 'raise KeyError("k")' in str(outcome)


def test_exceeding_the_shortened_limit_after_a_hang_is_not_a_failure(monkeypatch):
    monkeypatch.setattr(time_limit, "CPU_SECONDS", 0.3)
    monkeypatch.setattr(time_limit, "SHORTEST_LIMIT", 0.05)
    endless = variant(extra="def dfp_update(*_):\n    while True: pass")
    first, second = (
        check_property(PROPERTIES[id], endless) for id in ("dfp.formula", "dfp.secant")
    )
    assert first.found == "none within 0.3 s of computing"
    assert second.reason == "the target hung earlier, and now took over 0.05 s"


def test_bad_arguments():
    with pytest.raises(ValueError, match="examples must be at least 1"):
        check_property(PROPERTIES["dfp.formula"], reference(), examples=0)
    with pytest.raises(ValueError, match="reading must be"):
        reference("scan")


# The first lines of a faulty `iterate` and `modified_cholesky`. A case below adds the body.
ITERATE = "def iterate(fun, x0, step, **_):\n    "
FACTOR = "factor = modified_cholesky\ndef modified_cholesky(H, delta):\n    "
SWALLOWS_ERRORS = "while True:\n        try: fun(x0)\n        except Exception: pass"
# The property, the source to append to plain.py, and what the report must say was found.
MISBEHAVIOUR = [
    ("cholesky.pivots", FACTOR + "raise KeyError('k')", "raised KeyError: 'k'"),
    ("cholesky.pivots", FACTOR + "raise SystemExit(0)", "raised SystemExit"),
    ("cholesky.pivots", FACTOR + "return None", "a NoneType"),
    ("cholesky.pivots", FACTOR + "return factor(H, delta)[:2]", "2 values"),
    ("cholesky.pivots", FACTOR + "return H, H, H", "the wrong shape, (1, 1)"),
    ("cholesky.pivots", FACTOR + "return H, H[0] * np.nan, H[0]", "nan"),
    ("cholesky.pivots", FACTOR + "return H, H[0] * 1j, H[0]", "j"),
    ("cholesky.pivots", FACTOR + "H += 1; return factor(H - 1, delta)", "changed its input H"),
    ("cholesky.pivots", FACTOR + "while True: pass", "none within 0.2 s"),
    ("dfp.formula", "def dfp_update(H, sigma, y): y *= 2; return H", "changed its input y"),
    ("differences.formulas", "def differences(fun, x, step): fun(x[0])", "the wrong shape, ()"),
    ("step7.halving", "def iterate(fun, x0, step): pass", "unexpected keyword argument"),
    ("step7.halving", ITERATE + "return 3", "a int"),
    ("step7.halving", ITERATE + "yield x0, 0, step", "a tuple with no attribute x"),
    ("step7.halving", ITERATE + "yield Progress([x0], 0, step)", "the wrong shape, (1, 1)"),
    ("step7.halving", ITERATE + "x0 += 1; yield Progress(x0, 0, step)", "changed its input x0"),
    ("step7.halving", ITERATE + "return iter(())", "ended without yielding"),
    ("step7.halving", ITERATE + SWALLOWS_ERRORS, "evaluations of f without yielding"),
    ("step1.stencil", ITERATE + "yield Progress(x0, 0, step / 2)", "none there"),
]


@pytest.mark.parametrize(
    ("id", "source", "found"), MISBEHAVIOUR, ids=[found for *_, found in MISBEHAVIOUR]
)
def test_misbehaviour_is_reported(id, source, found, monkeypatch):
    if "while True: pass" in source:
        monkeypatch.setattr(time_limit, "CPU_SECONDS", 0.2)
    outcome = check_property(PROPERTIES[id], variant(extra=source))
    assert outcome.failed
    assert found in outcome.found


@pytest.mark.parametrize("function", [check_property, reference])
def test_the_examples_in_the_docstrings(function):
    (test,) = doctest.DocTestFinder().find(function, globs={})
    failed, attempted = doctest.DocTestRunner().run(test)
    assert attempted and not failed
