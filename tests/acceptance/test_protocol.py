"""How the protocol's numbers are parsed, and how a program that breaks the protocol is reported."""

import os

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mifflin.acceptance import PROPERTIES, check_property
from mifflin.acceptance.targets.functions import TargetError
from mifflin.acceptance.targets.program import Program
from mifflin.acceptance.targets.protocol import format_line, parse_number

needs_a_shell = pytest.mark.skipif(os.name != "posix", reason="the programs are shell scripts")


@given(st.floats(allow_nan=False))
def test_a_double_survives_in_each_spelling(x):
    spellings = [format_line(x).strip(), f"{x:.17g}", f"{x:.16E}".replace("E", "D"), x.hex()]
    assert {parse_number(word).hex() for word in spellings} == {x.hex()}


def test_fortran_exponents():
    assert [parse_number(word) for word in ("1.5-300", "-.5+100", "1.d0")] == [1.5e-300, -5e99, 1]


@pytest.mark.parametrize("word", ["1,5", "1-2", "abc", "****", "2*1.0", "0x"])
def test_a_word_that_is_not_a_number_is_refused(word):
    with pytest.raises(ValueError):
        parse_number(word)


@needs_a_shell
@pytest.mark.parametrize(
    ("id", "answer", "found"),
    [
        ("dfp.secant", "echo Hello there", "the line 'Hello there'"),
        ("dfp.secant", r"printf '\377\n'", "the line '\ufffd'"),
        ("dfp.secant", "echo ok 1 2", "a count of 2, not 1"),
        ("dfp.secant", "echo ok '***'", "'***', which is no number"),
        ("dfp.secant", "echo end", "the line 'end'"),
        ("dfp.secant", "echo f 1", "the line 'f 1'"),
        ("dfp.secant", "echo error no memory", "answered the line 'error no memory'"),
        ("dfp.secant", "cat /dev/zero", "a line that goes on"),
        ("dfp.secant", "kill -SEGV $$", "killed by SIGSEGV"),
        ("dfp.secant", "exit 127", "exited with status 127"),
        ("dfp.secant", "echo; echo ok nan", "nan"),
        ("step7.halving", "echo f nan", "nan"),
        ("function1.one-iteration", "echo ok; read a; read b; echo end", "ended without yielding"),
    ],
)
def test_a_bad_answer_fails_with_its_reason(id, answer, found):
    program = Program(
        f"echo mifflin 1 iterate dfp_update; while read a && read b; do {answer}; done"
    )
    outcome = check_property(PROPERTIES[id], program.start(), examples=2)
    program.kill()
    assert outcome.failed and found in outcome.found


@needs_a_shell
@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("./absent", "found that it exited with status 127"),
        ("exit 1", "found that it exited with status 1"),  # as cmd.exe does, for a missing program
        ("true", "found that it exited with status 0"),
        ("echo Hello", "found the line 'Hello'"),
        ("echo mifflin 2 iterate", "speaks version 2"),
        ("echo mifflin 1", "not nothing"),
        ("echo mifflin 1 iterate cholesky", "not iterate cholesky"),
    ],
)
def test_a_program_that_cannot_be_checked(command, cause):
    with pytest.raises(TargetError, match=cause):
        Program(command).start()
