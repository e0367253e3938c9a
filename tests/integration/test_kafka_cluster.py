"""Three brokers with Kafka's own defaults, as people run them. The tests share one cluster."""

import os
import subprocess
import uuid

import pytest

from harness.kafka_server import KafkaCluster
from harness.process import ROOT
from harness.program import Reslot
from harness.waiting import PATIENCE_SECONDS, wait_for
from warehouse.client import Warehouse

STOCK = {
    "auto.create.topics.enable": "true",
    "broker.heartbeat.interval.ms": 2000,
    "broker.session.timeout.ms": 9000,
    "create.topic.policy.class.name": "HostedPolicy",
}
BEFORE_DEFAULT_TIMEOUTS = 30  # seconds; with librdkafka's own, a client would wait for 60
OUTLASTS_A_PAUSED_CONTROLLER = ("--wait", 2 * PATIENCE_SECONDS)


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cluster")
    jars = subprocess.check_output([ROOT / "deploy/kafka", "--classpath"], text=True).strip()
    source = ROOT / "tests/integration/hosted/HostedPolicy.java"
    subprocess.run(["javac", "-proc:none", "-cp", jars, "-d", folder, source], check=True)
    with KafkaCluster(folder, STOCK, os.environ | {"CLASSPATH": str(folder)}) as brokers:
        yield brokers


@pytest.fixture
def bare(request, tmp_path, cluster, redis_server):
    """With no topics yet. A parameter names the host whose policy its topics are under."""
    cluster.wait_until_whole()
    prefix = f"{getattr(request, 'param', 'test')}-{uuid.uuid4().hex[:10]}"
    with Reslot(tmp_path, cluster.address, redis_server.url, prefix) as program:
        yield program


def assert_three_copies(reslot):
    """The broker that is asked may not have heard of the topics yet."""
    topics = wait_for(reslot.admin().topics, "the topics").values()
    assert {len(each.replicas) for partitions in topics for each in partitions.values()} == {3}


def set_up(reslot, *flags, **options):
    return reslot.run("setup", "--partitions", 1, *flags, **options)


def test_nothing_is_created_by_accident(bare):
    planner = bare.service("planner", wait=False)
    receipt = bare.write("r.csv", "brand,boxes\nB,2\n")
    flags = ("--id", "R1", "--timeout", 2000, "-X", "allow.auto.create.topics=true")
    assert "reslot setup" in bare.run("send", "--zone", "A", receipt, *flags, expect=1).stderr
    planner.wait_for_log("reslot setup")
    assert bare.admin().topics() == {}
    assert set_up(bare).stderr == ""
    assert_three_copies(bare)
    assert bare.admin().config("receipts")["min.insync.replicas"] == "2"


def test_setup_reports_what_is_unsafe_each_time(bare):
    unsafe = {
        "receipts": (1, {}, "only 1 copy on 3 brokers"),
        "picks": (3, {"min.insync.replicas": 1}, "min.insync.replicas is 1"),
        "events": (2, {"min.insync.replicas": 2}, "writing stops when a broker does"),
        "plans": (3, {"unclean.leader.election.enable": "true"}, "unclean.leader.election"),
        "outcomes": (3, {"cleanup.policy": "compact"}, "set cleanup.policy to delete"),
        "dead-letters": (3, {"max.message.bytes": 100000}, "a large dead letter is cut"),
    }
    admin = bare.admin()
    for name, (copies, config, _) in unsafe.items():
        admin.create(name, config, copies)
    for _ in range(2):
        result = set_up(bare)
        assert result.stdout.count("already there, with a warning") == len(unsafe)
        for name, (_, _, warning) in unsafe.items():
            lines = result.stderr.splitlines()
            assert [line for line in lines if f"{bare.prefix}.{name}" in line and warning in line]


@pytest.mark.parametrize(
    ("bare", "fallback"),
    [("cloud", "52428800"), ("serverless", "the broker's default")],
    indirect=["bare"],
)
def test_setup_falls_back_where_kafka_refuses_a_setting(bare, fallback):
    warnings = set_up(bare).stderr
    refuses = f"{bare.prefix}.checkpoints: Kafka refuses"
    assert f"{refuses} segment.bytes=2097152, so it falls back to {fallback}" in warnings
    assert f"{refuses} min.cleanable.dirty.ratio=0.1, so it falls back to the broker's" in warnings
    config = bare.admin().config("checkpoints")
    assert config["cleanup.policy"] == "compact"
    assert (config["segment.bytes"] == "52428800") == (fallback == "52428800")
    assert bare.admin().config("dead-letters")["max.message.bytes"] == "2097152"
    assert "outlive" not in warnings


@pytest.mark.parametrize("bare", ["uncompacted"], indirect=True)
def test_setup_does_not_do_without_compaction(bare):
    assert "does not satisfy the policy" in set_up(bare, expect=1).stderr


def test_a_paused_broker_stalls_zones_only_briefly(bare, cluster, tmp_path):
    """It coordinates the planners' group, and leads a third of the partitions."""
    bare.setup(partitions=3)
    bare.pipeline()
    warehouse = Warehouse(bare)
    zones = [warehouse.zone("B U . . .") for _ in range(6)]

    def put_away(receipt_id):
        for zone in zones:
            zone.receive(receipt_id, U=1)
        warehouse.wait_for(
            lambda: not [zone for zone in zones if zone.do_some() or zone.unfinished],
            f"{receipt_id} to be stored in every zone",
        )

    put_away("before")
    paused = cluster.coordinator_of(f"{bare.prefix}.planner")
    witness = next(broker for broker in cluster.brokers if broker is not paused)
    paused.pause()
    try:
        # Kafka still lists the broker, so this one's requests may go to it.
        flags = ("--prefix", f"early-{bare.prefix}", *OUTLASTS_A_PAUSED_CONTROLLER)
        early = bare.spawn("setup", "--partitions", 1, *flags)
        for zone in zones:
            zone.receive("during", B=1)
        wait_for(lambda: witness.count_brokers() == 2, "Kafka to drop the broker")
        warehouse.wait_for(
            lambda: all(zone.floor.open for zone in zones),
            "a move in every zone",
            BEFORE_DEFAULT_TIMEOUTS,
        )
        put_away("after")

        with Reslot(tmp_path, witness.address, "") as late:
            result = set_up(late, *OUTLASTS_A_PAUSED_CONTROLLER, timeout=3 * PATIENCE_SECONDS)
            assert_three_copies(late)
            assert "only 2 of Kafka's 3 brokers are up" in result.stderr
            assert "every topic: some copies are not in sync" in result.stderr
        assert early.wait(3 * PATIENCE_SECONDS) == 0, early.log()
        assert "created" in early.log() and "already there" not in early.log()
    finally:
        paused.resume()
    for zone in zones:
        zone.finish()
