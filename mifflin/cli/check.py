"""Test your own implementation against the rules of the thesis."""

import argparse
import sys
import threading
from typing import TYPE_CHECKING

from mifflin.cli import UsageError

if TYPE_CHECKING:
    from mifflin.acceptance import Outcome, Property
    from mifflin.acceptance.supervision.supervisor import Supervisor

PROGRESS_BAR = "{n}/{total} |{bar:20}| {elapsed} {desc}"
TIMEOUT = 15.0  # seconds


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument(
        "target",
        nargs="?",
        metavar="TARGET",
        help="a .py file or module that defines any of modified_cholesky, differences, iterate and "
        "dfp_update; give mifflin to check this package, or mifflin.listing for the 1977 program",
    )
    parser.add_argument(
        "--run",
        dest="program",
        metavar="COMMAND",
        help="check the program that this shell command starts, in place of a TARGET",
    )
    parser.add_argument("--json", action="store_true", help="print the report as JSON")
    parser.add_argument(
        "--seed", type=int, default=0, help="seed for the random examples (default: 0)"
    )
    parser.add_argument(
        "--examples",
        type=int,
        metavar="N",
        help="number of examples for each property (default: depends on the property)",
    )
    parser.add_argument(
        "--only",
        action="append",
        default=[],
        metavar="ID",
        help="check only this property or group, such as step4 or invariants; may be repeated",
    )
    parser.add_argument(
        "--skip",
        action="append",
        default=[],
        metavar="ID",
        help="leave out this property or group; may be repeated",
    )
    parser.add_argument("--fail-fast", action="store_true", help="stop at the first failure")
    parser.add_argument(
        "--require-all",
        action="store_true",
        help="fail unless the target defines all four functions",
    )
    parser.add_argument(
        "--list", action="store_true", help="list the properties, and check nothing"
    )
    parser.add_argument(
        "--timeout",
        type=float,
        default=TIMEOUT,
        metavar="SECONDS",
        help=f"time allowed for the target to start, and for each example (default: {TIMEOUT:g})",
    )


def run(arguments: argparse.Namespace) -> int:
    """Check the target and print the report. Returns 0 if the target conforms, and 1 if not."""
    from mifflin.acceptance.properties import select
    from mifflin.cli import check_report

    try:
        properties = select(arguments.only, arguments.skip)
    except ValueError as error:
        raise UsageError(str(error)) from None
    if arguments.list:
        print(check_report.list_of(properties, as_json=arguments.json))
        return 0
    outcomes, missing = check_target(properties, arguments)
    report = check_report.Report(
        arguments=arguments,
        outcomes=outcomes,
        missing=missing if arguments.require_all else [],
        skipped=[each.id for each in select(arguments.only) if each not in properties],
        not_run=len(properties) - len(outcomes),
    )
    # If no property applied to the target, then none failed, but that does not show it to conform.
    if report.conforms and not any(outcome.passed for outcome in outcomes):
        raise UsageError(f"nothing in {report.target} was checked: {outcomes[0].reason}")
    print(report.as_json() if arguments.json else report.conclusion())
    return 0 if report.conforms else 1


def check_target(
    properties: list["Property"], arguments: argparse.Namespace
) -> tuple[list["Outcome"], list[str]]:
    """Run the properties. Returns their outcomes, and the functions that the target lacks."""
    from mifflin.acceptance.targets.functions import FUNCTIONS, TargetError

    with supervisor_for(arguments) as supervisor:
        try:
            offer = supervisor.start()  # which functions the target defines
        except TargetError as error:
            raise UsageError(str(error)) from None
        for warning in offer.warnings:
            print(f"mifflin: warning: {warning}", file=sys.stderr)
        missing = [name for name in FUNCTIONS if name not in offer.functions]
        if missing and arguments.require_all and arguments.fail_fast:
            return [], missing
        return check_each(properties, supervisor, arguments), missing


def supervisor_for(arguments: argparse.Namespace) -> "Supervisor":
    """The supervisor that will run the target in a worker process."""
    from mifflin.acceptance.supervision.messages import Job
    from mifflin.acceptance.supervision.supervisor import Supervisor

    if (arguments.target is None) == (arguments.program is None):
        raise UsageError('give either a TARGET or --run "COMMAND", with the command in quotes')
    is_program = arguments.program is not None
    job = Job(
        target=arguments.program if is_program else arguments.target,
        is_program=is_program,
        seed=arguments.seed,
        examples=arguments.examples,
    )
    try:
        return Supervisor(job, arguments.timeout)
    except ValueError as error:
        raise UsageError(str(error)) from None


def check_each(
    properties: list["Property"], supervisor: "Supervisor", arguments: argparse.Namespace
) -> list["Outcome"]:
    """Check each property, and print a line for it. A terminal also gets a progress bar."""
    from tqdm import tqdm

    from mifflin.acceptance.outcome import overlooked_failure
    from mifflin.cli.check_report import status_line

    outcomes: dict[str, Outcome] = {}
    unprinted: list[Outcome] = []

    def record_and_print(outcome: "Outcome") -> None:
        outcomes[outcome.property.id] = outcome
        unprinted.append(outcome)
        # Hold the lines back until a property has passed or failed. If none ever does, the command
        # ends with a usage error, and must print nothing else.
        if not arguments.json and any(each.passed or each.failed for each in outcomes.values()):
            tqdm.write("\n".join(map(status_line, unprinted)))
            sys.stdout.flush()
            unprinted.clear()

    # tqdm's default lock works across processes, and from Python 3.14 on it starts an extra
    # process to do so. A lock for threads is enough here.
    tqdm.set_lock(threading.RLock())
    # With disable=None, tqdm draws the bar only on a terminal.
    with tqdm(total=len(properties), bar_format=PROGRESS_BAR, leave=False, disable=None) as bar:
        for property in properties:
            bar.set_description_str(property.id)
            outcome = supervisor.check(property)
            record_and_print(outcome)
            bar.update()
            if outcome.failed and arguments.fail_fast:
                break
    # A property may have passed its own examples, and yet been broken on those of another.
    # That failure then replaces its outcome.
    if overlooked := overlooked_failure(list(outcomes.values())):
        record_and_print(overlooked)
    return list(outcomes.values())
