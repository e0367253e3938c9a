"""Makes dumps/NAME.rdb, a Redis with every kind of record, and NAME.json, the floor at that moment.

A dump that is committed is never made again: every later build must open it. When the format gains
a kind of record, add it here and commit a dump under a new name, from the build that writes it.

    PYTHONPATH=tests/integration "$(tests/venv)/bin/python" tests/integration/dumps/make.py NAME
"""

import json
import shutil
import sys
import tempfile
import time
from pathlib import Path

from google.protobuf.json_format import MessageToDict

from harness.kafka_server import shared_kafka
from harness.messages import Confirmation, Move, Pick
from harness.program import Reslot
from harness.redis_server import RedisServer
from warehouse.client import Warehouse
from warehouse.shelves import Box

LONG_MS = 3600000


class Scene:
    """A zone for each part of the format."""

    def __init__(self, reslot, redis):
        self.reslot = reslot
        self.redis = redis.client
        self.ingest = reslot.service("ingest")
        self.planner = reslot.service("planner", "--batch-window", 0)
        self.executor = reslot.service("executor", "--hold-for", LONG_MS)
        self.warehouse = Warehouse(reslot)
        self.repeats = []  # applied already
        self.late = []  # true on the floor, and not sent yet

    def key(self, zone, name):
        return f"{self.reslot.prefix}:{{{zone}}}:{name}"

    def pick_late(self, zone, cell):
        box = zone.floor.pick(cell)
        self.late.append(Pick(pick_id=f"late-{box.id}", zone=zone.name, box_id=box.id))

    def history(self):
        """A second snapshot, deltas after it, and memos."""
        zone = self.warehouse.zone("가람:g1 가람:g2 . U . .", "history")
        for bulk in range(80):  # outgrows the snapshot
            self.warehouse.send(zone.receipt(f"bulk{bulk}", U=[f"{n:0250}" for n in range(6)]))
            zone.outcome(f"bulk{bulk}", "WAITING")
            zone.run("cancel", "--id", f"bulk{bulk}")
            zone.outcome(f"bulk{bulk}", "CANCELLED")
        self.repeats += [zone.pick("2")]
        zone.settle()
        self.repeats += [zone.receive("R1", 가람=2)]
        zone.finish()
        versions = self.redis.hmget(self.key(zone.name, "head"), "snapshot_version", "version")
        assert 1 < int(versions[0]) < int(versions[1])

    def moves(self):
        """Open, claimed, queued and unplanned moves, a waiting receipt and a blocked cell."""
        sketch = "B:b1 B:b2 . U:u1 U:u2 V:v1 V:v2 ."
        zone = self.warehouse.zone(sketch, "1층 {moves}", blocked=["3"])
        zone.receive("planned", B=["b3"])
        zone.confirm(*zone.open_moves(1), "CLAIMED", device_id="gun-1")
        zone.receive("waiting", W=1)
        zone.outcome("waiting", "WAITING")
        zone.settle()
        self.pick_late(zone, "1")

    def cart(self):
        zone = self.warehouse.zone("B:b1 U:u1 B:b2 U:u2", "cart")
        zone.run("shelf", "tidy")
        zone.do(*zone.open_moves(1))
        zone.settle()
        assert zone.floor.cart

    def cancelled(self):
        """Only the cancelled move explains the late pick."""
        zone = self.warehouse.zone("B:b1 B:b2 U:u1 U:u2 .", "cancelled")
        zone.receive("R1", B=1)
        (move,) = zone.open_moves(1)
        self.pick_late(zone, getattr(move, "from"))
        zone.confirm(move, "BOX_MISSING")
        zone.settle()

    def withdrawn(self):
        """A cancelled receipt that is kept for a late DONE."""
        zone = self.warehouse.zone("B .", "withdrawn")
        zone.receive("R1", B=["x"])
        (move,) = zone.open_moves(1)
        zone.floor.carry(move)
        zone.run("cancel", "--id", "R1")
        zone.outcome("R1", "CANCELLED")
        self.late.append(Confirmation(move_id=move.move_id, zone=zone.name, result="DONE"))

    def picked(self):
        """A move that was cancelled because its box was picked by id."""
        zone = self.warehouse.zone("B:b1 B:b2 U:u1 U:u2 .", "picked")
        zone.receive("R1", B=1)
        (move,) = zone.open_moves(1)
        zone.pick(getattr(move, "from"), by_id=True)
        zone.settle()

    def held(self):
        """A pick before its DONE, and a DONE before its pick."""
        zone = self.warehouse.zone("B:b1 . U:u1 U:u2 .", "held")
        zone.receive("R1", B=1, U=1)
        first, second = zone.open_moves(2)
        zone.floor.carry(first)
        zone.pick(first.to)
        self.late.append(Confirmation(move_id=first.move_id, zone=zone.name, result="DONE"))
        self.pick_late(zone, "4")
        zone.do(second, actual_cell="4")
        zone.settle()
        assert zone.status()["held_inputs"] == 2

    def corrected(self):
        """What a correction and an undone pick need, and a receipt that is partly put away."""
        zone = self.warehouse.zone("B:b1 . . . . . U", "corrected")
        zone.receive("R1", B=["b2", "b3"])
        zone.finish()
        box = zone.floor.cells["1"]
        pick = zone.pick("1")
        zone.settle()
        zone.receive("part", U=2)
        zone.do(zone.open_moves(2)[1])
        zone.settle()
        zone.floor.cells["1"] = box
        self.late.append(Pick(pick_id=pick.pick_id, zone=zone.name, cancelled=True))
        zone.expect(zone.receipt("R2", B=["b4"]))
        self.late.append(zone.receipt("R2", B=["b2", "b3", "b4"]))
        self.late[-1].replaces = "R1"

    def stopped(self):
        """No service runs any more, so it can be marked as they would if Kafka had lost it too."""
        zone = self.warehouse.zone("B .", "stopped")
        head = self.key(zone.name, "head")
        marks = {"stopped": "Redis has lost changes", "floor": self.redis.hget(head, "generation")}
        self.redis.hset(head, mapping=marks)

    def outboxes(self):
        """Both services' outboxes, and a plan that is due."""
        zone = self.warehouse.zone("B . . U . .", "outboxes")
        assert self.executor.stop() == 0
        zone.receive("R1", B=["x"])
        keys = [self.key(zone.name, f"outbox:{name}") for name in ("planner", "executor")]
        self.planner.wait_for(lambda: self.redis.exists(*keys) == len(keys), "a commit")
        self.planner.kill()
        assert self.redis.exists(*keys) == len(keys)
        zone.floor.cells["6"] = Box("B", "stray")
        zone.count("6")

    def describe(self):
        published = self.reslot.reader("moves", Move)
        while published.poll(timeout=5):
            pass
        latest = {(move.zone, move.move_id): move for move in published.seen}.values()
        zones = self.warehouse.zones.values()
        return {
            "prefix": self.reslot.prefix,
            "made_ms": round(time.time() * 1000),
            "zones": [describe_zone(zone, latest) for zone in zones],
            "repeats": list(map(describe_message, self.repeats)),
            "late": list(map(describe_message, self.late)),
        }


