"""Fixtures, besides those of harness/fixtures.py."""

import pytest

from harness.driver import Driver
from harness.program import Reslot
from harness.redis_server import RedisServer
from warehouse.client import Warehouse

pytest_plugins = ["harness.fixtures"]


@pytest.fixture
def reslot(bare):
    """The program, with a prefix of its own whose topics exist."""
    bare.setup()
    return bare


@pytest.fixture(scope="module")
def warehouse(request, tmp_path_factory, brokers):
    """One pipeline for a module's tests, which each take a zone of their own. The module's
    EXECUTOR_FLAGS, if it has any, go to the executor."""
    folder = tmp_path_factory.mktemp("warehouse")
    with RedisServer(folder / "redis") as redis, Reslot(folder, brokers, redis.url) as program:
        program.setup()
        services = program.start_services(
            planner=("--batch-window", 0), executor=getattr(request.module, "EXECUTOR_FLAGS", ())
        ).values()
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
