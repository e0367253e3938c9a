"""The producer, the group member and the reader, and `reslot setup`, on real Kafka."""

import json
import time

import pytest
from confluent_kafka import Consumer, TopicPartition

from harness.kafka_server import KafkaServer, client_settings
from harness.messages import internal_pb2
from harness.process import free_port
from harness.program import Reslot
from harness.waiting import wait_for
from warehouse.client import Warehouse

TOPICS = [
    value.name.removeprefix("TOPIC_").lower().replace("_", "-")
    for value in internal_pb2.Topic.DESCRIPTOR.values
]


class Clients:
    def __init__(self, start_driver, reslot):
        self.driver = start_driver("kafka_driver", reslot.brokers, reslot.prefix)

    def do(self, order):
        return json.loads(self.driver.ask(order)[0])

    def repeat(self, order, **wanted):
        wait_for(lambda: wanted.items() <= self.do(order).items(), f"{order}: {wanted}", interval=0)


@pytest.fixture
def kafka_only(tmp_path, brokers):
    """With no topics yet, and no Redis."""
    with Reslot(tmp_path, brokers, f"redis://127.0.0.1:{free_port()}") as program:
        yield program


@pytest.fixture
def admin(kafka_only):
    return kafka_only.admin()


def test_setup_creates_every_topic_once(kafka_only, admin):
    assert kafka_only.run("setup", "--partitions", 3).stdout.count("created") == len(TOPICS)
    again = kafka_only.run("setup", "--partitions", 5)
    assert (again.stdout.count("already there"), again.stderr) == (len(TOPICS), "")
    partitions = {name: len(each) for name, each in admin.topics().items()}
    assert partitions == dict.fromkeys(TOPICS, 3) | {"journal": 1, "history": 1}
    assert admin.config("checkpoints")["cleanup.policy"] == "compact"


def test_setup_warns_of_checkpoints_that_expire(kafka_only, admin):
    admin.create("checkpoints")
    assert "cleanup.policy" in kafka_only.run("setup", "--partitions", 1).stderr


def test_setup_refuses_more_copies_than_brokers(kafka_only):
    assert "replication factor" in kafka_only.run("setup", "--replication", 2, expect=1).stderr


def test_setup_names_the_kafka_it_cannot_reach(kafka_only):
    address = f"127.0.0.1:{free_port()}"
    result = kafka_only.run("setup", "--brokers", address, "--wait", 1, expect=1)
    assert f"reslot setup: cannot reach Kafka at {address}" in result.stderr


def test_setup_succeeds_on_the_embedded_broker(kafka_only):
    broker = kafka_only.spawn("broker")
    address = broker.wait_for_log(r"\A(127\.0\.0\.1:\d+)\n")[1]
    assert kafka_only.run("setup", "--brokers", address).stdout.count("created") == len(TOPICS)
    assert "created" not in kafka_only.run("setup", "--brokers", address).stdout
    assert broker.stop() == 0


def test_more_than_the_queue_holds_is_written_and_read_back(kafka_only, start_driver):
    kafka_only.setup()
    clients = Clients(start_driver, kafka_only)
    clients.repeat("catch-up", result="ok", visited=0)
    clients.do("send A 10 70000")
    clients.do("send D 10 5")
    clients.repeat("flush", result="ok")
    clients.repeat("catch-up", result="ok")
    assert clients.do("state")["visited"] == 70005
    kafka_only.writer().send("dead-letters", b"one more")
    clients.repeat("catch-up", result="ok")
    assert clients.do("state")["visited"] == 70006
    kafka_only.writer().send("dead-letters", b"and another")
    clients.repeat("follow", visited=70007)


def test_only_the_dead_letter_that_is_too_large_is_cut(kafka_only, admin, start_driver):
    admin.create("dead-letters", {"max.message.bytes": 100_000})
    clients = Clients(start_driver, kafka_only)
    for order in ("send small 100 1", "send large 3000000 1", "send fits 90000 1"):
        clients.do(order)
    clients.repeat("flush", result="ok")
    letters = sorted(
        kafka_only.reader("dead-letters").wait_for(count=3), key=lambda each: each.key()
    )
    assert [letter.key() for letter in letters] == [b"fits", b"large", b"small"]
    assert [letter.headers() for letter in letters] == [
        None,
        [("truncated-from-bytes", b"3000005")],
        None,
    ]
    assert [len(letter.value()) for letter in letters[::2]] == [90000, 100]
    assert 70_000 < len(letters[1].value()) < 100_000


def test_clients_wait_for_topics_that_come_later(kafka_only, start_driver):
    clients = Clients(start_driver, kafka_only)
    clients.do("join")
    clients.do("send A 10 3")
    assert clients.do("flush")["result"] == "not yet"
    assert clients.do("catch-up")["result"] == "not yet"
    assert "reslot setup" in clients.driver.log_path.read_text()
    kafka_only.setup()
    clients.repeat("flush", result="ok")
    clients.repeat("poll", held=3)
    clients.repeat("catch-up", result="ok", visited=3)


