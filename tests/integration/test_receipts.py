"""From a receipt to its moves and outcomes, and what is refused on the way."""

import pytest

from harness.messages import Confirmation, Outcome, Plan, Receipt
from warehouse import shelves
from warehouse.floor import describe
from warehouse.shelves import Box


def send_json(zone, receipt_id, boxes):
    """`boxes` is JSON text. The message has no key."""
    text = f'{{"receiptId": "{receipt_id}", "zone": "{zone.name}", "lines": ['
    text += f'{{"brand": "U", "boxes": 1}}, {{"brand": "B", "boxes": {boxes}}}]}}'
    zone.warehouse.writer.send("receipts", text.encode())
    return text.encode()


def test_a_day_on_7000_cells_and_60_brands_ends_equal_to_redis(warehouse):
    dice = warehouse.random
    zone = warehouse.zone(shelves.invent(dice, cells=7000, brands=60, full=0.97))
    for number in range(30):
        brands = dice.sample(range(64), 3)
        zone.receive(f"R{number}", **{f"Brand {n}": dice.randint(1, 3) for n in brands})
        warehouse.poll()
        zone.do_some()
    zone.finish()
    assert zone.floor.done["RELOCATE"] > 0
    assert shelves.is_grouped(zone.floor.cells)
    assert sum(outcome.boxes_stored for outcome in zone.outcomes.values()) == (
        sum(map(bool, zone.floor.cells.values())) - 6790
    )


def test_a_move_is_published_only_when_its_cell_is_free(warehouse):
    zone = warehouse.zone("B B B U U U V V .")
    zone.receive("R1", B=1)
    planned = zone.outcome("R1", "PLANNED")
    for expected in [
        ("RELOCATE", "V", "7", "9"),
        ("RELOCATE", "U", "4", "7"),
        ("PUTAWAY", "B", "", "4"),
    ]:
        zone.settle()
        (move,) = zone.open_moves(1)
        assert (describe(move), move.plan_id) == (expected, planned.plan_id)
        zone.do(move)
    zone.finish()


def test_the_plan_s_record_tells_what_it_saved(warehouse):
    zone = warehouse.zone("B U U . . .")
    zone.receive("R1", B=2)
    plans = warehouse.reslot.reader("plans", Plan)
    (plan,) = plans.wait_for(lambda plan: plan.zone == zone.name and plan.plan_id)
    assert (plan.method, plan.relocations, plan.relocations_saved) == ("exact", 1, 1)
    assert plan.optimal and plan.receipt_ids == ["R1"]
    zone.finish()
    assert zone.status()["relocations_saved"] == 1


def test_two_receipts_before_any_confirmation_get_different_cells(warehouse):
    zone = warehouse.zone("B . . U")
    for receipt_id in ("R1", "R2"):
        zone.receive(receipt_id, B=1)
        zone.outcome(receipt_id, "PLANNED")
    assert [move.to for move in zone.open_moves(2)] == ["2", "3"]
    zone.finish()


def test_a_receipt_counts_once_in_either_form_before_and_after_it_is_stored(warehouse):
    zone = warehouse.zone("B . . . .")
    receipt = zone.receive("R1", B=2)
    for _ in range(2):
        warehouse.send(receipt, "json")
        warehouse.send(receipt, "protobuf")
        zone.finish()
    assert zone.floor.done == {"PUTAWAY": 2}


def test_a_confirmation_counts_once(warehouse):
    zone = warehouse.zone("B U .")
    zone.receive("R1", B=1)
    (first,) = zone.open_moves(1)
    zone.do(first)
    zone.confirm(first)
    zone.finish()
    zone.confirm(first)
    zone.finish()


def test_a_reused_id_is_a_dead_letter_and_leaves_the_first_receipt_alone(warehouse):
    zone = warehouse.zone("B . . .")
    zone.receive("R1", B=1)
    other = warehouse.send(zone.receipt("R1", B=2), "protobuf")
    zone.finish(dead_letters=1)
    (letter,) = zone.dead_letters
    assert 'receipt id "R1" was already used' in letter.cause
    assert (letter.key, letter.value) == (zone.name.encode(), other.SerializeToString())
    assert zone.outcome("R1", "STORED").boxes == 1


def test_one_box_under_two_receipts_is_placed_once(warehouse):
    zone = warehouse.zone("B . . .")
    zone.receive("R1", B=["x"])
    warehouse.send(zone.receipt("R2", B=["x"]))
    assert zone.outcome("R2", "REJECTED").reason == 'box "x" already came with receipt "R1"'
    zone.finish(dead_letters=1)
    warehouse.send(zone.receipt("R3", B=["x"]))
    assert zone.outcome("R3", "REJECTED").reason == 'box "x" is already in cell "2"'
    zone.finish(dead_letters=2)


@pytest.mark.parametrize("boxes", ["-2", "0", "1.5"])
def test_a_bad_count_is_refused_with_its_line(warehouse, boxes):
    zone = warehouse.zone("B . . . U")
    text = send_json(zone, "R1", boxes)
    assert "lines[2].boxes" in zone.outcome("R1", "REJECTED").reason
    zone.finish(dead_letters=1)
    assert (zone.dead_letters[0].key, zone.dead_letters[0].value) == (None, text)


