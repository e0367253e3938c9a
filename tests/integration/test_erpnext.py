"""An ERPNext document's whole life, and messages that are large or hold several documents."""

import json

from harness.messages import Outcome
from harness.process import ROOT

SAMPLE = json.loads((ROOT / "tests/unit/erp/purchase_receipt.json").read_text())
CANCELLED = 2  # a docstatus


def row(zone, boxes, brand="B"):
    return SAMPLE["items"][0] | {"warehouse": zone.name, "brand": brand, "qty": float(boxes)}


def full_row(zone):
    """A real row has about 100 fields and 2.5 kB."""
    return row(zone, 1) | {f"custom_field_{n:02}": "0.000" for n in range(71)}


def document(name, *rows, **fields):
    return SAMPLE | {"name": name, "items": rows} | fields


def send(warehouse, message):
    value = json.dumps(message).encode()
    warehouse.writer.send("receipts", value, key="erp")
    return value


def submit(zone, name, boxes, **fields):
    """The boxes are on the dock."""
    zone.expect(zone.receipt(name, B=boxes))
    submitted = document(name, row(zone, boxes), **fields)
    send(zone.warehouse, submitted)
    return submitted


def cancel(zone, submitted):
    send(zone.warehouse, submitted | {"docstatus": CANCELLED})
    outcome = zone.outcome(submitted["name"], "CANCELLED")
    zone.floor.withdraw(submitted["name"])
    return outcome


def store(zone, boxes, of):
    for move in zone.open_moves(of)[:boxes]:
        zone.do(move)
    zone.settle()


def amend(zone, submitted, boxes, on_dock):
    name = submitted["name"] + "-1"
    if on_dock:
        zone.expect(zone.receipt(name, B=on_dock))
    fields = {"amended_from": submitted["name"], "creation": "2026-03-03 10:00:00"}
    send(zone.warehouse, document(name, row(zone, boxes), **fields))
    return name


def test_an_amendment_with_the_same_lines_puts_nothing_away(warehouse):
    zone = warehouse.zone("B . . . . . .")
    first = submit(zone, "SAME", 3)
    zone.finish()
    assert cancel(zone, first).boxes_stored == 3
    stored = zone.outcome(amend(zone, first, 3, on_dock=0), "STORED")
    assert (stored.boxes, stored.boxes_stored) == (3, 3)
    zone.finish()
    assert zone.floor.done == {"PUTAWAY": 3}


def test_an_amendment_to_more_boxes_puts_away_the_difference(warehouse):
    zone = warehouse.zone("B . . . . . . . .")
    first = submit(zone, "MORE", 4)
    store(zone, 2, of=4)
    cancel(zone, first)
    name = amend(zone, first, 5, on_dock=3)
    zone.finish()
    assert zone.floor.done["PUTAWAY"] == zone.outcome(name, "STORED").boxes_stored == 5


def test_an_amendment_to_fewer_boxes_names_the_surplus(warehouse):
    zone = warehouse.zone("B . . . .")
    first = submit(zone, "FEWER", 4)
    store(zone, 2, of=4)
    cancel(zone, first)
    assert "surplus" in zone.outcome(amend(zone, first, 1, on_dock=0), "STORED").reason
    zone.finish()
    assert zone.floor.done["PUTAWAY"] == 2


def test_an_amendment_to_another_warehouse_leaves_nothing_behind_in_silence(warehouse):
    """No cancellation is sent, and the two documents have no zone in common."""
    wrong, right, other = (warehouse.zone("B . . .") for _ in range(3))
    first = submit(wrong, "MOVED", 3)
    store(wrong, 1, of=3)
    name = amend(right, first, 3, on_dock=3)
    right.finish()
    assert wrong.outcome("MOVED", "CANCELLED").boxes_stored == 1
    assert any(name in outcome.reason for outcome in wrong.outcomes.values())
    wrong.floor.withdraw("MOVED")
    wrong.open_moves(0)
    wrong.finish()
    other.finish()
    assert not [receipt_id for receipt_id in other.outcomes if "MOVED" in receipt_id]


