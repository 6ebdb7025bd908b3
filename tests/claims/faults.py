"""Breaks a function on purpose, to see that the claims that rest on it turn.

Each file test_faults_*.py lists its `FAULTS`. A fault is a function or method, a piece of its
source, what that piece becomes, and the ids of the claims that must notice, with spaces between.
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

    The suite holds only formulas, and the prover's other caches do not depend on the code.
    """
    prove.cache_clear()
    for name, module in list(sys.modules.items()):
        if name.startswith("mifflin.") and not name.startswith("mifflin.prover"):
            for value in vars(module).values():
                if hasattr(type(value), "cache_clear") and value is not suite:
                    value.cache_clear()


@contextmanager
def broken(function, old, new):
    """Change the function's code in place, so that every holder of it gets the fault."""
    function = inspect.unwrap(function)
    source = inspect.getsource(function)
    assert old in source, f"{function.__qualname__} does not contain {old!r}"
    source = textwrap.dedent(source.replace(old, new))
    file = f"<{function.__name__} with a fault {hash(source):x}>"
    linecache.cache[file] = (len(source), None, source.splitlines(keepends=True), file)
    module = compile(source, file, "exec", dont_inherit=True)
    *_, faulty = (c for c in module.co_consts if getattr(c, "co_name", "") == function.__name__)
    sound, function.__code__ = function.__code__, faulty
    forget_cached_results()
    try:
        yield
    finally:
        function.__code__ = sound
        forget_cached_results()


def each_turns_its_claims(faults):
    """A test with one case for each fault and claim."""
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
        # A refusal would stop any proof. The prover is meant to follow the code, and see the fault.
        assert "cannot follow" not in result.evidence[0]
        # A crash would turn any verdict. Only a RuntimeError is meant: it ends a run gone astray.
        assert not re.match("The evidence raised (?!RuntimeError)", result.evidence[0])

    return test_fault