def describe_message(message):
    return [type(message).__name__, MessageToDict(message, preserving_proto_field_name=True)]


def describe_zone(zone, published):
    floor = zone.floor
    moves = [move for move in published if move.zone == zone.name]
    return {
        "name": zone.name,
        "cells": floor.cells,
        "blocked": sorted(floor.blocked),
        "dock": list(floor.dock.elements()),
        "cart": list(floor.cart.elements()),
        "unfinished": sorted(zone.unfinished),
        "open": [describe_message(move) for move in moves if move.move_id in floor.open],
        "closed": [describe_message(move) for move in moves if move.move_id not in floor.open],
    }


def make(folder, brokers, target):
    with RedisServer(folder / "redis") as redis, Reslot(folder, brokers, redis.url) as reslot:
        reslot.setup(partitions=1)
        scene = Scene(reslot, redis)
        parts = [scene.history, scene.moves, scene.cart, scene.cancelled, scene.held]
        for part in [*parts, scene.withdrawn, scene.picked, scene.corrected, scene.outboxes]:
            part()
        scene.stopped()
        redis.client.save()
        text = json.dumps(scene.describe(), ensure_ascii=False)
        target.with_suffix(".json").write_text(text.replace('{"name"', '\n{"name"') + "\n")
        shutil.copy(redis.folder / "dump.rdb", target)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    dump = Path(__file__).with_name(f"{sys.argv[1]}.rdb")
    if dump.exists():
        sys.exit(f"{dump} exists, and must stay as it is")
    with tempfile.TemporaryDirectory() as temporary, shared_kafka() as address:
        make(Path(temporary), address, dump)