def test_a_cancellation_that_overtakes_its_document_wins(warehouse):
    zone = warehouse.zone("B . .")
    submitted = document("OVERTAKEN", row(zone, 2))
    send(warehouse, submitted | {"docstatus": CANCELLED, "creation": 1772442847482113})
    revision = zone.outcome("OVERTAKEN", "CANCELLED").revision
    send(warehouse, submitted)
    zone.wait_for(lambda: zone.outcomes["OVERTAKEN"].revision > revision, "the outcome again")
    zone.finish()
    assert (zone.outcomes["OVERTAKEN"].status, zone.floor.done) == (Outcome.CANCELLED, {})


def test_a_deleted_document_s_name_is_planned_again(warehouse):
    zone = warehouse.zone("B . . . .")
    first = submit(zone, "REUSED", 2)
    zone.open_moves(2)
    cancel(zone, first)
    zone.open_moves(0)
    submit(zone, "REUSED", 2, creation="2026-03-02 11:00:00.000001")
    zone.outcome("REUSED", "PLANNED")
    zone.finish()
    assert zone.floor.done == {"PUTAWAY": 2}


def test_350_full_rows_are_planned_in_each_zone_and_refused_with_their_bytes(warehouse):
    zones = [warehouse.zone("B" + " ." * 35) for _ in range(10)]
    large = document("LARGE", *(full_row(zone) for zone in zones for _ in range(35)))
    for zone in zones:
        zone.expect(zone.receipt("LARGE", B=35))
    assert 880_000 < len(send(warehouse, large)) < 920_000
    assert [zone.outcome("LARGE", "PLANNED").boxes for zone in zones] == [35] * 10

    large["items"][0]["qty"] = 2
    changed = send(warehouse, large)
    [letter] = zones[0].refusals(1)
    assert "already used" in letter.cause
    assert letter.value == changed


def test_a_document_past_the_limit_is_rejected_in_each_zone(warehouse):
    zones = [warehouse.zone("B .") for _ in range(2)]
    value = send(warehouse, document("HUGE", *(row(z, 1) for z in zones), remarks="x" * 985_000))
    for zone in zones:
        assert "the limit is 980000" in zone.outcome("HUGE", "REJECTED").reason
    assert [letter.value for letter in zones[0].refusals(1)] == [value]


def test_the_planner_judges_each_document_of_a_message_on_its_own(warehouse):
    zone = warehouse.zone("B . . .")
    submit(zone, "TAKEN", 1)
    zone.expect(zone.receipt("NEW", B=2))
    boxes = {"TAKEN": 2, "TOO-MANY": 9, "NEW": 2}
    value = send(warehouse, {"data": [document(n, row(zone, b)) for n, b in boxes.items()]})
    zone.outcome("TOO-MANY", "REJECTED")
    zone.finish(dead_letters=1)
    [letter] = zone.dead_letters
    assert letter.value == value
    assert "already used" in letter.cause
    assert zone.outcomes["TOO-MANY"].reason in letter.cause


def test_every_document_of_a_refused_message_is_rejected(warehouse):
    zone, unknown = warehouse.zone("B . ."), warehouse.zone("B . .", load=False)
    send(warehouse, [document("GOOD", row(zone, 1)), document("BAD", row(zone, 1.5))])
    for name in ("GOOD", "BAD"):
        assert "BAD: [2].items[1].qty must be a whole" in zone.outcome(name, "REJECTED").reason
    zone.finish(dead_letters=1)

    send(warehouse, [document(name, row(unknown, 1)) for name in ("ONE", "TWO")])
    for name in ("ONE", "TWO"):
        assert "unknown zone" in unknown.outcome(name, "REJECTED").reason
    unknown.refusals(1)


def test_the_commands_correct_a_receipt_and_undo_a_pick(warehouse):
    zone = warehouse.zone("B . . .")
    zone.expect(zone.receipt("R1", B=2))
    zone.run("send", "--id", "R1", "-", stdin="brand,boxes\nB,2\n")
    zone.finish()
    zone.expect(zone.receipt("R2", B=1))
    zone.run("send", "--id", "R2", "--replaces", "R1", "-", stdin="brand,boxes\nB,3\n")
    zone.finish()
    assert zone.floor.done == {"PUTAWAY": 3}

    zone.run("pick", "--id", "P", "--cell", "2")
    zone.wait_for(lambda: zone.differences() == {"2"}, "the pick")
    zone.run("pick", "--id", "P", "--cancel")
    zone.wait_for(lambda: not zone.differences(), "the box to be back")
