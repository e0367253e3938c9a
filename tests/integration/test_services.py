"""Services that start early, stop, die, and are many."""

import json
import operator

import pytest

from harness.process import free_port
from harness.program import Reslot
from harness.redis_server import RedisServer
from warehouse.client import Warehouse
from warehouse.trade import Trade

DAY_MS = 24 * 60 * 60 * 1000
TIME_DIGITS = 13  # with which Redis's record of an id starts


def test_services_wait_for_redis_and_for_their_topics(tmp_path, brokers):
    redis = RedisServer(tmp_path / "redis")
    with Reslot(tmp_path, brokers, redis.url) as reslot:
        services = reslot.start_services().values()
        for service in services:
            service.wait_for_log("waiting for Redis: cannot reach Redis at 127.0.0.1")
            service.wait_for_log("reslot setup")
            assert (service.get("/healthz")[0], service.get("/readyz")[0]) == (200, 503)
        reslot.setup()
        with redis:
            zone = Warehouse(reslot).zone("B U .")
            zone.receive("R1", B=1)
            zone.finish()
            for service in services:
                service.wait_for(service.is_ready, "/readyz")


def test_services_wait_for_kafka_and_stop_cleanly_without_it(tmp_path, redis_server):
    with Reslot(tmp_path, f"127.0.0.1:{free_port()}", redis_server.url) as reslot:
        services = reslot.start_services().values()
        for service in services:
            service.wait_for_log("cannot reach Kafka at 127.0.0.1")
            assert (service.get("/healthz")[0], service.get("/readyz")[0]) == (200, 503)
        assert [service.stop() for service in services] == [0, 0, 0]


def test_a_clean_stop_leaves_nothing_to_be_read_or_published_again(reslot):
    services = reslot.pipeline().values()
    zone = Warehouse(reslot).zone("B U .")
    zone.receive("R1", B=1)
    zone.finish()
    assert [service.stop() for service in services] == [0, 0, 0]
    for service in services:
        assert service.log().endswith("stopped\n")
        service.start()
    zone.settle()
    read = [service.metrics()["reslot_messages_read_total"] for service in services]
    assert read == [2, 2, 2]  # the markers of settle()
    assert len(reslot.reader("moves").wait_for(count=2)) == 2


def test_after_3_of_10_moves_and_a_restart_of_everything_7_remain(reslot, redis_server):
    services = reslot.pipeline().values()
    zone = Warehouse(reslot).zone("B" + " ." * 12)
    zone.receive("R1", B=10)
    moves = zone.open_moves(10)
    for move in moves[:3]:
        zone.do(move)
    zone.warehouse.writer.flush()
    for process in (*services, redis_server):
        process.kill()
    for process in (*services, redis_server):
        process.start(wait=False)
    zone.settle()
    remaining = {move["move_id"] for move in zone.status()["moves"]}
    assert remaining == zone.floor.open.keys() == {move.move_id for move in moves[3:]}
    zone.finish()
    assert zone.floor.done == {"PUTAWAY": 10}


def test_two_planners_repeats_and_a_kill_of_each_service(reslot):
    planner_flags = ("--batch-window", 10, "--time-limit", 5)
    planners = [reslot.service("planner", *planner_flags, wait=False) for _ in range(2)]
    services = [reslot.service("ingest"), planners[0], reslot.service("executor")]
    for planner in planners:
        planner.wait_for_log("joined the group with 1 partitions")
    trade = Trade(Warehouse(reslot, repeat_share=0.3), zones=4, cells=7000, brands=60)
    trade.run(receipts=60)
    trade.drain()
    assert all(planner.metrics()["reslot_plans_total"] > 0 for planner in planners)
    for service in services:
        trade.run(receipts=40)
        service.kill()
        service.start(wait=False)
    trade.finish()
    assert trade.warehouse.repeats_sent > 100


def test_a_redis_that_answers_too_late_doubles_nothing(reslot, redis_server):
    services = reslot.pipeline("--redis", f"{redis_server.url}?timeout_ms=200").values()
    trade = Trade(Warehouse(reslot), zones=2, cells=300, brands=10)

    def faults():
        return [service.metrics()["reslot_redis_faults_total"] for service in services]

    for _ in range(3):
        trade.run(receipts=20)
        before = faults()
        redis_server.pause()
        trade.warehouse.wait_for(
            lambda before=before: all(map(operator.gt, faults(), before)), "calls to time out"
        )
        redis_server.resume()
    trade.finish()


@pytest.mark.parametrize("wire", ["json", "protobuf"])
def test_the_wire_flag_chooses_what_is_written(reslot, wire):
    reslot.pipeline("--wire", wire)
    zone = Warehouse(reslot).zone("B U .")
    zone.receive("R1", B=1)
    zone.finish()
    first = {t: reslot.reader(t).wait_for()[0] for t in ("moves", "outcomes", "plans")}
    assert {message.key() for message in first.values()} == {zone.name.encode()}
    assert {message.value()[:1] == b"{" for message in first.values()} == {wire == "json"}
    if wire == "json":
        move = json.loads(first["moves"].value())
        assert {"action": "RELOCATE", "brand": "U", "from": "2", "to": "3"}.items() < move.items()
        outcome = json.loads(first["outcomes"].value())
        assert (outcome["receipt_id"], outcome["status"]) == ("R1", "PLANNED")


def test_receipts_within_the_batch_window_share_a_plan_across_a_restart(reslot):
    reslot.service("ingest", wait=False)
    reslot.service("executor", wait=False)
    planner = reslot.service("planner", "--batch-window", 3600000)
    zone = Warehouse(reslot).zone("B U . . V")
    zone.receive("R1", B=1)
    zone.settle()
    assert planner.stop() == 0
    planner.start()
    zone.receive("R2", V=1)
    zone.settle()
    assert [receipt["status"] for receipt in zone.status()["receipts"]] == ["ACCEPTED"] * 2
    zone.run("shelf", "tidy")
    zone.finish()
    assert zone.status()["plans"] == 1


def test_ids_leave_redis_once_they_are_older_than_the_window(reslot, redis_server):
    reslot.pipeline()
    zone = Warehouse(reslot).zone("B . . . .")
    ages_in_days = {"old": 31, "recent": 29}
    receipts = {name: zone.receive(name, B=1) for name in ages_in_days}
    zone.finish()

    client = redis_server.client
    memos, times = (f"{reslot.prefix}:{{{zone.name}}}:{key}" for key in ("memos", "memo-times"))
    keys = [entry[TIME_DIGITS:] for entry in client.lrange(times, 0, 1)]
    for index, (key, days) in enumerate(zip(keys, ages_in_days.values(), strict=True)):
        memo = client.hget(memos, key)
        earlier = b"%0*d" % (TIME_DIGITS, int(memo[:TIME_DIGITS]) - days * DAY_MS)
        client.hset(memos, key, earlier + memo[TIME_DIGITS:])
        client.lset(times, index, earlier + key)
    zone.receive("new", B=1)
    zone.finish()
    assert [client.hexists(memos, key) for key in keys] == [False, True]

    zone.warehouse.send(receipts["recent"])
    zone.warehouse.send(zone.expect(receipts["old"]))
    assert zone.open_moves(1)[0].receipt_id == "old"
    zone.finish()
