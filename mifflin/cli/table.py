"""Recompute the thesis's Table I, and compare it with the printed figures."""

from __future__ import annotations

import argparse
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from mifflin.cli.layout import wrapped

if TYPE_CHECKING:
    from mifflin.claims.table import Cell, Row

EXPLANATION = (
    "Each run is given as three figures: evaluations, iterations and f. They are counted twice. "
    '"On arrival" is when f first reaches the printed accuracy, or its lowest value if it never '
    'does. "At the end" is when the run stops. For DFP, a value with its gradient counts as one '
    "evaluation.",
    '"Program" is the FORTRAN program of 1977. It is run in the hexadecimal arithmetic of '
    "IBM's System/360, and in IEEE double precision. Where the program uses a different function "
    "or start from the one that the thesis states, it is also run on the stated problem, in IEEE. "
    '"Text" is the method as the thesis describes it, in IEEE.',
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments. It has none."""


def run(arguments: argparse.Namespace) -> int:
    """Print the table, and return 0."""
    from mifflin.claims.table import caveats, compute

    rows = compute()
    matched = sum(bool(row.matches) for row in rows)
    print(f"Table I of Robison (1977): {matched} of {len(rows)} rows reproduce, with caveats.")
    for caveat in caveats(rows):
        print(wrapped(caveat, "- "))
    print("", "\n\n".join(map(wrapped, EXPLANATION)), sep="\n")
    for row in rows:
        print()
        print(*lines_of(row), sep="\n")
    return 0


def lines_of(row: Row) -> Iterator[str]:
    """A heading, the figures that the thesis prints, those of each of our runs, and the verdict."""
    from mifflin.claims.table import Counting

    # The widths put each way of counting above its figures.
    yield f"{row.printed.title:29}{Counting.ON_ARRIVAL:27}{Counting.AT_THE_END}"
    yield line_of_figures("printed", [row.printed.cell])
    for our_run in row.runs:
        yield line_of_figures(our_run.name, our_run.cells.values())
    yield wrapped(f"{row.verdict} {row.printed.remark}", "  ")


def line_of_figures(name: str, cells: Iterable[Cell]) -> str:
    """The name of a run, and then its figures for each way of counting."""
    return f"  {name:25}{''.join(map(columns, cells))}".rstrip()


def columns(cell: Cell) -> str:
    """The evaluations, the iterations and f, in columns of fixed width."""
    return f"{cell.nfev:5}{cell.iterations:4}  {cell.fun:<16.7g}"
