"""Passages are found in a copy however it was saved, and only if it has them."""

import unicodedata

import pytest

from mifflin.thesis.__main__ import locate_lines
from mifflin.thesis.copy import Copy, read_copy
from mifflin.thesis.index import PASSAGES, cited
from mifflin.thesis.text_file import CopyError
from tests.thesis import made_up
from tests.thesis.made_up import PARAGRAPHS, PREFACE, TEXT, rewrapped


@pytest.fixture(autouse=True)
def made_up_thesis():
    with made_up.as_the_thesis():
        yield


def texts(copy):
    return {name: copy.text_of(PASSAGES[name]) for name in copy.starts}


def test_each_passage_is_read_as_it_was_written():
    found = texts(Copy(TEXT))
    assert list(found) == list(PASSAGES)
    assert [found[f"jars.{number}"] for number in (1, 2, 3)] == PARAGRAPHS["jars"][2]
    assert found["a-count.1"] == "JARS=N*N+1\nRETURN"


SAVED = {
    "with a preface and a vita": (PREFACE + TEXT + "VITA\n\nIt is so.").encode(),
    "CRLF": TEXT.replace("\n", "\r\n").encode(),
    "CR": TEXT.replace("\n", "\r").encode(),
    "byte-order mark": TEXT.encode("utf-8-sig"),
    "UTF-16": TEXT.encode("utf-16"),
    "UTF-32": TEXT.encode("utf-32"),
    "wrapped at 72": rewrapped(TEXT, 72).encode(),
    "wrapped at 7": rewrapped(TEXT, 7).encode(),
    "one line": " ".join(TEXT.split()).encode(),
    "other spaces": TEXT.replace(" ", "\N{NO-BREAK SPACE}").expandtabs().encode(),
    "curly quotes": TEXT.replace("'", "’").replace('"jar"', "“jar”").encode(),
    "decomposed accents": unicodedata.normalize("NFD", TEXT).encode(),
}


@pytest.mark.parametrize("data", SAVED.values(), ids=SAVED)
def test_the_way_of_saving_makes_no_difference(data, tmp_path):
    path = tmp_path / "thesis.txt"
    path.write_bytes(data)
    copy = read_copy(str(path))
    assert texts(copy) == texts(Copy(TEXT))
    passages = list(PASSAGES.values())
    assert not any(map(copy.text_between, passages, passages[1:]))


def test_one_changed_character_affects_only_its_own_passage():
    copy = Copy(TEXT.replace("{1}{2}", "{1}{3}"))
    assert copy.missing(list(PASSAGES.values())) == cited("jars.2")
    assert copy.quote(cited("jars")) == []
    assert copy.quote(cited("jars.1")) != []
    assert copy.text_between(*cited("jars.1 jars.3")).startswith('Each "jar" weighs $$w =')


def test_a_missing_short_passage_is_not_matched_in_the_preface():
    copy = Copy(PREFACE + TEXT.replace("It is so.", ""))
    assert copy.missing(cited("jars")) == cited("jars.3")


def test_a_quotation_marks_what_it_leaves_out():
    quotations = Copy(TEXT).quote(cited("jars.1 jars.3 spoons weights a-count"))
    assert [quotation.caption for quotation in quotations] == [
        "",
        "[…]",
        "",
        "[Chapter III]",
        "[Appendix A, statements 17 and 18]",
    ]
    assert quotations[3].as_text() == "Fruit | Jars\nQuince | 12"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (None, "cannot read the thesis from .*: No such file"),
        (b"", "is not the thesis.* 0 of the 9 passages"),
        (PREFACE[:200].encode(), "is not the thesis"),
        (b"%PDF-1.4", "is a PDF"),
        (TEXT.encode("cp1252"), "is not text in UTF-8"),
        (b" " * 6_000_000, "too large"),
    ],
    ids=["missing", "empty", "another text", "PDF", "cp1252", "huge"],
)
def test_an_unusable_file_gets_an_error_that_names_the_cause(data, cause, tmp_path):
    path = tmp_path / "thesis.txt"
    if data is not None:
        path.write_bytes(data)
    with pytest.raises(CopyError, match=cause):
        read_copy(str(path))


def test_the_command_makes_the_locator_of_some_lines():
    first = TEXT.splitlines().index("17") + 1
    assert locate_lines(TEXT, first, first + 4) == PASSAGES["a-count.1"].locator
