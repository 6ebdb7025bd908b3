"""Run the evidence for the thesis's claims, and give a verdict on each."""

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
from mifflin.thesis import VARIABLE

if TYPE_CHECKING:
    from mifflin.claims.claim import Claim, Result
    from mifflin.thesis.copy import Copy

# The claims are slow to import, and the other commands should not wait for them. So each function
# here imports what it needs.


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("ids", nargs="*", metavar="ID", help="show only these claims, in full")
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--list", action="store_true", help="give every verdict and statement")
    form.add_argument("--evidence", action="store_true", help="give every claim's evidence too")
    form.add_argument("--json", action="store_true", help="print the claims as JSON")
    parser.add_argument(
        "--thesis",
        metavar="FILE",
        help=f"quote each claim's passage from this copy of the thesis (default: ${VARIABLE})",
    )


def run(arguments: argparse.Namespace) -> int:
    from mifflin.claims import CLAIMS
    from mifflin.cli import audit_report as report

    copy = open_copy(arguments.thesis)
    claims = [find(id, CLAIMS) for id in dict.fromkeys(arguments.ids)] or list(CLAIMS.values())
    if not (arguments.ids or arguments.json or arguments.list or arguments.evidence):
        results = run_with_invariants_first(claims)
        print(*report.summary(results, copy), sep="\n")
        return status(results)

    if copy:
        for warning in report.missing_passages(claims, copy):
            print(f"mifflin: warning: {warning}", file=sys.stderr)
    results = run_claims(claims, quiet=bool(arguments.ids))
    if arguments.json:
        entries = [report.as_json(result, copy) for result in results]
        print(json.dumps({"claims": entries}, indent=2))
    elif arguments.list:
        print(*report.listing(results, copy), sep="\n")
    else:
        form = report.details if arguments.evidence else report.with_script
        print(*("\n".join(form(result, copy)) for result in results), sep="\n\n")
    return status(results)


def status(results: list[Result]) -> int:
    return 0 if all(result.as_recorded for result in results) else 1


def open_copy(option: str | None) -> Copy | None:
    """The copy of the thesis that the option names, or else the environment, if either does."""
    from mifflin.thesis.copy import CopyError, read_copy

    path = os.environ.get(VARIABLE) if option is None else option
    try:
        return read_copy(path) if path else None
    except CopyError as error:
        origin = f" ({VARIABLE} names it)" if option is None else ""
        raise UsageError(f"{error}{origin}") from None


def run_claims(claims: list[Claim], quiet: bool) -> list[Result]:
    from mifflin.claims.parallel import running

    with running(claims) as coming:
        return [next(coming) for _ in with_progress(claims, quiet)]


def run_with_invariants_first(claims: list[Claim]) -> list[Result]:
    """The summary opens with the invariants, so they are printed while the other claims run."""
    from mifflin.claims.invariants import INVARIANTS
    from mifflin.claims.parallel import running
    from mifflin.cli import audit_report as report

    by_id = {claim.id: claim for claim in claims}
    first = [by_id[id] for id in INVARIANTS]
    rest = [claim for claim in claims if claim.id not in INVARIANTS]
    with running(first + rest) as coming:
        results = list(islice(coming, len(first)))
        print(*report.invariants(results), "", sep="\n", flush=True)
        return results + [next(coming) for _ in with_progress(rest, quiet=False)]


def find(id: str, claims: Mapping[str, Claim]) -> Claim:
    if id in claims:
        return claims[id]
    containing = [known for known in claims if id.lower() in known]
    nearest = containing or difflib.get_close_matches(id.lower(), claims, n=3, cutoff=0)
    raise UsageError(f"no claim has the id {id!r}; the nearest: {', '.join(nearest)}")


def with_progress(claims: list[Claim], quiet: bool) -> Iterator[Claim]:
    """A bar on a terminal. A log gets a line as each chapter starts."""
    from tqdm import tqdm

    part = None
    bar = tqdm(claims, unit="claim", leave=False, disable=quiet or None)
    for number, claim in enumerate(bar, start=1):
        bar.set_description(f"{claim.id:34}")
        if bar.disable and not quiet and claim.section.part != part:
            part = claim.section.part
            print(f"[{number}/{len(claims)}] {part}", file=sys.stderr, flush=True)
        yield claim
