"""Redis comes back empty, behind or damaged, and the journal brings each zone back. Where Kafka has
lost it too, the way back is run from the runbook's own text."""

import os
import shutil

import pytest
from confluent_kafka import Producer

from harness.kafka_server import KafkaServer, client_settings
from harness.messages import Outcome
from harness.program import Reslot
from harness.redis_server import RedisServer
from harness.waiting import PATIENCE_SECONDS, wait_for
from warehouse import runbook, shelves
from warehouse.client import Warehouse
from warehouse.trade import Trade

LOST = "Redis has lost changes to this zone"


class Site:
    """Zone A gets to be ahead of a backup of Redis; zone B does not."""

    def __init__(self, reslot, redis):
        self.reslot = reslot
        self.services = list(reslot.pipeline().values())
        self.redis = redis
        warehouse = Warehouse(reslot)
        self.zone = warehouse.zone("B B . . . . U U", "A")
        self.other = warehouse.zone("B . . U", "B")
        self.stored = self.zone.receive("stored", U=1)
        self.zone.finish()
        self.other.finish()
        self._files = redis.folder / "appendonlydir"
        self.backup = redis.folder / "backup"
        redis.pause()
        shutil.copytree(self._files, self.backup)
        redis.resume()

        self.begun = self.zone.receive("begun", B=2)
        done, self.open_move = self.zone.open_moves(2)
        self.zone.do(done)
        self.picked = self.zone.pick("8")
        self.zone.settle()

    def key(self, name):
        return f"{self.reslot.prefix}:{{A}}:{name}"

    def lose_writes(self, loss):
        self.redis.kill()
        shutil.rmtree(self._files)
        if loss == "behind":
            self.backup.rename(self._files)
        self.redis.start()

    def stop_services(self):
        assert [service.stop() for service in self.services] == [0, 0, 0]

    def start_services(self):
        for service in self.services:
            service.start(wait=False)

    def lose_the_journal(self):
        self.reslot.admin().delete("journal")
        runbook.follow(self.reslot, "Kafka has lost the journal")

    def wait_until_back(self):
        """With the open move under its id."""

        def is_back():
            shown = self.zone.run("status", "--format", "json", expect=None).stdout
            return self.open_move.move_id in shown and not self.zone.differences()

        self.zone.wait_for(is_back, "the rebuild")

    def go_on(self):
        """Repeats count once, new inputs are applied, and none is refused."""
        for repeat in (self.stored, self.begun, self.picked):
            self.zone.warehouse.send(repeat)
        self.zone.receive("late", U=1)
        self.other.receive("late", B=1)
        self.zone.finish()
        self.other.finish()
        assert not self.zone.floor.cancelled


@pytest.fixture
def site(reslot, redis_server):
    return Site(reslot, redis_server)


@pytest.mark.parametrize("loss", ["empty", "behind"])
def test_a_zone_comes_back_by_itself(site, loss):
    site.lose_writes(loss)
    site.wait_until_back()
    site.go_on()
    assert "Open moves" in runbook.follow(site.reslot, "Redis has lost data")
    assert sum(service.metrics()["reslot_rebuilds_total"] for service in site.services) >= 1
    assert any("rebuilt from the journal" in service.log() for service in site.services)


@pytest.mark.parametrize("loss", ["empty", "behind"])
def test_inputs_wait_for_services_that_start_after_the_loss(site, loss):
    site.stop_services()
    site.lose_writes(loss)
    site.zone.do(site.open_move)
    site.zone.receive("meanwhile", U=1)
    ingest, planner, executor = site.services
    ingest.start()
    site.reslot.reader("events").wait_for(lambda event: b"meanwhile" in event.value())
    planner.start(wait=False)
    executor.start(wait=False)
    site.go_on()


def test_any_one_key_that_is_dropped_or_damaged_comes_back(site):
    client = site.redis.client
    names = ("head", "labels", "snapshot", "log", "memos", "memo-times")
    for key in (*map(site.key, names), f"{site.reslot.prefix}:zones"):
        assert client.delete(key)
        wait_for(lambda key=key: client.exists(key), key)
    site.stop_services()
    client.set(site.key("snapshot"), b"\xff\xff")
    site.start_services()
    site.go_on()


def test_a_command_rebuilds_the_zone_and_its_own_change_survives(site):
    site.stop_services()
    site.lose_writes("empty")
    assert "already has a shelf" in site.zone.load(expect=1).stderr
    site.lose_writes("behind")
    site.zone.floor.cells["1"] = None
    assert site.zone.count("1").stderr == ""
    site.lose_writes("empty")
    site.start_services()
    site.zone.finish()


def test_a_change_that_a_command_could_not_journal_is_journaled_by_a_service(site):
    site.zone.floor.blocked.add("8")
    blocked = site.zone.run("shelf", "block", "8", "--brokers", "127.0.0.1:1")
    assert "only Redis has this change" in blocked.stderr
    site.zone.finish()
    site.lose_writes("empty")
    site.zone.receive("late", U=1)
    site.zone.finish()


def test_a_zone_that_was_idle_past_every_retention_comes_back(site):
    site.stop_services()
    admin = site.reslot.admin()
    assert admin.expire(
        *(t for t in admin.topics() if "delete" in admin.config(t)["cleanup.policy"])
    )
    site.lose_writes("empty")
    site.start_services()
    site.wait_until_back()
    site.go_on()


