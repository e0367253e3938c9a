"""The pytest plugin of every suite that needs servers: one Kafka for the session; a Redis and a
prefix for each test."""

import pytest

from harness.kafka_server import shared_kafka
from harness.process import Process
from harness.program import Reslot
from harness.redis_server import RedisServer


@pytest.fixture(scope="session")
def brokers():
    """The address of a Kafka that tests share, and so must not stop."""
    with shared_kafka() as address:
        yield address


@pytest.fixture
def redis_server(tmp_path):
    with RedisServer(tmp_path / "redis") as server:
        yield server


@pytest.fixture
def bare(tmp_path, brokers, redis_server):
    """The program, with a prefix of its own whose topics are not made yet."""
    with Reslot(tmp_path, brokers, redis_server.url) as program:
        yield program


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """A failure's report ends with the logs of the test's processes."""
    report = yield
    fixtures = getattr(item, "funcargs", {})
    shared = fixtures.get("warehouse")
    folder = shared.reslot.folder if shared else fixtures.get("tmp_path")
    if report.failed and folder:
        for process in Process.started:
            if process.log_path.is_relative_to(folder):
                report.sections.append((str(process.log_path), process.log()[-3000:]))
    return report
