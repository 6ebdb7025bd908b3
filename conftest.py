"""The option `--target`, and the hypothesis profiles of the test suite."""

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
    """The plugin's options count too, or the invariants would be tested on the wrong code."""
    return config.getoption("target") or config.getoption("mifflin_target", None)


def chosen_command(config):
    return config.getoption("mifflin_run", None)


def pytest_configure(config):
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
    """What `--target` names; by default the text reading."""
    implementation = pytestconfig.stash[IMPLEMENTATION]
    for warning in warnings_about(implementation, chosen_target(pytestconfig)):
        warnings.warn(warning, stacklevel=1)
    return implementation


def offered(implementation, name):
    if getattr(implementation, name, None) is None:
        pytest.skip(f"the target has no {name}")
    return getattr(implementation, name)


@pytest.fixture(scope="session")
def modified_cholesky(implementation):
    return offered(implementation, "modified_cholesky")


@pytest.fixture(scope="session")
def differences(implementation):
    return offered(implementation, "differences")


@pytest.fixture(scope="session")
def iterate(implementation):
    return offered(implementation, "iterate")