@pytest.mark.parametrize("boxes", ["2.0", '"2"'])
def test_a_count_may_be_written_otherwise(warehouse, boxes):
    zone = warehouse.zone("B . . . U")
    zone.expect(zone.receipt("R1", U=1, B=2))
    send_json(zone, "R1", boxes)
    zone.finish()


def test_lines_of_one_brand_are_added_up_under_its_first_spelling(warehouse):
    zone = warehouse.zone("Élan . . . U")
    zone.expect(zone.receipt("R1", Élan=3))
    warehouse.send(zone.receipt("R1", **{"ÉLAN": 1, " e\u0301lan ": 2}))
    zone.finish()
    assert zone.outcomes["R1"].boxes == 3


@pytest.mark.parametrize("topic", ["receipts", "picks", "confirmations", "events", "plans"])
def test_rubbish_is_a_dead_letter_and_holds_nothing_up(warehouse, topic):
    zone = warehouse.zone("B . .")
    key = zone.name.encode()
    rubbish = [b"\xff\xfe\x00 not a message", b'{"zone": ', b"[" * 1000]
    for value in [*rubbish, None]:
        warehouse.writer.send(topic, value, key=key)
    zone.receive("R1", B=1)
    zone.finish()

    def letters():
        return [letter for letter in warehouse.dead_letters if letter.key == key]

    warehouse.wait_for(lambda: len(letters()) >= len(rubbish), "the dead letters")
    assert [letter.value for letter in letters() if letter.value] == rubbish
    assert {letter.origin[0] for letter in letters()} == {f"{warehouse.reslot.prefix}.{topic}"}


def test_a_receipt_for_an_unknown_zone_can_be_replayed_once_it_is_loaded(warehouse):
    zone = warehouse.zone("B .", load=False)
    zone.receive("R1", B=1)
    assert "unknown zone" in zone.outcome("R1", "REJECTED").reason
    zone.refusals(1)
    zone.load()
    zone.run("dead-letters", "replay")
    zone.finish(dead_letters=1)


def test_a_confirmation_of_no_move_is_a_dead_letter(warehouse):
    zone = warehouse.zone("B .")
    warehouse.send(Confirmation(move_id="7", zone=zone.name, result="DONE"))
    zone.finish(dead_letters=1)
    assert 'has published no move "7"' in zone.dead_letters[0].cause


def test_receipts_pass_one_that_waits_and_picks_wake_the_oldest_first(warehouse):
    zone = warehouse.zone("B B B B . . U")
    zone.receive("older", B=3)
    assert "3 boxes to put away, and only 2 free cells" in zone.outcome("older", "WAITING").reason
    zone.receive("newer", B=3)
    zone.receive("small", U=1)
    zone.do(*zone.open_moves(1))
    zone.outcome("small", "STORED")
    assert zone.status()["waiting_receipts"] == 2

    zone.pick("1")
    zone.pick("2")
    assert {move.receipt_id for move in zone.open_moves(3)} == {"older"}
    assert zone.outcomes["newer"].status == Outcome.WAITING
    for cell in ("3", "4", "7"):
        zone.pick(cell)
    zone.finish()


def test_cancelling_withdraws_the_boxes_not_yet_put_away(warehouse):
    zone = warehouse.zone("B . . .")
    zone.receive("R1", B=3)
    first, *rest = zone.open_moves(3)
    zone.do(first)
    zone.settle()
    zone.run("cancel", "--id", "R1")
    assert zone.outcome("R1", "CANCELLED").boxes_stored == 1
    zone.open_moves(0)
    zone.floor.withdraw("R1")
    zone.finish()
    assert zone.floor.cancelled == {move.move_id for move in rest}


def test_a_receipt_can_be_cancelled_while_it_waits_and_once_it_is_stored(warehouse):
    zone = warehouse.zone("B .")
    zone.receive("large", B=2)
    zone.receive("small", B=1)
    warehouse.send(Receipt(receipt_id="large", zone=zone.name, cancelled=True))
    zone.outcome("large", "CANCELLED")
    zone.floor.withdraw("large")
    zone.finish()
    warehouse.send(Receipt(receipt_id="small", zone=zone.name, cancelled=True))
    assert zone.outcome("small", "CANCELLED").boxes_stored == 1
    zone.finish()


def test_box_ids_travel_through_the_cart(warehouse):
    zone = warehouse.zone("B:b1 U:u1 B:b2 U:u2 .")
    zone.receive("R1", U=["u3"])
    zone.finish()
    assert zone.floor.done["LIFT"] + zone.floor.done["RELOCATE"] == 2
    assert Box("U", "u3") in zone.floor.cells.values()
    assert shelves.is_grouped(zone.floor.cells)


@pytest.mark.parametrize(
    "name", ["1층 남성복", "a{b}c", "{}", "a%7Bb%7Dc", "x:head", "*", "007", "--zone", "z" * 256]
)
def test_any_name_is_a_zone_of_its_own(warehouse, name):
    zone = warehouse.zone("B U .", name)
    zone.receive("R1", B=1)
    zone.finish()
    assert [each["zone"] for each in warehouse.reslot.zones()].count(name) == 1
