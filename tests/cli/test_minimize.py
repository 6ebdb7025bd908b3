"""`mifflin minimize`, as it is typed."""

import json
import math
import os
import shlex
import subprocess
import sys

import pytest

from mifflin.cli import main

ROSENBROCK = '"100*(y-x^2)^2 + (1-x)^2" --x0 -1.2 1'


@pytest.fixture
def minimize(capsys, tmp_path, monkeypatch):
    """Runs a command line, and returns (status, stdout, stderr). With --json, stdout is parsed."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        status = main(["minimize", *shlex.split(line)])
        output, errors = capsys.readouterr()
        if "--json" in line and output:
            output = json.loads(output, parse_constant=pytest.fail)  # NaN is not valid JSON
        return status, output, errors

    return run


def test_it_prints_the_formula_as_understood_and_names_each_value(minimize):
    status, output, errors = minimize('"(b-2)² + 3(a+1)² + 5" --x0 0 0')
    assert (status, errors) == (0, "")
    lines = output.splitlines()
    assert lines[0] == "f(a, b) = (b - 2)^2 + 3*(a + 1)^2 + 5"
    values = {name: float(value) for name, value in (line.split(" = ") for line in lines[2:5])}
    assert values == pytest.approx({"a": -1, "b": 2, "f": 5})


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (ROSENBROCK, {"x": 1, "y": 1}),
        ("-x^2+x^4 --x0 -1e-3", {"x": -math.sqrt(0.5)}),
        ("x^2+y^2 --x0 x=3 --bounds x=1: --x0 y=3 --bounds y=2:Inf", {"x": 1, "y": 2}),
        ("-h^2+h^4 --x0=1", {"h": math.sqrt(0.5)}),
        ('"x − 0.01·ln x + (y−1)²" --x0 3 0', {"x": 0.01, "y": 1}),
        ('"|x - 2| + 1" --x0 5', {"x": 2}),
        ('"max(x^2, (x-2)^2)" --x0 5', {"x": 1}),
        ('"x² + y²" --x0 3 3 --bounds 1: -inf:4', {"x": 1, "y": 0}),
        ('"x + y²" --x0 3 3 --bounds x=-pi:4 --tol 1e-6', {"x": -math.pi, "y": 0}),
    ],
)
def test_it_finds_the_minimum(minimize, line, expected):
    _, report, errors = minimize(f"--json {line}")
    assert not errors
    found = dict(zip(report["variables"], report["x"], strict=True))
    assert found == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(
    "start",
    [
        "-1.5 2",
        "−1.5 2e0",
        "-1.5,2",
        "-1.5, 2",
        "'-1.5 2'",
        "[-1.5, 2]",
        "'(-1.5; 2)'",
        "-3/2 'sqrt(4)'",
        "x2=2 x₁=-1.5",
        "'x1 = -1.5, x2 = 2'",
    ],
)
def test_ways_to_write_the_start(minimize, start):
    """With a budget of one evaluation, the result is the start as it was read."""
    status, report, _ = minimize(f"x1^2+x2^2 --x0 {start} --maxfev 1 --json")
    assert (status, report["x"], report["nfev"]) == (1, [-1.5, 2], 1)


@pytest.mark.parametrize("line", ["x+y^2 --x0 1 1", "'ln(-1-x^2)' --x0 1", "ln(x) --x0 1"])
def test_a_failure_has_status_1_and_still_reports_and_plots(minimize, line, tmp_path):
    status, report, errors = minimize(f"{line} --json --trace --plot run.svg")
    assert (status, report["success"], errors) == (1, False, "")
    _, output, _ = minimize(f"{line} --trace")
    assert f"No success: {report['message']}" in output
    assert "<svg" in (tmp_path / "run.svg").read_text()


def test_the_trace_has_a_line_for_each_iteration(minimize):
    status, report, _ = minimize(f"{ROSENBROCK} --trace --json")
    assert (status, report["success"], report["trace"][-1]["x"]) == (0, True, report["x"])
    _, output, _ = minimize(f"{ROSENBROCK} --trace")
    _formula, table, *_summary = output.split("\n\n")
    heading, *rows = table.splitlines()
    assert heading.split() == ["iteration", "evaluations", "f", "x", "y"]
    assert [int(row.split()[1]) for row in rows] == [record["nfev"] for record in report["trace"]]
    assert int(rows[-1].split()[0]) == report["nit"]


def test_the_plot_has_the_format_of_its_suffix(minimize, tmp_path):
    status, _, _ = minimize(f"{ROSENBROCK} --plot run.PNG")
    assert status == 0
    assert (tmp_path / "run.PNG").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("x^2+y^2", "--x0 is needed, with a value for each of x, y"),
        ("x^2+y^2 --x0 1", "1 value, but the formula has 2 variables: x, y"),
        ("ab^2 --x0 1 2", "x*y"),
        ("x+y --x0 1,5 2,5", "decimal sign"),
        ("x+y --x0 x=1 2", "every value or none"),
        ("x+y --x0 x=1", "no value for y"),
        ("x+y --x0 x=1 x=2", "twice"),
        ("x --x0 z=1", "the variables are x"),
        ("x --x0 '(x=1'", "the variables are x"),
        ("x+y --x0 1.5 e-3", "ambiguous"),
        ("x+y --x0 1 1 --bounds x=y=0:1", "not a finite number"),
        ("x --x0 1 --bounds 0:2 --bounds 1:3", "2 values"),
        ("x --x0 1 --bounds x=0: --bounds x=:3", "twice"),
        ("x --x0 nan", "not a finite number"),
        ("x --x0 1e999", "too large"),
        ("x --x0 1 --bounds 0", "LOWER:UPPER"),
        ("x --x0 1 --bounds 2:0", "above its upper"),
        ("x --x0 1 --maxfev 0", "above 0"),
        ("x --x0 1 --tol nan", "above 0"),
        ("x --x0 1 --plot run.txt", "must end in"),
        ("x --x0 1 --plot no/run.png", "no directory"),
        ("3+4 --x0 1", "no variable"),
        ("9^9^9^9 --x0 1", "too large"),
        ("1/2x --x0 1", "ambiguous"),
    ],
)
def test_bad_usage_is_one_line_and_status_2(minimize, line, cause):
    status, output, errors = minimize(line)
    assert (status, output, errors.count("\n")) == (2, "", 1)
    assert cause in errors


def test_a_start_outside_the_bounds_is_moved_with_a_note(minimize):
    status, _, errors = minimize("x^2 --x0 9 --bounds -1:2")
    assert (status, errors) == (0, "mifflin: --x0 is outside the bounds, so x starts at 2\n")


@pytest.mark.parametrize("formula", ["γ²", "γ + gamma"], ids=["output", "error"])
def test_redirected_text_is_utf_8_in_any_locale(formula):
    command = [sys.executable, "-m", "mifflin", "minimize", formula, "--x0", "1"]
    run = subprocess.run(
        command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"}
    )
    assert "γ".encode() in run.stdout + run.stderr
