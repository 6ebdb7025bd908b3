"""The figures that the README repeats must be the package's own."""

from pathlib import Path

from mifflin.acceptance import PROPERTIES

README = (Path(__file__).parents[2] / "README.md").read_text("utf-8")


def test_the_number_of_properties():
    assert f"all {len(PROPERTIES)} properties" in README
