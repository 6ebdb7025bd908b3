"""The pytest plugin: one test for each property of `mifflin check`, in a user's own suite.

This module only adds the options. Start with `collection`, which has the tests, and is imported
only when a target is given.

pytest loads this module in every session of an environment where mifflin is installed. That is why
it stands outside the package `mifflin`, whose import takes time and can clash with a user's own
`mifflin.py`.
"""

import pytest


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("mifflin", "check an implementation of Mifflin's method")
    group.addoption(
        "--mifflin-target",
        metavar="TARGET",
        help="add a test for each property, on this .py file or module",
    )
    group.addoption(
        "--mifflin-run",
        metavar="COMMAND",
        help="add a test for each property, on the program that this shell command starts",
    )
    group.addoption(
        "--mifflin-only",
        action="append",
        default=[],
        metavar="ID",
        help="test only this property or group; may be repeated",
    )
    group.addoption(
        "--mifflin-skip",
        action="append",
        default=[],
        metavar="ID",
        help="leave out this property or group; may be repeated",
    )
    group.addoption(
        "--mifflin-require-all",
        action="store_true",
        help="fail, rather than skip, the properties of a function that the target lacks",
    )
    group.addoption(
        "--mifflin-seed", type=int, default=0, metavar="N", help="seed of the examples (default: 0)"
    )
    group.addoption(
        "--mifflin-examples",
        type=int,
        metavar="N",
        help="examples for each property (default: each property's own number)",
    )
    group.addoption(
        "--mifflin-timeout",
        type=float,
        metavar="SECONDS",
        help="time allowed for the target to start, and for each example",
    )


def pytest_configure(config: pytest.Config) -> None:
    """Register the tests, if a target was given."""
    has_target = config.option.mifflin_target is not None
    has_command = config.option.mifflin_run is not None
    if not has_target and not has_command:
        return
    if has_target and has_command:
        raise pytest.UsageError("give either --mifflin-target or --mifflin-run, and not both")
    try:
        from pytest_mifflin.collection import AcceptancePlugin
    except ImportError as error:
        hint = "If you have a module called mifflin, give it another name"
        raise pytest.UsageError(f"cannot load the properties: {error}. {hint}") from None
    config.pluginmanager.register(AcceptancePlugin(config), "mifflin-acceptance")
