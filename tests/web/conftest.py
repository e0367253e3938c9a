"""Fixtures: the program on its own Redis, its map, and a page that must not misbehave."""

import pytest
from playwright.sync_api import expect

from browser import DESKTOP, chromium
from harness.kafka_server import shared_kafka
from harness.program import Reslot
from harness.redis_server import RedisServer
from harness.waiting import PATIENCE_SECONDS
from server import Web

expect.set_options(timeout=1000 * PATIENCE_SECONDS)

REPORT_VIOLATIONS = """addEventListener("securitypolicyviolation",
    (event) => reportError(new Error(`against the policy: ${event.violatedDirective}`)))"""


@pytest.fixture(scope="session")
def kafka_address():
    with shared_kafka() as address:
        yield address


@pytest.fixture
def redis(tmp_path):
    with RedisServer(tmp_path / "redis") as server:
        yield server


@pytest.fixture
def reslot(tmp_path, kafka_address, redis):
    """Its topics are not made yet."""
    with Reslot(tmp_path, kafka_address, redis.url) as program:
        yield program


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
