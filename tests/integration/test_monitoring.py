"""Metrics, probes and logs of the running services."""

import json
import re

from confluent_kafka import TopicPartition
from prometheus_client.parser import text_string_to_metric_families

from harness.messages import Confirmation, Move, Outcome, Receipt
from harness.process import ROOT, free_port
from harness.program import Reslot, http_get
from harness.waiting import wait_for, wait_until_equal

# Two boxes of B need one relocation, where the assignment needs two: the paper's Figure 4.
SHELF = "cell,brand\n1,B\n2,U\n3,U\n4,\n5,\n6,\n"


def receipt(receipt_id, boxes, zone="A"):
    return Receipt(receipt_id=receipt_id, zone=zone, lines=[{"brand": "B", "boxes": boxes}])


def expect(service, **values):
    def read():
        metrics = service.metrics()
        return {name: metrics[f"reslot_{name}"] for name in values}

    wait_until_equal(read, values, "the metrics")


def test_metrics_tell_what_happened(reslot):
    reslot.run("shelf", "load", "--zone", "A", reslot.write("shelf.csv", SHELF))
    ingest, planner = (reslot.service(name, wait=False) for name in ("ingest", "planner"))
    executor = reslot.service("executor", "--overdue-after", 2000)
    writer = reslot.writer()
    writer.send("receipts", receipt("fits", 2))
    writer.send("receipts", receipt("too many", 3))
    writer.send("receipts", b"rubbish")
    moves = reslot.reader("moves", Move)
    moves.wait_for(count=3)
    reslot.reader("outcomes", Outcome).wait_for(lambda outcome: outcome.status == Outcome.WAITING)

    expect(ingest, messages_read_total=3, dead_letters_total=1, lag_messages=0, ready=1)
    expect(planner, plans_total=1, plans_proved_total=1, solve_seconds_count=1)
    expect(planner, relocations_total=1, relocations_saved_total=1, waiting_receipts=1)
    expect(executor, zones=1, open_moves=3, overdue_moves=3, stopped_zones=0)
    for move in moves.seen:
        writer.send("confirmations", Confirmation(move_id=move.move_id, zone="A", result="DONE"))
    expect(executor, open_moves=0, overdue_moves=0, lag_messages=0)

    page = planner.get("/metrics")[1]
    families = {family.name: family for family in text_string_to_metric_families(page)}
    assert all(family.documentation and family.type != "unknown" for family in families.values())
    *buckets, total, count = families["reslot_solve_seconds"].samples
    bounds = [float(bucket.labels["le"]) for bucket in buckets]
    assert bounds == sorted(bounds) and bounds[-1] == float("inf")
    assert [bucket.value for bucket in buckets] == [total.value <= bound for bound in bounds]
    assert count.labels == {"service": "planner"}

    manual = (ROOT / "docs/operating/monitoring.md").read_text()
    documented = set(re.findall(r"`((?:reslot|process)_\w+)`", manual))
    assert documented == set(re.findall(r"# TYPE (\w+)", page))


def test_without_redis_a_service_is_healthy_but_not_ready(reslot, redis_server):
    reslot.run("shelf", "load", "--zone", "A", reslot.write("shelf.csv", SHELF))
    services = reslot.pipeline()
    redis_server.kill()
    writer = reslot.writer()
    for number in range(5):
        writer.send("confirmations", Confirmation(move_id=f"{number}", zone="A", result="DONE"))
    expect(services["executor"], lag_messages=5, ready=0)
    status, reason = services["executor"].get("/readyz")
    assert status == 503 and "Redis" in reason
    assert services["executor"].get("/healthz") == (200, "ok\n")
    redis_server.start()
    for service in services.values():
        expect(service, lag_messages=0, ready=1)


def test_without_kafka_a_service_is_healthy_and_stops_cleanly(tmp_path, redis_server):
    with Reslot(tmp_path, f"127.0.0.1:{free_port()}", redis_server.url) as reslot:
        planner = reslot.spawn("planner", "--listen", "127.0.0.1:0")
        url = planner.wait_for_log(r"serving (http://\S+)/metrics")[1]
        planner.wait_for_log("cannot reach Kafka")
        assert [http_get(url + path)[0] for path in ("/healthz", "/readyz", "/")] == [200, 503, 404]
        taken = reslot.run("ingest", "--listen", url.removeprefix("http://"), expect=1)
        assert "Address already in use" in taken.stderr
        assert planner.stop() == 0


def test_logs_name_the_zone_and_the_receipt(reslot):
    reslot.run("shelf", "load", "--zone", "가", reslot.write("shelf.csv", SHELF))
    ingest = reslot.service("ingest", "--log-level", "warning")
    planner = reslot.service("planner", "--log-format", "json")
    writer = reslot.writer()
    writer.send("receipts", receipt('R"1', 2, zone="가"))
    writer.send("receipts", receipt("R2", 2, zone="nowhere"))

    ingest.wait_for_log(r'(?m)^\S+Z warning ingest zone="nowhere" receipt_id="R2": dead letter')
    assert " info " not in ingest.log()
    wait_for(lambda: "receipt_id" in planner.log(), "the plan's line")
    assert planner.stop() == 0
    events = [json.loads(line) for line in planner.log().splitlines()]
    assert all({"time", "level", "service", "message"} <= event.keys() for event in events)
    assert ("가", 'R"1') in [(event.get("zone"), event.get("receipt_id")) for event in events]


def test_inputs_that_expired_unread_are_counted(reslot):
    """Deleting records is what retention does, without the wait."""
    admin = reslot.admin().client
    writer = reslot.writer(partitioner="consistent")  # which gives no key one partition

    def send_and_expire(count, kept):
        for _ in range(count):
            writer.send("receipts", b"rubbish")
        last = reslot.reader("receipts").wait_for(count=count)[-1]
        first_kept = TopicPartition(last.topic(), last.partition(), last.offset() + 1 - kept)
        for future in admin.delete_records([first_kept]).values():
            future.result()

    send_and_expire(2, kept=0)
    ingest = reslot.service("ingest")
    ingest.wait_for_log(f"error .* up to 2 messages expired unread from {reslot.prefix}.receipts")
    expect(ingest, expired_inputs_total=2, messages_read_total=0)
    assert ingest.stop() == 0

    send_and_expire(10, kept=3)
    ingest.start().wait_for_log(r"error ingest: 7 messages expired unread")
    expect(ingest, expired_inputs_total=7, messages_read_total=3, lag_messages=0)
    assert ingest.stop() == 0

    writer.send("receipts", b"rubbish")
    expect(ingest.start(), expired_inputs_total=0, messages_read_total=1)
