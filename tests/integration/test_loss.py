"""Redis comes back empty, behind or damaged. The way back is run from the runbook's own text."""

import shutil

import pytest

from harness.messages import Outcome
from warehouse import runbook, shelves
from warehouse.client import Warehouse

LOST = "Redis has lost changes to this zone"


def restore(zone):
    reslot = zone.warehouse.reslot
    reslot.write("counted.csv", shelves.to_csv(zone.floor.cells))
    return runbook.follow(reslot, "A zone is stopped")


class Site:
    """Zone A gets to be ahead of a backup of Redis; zone B does not."""

    def __init__(self, reslot, redis):
        self.services = reslot.pipeline().values()
        self.redis = redis
        warehouse = Warehouse(reslot)
        self.zone = warehouse.zone("B B . . . . U U", "A")
        self.other = warehouse.zone("B . . U", "B")
        self.zone.receive("stored", U=1)
        self.zone.finish()
        self.other.finish()
        self._files = redis.folder / "appendonlydir"
        self._backup = redis.folder / "backup"
        redis.pause()
        shutil.copytree(self._files, self._backup)
        redis.resume()

        self.zone.receive("begun", B=2)
        done, self.orphan = self.zone.open_moves(2)
        self.zone.do(done)
        self.zone.settle()

    def lose_writes(self, loss):
        self.redis.kill()
        shutil.rmtree(self._files)
        if loss == "behind":
            self._backup.rename(self._files)
        self.redis.start()

    def wait_until_stopped(self):
        self.zone.wait_for(lambda: LOST in self.zone.run("status", expect=None).stdout, "the stop")

    def finish_what_was_begun(self, dead_letters):
        zone = self.zone
        zone.outcome("begun", "CANCELLED")
        zone.wait_for(lambda: self.orphan.move_id in zone.floor.cancelled, "the cancellation")
        zone.floor.withdraw("begun")
        zone.receive("begun, the rest", B=1)
        zone.finish(dead_letters)


@pytest.fixture
def site(reslot, redis_server):
    return Site(reslot, redis_server)


@pytest.mark.parametrize("loss", ["empty", "behind"])
def test_a_zone_stops_and_comes_back_while_others_go_on(site, reslot, loss):
    zone, other = site.zone, site.other
    site.lose_writes(loss)
    site.wait_until_stopped()
    zone.receive("late", U=1)
    zone.pick("1")
    assert all(f'zone "A" is stopped: {LOST}' in letter.cause for letter in zone.refusals(2))
    assert LOST in zone.status()["stopped"]
    assert reslot.run("status").stdout.count(LOST) == 1
    assert LOST in zone.run("shelf", "block", "1", expect=1).stderr
    _, planner, _ = site.services
    planner.wait_for_log(f'error planner zone="A": the zone is stopped: {LOST}')
    planner.wait_for(lambda: planner.metrics()["reslot_stopped_zones"] >= 1, "the gauge")
    assert list(zone.floor.open) == [site.orphan.move_id]

    if loss == "empty":
        other.load("--replace")
    other.receive("R1", B=1)
    other.finish()

    assert "Cancelled 1 open move and 1 unfinished receipt." in restore(zone)
    site.finish_what_was_begun(dead_letters=2)
    assert zone.outcomes["late"].status == zone.outcomes["stored"].status == Outcome.STORED
    assert zone.status()["stopped"] is None


@pytest.mark.parametrize("loss", ["empty", "behind"])
def test_services_that_start_after_the_loss_plan_nothing_on_it(site, loss):
    assert [service.stop() for service in site.services] == [0, 0, 0]
    site.lose_writes(loss)
    site.zone.receive("late", B=1)
    for service in site.services:
        service.start(wait=False)
    site.zone.refusals(1)
    site.wait_until_stopped()
    assert list(site.zone.floor.open) == [site.orphan.move_id]
    restore(site.zone)
    site.finish_what_was_begun(dead_letters=1)


@pytest.mark.parametrize("loss", ["empty", "behind"])
def test_a_shelf_loaded_before_any_service_saw_the_loss_cancels_what_was_open(site, loss):
    assert [service.stop() for service in site.services] == [0, 0, 0]
    site.lose_writes(loss)
    assert "Cancelled 1 open move" in site.zone.load("--replace").stdout
    for service in site.services:
        service.start(wait=False)
    site.finish_what_was_begun(dead_letters=0)


def test_a_damaged_zone_keeps_its_inputs_until_it_is_loaded_again(site, reslot):
    zone = site.zone
    _, planner, _ = site.services
    assert planner.stop() == 0
    site.redis.client.set(f"{reslot.prefix}:{{A}}:snapshot", b"\xff\xff")
    planner.start()
    zone.receive("late", U=1)
    planner.wait_for_log('zone "A" is damaged; load its shelf again')
    site.other.receive("R1", B=1)
    site.other.finish()
    restore(zone)
    site.finish_what_was_begun(dead_letters=0)


def test_a_zone_in_a_later_format_is_left_alone(site, reslot):
    head = f"{reslot.prefix}:{{A}}:head"
    site.redis.client.hset(head, "format", "2")
    site.zone.receive("late", U=1)
    _, planner, _ = site.services
    cause = 'zone "A" is stored in format 2, and this release reads 1'
    planner.wait_for_log(cause)
    assert cause in reslot.run("status").stdout
    assert cause in site.zone.load("--replace", expect=1).stderr
    site.redis.client.hset(head, "format", "1")
    site.zone.finish()
