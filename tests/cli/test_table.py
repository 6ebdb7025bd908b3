"""`mifflin table`, as a user sees it."""

import pytest

from mifflin.claims.table import Cell, printed_row
from mifflin.cli import main
from mifflin.problems import FUNCTION_1, FUNCTION_2, FUNCTION_3


def test_the_table_shows_both_arithmetics_and_says_which_rows_reproduce(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    assert main(["table"]) == 0
    out = capsys.readouterr().out
    assert max(map(len, out.splitlines())) <= 80
    title, _, _, *rows = (" ".join(block.split()) for block in out.split("\n\n"))
    assert "4 of 6 rows reproduce" in title
    for caveat in ("repaired digit", "start (−1.2, −1)", "only in System/360", "2 of the rows"):
        assert caveat in title
    assert all("program, System/360" in row and "program, IEEE" in row for row in rows)
    assert ["Not reproduced." in row for row in rows] == [False, False, False, True, True, False]
    assert "printed 60 18 2e-27 program, System/360 60 18 2.01" in rows[-1]
    assert "program, IEEE 59 18" in rows[-1]
    assert "Reproduced in System/360 arithmetic" in rows[-1]
    assert "Reproduced in System/360 and IEEE arithmetic" in rows[0]


@pytest.mark.parametrize(
    ("problem", "right", "wrong"),
    [
        (FUNCTION_1, Cell(3, 2, 0.0), Cell(3, 2, 1e-300)),
        (FUNCTION_2, Cell(20, 7, -10.1794), Cell(20, 7, -10.1796)),
        (FUNCTION_3, Cell(60, 18, 2.4e-27), Cell(60, 18, 1.4e-27)),
    ],
)
def test_a_row_needs_both_counts_and_every_printed_digit(problem, right, wrong):
    printed = printed_row("DFP", problem)
    assert printed.is_given_by(right)
    for cell in (wrong, right._replace(nfev=1), right._replace(iterations=1)):
        assert not printed.is_given_by(cell)
