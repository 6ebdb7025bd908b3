"""Minimise a formula, such as "(x - 1)^2 + y^2"."""

from __future__ import annotations

import argparse
import json
import math
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import mifflin
from mifflin.cli import Parser, UsageError

if TYPE_CHECKING:
    from mifflin.formula import Formula

PLOT_FORMATS = ("png", "svg", "pdf")
RESULT_KEYS = ("x", "fun", "success", "status", "message", "nfev", "nit", "jac", "hess")
TRACE_KEYS = ("nit", "nfev", "fun", "x")


def add_arguments(parser: Parser) -> None:
    """Declare the command's arguments."""
    parser.usage = "%(prog)s FORMULA --x0 VALUE... [options]"
    parser.epilog = 'example: mifflin minimize "100*(y-x^2)^2 + (1-x)^2" --x0 -1.2 1'
    parser.add_argument(
        "formula", metavar="FORMULA", help="the formula to minimise; put it in quotes, before --x0"
    )
    parser.add_argument(
        "--x0",
        nargs="+",
        action="extend",
        metavar="VALUE",
        help="the starting point: a value for each variable, in order (1 2) or by name (x=1 y=2)",
    )
    parser.add_argument(
        "--bounds",
        nargs="+",
        action="extend",
        metavar="LOWER:UPPER",
        help="bounds on the variables, in order (0:4 0:) or by name (y=0:); a blank is no bound",
    )
    parser.add_argument(
        "--maxfev", type=count, metavar="COUNT", help="the limit on the number of evaluations"
    )
    parser.add_argument(
        "--tol", type=tolerance, help="the relative accuracy wanted in the variables"
    )
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    parser.add_argument(
        "--trace", action="store_true", help="also print the best point after each iteration"
    )
    parser.add_argument(
        "--plot",
        type=file_name,
        metavar="FILE",
        help="plot the progress of the run to a .png, .svg or .pdf file",
    )
    parser.values_may_start_with_minus = True


def file_name(text: str) -> Path:
    """Parse the value of --plot, without the space that `Parser` puts before a leading minus."""
    return Path(text.strip())


def count(text: str) -> int:
    """Parse the value of --maxfev, which may be written as 1e4."""
    if not float(text).is_integer() or float(text) < 1:
        raise argparse.ArgumentTypeError(f"{text.strip()} is not a whole number above 0")
    return int(float(text))


def tolerance(text: str) -> float:
    """Parse the value of --tol."""
    if not 0 < float(text) < math.inf:
        raise argparse.ArgumentTypeError(f"{text.strip()} is not a number above 0")
    return float(text)


def run(arguments: argparse.Namespace) -> int:
    """Minimise the formula and print the result. Returns 0 after a success, and otherwise 1."""
    formula = _read(arguments.formula)
    if arguments.plot:
        _check_plot_path(arguments.plot)
    result = _minimize(formula, arguments)
    if arguments.json:
        print(json.dumps(_report(formula, result, arguments.trace), allow_nan=False))
    else:
        print(formula, end="\n\n")
        if arguments.trace:
            print(*_trace(formula.variables, result.history), sep="\n", end="\n\n")
        print(*_summary(formula.variables, result), sep="\n")
    if arguments.plot:
        _plot(result, arguments.plot)
    return 0 if result.success else 1


def _read(text: str) -> Formula:
    """Read the formula, and turn any fault in it into a usage error."""
    from mifflin.formula import FormulaError, read_formula

    try:
        formula = read_formula(text)
    except FormulaError as error:
        raise UsageError(str(error)) from None
    if not formula.variables:
        raise UsageError("the formula has no variable, so there is nothing to minimise")
    return formula


def _minimize(formula: Formula, arguments: argparse.Namespace) -> Any:
    """Run `mifflin.minimize`. A start outside the bounds is first moved onto them, with a note."""
    from mifflin.cli.values import read_bounds, read_start

    if not arguments.x0:
        raise UsageError(f"--x0 is needed, with a value for each of {', '.join(formula.variables)}")
    x0 = read_start(arguments.x0, formula.variables)
    bounds = read_bounds(arguments.bounds, formula.variables) if arguments.bounds else None
    for i, (lower, upper) in enumerate(bounds or ()):
        if not lower <= x0[i] <= upper:
            x0[i] = min(max(x0[i], lower), upper)
            note = f"--x0 is outside the bounds, so {formula.variables[i]} starts at {x0[i]:g}"
            print(f"mifflin: {note}", file=sys.stderr)
    keep_history = arguments.trace or arguments.plot is not None
    return mifflin.minimize(
        formula, x0, bounds=bounds, tol=arguments.tol, maxfev=arguments.maxfev, history=keep_history
    )


def _summary(variables: Sequence[str], result: Any) -> Iterator[str]:
    """The lines that give each variable, the value, and why the run ended."""
    labels = [*variables, "f(...)" if "f" in variables else "f"]
    width = max(map(len, labels))
    for label, value in zip(labels, [*result.x, result.fun], strict=True):
        yield f"{label:>{width}} = {value:.8g}"
    yield f"\n{'Success' if result.success else 'No success'}: {result.message}"
    yield f"Iterations: {result.nit}. Evaluations: {result.nfev}."


def _trace(variables: Sequence[str], history: Sequence[Any]) -> Iterator[str]:
    """The lines of the table that --trace prints."""
    yield "iteration  evaluations" + "".join(f" {name:>15}" for name in ("f", *variables))
    for record in history:
        values = "".join(f" {value:15.8g}" for value in (record.fun, *record.x))
        yield f"{record.nit:9}{record.nfev:13}{values}"


def _report(formula: Formula, result: Any, with_trace: bool) -> dict[str, Any]:
    """The object that --json prints."""
    report: dict[str, Any] = {"formula": str(formula), "variables": formula.variables}
    report |= {name: _for_json(result.get(name)) for name in RESULT_KEYS}
    if with_trace:
        report["trace"] = [
            {name: _for_json(getattr(record, name)) for name in TRACE_KEYS}
            for record in result.history
        ]
    return report


def _for_json(value: Any) -> Any:
    """The value as JSON can hold it, with null for NaN and the infinities."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, list):
        return [_for_json(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _check_plot_path(path: Path) -> None:
    """Refuse an unknown format or a missing directory, before any time is spent on the run."""
    if path.suffix[1:].lower() not in PLOT_FORMATS:
        raise UsageError(f"--plot {path}: the name must end in .{', .'.join(PLOT_FORMATS)}")
    if not path.parent.is_dir():
        raise UsageError(f"--plot {path}: there is no directory {path.parent}")


def _plot(result: Any, path: Path) -> None:
    """Save a plot of the run's progress."""
    from matplotlib.figure import Figure  # without pyplot, so that no display is needed

    figure = Figure(layout="constrained")
    mifflin.plot_history(result, ax=figure.add_subplot())
    try:
        figure.savefig(path)
    except OSError as error:
        raise UsageError(f"--plot {path}: {error.strerror}") from None
