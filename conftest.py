"""Options and hypothesis profiles for the test suite."""

import pytest
from hypothesis import settings

from mifflin.acceptance.targets.loading import TargetError, load_target

settings.register_profile("quick", max_examples=50, derandomize=True, deadline=None, database=None)
settings.register_profile("deep", settings.get_profile("quick"), max_examples=2000)
settings.load_profile("quick")

IMPLEMENTATION = pytest.StashKey()


def pytest_addoption(parser):
    parser.addoption(
        "--target",
        help="run only the acceptance properties, on this .py file or module: --target=mine.py",
    )


def pytest_configure(config):
    try:
        config.stash[IMPLEMENTATION] = load_target(config.getoption("target") or "mifflin")
    except TargetError as error:
        raise pytest.UsageError(str(error)) from None


def pytest_collection_modifyitems(config, items):
    if config.getoption("target"):
        kept = [item for item in items if "implementation" in getattr(item, "fixturenames", ())]
        config.hook.pytest_deselected(items=[item for item in items if item not in kept])
        items[:] = kept


@pytest.fixture(scope="session")
def implementation(pytestconfig):
    """What `--target` names; by default the text reading."""
    return pytestconfig.stash[IMPLEMENTATION]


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