def test_two_primaries_take_writes_and_nothing_is_done_twice(site, tmp_path):
    """The planner writes to one, and the executor to the other, which starts behind."""
    shutil.copytree(site.backup, tmp_path / "second/appendonlydir")
    executor = site.services[2]
    assert executor.stop() == 0
    with (
        RedisServer(tmp_path / "second") as second,
        Reslot(tmp_path / "second", site.reslot.brokers, second.url, site.reslot.prefix) as there,
    ):
        stranger = there.service("executor")
        site.zone.receive("split", U=2)
        site.zone.pick("1")
        site.zone.wait_for(lambda: site.zone.do_some() or not site.zone.unfinished, "the receipts")
        assert stranger.metrics()["reslot_rebuilds_total"] >= 1
        assert stranger.stop() == 0
    executor.start(wait=False)
    site.go_on()


def test_a_zone_larger_than_a_kafka_message_comes_back(reslot, redis_server):
    reslot.pipeline()
    cells = {f"a-rather-long-label-{number}": shelves.Box("B") for number in range(90000)}
    zone = Warehouse(reslot).zone(cells | {"free": None}, "A")
    assert len(redis_server.client.get(f"{reslot.prefix}:{{A}}:labels")) > 2 << 20
    redis_server.client.flushall()
    zone.receive("R1", B=1)
    zone.finish()


def test_power_cuts_under_appendfsync_everysec_lose_nothing(tmp_path, brokers):
    """Each cut takes what the disk had not been given: the file's last part, from mid-command."""
    with (
        RedisServer(tmp_path / "redis", {"appendfsync": "everysec"}) as redis,
        Reslot(tmp_path, brokers, redis.url) as reslot,
    ):
        reslot.setup()
        services = reslot.pipeline().values()
        trade = Trade(Warehouse(reslot, repeat_share=0.2), zones=4, cells=300, brands=10)
        (file,) = redis.folder.glob("appendonlydir/*.incr.aof")
        for _ in range(3):
            before = file.stat().st_size
            trade.run(receipts=40)
            redis.kill()
            os.truncate(file, (before + file.stat().st_size) // 2)
            redis.start()
        trade.finish()
        assert sum(service.metrics()["reslot_rebuilds_total"] for service in services) >= 3


def test_the_journal_is_filled_again_from_a_redis_that_has_the_zone(site):
    site.lose_the_journal()
    site.stop_services()
    site.start_services()
    site.zone.finish()
    site.other.finish()
    site.lose_writes("empty")
    site.go_on()


@pytest.mark.parametrize("services", ["running", "started afterwards"])
def test_a_zone_that_kafka_has_lost_too_stops_and_says_so(site, reslot, services):
    zone = site.zone
    if services != "running":
        site.stop_services()
    site.redis.pause()
    site.lose_the_journal()
    site.lose_writes("empty")
    if services != "running":
        site.start_services()
    assert "stopped" in zone.outcome("begun", "CANCELLED").reason
    zone.wait_for(lambda: site.open_move.move_id in zone.floor.cancelled, "the cancellation")
    reslot.reader("zones").wait_for(lambda state: LOST.encode() in (state.value() or b""))

    zone.receive("late", U=1)
    zone.pick("1")
    assert all(f'zone "A" is stopped: {LOST}' in letter.cause for letter in zone.refusals(2))
    zone.outcome("late", "REJECTED")
    assert LOST in zone.status()["stopped"]
    assert LOST in zone.run("shelf", "block", "1", expect=1).stderr
    planner = site.services[1]
    planner.wait_for_log(f'error planner zone="A": the zone is stopped: {LOST}')
    planner.wait_for(lambda: planner.metrics()["reslot_stopped_zones"] >= 1, "the gauge")

    reslot.write("counted.csv", shelves.to_csv(zone.floor.cells))
    runbook.follow(reslot, "A zone is stopped")
    zone.floor.withdraw("begun")
    zone.receive("begun, the rest", B=1)
    zone.finish(dead_letters=2)
    assert zone.outcomes["late"].status == zone.outcomes["stored"].status == Outcome.STORED
    assert zone.status()["stopped"] is None


def test_a_zone_in_a_later_format_is_left_alone(site, reslot):
    site.redis.client.hset(site.key("head"), "format", "3")
    site.zone.receive("late", U=1)
    cause = 'zone "A" is stored in format 3, and this release reads 1 and 2'
    site.services[1].wait_for_log(cause)
    assert cause in reslot.run("status").stdout
    assert cause in site.zone.load("--replace", expect=1).stderr
    site.redis.client.hset(site.key("head"), "format", "2")
    site.zone.finish()


def test_a_batch_that_compaction_has_emptied_stops_no_service(tmp_path, redis_server):
    """librdkafka doubles its fetch size at each such batch, and from 1 GiB on reports an error."""
    with (
        KafkaServer(tmp_path / "kafka", {"log.cleaner.backoff.ms": 100}) as kafka,
        Reslot(tmp_path, kafka.address, redis_server.url) as reslot,
    ):
        eager = {"segment.bytes": 1 << 20, "min.cleanable.dirty.ratio": 0}
        reslot.admin().create("journal", {"cleanup.policy": "compact"} | eager)
        reslot.setup()
        for key in ("twice", "twice", "once"):  # a segment each; a producer's last batch stays
            producer = Producer(client_settings(kafka.address, enable_idempotence=True))
            producer.produce(f"{reslot.prefix}.journal", bytes(600_000), key)
            assert producer.flush(PATIENCE_SECONDS) == 0
        wait_for(lambda: reslot.reader("journal").wait_for()[0].offset() > 0, "compaction")
        zone = Warehouse(reslot).zone("B . .")

        services = reslot.pipeline("-X", "max.partition.fetch.bytes=1000000000").values()
        for receipt_id in ("R1", "R2"):
            redis_server.client.flushall()
            zone.receive(receipt_id, B=1)
            zone.finish()
        assert [service.stop() for service in services] == [0, 0, 0]