def test_clients_outlive_a_broker_that_has_missed_messages(tmp_path, start_driver):
    """A former leader that wakes from a pause is such a broker for a moment. One whose log is cut
    back stays so: librdkafka gives its producer up, and rewinds its consumer, every time."""
    with (
        KafkaServer(tmp_path / "kafka") as kafka,
        Reslot(tmp_path, kafka.address, "") as reslot,
    ):
        reslot.admin().create("dead-letters")
        last_week_ms = int(time.time() - 6 * 86400) * 1000
        reslot.writer().send("dead-letters", b"x", key="old", timestamp_ms=last_week_ms)
        clients = Clients(start_driver, reslot)
        clients.do("send kept 1 1")
        clients.repeat("flush", result="ok")
        with kafka.losing("dead-letters"):
            clients.do("send missed 1 30")
            clients.repeat("flush", result="ok")
            group = Consumer(client_settings(kafka.address, group_id=f"{reslot.prefix}.driver"))
            read = TopicPartition(f"{reslot.prefix}.dead-letters", 0, 32)
            group.commit(offsets=[read], asynchronous=False)
            group.close()

        later = [f"later-{number}" for number in range(20)]
        for key in later:
            clients.do(f"send {key} 900000 1")  # more than librdkafka's queue holds
        kafka.start()
        clients.repeat("flush", result="ok")
        assert clients.driver.log_path.read_text().count("out of step") == 1
        letters = reslot.reader("dead-letters").wait_for(count=2 + len(later))
        assert [letter.key().decode() for letter in letters] == ["old", "kept", *later]

        clients.do("join")
        clients.repeat("poll", newest=later[-1])
        assert clients.do("state")["held"] == 1 + len(later)  # all but the old one


def test_the_offset_stops_at_the_first_unfinished_message(kafka_only, start_driver):
    kafka_only.setup(partitions=1)
    clients = Clients(start_driver, kafka_only)
    clients.do("send A 10 5")
    clients.repeat("flush", result="ok")
    clients.do("join")
    clients.repeat("poll", held=5, lag=5)
    for index in (4, 1, 0, 3):
        clients.do(f"finish {index}")
    assert clients.do("state")["lag"] == 1
    assert clients.driver.close() == 0
    group = Consumer(client_settings(kafka_only.brokers, group_id=f"{kafka_only.prefix}.driver"))
    assert (
        group.committed([TopicPartition(f"{kafka_only.prefix}.dead-letters", 0)], 60)[0].offset == 2
    )
    group.close()


def test_a_pause_keeps_the_membership_and_repeats_nothing(kafka_only, start_driver):
    kafka_only.setup(partitions=1)
    clients = Clients(start_driver, kafka_only)
    clients.do("join")
    writer = kafka_only.writer()
    writer.send("dead-letters", b"first")
    clients.repeat("poll", held=1)
    clients.do("pause on")
    writer.send("dead-letters", b"second")
    clients.repeat("poll", held=1, lag=2, connected=1)
    clients.do("pause off")
    clients.do("pause off")
    clients.repeat("poll", held=2, lag=2)


def test_two_members_share_the_zones_as_the_messages_fall(kafka_only, start_driver):
    kafka_only.setup(partitions=2)
    members = [Clients(start_driver, kafka_only) for _ in range(2)]
    zones = "ABCDEFGH"
    for member in members:
        member.do("join")

    def shares():
        for member in members:
            member.do("poll")
        owned = [{zone for zone in zones if m.do(f"state {zone}")["owns"]} for m in members]
        return owned if all(owned) and not owned[0] & owned[1] else None

    owned = wait_for(shares, "a share for each member")
    assert owned[0] | owned[1] == set(zones)
    writer = kafka_only.writer()
    for zone in owned[0]:
        writer.send("dead-letters", b"for the first", key=zone)
    members[0].repeat("poll", held=len(owned[0]))
    assert members[1].do("poll")["held"] == 0


def retention_of(admin, topic):
    config = admin.config(topic)
    return [int(config[key]) for key in ("retention.ms", "segment.ms")]


@pytest.mark.parametrize("days_of_moves", [None, 30, -1])
def test_new_confirmations_outlive_moves_by_more_than_a_segment(kafka_only, admin, days_of_moves):
    if days_of_moves:
        admin.create("moves", {"retention.ms": max(-1, days_of_moves * 86400000)})
    assert kafka_only.run("setup", "--partitions", 1).stderr == ""
    kept_ms = retention_of(admin, "confirmations")[0]
    assert kept_ms == -1 if days_of_moves == -1 else kept_ms > sum(retention_of(admin, "moves"))


@pytest.mark.parametrize(
    ("config", "advice"),
    [
        ({}, "set retention.ms to 1296000000"),
        ({"retention.ms": 1209600000}, "set retention.ms to 1296000000"),
        ({"retention.ms": -1, "retention.bytes": 1 << 30}, "set it to -1"),
    ],
)
def test_setup_warns_of_confirmations_that_go_before_their_moves(kafka_only, admin, config, advice):
    admin.create("moves")
    admin.create("confirmations", config)
    (warning,) = kafka_only.run("setup", "--partitions", 1).stderr.splitlines()
    assert f"{kafka_only.prefix}.confirmations: " in warning and warning.endswith(advice)


def test_a_larger_message_limit_serves_every_client(reslot):
    reslot.pipeline("-X", "message.max.bytes=2097152")
    zone = Warehouse(reslot).zone("B U .")
    zone.receive("R1", B=1)
    zone.finish()
    rubbish = b"x" * 1_048_000  # about the most that a stock broker takes
    reslot.writer(message_max_bytes=2097152).send("receipts", rubbish)
    reslot.reader("dead-letters").wait_for(lambda letter: letter.value() == rubbish)
