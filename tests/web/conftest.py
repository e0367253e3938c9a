"""Fixtures: the program on its own Redis, its map, and a page that must not misbehave."""

import pytest
from playwright.sync_api import expect

from browser import DESKTOP, chromium
from harness.waiting import PATIENCE_SECONDS
from server import Web

pytest_plugins = ["harness.fixtures"]

expect.set_options(timeout=1000 * PATIENCE_SECONDS)

REPORT_VIOLATIONS = """addEventListener("securitypolicyviolation",
    (event) => reportError(new Error(`against the policy: ${event.violatedDirective}`)))"""


@pytest.fixture
def reslot(bare):
    """Most of these tests need no topics."""
    return bare


@pytest.fixture
def load(reslot):
    return lambda zone, shelf, *flags: reslot.run(
        "shelf", "load", "--zone", zone, *flags, "-", stdin=shelf
    )


@pytest.fixture
def web(reslot):
    return Web(reslot)


@pytest.fixture(scope="session")
def browser():
    with chromium() as started:
        yield started


@pytest.fixture
def visit(browser):
    """Opens a URL. Afterwards no page may have failed, run a name or asked another place."""
    pages, faults = [], []

    def open_page(url, device=DESKTOP):
        home = url.partition("#")[0]
        page = browser.new_context(**device).new_page()
        pages.append(page)
        page.add_init_script(REPORT_VIOLATIONS)
        page.on("pageerror", faults.append)
        page.on("request", lambda asked: asked.url.startswith(home) or faults.append(asked.url))
        page.goto(url)
        return page

    yield open_page
    for page in pages:
        if page.evaluate("window.hacked"):
            faults.append("a name ran as a script")
        page.context.close()
    assert faults == []
