"""Writes what a benchmark measured to docs/measurements, from where the pages include it."""

import json
import os
import platform
import re
from importlib.metadata import version
from pathlib import Path

FOLDER = Path(__file__).parents[2] / "docs" / "measurements"


def machine():
    details = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", details.read_text()) if details.exists() else None
    processor = named[1] if named else platform.processor()
    versions = ", ".join(f"{name} {version(name)}" for name in ("NumPy", "SciPy"))
    return f"{processor}, {os.cpu_count()} cores; Python {platform.python_version()}, {versions}"


def save(name, results):
    FOLDER.mkdir(exist_ok=True)
    entries = {"version": 1, "machine": machine(), **results}
    lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items()]
    (FOLDER / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


def text(name, content):
    (FOLDER / f"{name}.md").write_text(content + "\n")
    print(content, end="\n\n")


def table(name, header, rows):
    lines = [header, ["---"] * len(header), *rows]
    text(name, "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines))


def figure(name, drawn):
    """On white, so that it can be read on a dark page too."""
    drawn.savefig(FOLDER / f"{name}.png", dpi=110, facecolor="white")


def rounded(cost):
    """For JSON, in which a problem that was not solved is null."""
    return round(cost, 1) if cost < float("inf") else None
