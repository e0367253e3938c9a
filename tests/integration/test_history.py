"""reslot history, over one zone's day."""

import json
from datetime import UTC, datetime, timedelta

from harness.messages import Pick, Receipt
from warehouse.client import Warehouse
from warehouse.shelves import Box


def history(reslot, *arguments):
    return json.loads(reslot.run("history", "--format", "json", *arguments).stdout)


def brief(entries, *fields):
    return [tuple(entry.get(field, "") for field in ("kind", *fields)) for entry in entries]


def test_who_moved_a_box_what_a_cell_held_and_what_became_of_a_receipt(reslot, redis_server):
    services = reslot.pipeline()
    warehouse = Warehouse(reslot)
    zone = warehouse.zone({"1": Box("B", "old"), "2": Box("U", "moved"), "3": None}, "A")
    warehouse.zone("B .", "B").receive("R1", B=1)
    zone.receive("R1", B=["new"])
    for device in ("gun-1", "gun-2"):
        (move,) = zone.wait_for(lambda: list(zone.floor.open.values()), "a move")
        zone.floor.carry(move, "")
        zone.confirm(move, device_id=device)
    zone.outcome("R1", "STORED")
    pick = zone.pick("2")
    zone.settle()
    warehouse.send(Pick(pick_id=pick.pick_id, zone="A", cancelled=True))
    warehouse.send(Receipt(receipt_id="bad", zone="A", lines=[{"brand": "B", "boxes": -1}]))
    zone.outcome("bad", "REJECTED")
    zone.settle()
    zone.floor.cells["2"] = Box("B", "other")
    zone.count("2")
    zone.run("shelf", "block", "2")
    zone.wait_for(lambda: len(history(reslot, "--zone", "A", "--cell", "2")) == 8, "the commands")

    # A rebuild publishes the last messages again, and each must still show once.
    redis_server.client.flushall()
    zone.wait_for(lambda: redis_server.client.exists(f"{reslot.prefix}:{{A}}:head"), "the rebuild")
    zone.settle()
    assert [service.stop() for service in services.values()] == [0, 0, 0]
    redis_server.kill()

    (moved,) = history(reslot, "--box", "moved")
    assert brief([moved], "from", "to", "device_id") == [("MOVED", "2", "3", "gun-1")]
    assert abs(datetime.fromisoformat(moved["time"]) - datetime.now(UTC)) < timedelta(hours=1)
    assert brief(history(reslot, "--zone", "A", "--cell", "2"), "box_id", "pick_id") == [
        ("LOADED", "", ""),
        ("MOVED", "moved", ""),
        ("MOVED", "new", ""),
        ("PICKED", "new", pick.pick_id),
        ("PICK_UNDONE", "new", pick.pick_id),
        ("COUNTED_OUT", "new", ""),
        ("COUNTED_IN", "other", ""),
        ("BLOCKED", "", ""),
    ]
    assert brief(history(reslot, "--zone", "A", "--receipt", "R1"), "detail", "device_id") == [
        ("OUTCOME", "PLANNED", ""),
        ("MOVED", "PUTAWAY", "gun-2"),
        ("OUTCOME", "STORED", ""),
    ]
    assert {entry["zone"] for entry in history(reslot, "R1", "--days", 1)} == {"A", "B"}
    assert history(reslot, "--receipt", "bad")[0]["detail"].startswith("REJECTED: ")

    shown = reslot.run("history", "gun-2").stdout.splitlines()
    assert shown[0].split()[:7] == ["Time", "Zone", "What", "Brand", "Box", "To", "Device"]
    assert shown[1].split()[1:7] == ["A", "moved", "B", "new", "2", "gun-2"]
    assert "nothing" in reslot.run("history", "--box", "never").stdout
    assert "--box is empty" in reslot.run("history", "--box", " ", expect=1).stderr
