"""The tests of the five invariants, each shown with the result of running it during the build."""

import inspect
import runpy
from functools import cache
from typing import Any

import hypothesis
from docutils import nodes
from sphinx.util.docutils import SphinxDirective

from docs.extension.elements import box
from docs.extension.package import PACKAGE
from docs.extension.page import fail
from mifflin.acceptance import reference

FILE = PACKAGE.parent / "tests" / "test_invariants.py"
# The settings of the test suite's quick profile. They are not random, so each build is the same.
QUICK = hypothesis.settings(max_examples=50, derandomize=True, deadline=None, database=None)


@cache
def definitions() -> dict[str, Any]:
    """Everything that the test file defines, by name."""
    return runpy.run_path(str(FILE))


@cache
def run_and_count_inputs(name: str) -> int:
    """Run the test on the package, and count its inputs. If it fails, this raises its error."""
    test = definitions()[name]
    body = test.hypothesis.inner_test
    count = 0

    def counted(**arguments: Any) -> None:
        nonlocal count
        body(**arguments)
        count += 1

    test.hypothesis.inner_test = counted
    # The test's remaining parameters are pytest fixtures: the functions of the code under test.
    functions = {each: getattr(reference(), each) for each in inspect.signature(test).parameters}
    QUICK(test)(**functions)
    return count


class InvariantTest(SphinxDirective):
    """``{invariant-test} test_name`` shows a test of tests/test_invariants.py, and runs it."""

    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        (name,) = self.arguments
        self.env.note_dependency(str(FILE))
        if name not in definitions():
            return fail(self.env, self.get_location(), f"{FILE.name} has no {name}")
        source = inspect.getsource(definitions()[name])
        try:
            count = run_and_count_inputs(name)
        except Exception as error:
            return fail(self.env, self.get_location(), f"{name} fails: {error!r}")
        result = f"This test passed on {count} generated inputs when the site was built."
        code = nodes.literal_block(source, source, language="python")
        return [box("invariant-test", [code, nodes.paragraph("", "", nodes.emphasis("", result))])]
