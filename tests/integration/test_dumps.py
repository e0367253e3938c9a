"""Every build opens the Redis dumps that earlier ones wrote, and finishes the work in them.

The result does not depend on the date. What time would make a service forget, it is asked about
first: each service finds its repeats and late messages in Kafka when it starts.
"""

from pathlib import Path

import pytest
from google.protobuf.json_format import ParseDict

from harness import messages
from harness.dumps import opened
from warehouse import shelves
from warehouse.client import TOPICS, Warehouse
from warehouse.shelves import Box

DUMPS = sorted(Path(__file__).with_name("dumps").glob("*.rdb"))
assert DUMPS


def parse(described):
    return [ParseDict(fields, getattr(messages, kind)()) for kind, fields in described]


def restore_zone(warehouse, described):
    cells = {label: box and Box(*box) for label, box in described["cells"].items()}
    zone = warehouse.zone(cells, described["name"], described["blocked"], load=False)
    zone.unfinished.update(described["unfinished"])
    zone.floor.dock.update((receipt_id, Box(*box)) for receipt_id, box in described["dock"])
    zone.floor.cart.update(Box(*box) for box in described["cart"])
    for move in parse(described["closed"]):
        zone.floor.remember(move)
    for move in parse(described["open"]):
        zone.floor.announce(move)


def send_to_planner(warehouse, inputs):
    """Returns once ingest has passed them on."""
    events = warehouse.reslot.reader("events")
    for message in inputs:
        warehouse.send(message, "protobuf")
    for message in inputs:
        events.wait_for(lambda event, sent=message: sent.SerializeToString() in event.value())


@pytest.mark.parametrize("dump", DUMPS, ids=lambda dump: dump.stem)
def test_the_work_in_a_dump_is_finished(tmp_path, brokers, dump):
    with opened(dump, tmp_path, brokers) as (reslot, scene):
        warehouse = Warehouse(reslot)
        for described in scene["zones"]:
            restore_zone(warehouse, described)
        zones = warehouse.zones
        late = parse(scene["late"])

        reslot.service("ingest", wait=False)
        send_to_planner(warehouse, parse(scene["repeats"]))
        send_to_planner(warehouse, [each for each in late if TOPICS[type(each)] != "confirmations"])
        reslot.service("planner", wait=False)
        for name in ("cancelled", "held"):
            zones[name].pass_markers(messages.Pick)
        assert zones["held"].status()["held_inputs"] == 1
        for message in late:  # as if Kafka had held them since the dump was made
            warehouse.writer.send(TOPICS[type(message)], message, timestamp_ms=scene["made_ms"])
        reslot.service("executor", wait=False)

        assert "Redis has lost changes" in zones["stopped"].status()["stopped"]
        zones["stopped"].load("--replace")
        for zone in zones.values():
            zone.finish()
            assert shelves.is_grouped(zone.floor.cells, zone.floor.blocked)
        assert not zones["history"].floor.done
        plans = reslot.reader("plans", messages.Plan)
        assert plans.wait_for(lambda plan: plan.zone == "outboxes")[0].plan_id.endswith("-p1")
