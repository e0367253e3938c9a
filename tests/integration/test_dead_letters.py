"""reslot dead-letters list and replay."""

import json

from confluent_kafka import Producer

from harness.kafka_server import client_settings
from harness.messages import Outcome, Receipt

RUBBISH = b"\x00\xff\x1b[2J"


def bury(reslot, value, topic, cause, **more):
    headers = {"cause": cause, "origin-topic": topic, "origin-partition": "1", "origin-offset": "7"}
    producer = Producer(client_settings(reslot.brokers))
    producer.produce(f"{reslot.prefix}.dead-letters", value, b"key", headers=headers | more)
    assert producer.flush(60) == 0


def listed(reslot, *flags):
    return json.loads(reslot.run("dead-letters", "list", "--format", "json", *flags).stdout)


def test_list_filters_and_shows_any_bytes_safely(reslot):
    assert listed(reslot) == []
    bury(reslot, RUBBISH, f"{reslot.prefix}.picks", "Odd \x1b[2J bytes")
    bury(reslot, "가".encode(), f"{reslot.prefix}.receipts", "unknown zone", zone="B")
    first, second = listed(reslot, "--hours", 1)
    assert (first["value_hex"], first["origin_offset"]) == (RUBBISH.hex(), 7)
    assert (second["value"], second["key"], second["zone"]) == ("가", "key", "B")
    assert listed(reslot, "--zone", "B") == listed(reslot, "--zone", " B\u200b") == [second]
    assert listed(reslot, "--topic", "picks", "--cause", "odd") == [first]
    assert reslot.run("dead-letters", "list", "--format", "raw", second["id"]).stdout == "가"
    text = reslot.run("dead-letters", "list").stdout
    assert "\x1b" not in text and r"Odd \x1B[2J bytes" in text
    assert "no dead letter matches" in reslot.run("dead-letters", "replay", "9:9", expect=1).stderr


def test_replay_sends_the_original_once_unless_it_is_named(reslot):
    bury(reslot, RUBBISH, f"{reslot.prefix}.picks", "why")
    assert "Replayed" in reslot.run("dead-letters", "replay").stdout
    assert "Nothing to replay" in reslot.run("dead-letters", "replay").stdout
    [letter] = listed(reslot)
    assert letter["replayed"]
    reslot.run("dead-letters", "replay", letter["id"])
    replays = reslot.reader("picks").wait_for(count=2)
    assert [(r.key(), r.value()) for r in replays] == [(b"key", RUBBISH)] * 2


def test_a_letter_that_was_written_twice_is_listed_and_replayed_once(reslot):
    for zone in "AAB":
        bury(reslot, zone.encode(), f"{reslot.prefix}.picks", "why", zone=zone)
    assert [letter["zone"] for letter in listed(reslot)] == ["A", "B"]
    assert reslot.run("dead-letters", "replay", "--zone", "A").stdout.count("Replayed") == 1
    assert [letter["zone"] for letter in listed(reslot, "--pending")] == ["B"]


def test_a_cut_or_foreign_letter_is_not_replayed(reslot):
    bury(reslot, b"cut", f"{reslot.prefix}.picks", "why", **{"truncated-from-bytes": "9"})
    bury(reslot, b"foreign", "payroll", "why")
    assert "left out 2" in reslot.run("dead-letters", "replay", expect=1).stderr
    assert len(listed(reslot, "--pending")) == 2


def test_a_receipt_for_an_unknown_zone_is_planned_once_the_zone_is_loaded(reslot):
    reslot.pipeline()
    reslot.writer().send(
        "receipts", Receipt(receipt_id="R1", zone="B", lines=[{"brand": "X", "boxes": 1}])
    )
    reslot.reader("dead-letters").wait_for()
    reslot.run("shelf", "load", "--zone", "B", reslot.write("shelf.csv", "cell,brand\n1,\n"))
    reslot.run("dead-letters", "replay", "--zone", "B")
    reslot.reader("outcomes", Outcome).wait_for(lambda outcome: outcome.status == Outcome.PLANNED)
    assert listed(reslot, "--pending") == []
