"""Show Table I as printed, beside what the programs and the text give."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from typing import TYPE_CHECKING

from mifflin.cli.layout import wrapped

if TYPE_CHECKING:
    from mifflin.claims.table import Cell, Row

KEY = (
    "Each cell is evaluations, iterations, f. On arrival: when f first has the printed accuracy, "
    "or else its lowest value. At the end: when the run stops. For DFP, value and gradient count "
    "as one evaluation.",
    "The program is the listing of 1977, run in the hexadecimal arithmetic of IBM's System/360 and "
    "in today's IEEE double precision. Where the listing has another function or start than the "
    "thesis states, it is also run on the stated problem, in IEEE. The text is the method as the "
    "thesis describes it, in IEEE.",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The command has none."""


def run(arguments: argparse.Namespace) -> int:
    from mifflin.claims.table import Counting, caveats, compute

    rows = compute()
    matched = sum(bool(row.matches) for row in rows)
    print(f"Table I of Robison (1977): {matched} of {len(rows)} rows reproduce, with caveats.")
    for caveat in caveats(rows):
        print(wrapped(caveat, "- "))
    print("", "\n\n".join(map(wrapped, KEY)), sep="\n")
    for row in rows:
        print()
        print(f"{row.printed.title:29}{Counting.ON_ARRIVAL:27}{Counting.AT_THE_END}")
        print(*lines(row), sep="\n")
    return 0


def lines(row: Row) -> Iterator[str]:
    yield f"  {'printed':25}{columns(row.printed.cell)}".rstrip()
    for run in row.runs:
        yield f"  {run.name:25}{''.join(map(columns, run.cells.values()))}".rstrip()
    yield wrapped(f"{row.verdict} {row.printed.remark}", "  ")


def columns(cell: Cell) -> str:
    return f"{cell.nfev:5}{cell.iterations:4}  {cell.fun:<16.7g}"
