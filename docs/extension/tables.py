"""Prepares each table for a phone's screen.

A table of figures scrolls sideways, with its first column fixed. A table of sentences would be
unreadable that way, so its rows are stacked instead: each cell stands below the one before, under
its column's heading. The style sheet does both, and needs the class and the headings added here.
"""

from docutils import nodes
from sphinx.application import Sphinx

LONGEST_PHRASE = 45  # characters; a longer cell counts as a sentence
LONGEST_ROW = 100  # characters; a longer row is too crowded on a phone


def is_crowded(row: nodes.Element) -> bool:
    """Whether the row has a sentence after its first cell, and too much text for a phone."""
    lengths = [len(cell.astext()) for cell in row.children]
    return sum(lengths) > LONGEST_ROW and max(lengths[1:], default=0) > LONGEST_PHRASE


def prepare_for_stacking(table: nodes.table, rows: list[nodes.row]) -> None:
    """Repeat each column's heading in its cells. The first cell of a row serves as its title."""
    table["classes"].append("stacked")
    for head in table.findall(nodes.thead):
        _, *headings = head.findall(nodes.entry)
        for row in rows:
            _, *cells = row.findall(nodes.entry)
            for heading, cell in zip(headings, cells, strict=False):
                if heading.astext() and cell.astext():
                    label = heading.children[0].deepcopy()
                    assert isinstance(label, nodes.Element)
                    label["classes"].append("column-heading")
                    cell.insert(0, label)


def prepare_tables(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Prepare each table that has a crowded row for stacking."""
    if app.builder.format != "html":
        return
    for table in doctree.findall(nodes.table):
        rows = [row for row in table.findall(nodes.row) if isinstance(row.parent, nodes.tbody)]
        if any(map(is_crowded, rows)):
            prepare_for_stacking(table, rows)
