"""Breaks a function on purpose, to confirm that the claims that rest on it lose their verdicts.

This is mutation testing, with mutations picked per claim. Each file test_faults_*.py lists them
as its `FAULTS`. A claim that runs none of the package's methods has nothing to break, and goes in
the file's `PURE_MATHEMATICS` instead.
"""

import inspect
import linecache
import re
import sys
import textwrap
from collections.abc import Callable
from contextlib import contextmanager
from typing import NamedTuple

import pytest

from mifflin.claims import CLAIMS
from mifflin.problems.suite import suite
from mifflin.prover import prove


class Fault(NamedTuple):
    """An edit to the source of one function, and the claims that must detect it."""

    function: Callable
    old: str  # a piece of its source
    new: str  # the text that replaces that piece, wherever it occurs in the function
    claims: list[str]  # the ids of the claims whose verdicts must change


def forget_cached_results():
    """A cache would hide a fault, or keep it for the next test.

    Two kinds of cache are kept, because they do not depend on the code under test: the suite of
    problems, and the prover's caches other than that of `prove`.
    """
    prove.cache_clear()
    for name, module in list(sys.modules.items()):
        if name.startswith("mifflin.") and not name.startswith("mifflin.prover"):
            for value in vars(module).values():
                if hasattr(type(value), "cache_clear") and value is not suite:
                    value.cache_clear()


@contextmanager
def broken(function, old, new):
    """Change the function's code in place, so that every reference to it has the fault."""
    function = inspect.unwrap(function)
    source = inspect.getsource(function)
    assert old in source, f"{function.__qualname__} does not contain {old!r}"
    source = textwrap.dedent(source.replace(old, new))
    file = f"<{function.__name__} with a fault {hash(source):x}>"
    # The prover reads a function's source, so `inspect` must find the faulty text under that name.
    linecache.cache[file] = (len(source), None, source.splitlines(keepends=True), file)
    module = compile(source, file, "exec", dont_inherit=True)
    *_, faulty = (c for c in module.co_consts if getattr(c, "co_name", "") == function.__name__)
    original = function.__code__
    function.__code__ = faulty
    forget_cached_results()
    try:
        yield
    finally:
        function.__code__ = original
        forget_cached_results()


def make_fault_test(faults):
    """Make a test that the verdict changes. It has a case for each claim of each fault."""
    cases = [
        pytest.param(fault, claim_id, id=f"{claim_id}-{fault.function.__name__}-{fault.new}")
        for fault in faults
        for claim_id in fault.claims
    ]

    @pytest.mark.filterwarnings("ignore::RuntimeWarning")
    @pytest.mark.parametrize(("fault", "claim_id"), cases)
    def test_fault(fault, claim_id):
        with broken(fault.function, fault.old, fault.new):
            result = CLAIMS[claim_id].run()
        assert not result.as_recorded, "\n".join(result.evidence)
        # The verdict must change because of the fault, and not because the prover rejects the code.
        assert "cannot follow" not in result.evidence[0]
        # Nor may it change by a crash. Only a run that fails to converge may raise a RuntimeError.
        assert not re.match("The evidence raised (?!RuntimeError)", result.evidence[0])

    return test_fault
