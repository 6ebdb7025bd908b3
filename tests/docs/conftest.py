"""Fixtures for the tests of the site: headless Chromium, and no copy of the thesis.

MIFFLIN_BROWSER names a browser that is not on the PATH. With MIFFLIN_REQUIRE_BROWSER=1, the lack of
a browser is a failure and not a skip.
"""

import os
import shutil

import pytest

from mifflin.thesis import COPY_VARIABLE

BROWSER_NAMES = ("chromium", "chromium-browser", "google-chrome")
# These stop Chromium from using the GPU, or the network on its own account.
BROWSER_FLAGS = [
    "--disable-gpu",
    "--disable-component-update",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-sync",
]


def skip_or_fail(reason):
    if os.environ.get("MIFFLIN_REQUIRE_BROWSER") == "1":
        pytest.fail(reason, pytrace=False)
    pytest.skip(reason)


@pytest.fixture(scope="module")
def browser():
    chosen = os.environ.get("MIFFLIN_BROWSER")
    names = [chosen] if chosen else BROWSER_NAMES
    executable = next(filter(None, map(shutil.which, names)), None)
    if executable is None:
        skip_or_fail(f"no browser ({', '.join(names)}): install chromium, or set MIFFLIN_BROWSER")
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        skip_or_fail('no playwright to drive the browser: pip install ".[test]"')
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable, args=BROWSER_FLAGS)


@pytest.fixture(autouse=True)
def no_copy_of_the_thesis(monkeypatch):
    """The small sites that the tests build must not depend on the user's own copy."""
    monkeypatch.delenv(COPY_VARIABLE, raising=False)
