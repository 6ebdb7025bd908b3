"""Check the thesis's claims by proof or by experiment, and give a verdict on each."""

from __future__ import annotations

import argparse
import difflib
import json
import os
import sys
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import TYPE_CHECKING

from mifflin.cli import UsageError
from mifflin.thesis import COPY_VARIABLE

if TYPE_CHECKING:
    from mifflin.claims.claim import Claim, Result
    from mifflin.thesis.copy import Copy


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument(
        "ids", nargs="*", metavar="ID", help="run only these claims, and show each in full"
    )
    output = parser.add_mutually_exclusive_group()
    output.add_argument(
        "--list", action="store_true", help="print each claim's verdict and statement"
    )
    output.add_argument(
        "--evidence", action="store_true", help="print each claim's verdict, statement and evidence"
    )
    output.add_argument("--json", action="store_true", help="print the results as JSON")
    parser.add_argument(
        "--thesis",
        metavar="FILE",
        help=f"quote each claim's passage from this copy of the thesis (default: ${COPY_VARIABLE})",
    )


def run(arguments: argparse.Namespace) -> int:
    """Run the claims and print the results. Returns 0 if each verdict is the recorded one."""
    from mifflin.claims import CLAIMS

    copy = open_copy(arguments.thesis)
    named = [find_claim(id, CLAIMS) for id in dict.fromkeys(arguments.ids)]
    claims = named or list(CLAIMS.values())
    if named or arguments.json or arguments.list or arguments.evidence:
        results = run_and_print_each(claims, copy, arguments)
    else:
        results = run_and_summarize(claims, copy)
    return 0 if all(result.as_recorded for result in results) else 1


def open_copy(option: str | None) -> Copy | None:
    """Read the copy of the thesis that --thesis names, or else the one in the environment."""
    from mifflin.thesis.copy import read_copy
    from mifflin.thesis.text_file import CopyError

    path = os.environ.get(COPY_VARIABLE) if option is None else option
    try:
        return read_copy(path) if path else None
    except CopyError as error:
        origin = f" (the path comes from {COPY_VARIABLE})" if option is None else ""
        raise UsageError(f"{error}{origin}") from None


def find_claim(id: str, claims: Mapping[str, Claim]) -> Claim:
    """The claim with that id. If there is none, the error suggests similar ids."""
    if id in claims:
        return claims[id]
    containing = [known for known in claims if id.lower() in known]
    similar = containing or difflib.get_close_matches(id.lower(), claims, n=3, cutoff=0)
    raise UsageError(f"no claim has the id {id!r}; similar ids: {', '.join(similar)}")


def run_and_summarize(claims: list[Claim], copy: Copy | None) -> list[Result]:
    """Print the summary. It opens with the invariants, which appear while the other claims run."""
    from mifflin.claims.invariants import INVARIANTS
    from mifflin.claims.parallel import running
    from mifflin.cli import audit_report as report

    by_id = {claim.id: claim for claim in claims}
    invariants = [by_id[id] for id in INVARIANTS]
    others = [claim for claim in claims if claim.id not in INVARIANTS]
    with running(invariants + others) as pending:
        results = list(islice(pending, len(invariants)))
        print(*report.invariants(results), "", sep="\n", flush=True)
        results += [next(pending) for _ in with_progress(others)]
    print(*report.summary(results, copy), sep="\n")
    return results


def run_and_print_each(
    claims: list[Claim], copy: Copy | None, arguments: argparse.Namespace
) -> list[Result]:
    """Print the result of each claim, in the form that the options ask for."""
    from mifflin.claims.parallel import running
    from mifflin.cli import audit_report as report

    if copy:
        for warning in report.missing_passages(claims, copy):
            print(f"mifflin: warning: {warning}", file=sys.stderr)
    with running(claims) as pending:
        results = [next(pending) for _ in (claims if arguments.ids else with_progress(claims))]
    if arguments.json:
        entries = [report.as_json(result, copy) for result in results]
        print(json.dumps({"claims": entries}, indent=2))
    elif arguments.list:
        print(*report.verdict_list(results, copy), sep="\n")
    else:
        describe = report.details if arguments.evidence else report.details_and_script
        print(*("\n".join(describe(result, copy)) for result in results), sep="\n\n")
    return results


def with_progress(claims: list[Claim]) -> Iterator[Claim]:
    """Yield the claims, and show the progress on stderr.

    A terminal gets a progress bar. A file or a pipe gets one line at the start of each chapter.
    """
    from tqdm import tqdm

    part = None
    bar = tqdm(claims, unit="claim", leave=False, disable=None)  # None means "unless a terminal"
    for number, claim in enumerate(bar, start=1):
        bar.set_description(f"{claim.id:34}")
        if bar.disable and claim.section.part != part:
            part = claim.section.part
            print(f"[{number}/{len(claims)}] {part}", file=sys.stderr, flush=True)
        yield claim
