"""Matplotlib panels as inline SVG, whose colours follow the page's light or dark theme."""

import html
import io
import re
from collections.abc import Iterable
from contextlib import AbstractContextManager
from typing import Any, NamedTuple

import matplotlib
import numpy as np
import sympy
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mifflin.algorithm.arithmetic import Vector
from mifflin.problems import Problem

# Placeholders for colours. `as_svg` replaces each by the variable of that name in the style sheet.
INK, PAPER, FAINT, BLUE, ORANGE, GREEN, PURPLE = (f"#00000{i}" for i in range(1, 8))
VARIABLES = ("ink", "paper", "faint", "blue", "orange", "green", "purple")

PANEL_INCHES = (4.6, 3.8)


class Window(NamedTuple):
    """The part of the plane that a panel shows."""

    left: float
    right: float
    bottom: float
    top: float


def style() -> AbstractContextManager[None]:
    """The Matplotlib settings for all the pictures, as a context."""
    inked = ("text.color", "axes.edgecolor", "axes.labelcolor", "xtick.color", "ytick.color")
    settings: dict[Any, Any] = dict.fromkeys(inked, INK) | {
        "axes.titlesize": 11,
        "axes.linewidth": 0.6,
        "font.size": 10,
        "legend.facecolor": PAPER,
        "legend.edgecolor": FAINT,
        "legend.fontsize": 9,
        "legend.framealpha": 0.9,
        "lines.markersize": 4,
        "svg.fonttype": "none",
        "svg.hashsalt": "mifflin",  # the same source gives the same site
    }
    return matplotlib.rc_context(settings)


def panel(title: str, xlabel: str = "x", ylabel: str = "y") -> Axes:
    """A new figure with one set of axes."""
    axes = Figure(figsize=PANEL_INCHES, layout="constrained").add_subplot()
    axes.set(title=title, xlabel=xlabel, ylabel=ylabel)
    return axes


def bare_panel(title: str) -> Axes:
    """A square panel with no ticks or axis labels."""
    axes = Figure(figsize=(3.6, 3.85)).add_axes((0.01, 0.01, 0.98, 0.916))
    axes.set(title=title, xticks=[], yticks=[])
    return axes


def square_around(points: Iterable[Vector], margin: float) -> Window:
    """The smallest square around the points, widened on each side by that fraction of its side."""
    corners = np.array(list(points), dtype=float)
    low, high = corners.min(axis=0), corners.max(axis=0)
    x, y = (low + high) / 2
    half = max(high - low) * (0.5 + margin)
    return Window(left=x - half, right=x + half, bottom=y - half, top=y + half)


def contours(axes: Axes, problem: Problem, window: Window, grid: int = 120) -> None:
    """Level lines at quantiles of f, so that they fill the window however fast f grows."""
    left, right, bottom, top = window
    x, y = np.meshgrid(np.linspace(left, right, grid), np.linspace(bottom, top, grid))
    values = sympy.lambdify(problem.variables, problem.expression)(x, y)
    levels = np.unique(np.quantile(values, np.linspace(0.06, 0.98, 11) ** 1.6))
    axes.contour(x, y, values, levels, colors=FAINT, linewidths=0.8, linestyles="solid")
    axes.set(xlim=(left, right), ylim=(bottom, top))


def trace(axes: Axes, points: Iterable[Any], color: str, **options: Any) -> None:
    """Draw a line through the points, with a marker at each."""
    defaults: dict[str, Any] = {"marker": "o", "linewidth": 1.3}
    axes.plot(*np.array(list(points), dtype=float).T, color=color, **(defaults | options))


def mark(axes: Axes, point: Any, color: str, marker: str, size: float = 8, **options: Any) -> None:
    """Draw a marker at one point."""
    trace(axes, [point], color, marker=marker, markersize=size, linestyle="none", **options)


def ring(axes: Axes, point: Any) -> None:
    """Draw a green ring around the point that was chosen."""
    mark(axes, point, GREEN, "o", size=17, fillstyle="none", markeredgewidth=1.8)


def write(axes: Axes, point: Any, text: str, color: str, *, offset: tuple[float, float]) -> None:
    """Write text beside a point, hiding the level lines. The offset is in 72nds of an inch."""
    patch = {"facecolor": PAPER, "edgecolor": "none", "pad": 0.8, "alpha": 0.85}
    axes.annotate(
        text,
        xy=(point[0], point[1]),
        xytext=offset,
        textcoords="offset points",
        color=color,
        ha="center",
        va="center",
        bbox=patch,
    )


def as_svg(axes: Axes, name: str) -> str:
    """The panel as an <svg> element. Its ids get `name` as a prefix, to keep them unique."""
    figure = axes.get_figure(root=True)
    assert figure is not None
    file = io.StringIO()
    figure.savefig(file, format="svg", transparent=True)
    text = file.getvalue()
    view_box = re.findall(r'viewBox="[^"]*"', text)[0]
    body = text.partition("</metadata>")[2]
    # Drop the styles and ids that would clash with those of the page, or of another panel.
    body = re.sub(r"<style.*?</style>", "", body, flags=re.DOTALL)
    body = re.sub(r'<g id="[^"]*"', "<g", body)
    body = re.sub(r'( id="|href="#|url\(#)', rf"\g<1>{name}-", body)
    # Let the theme choose the colours.
    body = re.sub(r"#00000([1-7])", lambda m: f"var(--{VARIABLES[int(m[1]) - 1]})", body)
    # Make it smaller: one decimal is enough for a path.
    body = re.sub(r' d="[^"]*"', lambda m: re.sub(r"(\.\d)\d+", r"\1", m[0]), body)
    body = re.sub(r"\s+", " ", body)
    return f'<svg {view_box} role="img" aria-label="{html.escape(axes.get_title())}">{body}'
