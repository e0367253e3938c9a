"""Each loss of docs/operating/backup.md is brought about, and the page's commands are run."""

import shutil

import pytest

from harness.kafka_server import KafkaServer
from harness.waiting import wait_for
from warehouse import runbook
from warehouse.client import Warehouse


@pytest.fixture(scope="module")
def new_kafka(tmp_path_factory):
    with KafkaServer(tmp_path_factory.mktemp("kafka")) as server:
        yield server


class Site:
    """A zone with one receipt stored and one begun, and a backup of that."""

    def __init__(self, reslot, redis):
        self.reslot = reslot
        self.redis = redis
        reslot.environment |= {"PRIMARY": redis.url, "REDIS_DIR": str(redis.folder)}
        self.services = reslot.pipeline().values()
        self.zone = Warehouse(reslot).zone("B . . . . U", "A")
        self.stored = self.zone.receive("stored", B=1)
        self.zone.finish()
        self.zone.receive("begun", U=1)
        (self.move,) = self.zone.open_moves(1)
        self.zone.settle()
        self.follow("Make a backup")

    def follow(self, heading):
        return runbook.follow(self.reslot, heading, page="backup")

    def lose_redis(self):
        self.redis.kill()
        shutil.rmtree(self.redis.folder / "appendonlydir")
        self.redis.start()

    def stop_services(self):
        assert [service.stop() for service in self.services] == [0, 0, 0]

    def move_to(self, kafka):
        """The floor is as it was, and its client knows only the new Kafka."""
        self.reslot.brokers = self.reslot.environment["RESLOT_BROKERS"] = kafka.address
        self.reslot.setup(partitions=1)  # the usual 12 are slow on a cold broker
        self.follow("Kafka is lost")
        for service in self.services:
            service.start(wait=False)
        warehouse = self.zone.warehouse = Warehouse(self.reslot)
        warehouse.zones["A"] = self.zone


@pytest.fixture
def site(reslot, redis_server):
    return Site(reslot, redis_server)


def test_redis_is_lost_or_an_old_backup_is_restored(site):
    zone = site.zone
    assert (site.reslot.folder / "backup/A.csv").read_text() == zone.run("shelf", "export").stdout
    zone.finish()
    site.lose_redis()
    wait_for(lambda: "\nA " in site.follow("Redis is lost"), "the zone to be listed")
    zone.finish()

    site.redis.stop()
    site.follow("Both are lost")
    site.redis.start()
    zone.receive("later", B=1)
    zone.finish()


def test_kafka_is_lost(site, new_kafka):
    site.stop_services()
    site.move_to(new_kafka)
    site.lose_redis()  # the new journal has the zone already
    zone = site.zone
    zone.warehouse.send(site.stored)
    scanner = site.reslot.spawn("scanner", "--zone", "A", "--auto")
    zone.outcome("begun", "STORED")
    scanner.kill()
    assert zone.floor.carry(site.move)
    zone.receive("later", B=1)
    zone.finish()


def test_both_are_lost(site, new_kafka):
    zone = site.zone
    zone.finish()
    site.stop_services()
    site.lose_redis()
    site.redis.stop()
    site.follow("Both are lost")
    site.redis.start()
    site.move_to(new_kafka)
    assert zone.differences() == {site.move.to}
    assert [move["move_id"] for move in zone.status()["moves"]] == [site.move.move_id]

    zone.load("--replace")
    zone.warehouse.send(site.stored)
    zone.receive("later", B=1)
    zone.finish()
