"""Redis behind Sentinels, a primary that is demoted, and a planner that is cut off."""

import pytest

from harness.process import free_port
from harness.program import Reslot
from harness.proxy import NEVER, Proxy
from harness.redis_server import RedisServer
from harness.sentinels import NAME, WatchedRedis
from harness.waiting import wait_for, wait_until_equal
from warehouse.client import Warehouse


@pytest.fixture
def watched(tmp_path):
    with WatchedRedis(tmp_path) as servers:
        yield servers


def put_away(zone, receipt_id):
    zone.receive(receipt_id, B=1)
    zone.finish()


def test_the_pipeline_goes_on_through_planned_and_unplanned_failover(tmp_path, brokers, watched):
    with Reslot(tmp_path, brokers, watched.url) as reslot:
        reslot.setup()
        services = reslot.pipeline().values()
        zone = Warehouse(reslot).zone("B U . . .")
        put_away(zone, "R1")

        watched.fail_over()
        for service in services:
            service.wait_for_log(f"name Redis at 127.0.0.1:{watched.replica.port} as the primary")
        put_away(zone, "R2")

        watched.wait_until_whole()
        watched.primary.kill()
        watched.sentinels[0].kill()
        watched.wait_for_promotion()
        put_away(zone, "R3")
        assert [service.stop() for service in services] == [0, 0, 0]


def test_sentinels_that_are_named_plainly_wrongly_or_in_vain(tmp_path, watched, start_driver):
    def first_answer(url):
        return start_driver("redis_driver", url).ask("a")[0]

    sentinel = watched.sentinels[0]
    assert first_answer(sentinel.url) == "ok 1"
    assert first_answer(watched.url.replace("://", f"://127.0.0.1:{free_port()},")) == "ok 2"
    assert first_answer(watched.url + "/3") == "ok 1"
    assert first_answer(watched.url + "x").startswith(
        f"fatal cannot ask a Sentinel for the primary named {NAME}x"
    )
    sentinel.client.sentinel_monitor("another", "127.0.0.1", watched.replica.port, 2)
    assert "watches 2 primaries: name one, as in redis+sentinel://" in first_answer(sentinel.url)
    sentinel.client.sentinel_remove("another")

    driver = start_driver("redis_driver", watched.url)
    assert driver.ask("b") == ["ok 1"]
    for each in watched.sentinels:
        each.kill()
    assert first_answer(watched.url).startswith("retry cannot reach the Redis Sentinel at")

    def checks():
        return watched.primary.client.info("commandstats")["cmdstat_hello"]["calls"]

    def has_looked_again(before):
        assert driver.ask("b")[0].startswith("ok")
        return checks() > before

    before = checks()
    wait_for(lambda: has_looked_again(before), "a look without any Sentinel")


def test_the_sentinel_with_the_latest_failover_is_believed(tmp_path, watched, start_driver):
    """One of another set, that still names the old primary, stands for one that is cut off."""
    with WatchedRedis(tmp_path / "stale") as stale:
        driver = start_driver("redis_driver", stale.url.replace(",", f",{watched.addresses},", 1))
        assert driver.ask("a") == ["ok 1"]
        assert stale.primary.client.get("a") == b"1"
        watched.primary.client.set("b", 1000000)
        watched.fail_over()
        wait_for(lambda: len(driver.ask("b")[0]) == len("ok 1000001"), "the promoted replica")


def test_on_a_demoted_primary_services_say_so_and_find_the_new_one(reslot, redis_server, tmp_path):
    services = reslot.pipeline().values()
    zone = Warehouse(reslot).zone("B U . .")
    put_away(zone, "R1")
    with RedisServer(tmp_path / "successor") as successor:
        successor.client.replicaof("127.0.0.1", redis_server.port)
        wait_for(lambda: successor.client.dbsize(), "the first copy")
        redis_server.client.replicaof("127.0.0.1", free_port())
        for service in services:
            service.wait_for_log(r"warning .* is a replica \(READONLY\), not the primary")
            assert service.get("/readyz")[0] == 503
        assert not zone.differences()  # a command that only reads is still answered

        zone.receive("R2", B=1)
        successor.client.replicaof("NO", "ONE")
        redis_server.client.replicaof("127.0.0.1", successor.port)
        for service in services:
            service.wait_for_log(f"its primary is used: 127.0.0.1:{successor.port}")
            service.wait_for(service.is_ready, "/readyz")
        zone.finish()


def test_a_planner_that_is_cut_off_gives_up_its_zones(reslot, redis_server, tmp_path):
    def zones_of(planner):
        return planner.metrics()["reslot_zones"]

    with Proxy(tmp_path, redis_server.port) as link:
        unlucky = reslot.service("planner", "--redis", f"redis://{link.address}", wait=False)
        healthy = reslot.pipeline()["planner"]
        warehouse = Warehouse(reslot)
        zones = [warehouse.zone("B U . .") for _ in range(4)]
        wait_for(lambda: 0 < zones_of(unlucky) == len(zones) - zones_of(healthy) < 4, "two shares")
        with link.impaired(requests=NEVER, replies=NEVER):
            for zone in zones:
                zone.receive("R1", B=1)
            for zone in zones:
                zone.finish()
            assert "leaves its zones to the others" in unlucky.log()
            assert (unlucky.get("/healthz")[0], unlucky.get("/readyz")[0]) == (200, 503)
            wait_until_equal(lambda: zones_of(unlucky), 0, "its zones")
        unlucky.wait_for(lambda: unlucky.is_ready() and zones_of(unlucky) > 0, "its zones again")
        for zone in zones:
            put_away(zone, "R2")
