"""Breaks a function on purpose, to confirm that the claims that rest on it lose their verdicts.

Each file test_faults_*.py lists its `FAULTS`. A fault is a tuple of four things:

1. a function or method;
2. a piece of its source;
3. the text that replaces that piece;
4. the ids of the claims whose verdicts must change, with spaces between them.

A claim that runs none of the package's methods goes in the file's `PURE_MATHEMATICS` instead.
"""

import inspect
import linecache
import re
import sys
import textwrap
from contextlib import contextmanager

import pytest

from mifflin.claims import CLAIMS
from mifflin.problems.suite import suite
from mifflin.prover import prove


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
    """Make a test, with a case for each fault and each of its claims, that the verdict changes."""
    cases = [
        pytest.param(function, old, new, id, id=f"{id}-{function.__name__}-{new}")
        for function, old, new, ids in faults
        for id in ids.split()
    ]

    @pytest.mark.filterwarnings("ignore::RuntimeWarning")
    @pytest.mark.parametrize(("function", "old", "new", "id"), cases)
    def test_fault(function, old, new, id):
        with broken(function, old, new):
            result = CLAIMS[id].run()
        assert not result.as_recorded, "\n".join(result.evidence)
        # The verdict must change because of the fault, and not because the prover rejects the code.
        assert "cannot follow" not in result.evidence[0]
        # Nor may it change by a crash. Only a run that fails to converge may raise a RuntimeError.
        assert not re.match("The evidence raised (?!RuntimeError)", result.evidence[0])

    return test_fault
