"""The option `--target`, the fixtures that hold the target, and the Hypothesis profiles."""

import warnings

import pytest
from hypothesis import settings

from mifflin.acceptance.targets.functions import TargetError
from mifflin.acceptance.targets.loading import load_target, warnings_about
from mifflin.acceptance.targets.program import Program

settings.register_profile("quick", max_examples=50, derandomize=True, deadline=None, database=None)
settings.register_profile("deep", settings.get_profile("quick"), max_examples=2000)
settings.load_profile("quick")

IMPLEMENTATION = pytest.StashKey()


def pytest_addoption(parser):
    parser.addoption(
        "--target",
        help="run only the acceptance tests, on this .py file or module: --target=mine.py",
    )


def chosen_target(config):
    """The Python file or module to test, if one was given.

    The plugin's `--mifflin-target` counts too. Otherwise a user who gave it would see the
    invariants pass on the package, and take that for a result on their own code.
    """
    return config.getoption("target") or config.getoption("mifflin_target", None)


def chosen_command(config):
    """The command of the program to test, if one was given."""
    return config.getoption("mifflin_run", None)


def pytest_configure(config):
    """Load the target now, so that a bad one is a single usage error."""
    try:
        if command := chosen_command(config):
            program = Program(command)
            config.add_cleanup(program.finish)
            config.stash[IMPLEMENTATION] = program.start()
        else:
            config.stash[IMPLEMENTATION] = load_target(chosen_target(config) or "mifflin")
    except TargetError as error:
        raise pytest.UsageError(str(error)) from None


def pytest_collection_modifyitems(config, items):
    """With a target, leave out the tests that would run on the package instead."""
    if chosen_target(config) or chosen_command(config):
        functions = [item for item in items if isinstance(item, pytest.Function)]
        left_out = {item for item in functions if "implementation" not in item.fixturenames}
        config.hook.pytest_deselected(items=list(left_out))
        items[:] = [item for item in items if item not in left_out]


@pytest.fixture(scope="session")
def implementation(pytestconfig):
    """The target. By default it is the package's implementation of the thesis's text."""
    implementation = pytestconfig.stash[IMPLEMENTATION]
    for warning in warnings_about(implementation, chosen_target(pytestconfig)):
        warnings.warn(warning, stacklevel=1)
    return implementation


def function_or_skip(implementation, name):
    """The target's function of this name. If there is none, skip the test."""
    if getattr(implementation, name, None) is None:
        pytest.skip(f"the target has no {name}")
    return getattr(implementation, name)


@pytest.fixture(scope="session")
def modified_cholesky(implementation):
    return function_or_skip(implementation, "modified_cholesky")


@pytest.fixture(scope="session")
def differences(implementation):
    return function_or_skip(implementation, "differences")


@pytest.fixture(scope="session")
def iterate(implementation):
    return function_or_skip(implementation, "iterate")
