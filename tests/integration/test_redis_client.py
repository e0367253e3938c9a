"""The Redis client on real servers that fail, fill up and move their slots."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.redis_server import RedisCluster, RedisServer
from harness.waiting import wait_for, wait_until_equal

KEYS = [f"reslot:{{{zone}}}:count" for zone in "ABCDEFGHIJKL"]
LONG_KEYS = [letter * 9000 for letter in "ab"]  # together more than Redis reads at once
either_batch = pytest.mark.parametrize("keys", [["a", "b"], LONG_KEYS], ids=["small", "large"])


def increment(driver, *keys):
    return driver.ask(" ".join(keys), len(keys))


def wait_until_served(driver, key):
    wait_for(lambda: increment(driver, key)[0].startswith("ok"), f"Redis to serve {key}")


@pytest.fixture
def cluster(tmp_path):
    with RedisCluster(tmp_path) as nodes:
        yield nodes


@either_batch
def test_a_forgotten_script_is_loaded_again(redis_server, start_driver, keys):
    driver = start_driver("redis_driver", redis_server.url + "/3")
    assert increment(driver, *keys, keys[0]) == ["ok 1", "ok 1", "ok 2"]
    redis_server.client.script_flush()
    assert increment(driver, *keys, keys[0]) == ["ok 3", "ok 2", "ok 4"]
    assert list(redis_server.client.info("keyspace")) == ["db3"]
    assert driver.log_path.read_text() == ""


def test_the_login_is_repeated_after_a_restart(tmp_path, start_driver):
    with RedisServer(tmp_path / "redis", {"requirepass": "p@ss word"}) as server:
        driver = start_driver("redis_driver", f"redis://:p%40ss%20word@127.0.0.1:{server.port}")
        assert increment(driver, "a") == ["ok 1"]
        server.kill()
        assert all(line.startswith("retry cannot reach") for line in increment(driver, *KEYS * 999))
        server.start()
        wait_until_equal(lambda: increment(driver, "a"), ["ok 2"], "the second increment")


def test_a_late_reply_is_not_taken_for_the_next_one(redis_server, start_driver):
    driver = start_driver("redis_driver", redis_server.url + "?timeout_ms=1000")
    redis_server.client.set("b", 100)
    wait_until_served(driver, "a")
    redis_server.pause()
    assert "no answer in time" in increment(driver, "a")[0]
    redis_server.resume()
    wait_until_equal(lambda: increment(driver, "b"), ["ok 101"], "the next call's own reply")


@pytest.mark.parametrize(
    ("code", "fault", "cure"),
    [
        ("OOM", "CONFIG SET maxmemory 1", "CONFIG SET maxmemory 0"),
        ("NOREPLICAS", "CONFIG SET min-replicas-to-write 1", "CONFIG SET min-replicas-to-write 0"),
        ("READONLY", "REPLICAOF 127.0.0.1 {port}", "REPLICAOF NO ONE"),
    ],
)
@either_batch
def test_a_fault_that_passes_is_a_retry(redis_server, start_driver, code, fault, cure, keys):
    driver = start_driver("redis_driver", redis_server.url)
    redis_server.client.execute_command(*fault.format(port=redis_server.port).split())
    lines = increment(driver, *keys)
    assert all(line.startswith("retry") for line in lines) and code in lines[0]
    assert not any("EXECABORT" in line for line in lines)
    redis_server.client.execute_command(*cure.split())
    wait_until_equal(lambda: increment(driver, *keys), ["ok 1"] * 2, "the first increments")


@either_batch
def test_a_fault_in_a_script_is_fatal_for_that_call_alone(redis_server, start_driver, keys):
    redis_server.client.set("text", "no number")
    lines = increment(start_driver("redis_driver", redis_server.url), keys[0], "text", keys[1])
    assert [line.split()[0] for line in lines] == ["ok", "fatal", "ok"]


@pytest.mark.parametrize(
    ("rights", "transactions"), [("+multi", 2), ("-multi", 0), ("-exec", 0), ("-@transaction", 0)]
)
def test_a_large_batch_is_a_transaction_where_that_is_allowed(
    redis_server, start_driver, rights, transactions
):
    redis_server.client.execute_command("ACL SETUSER few on >secret ~* +@all", rights)
    driver = start_driver("redis_driver", f"redis://few:secret@127.0.0.1:{redis_server.port}")
    assert increment(driver, "a", "b") == ["ok 1", "ok 1"]
    assert increment(driver, *LONG_KEYS) == ["ok 1", "ok 1"]
    assert increment(driver, *LONG_KEYS) == ["ok 2", "ok 2"]
    executed = redis_server.client.info("commandstats").get("cmdstat_exec", {})
    assert executed.get("calls", 0) - executed.get("failed_calls", 0) == transactions


def test_a_redis_without_exec_gets_the_calls_one_by_one(tmp_path, start_driver):
    config = tmp_path / "without-exec.conf"
    config.write_text('rename-command EXEC ""\n')
    with RedisServer(tmp_path / "redis", {"include": config, "appendonly": "no"}) as server:
        driver = start_driver("redis_driver", server.url)
        assert increment(driver, *LONG_KEYS) == ["ok 1", "ok 1"]


def test_only_eviction_is_warned_of_and_only_once(tmp_path, start_driver):
    server = RedisServer(
        tmp_path / "redis", {"maxmemory-policy": "allkeys-lru", "appendonly": "no"}
    )
    driver = start_driver("redis_driver", server.url)
    assert increment(driver, "a")[0].startswith("retry")
    with server:
        wait_until_served(driver, "a")
        wait_until_served(driver, "a")
    (line,) = driver.log_path.read_text().splitlines()
    assert "noeviction" in line


def test_calls_follow_ask_and_moved(cluster, start_driver):
    driver = start_driver("redis_driver", cluster.url)
    assert len({cluster.owner_of(key) for key in KEYS}) == 3
    assert increment(driver, *KEYS) == ["ok 1"] * len(KEYS)
    assert all("errorstat_MOVED" not in node.client.info("errorstats") for node in cluster.nodes)
    source = cluster.owner_of(KEYS[0])
    with cluster.migrating(KEYS[0]):
        assert increment(driver, *KEYS) == ["ok 2"] * len(KEYS)
    assert increment(driver, *KEYS) == ["ok 3"] * len(KEYS)
    assert increment(driver, *KEYS) == ["ok 4"] * len(KEYS)
    errors = source.client.info("errorstats")
    assert (errors["errorstat_ASK"], errors["errorstat_MOVED"]) == ({"count": 1}, {"count": 1})


def test_every_call_counts_once_while_slots_move(cluster, start_driver):
    driver = start_driver("redis_driver", cluster.url)
    counts = dict.fromkeys(KEYS, 0)
    with ThreadPoolExecutor(1) as pool:
        moving = pool.submit(lambda: [cluster.move_slot(key) for key in KEYS * 3])
        while not moving.done():
            for key, line in zip(KEYS, increment(driver, *KEYS), strict=True):
                if not line.startswith("retry"):
                    counts[key] += 1
                    assert line == f"ok {counts[key]}"
    moving.result()
    assert min(counts.values()) > 0
    assert {key: int(cluster.owner_of(key).client.get(key)) for key in KEYS} == counts


def test_a_dead_primary_fails_only_its_own_calls(cluster, start_driver):
    driver = start_driver("redis_driver", cluster.url)
    expected = ["retry" if cluster.owner_of(key) is cluster.nodes[0] else "ok" for key in KEYS]
    increment(driver, *KEYS)
    cluster.nodes[0].kill()
    for _ in range(3):
        assert [line.split()[0] for line in increment(driver, *KEYS)] == expected
    cluster.nodes[0].start()
    wait_until_served(driver, KEYS[expected.index("retry")])
