"""Each symptom of the runbook is brought about, and its commands are run as they stand.
test_loss.py does so for a stopped zone, and test_scaling.py adds partitions."""

import pytest

from harness.messages import Pick
from warehouse import runbook, shelves
from warehouse.client import Warehouse
from warehouse.shelves import Box
from warehouse.trade import Trade

SHELF = {"A-01-1": Box("B"), "A-01-2": None, "A-01-3": None}


@pytest.fixture
def services(reslot):
    return reslot.pipeline()


def test_first_look(reslot, services):
    zone = Warehouse(reslot).zone(SHELF, "A")
    zone.warehouse.send(Pick(pick_id="P1", zone="A", cell="A-01-2"))
    zone.refusals(1)
    shown = runbook.follow(reslot, "First look")
    assert "Open moves" in shown and "holds no box to pick" in shown


def test_redis_is_out_of_memory(reslot, services, redis_server):
    zone = Warehouse(reslot).zone(SHELF, "A")
    redis_server.client.config_set("maxmemory", 1)
    zone.receive("R1", B=1)
    services["planner"].wait_for_log("OOM command not allowed")
    assert zone.status()["unfinished_receipts"] == 0
    runbook.follow(reslot, "Redis is out of memory")
    zone.finish()


def test_dead_letters(reslot, services):
    zone = Warehouse(reslot).zone(SHELF, "A", load=False)
    zone.receive("R1", B=1)
    zone.refusals(1)
    zone.load()
    assert "Replayed" in runbook.follow(reslot, "Dead letters")
    zone.finish(dead_letters=1)
    assert "Nothing to replay" in runbook.follow(reslot, "Dead letters")


def test_moves_are_overdue(reslot):
    reslot.start_services(executor=("--overdue-after", 200))
    zone = Warehouse(reslot).zone(SHELF, "A")
    zone.receive("R1", B=1)
    zone.wait_for(lambda: zone.status()["overdue_moves"], "an overdue move")
    (move,) = zone.open_moves(1)
    zone.floor.blocked.add(move.to)
    assert move.move_id in runbook.follow(reslot, "Moves are overdue")
    zone.wait_for(lambda: move.move_id in zone.floor.cancelled, "the cancellation")
    zone.finish()


def test_receipts_wait(reslot, services):
    zone = Warehouse(reslot).zone(SHELF, "A", blocked=["A-01-2"])
    zone.receive("R1", B=2)
    zone.receive("R2", B=3)
    zone.outcome("R2", "WAITING")
    zone.floor.blocked.clear()
    assert runbook.follow(reslot, "Receipts wait").count("WAITING") == 2
    zone.outcome("R2", "CANCELLED")
    zone.floor.withdraw("R2")
    zone.finish()


def test_redis_and_the_floor_differ(reslot, services):
    zone = Warehouse(reslot).zone(SHELF, "A")
    zone.floor.cells["A-01-3"] = Box("U")
    reslot.write("counted.csv", shelves.to_csv({"A-01-3": Box("U")}))
    shown = runbook.follow(reslot, "Redis and the floor differ")
    assert "Would correct 1" in shown and "Corrected 1" in shown
    zone.finish()


def test_a_rolling_upgrade_under_load(reslot, services):
    trade = Trade(Warehouse(reslot), zones=4, cells=300, brands=10)
    reslot.setup()
    for service in services.values():
        trade.run(receipts=20)
        assert service.stop() == 0
        service.start()
    trade.finish()
