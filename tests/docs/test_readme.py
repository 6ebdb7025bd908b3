"""The README repeats the headline figures, which must be the measured ones."""

from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_the_headline_table_is_part_of_the_measured_one():
    measured = (ROOT / "docs/measurements/solved.md").read_text("utf-8").splitlines()
    paragraphs = (ROOT / "README.md").read_text("utf-8").split("\n\n")
    (headline,) = (text for text in paragraphs if text.startswith(measured[0]))
    assert set(headline.splitlines()) <= set(measured)
