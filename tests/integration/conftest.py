"""Fixtures: one Kafka for the session; a Redis and a prefix for each test."""

import pytest

from harness.driver import Driver
from harness.kafka_server import KafkaServer, shared_kafka
from harness.process import Process
from harness.program import Reslot
from harness.redis_server import RedisServer
from warehouse.client import Warehouse


@pytest.fixture(scope="session")
def brokers():
    """The address of a Kafka that tests share, and so must not stop."""
    with shared_kafka() as address:
        yield address


@pytest.fixture
def own_kafka(tmp_path):
    """A Kafka that the test may stop, kill and restart."""
    with KafkaServer(tmp_path / "kafka") as server:
        yield server


@pytest.fixture
def redis_server(tmp_path):
    with RedisServer(tmp_path / "redis") as server:
        yield server


@pytest.fixture
def reslot(tmp_path, brokers, redis_server):
    """The program, with a prefix of its own whose topics exist."""
    with Reslot(tmp_path, brokers, redis_server.url) as program:
        program.setup()
        yield program


@pytest.fixture(scope="module")
def warehouse(request, tmp_path_factory, brokers):
    """One pipeline for a module's tests, which each take a zone of their own. The module's
    EXECUTOR_FLAGS, if it has any, go to the executor."""
    folder = tmp_path_factory.mktemp("warehouse")
    with RedisServer(folder / "redis") as redis, Reslot(folder, brokers, redis.url) as program:
        program.setup()
        services = [
            program.service("ingest", wait=False),
            program.service("planner", "--batch-window", 0, wait=False),
            program.service("executor", *getattr(request.module, "EXECUTOR_FLAGS", ()), wait=False),
        ]
        yield Warehouse(program)
        assert [service.stop() for service in services] == [0, 0, 0]


@pytest.fixture
def start_driver(tmp_path):
    """Starts a program of drivers/, which must exit cleanly after the test."""
    drivers = []

    def start(name, *arguments):
        drivers.append(Driver(name, arguments, tmp_path / f"{name}-{len(drivers)}.log"))
        return drivers[-1]

    yield start
    assert [driver.close() for driver in drivers] == [0] * len(drivers)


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
