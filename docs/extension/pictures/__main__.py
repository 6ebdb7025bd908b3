"""`python -m docs.extension.pictures` draws the README's picture again, as a file of its own."""

import re
from pathlib import Path

from docs.extension.pictures import at_work, drawing

STATIC = Path(__file__).parents[2] / "_static"


def side_by_side(panels: list[str]) -> str:
    """One SVG document with the panels in a row, on a white background."""
    width, height = (72 * inches for inches in drawing.PANEL_INCHES)
    placed = "\n".join(
        svg.replace("<svg ", f'<svg x="{i * width:g}" width="{width:g}" height="{height:g}" ', 1)
        for i, svg in enumerate(panels)
    )
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
        f'viewBox="0 0 {len(panels) * width:g} {height:g}">\n'
        f'<rect width="100%" height="100%" fill="white"/>\n{placed}\n</svg>\n'
    )


def in_light_colors(svg: str) -> str:
    """Replace each CSS variable by its colour, since the README has no style sheet.

    The first definition of a variable in layout.css is that of the light theme.
    """
    css = (STATIC / "layout.css").read_text("utf-8")
    return re.sub(r"var\((--\w+)\)", lambda name: re.findall(rf"{name[1]}: (#\w+)", css)[0], svg)


if __name__ == "__main__":
    with drawing.style():
        drawn = [drawing.as_svg(axes, f"panel-{i}") for i, axes in enumerate(at_work.panels())]
    (STATIC / "at-work.svg").write_text(in_light_colors(side_by_side(drawn)), "utf-8")
