"""From the last release to this build, on the servers and the data that the release has used."""

import shutil

import pytest

from harness.program import Reslot
from harness.released import released_program
from warehouse.client import Warehouse

REFUSAL = 'zone "A" is stored in format 2, and this release reads 1'


@pytest.fixture
def old(tmp_path, brokers, redis_server):
    program = released_program()
    if program is None:
        pytest.skip("the release is built from git's history")
    (tmp_path / "old").mkdir()
    with Reslot(tmp_path / "old", brokers, redis_server.url) as reslot:
        reslot.program = program
        reslot.setup()
        yield reslot


@pytest.fixture
def new(tmp_path, old, redis_server):
    with Reslot(tmp_path, old.brokers, redis_server.url, old.prefix) as reslot:
        yield reslot


@pytest.mark.parametrize(("first", "second"), [("planner", "executor"), ("executor", "planner")])
def test_a_mixed_pair_refuses_clearly_and_loses_nothing(old, new, redis_server, first, second):
    services = old.pipeline()
    warehouse = Warehouse(old)
    zone = warehouse.zone("B B . . . . U U", "A")
    stored = zone.receive("stored", U=1)
    zone.do(*zone.open_moves(1))
    zone.outcome("stored", "STORED")
    zone.receive("begun", B=2)
    done, still_open = zone.open_moves(2)

    new.setup()
    assert services[first].stop() == 0
    new.service(first).wait_for_log("joins the journal")
    zone.do(done)
    zone.receive("mixed", U=1)
    services[second].wait_for_log(REFUSAL)
    assert REFUSAL in old.run("status").stdout
    assert REFUSAL in zone.load("--replace", expect=1).stderr

    for name in (second, "ingest"):
        assert services[name].stop() == 0
        new.service(name)
    warehouse.reslot = new
    zone.settle()
    assert still_open.move_id in zone.floor.open
    redis_server.client.flushall()
    warehouse.send(stored)
    zone.finish()
    assert not zone.floor.cancelled


def test_a_zone_that_redis_had_lost_writes_of_does_not_join(old, new, redis_server):
    services = old.pipeline()
    warehouse = Warehouse(old)
    zone, sound = warehouse.zone("B . .", "A"), warehouse.zone("B . .", "B")
    files, backup = redis_server.folder / "appendonlydir", redis_server.folder / "backup"
    shutil.copytree(files, backup)
    zone.receive("R1", B=1)
    (move,) = zone.open_moves(1)
    assert [service.stop() for service in services.values()] == [0, 0, 0]
    redis_server.kill()
    shutil.rmtree(files)
    backup.rename(files)
    redis_server.start()

    new.setup()
    new.pipeline()
    warehouse.reslot = new
    zone.outcome("R1", "CANCELLED")
    zone.wait_for(lambda: move.move_id in zone.floor.cancelled, "the cancellation")
    assert "Redis has lost changes" in zone.status()["stopped"]
    sound.receive("R1", B=1)
    sound.finish()
