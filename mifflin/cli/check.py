"""Check an implementation against the rules of the thesis."""

import argparse
import json
import math
import shlex
import sys
import threading
from collections import Counter, defaultdict
from typing import TYPE_CHECKING, Any

from mifflin.cli import UsageError
from mifflin.cli.layout import wrapped

if TYPE_CHECKING:
    from mifflin.acceptance import Outcome, Property

JSON_VERSION = 1
TIMEOUT = 15.0
BAR = "{n}/{total} |{bar:20}| {elapsed} {desc}"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "target",
        nargs="?",
        metavar="TARGET",
        help="a .py file or module with any of modified_cholesky, differences, iterate and "
        "dfp_update; mifflin and mifflin.listing name the package's own readings",
    )
    parser.add_argument(
        "--run",
        dest="program",
        metavar="COMMAND",
        help="check the program that this shell command starts, in place of a TARGET",
    )
    parser.add_argument("--json", action="store_true", help="print the report as JSON")
    parser.add_argument("--seed", type=int, default=0, help="seed of the examples (default: 0)")
    parser.add_argument(
        "--examples",
        type=int,
        metavar="N",
        help="examples for each property (default: each property's own number)",
    )
    parser.add_argument(
        "--only",
        action="append",
        metavar="ID",
        help="check only this property, a group such as step4, or invariants; may be repeated",
    )
    parser.add_argument(
        "--timeout",
        type=float,
        default=TIMEOUT,
        metavar="SECONDS",
        help=f"time allowed for the target to start, and for each example (default: {TIMEOUT:g})",
    )


def run(arguments: argparse.Namespace) -> int:
    outcomes = check_each(chosen_properties(arguments), arguments)
    if not any(outcome.passed or outcome.failed for outcome in outcomes):
        raise UsageError(f"nothing in {name_of(arguments)} was checked: {outcomes[0].reason}")
    print((as_json if arguments.json else conclusion)(outcomes, arguments))
    return int(any(outcome.failed for outcome in outcomes))


def chosen_properties(arguments: argparse.Namespace) -> list["Property"]:
    """What the arguments ask for, if they make sense."""
    from mifflin.acceptance.properties import select

    if (arguments.target is None) == (arguments.program is None):
        raise UsageError('give either a TARGET or --run "COMMAND", with the command in quotes')
    if not name_of(arguments).strip():
        raise UsageError("the TARGET or COMMAND is empty")
    if arguments.examples is not None and arguments.examples < 1:
        raise UsageError(f"--examples must be at least 1, not {arguments.examples}")
    if not 0 < arguments.timeout < math.inf:
        raise UsageError(f"--timeout must be positive and finite, not {arguments.timeout:g}")
    try:
        return select(arguments.only or [])
    except ValueError as error:
        raise UsageError(str(error)) from None


def check_each(properties: list["Property"], arguments: argparse.Namespace) -> list["Outcome"]:
    """Each outcome's line is printed when it is known, above a bar if stderr is a terminal."""
    from tqdm import tqdm

    from mifflin.acceptance.supervision.messages import Job
    from mifflin.acceptance.supervision.supervisor import Supervisor
    from mifflin.acceptance.targets.loading import TargetError

    job = Job(name_of(arguments), arguments.program is not None, arguments.seed, arguments.examples)
    outcomes, shown = [], 0
    # tqdm's own lock is shared between processes, and from Python 3.14 on it starts one more.
    tqdm.set_lock(threading.RLock())
    bar = tqdm(total=len(properties), bar_format=BAR, leave=False, disable=None)
    with bar, Supervisor(job, arguments.timeout) as supervisor:
        for property in properties:
            bar.set_description_str(property.id)
            try:
                outcomes.append(outcome := supervisor.check(property))
            except TargetError as error:
                raise UsageError(str(error)) from None
            bar.update()
            # Until something has been checked, this may yet be a usage error, with no report.
            if not arguments.json and (shown or outcome.passed or outcome.failed):
                bar.write("\n".join(map(status_line, outcomes[shown:])))
                sys.stdout.flush()
                shown = len(outcomes)
    return outcomes


def name_of(arguments: argparse.Namespace) -> str:
    return str(arguments.target if arguments.program is None else arguments.program)


def replay(outcome: "Outcome", arguments: argparse.Namespace) -> str:
    words = ["--run"] * (arguments.program is not None) + [name_of(arguments)]
    words += ["--only", outcome.property.id, "--seed", str(outcome.seed)]
    words += ["--examples", str(arguments.examples)] if arguments.examples else []
    words += ["--timeout", f"{arguments.timeout:g}"] if arguments.timeout != TIMEOUT else []
    return f"mifflin check {shlex.join(words)}"


def status_line(outcome: "Outcome") -> str:
    note = outcome.reason or f"{outcome.examples} examples" * outcome.passed
    status = outcome.status.upper() if outcome.failed else outcome.status
    return f"{status:13}{outcome.property.id:30}{note}".rstrip()


def conclusion(outcomes: list["Outcome"], arguments: argparse.Namespace) -> str:
    """The failures in full, and the verdict."""
    lines = []
    # One exception or wrong shape fails every property of its function, and is told once.
    alike = defaultdict(list)
    for outcome in outcomes:
        if outcome.failed:
            alike[outcome.expected, outcome.found].append(outcome)
    for first, *others in alike.values():
        lines += ["", f"FAILED {first.property.id}"]
        lines += [wrapped(text, f"  {label + ':':10}") for label, text in first.details().items()]
        lines.append(f"  {'replay:':10}{replay(first, arguments)}")
        if others:
            lines.append(wrapped(", ".join(other.property.id for other in others), "  likewise: "))
    counts = Counter(outcome.status for outcome in outcomes)
    summary = ", ".join(f"{count} {status}" for status, count in counts.items())
    verdict = "does not conform" if alike else "conforms"
    lines += ["", f"{name_of(arguments)} {verdict}: {summary} (seed {arguments.seed})"]
    return "\n".join(lines)


def as_json(outcomes: list["Outcome"], arguments: argparse.Namespace) -> str:
    def entry(outcome: "Outcome") -> dict[str, Any]:
        rule = outcome.property
        fields = {"id": rule.id, "rule": rule.rule, "page": rule.page, "function": rule.needs}
        fields |= {name: getattr(outcome, name) for name in ("status", "examples", "seed")}
        for name in ("input", "expected", "found", "reason"):
            fields[name] = getattr(outcome, name)
        return fields | {"replay": replay(outcome, arguments) if outcome.failed else None}

    report = {
        "version": JSON_VERSION,
        "target": name_of(arguments),
        "seed": arguments.seed,
        "conforms": not any(outcome.failed for outcome in outcomes),
        "properties": [entry(outcome) for outcome in outcomes],
    }
    return json.dumps(report, indent=2)
