"""Picks, claims and all that goes otherwise on the floor than planned."""

from harness.messages import Move, Pick
from warehouse import shelves
from warehouse.floor import describe, source_of
from warehouse.shelves import Box


def assignee_of(zone, move):
    zone.settle()
    (stored,) = (each for each in zone.status()["moves"] if each["move_id"] == move.move_id)
    zone.wait_for(lambda: zone.floor.open[move.move_id].revision == stored["revision"], "news")
    return zone.floor.open[move.move_id].assignee


def test_picks_cost_no_moves_and_count_once(warehouse):
    zone = warehouse.zone("B:b1 B:b2 B:b3 U")
    by_cell = zone.pick("2")
    by_id = zone.pick("3", by_id=True)
    zone.finish()
    assert not zone.floor.done
    zone.receive("R1", B=["b3", "b4"])
    zone.finish()
    warehouse.send(by_cell)
    warehouse.send(by_id)
    zone.finish()


def test_picks_keep_the_planner_s_solver(warehouse):
    planner = warehouse.reslot.processes[1]
    zone = warehouse.zone("B B B . U U U .")
    zone.receive("R0", B=1)
    zone.finish()
    builds = planner.metrics()["reslot_solver_builds_total"]
    for number, cell in enumerate(("2", "6", "1"), 1):
        zone.pick(cell)
        zone.receive(f"R{number}", U=1)
        zone.finish()
    assert planner.metrics()["reslot_solver_builds_total"] == builds > 0


def test_a_pick_of_nothing_is_a_dead_letter(warehouse):
    zone = warehouse.zone("B:b1 .")
    for number, place in enumerate([{"cell": "2"}, {"cell": "9"}, {"box_id": "b9"}]):
        warehouse.send(Pick(pick_id=f"P{number}", zone=zone.name, **place))
    zone.finish(dead_letters=3)
    for letter, name in zip(zone.dead_letters, ('"2"', '"9"', '"b9"'), strict=True):
        assert name in letter.cause


def test_a_pick_cancels_the_open_move_of_its_box(warehouse):
    zone = warehouse.zone("B B U U .")
    zone.receive("R1", B=1)
    (relocation,) = zone.open_moves(1)
    zone.pick(source_of(relocation))
    zone.finish()
    assert (zone.floor.cancelled, zone.floor.done) == ({relocation.move_id}, {"PUTAWAY": 1})


def test_a_pick_withdraws_the_queued_move_of_its_box(warehouse):
    zone = warehouse.zone("B B B U U U V V .")
    zone.receive("R1", B=1)
    zone.open_moves(1)
    zone.pick("4")
    zone.finish()
    assert zone.floor.cells["4"] == Box("B")


def test_a_pick_may_overtake_the_confirmation_that_filled_its_cell(warehouse):
    zone = warehouse.zone("B . U")
    zone.receive("R1", B=1)
    (move,) = zone.open_moves(1)
    zone.floor.carry(move)
    zone.pick(move.to)
    zone.settle()
    assert "waits for a box to be confirmed in cell 2" in zone.run("status").stdout
    zone.confirm(move)
    zone.finish()


def test_a_pick_by_id_may_overtake_the_confirmation_too(warehouse):
    zone = warehouse.zone("B . U")
    zone.receive("R1", B=["x"])
    (move,) = zone.open_moves(1)
    zone.floor.carry(move)
    zone.pick(move.to, by_id=True)
    zone.settle()
    zone.confirm(move)
    zone.finish()
    assert zone.outcomes["R1"].boxes_stored == 1


def test_of_two_devices_one_gets_the_move_and_it_counts_once(warehouse):
    zone = warehouse.zone("B . .")
    zone.receive("R1", B=1)
    (move,) = zone.open_moves(1)
    for device in ("gun-1", "gun-2"):
        zone.confirm(move, "CLAIMED", device_id=device)
    assert assignee_of(zone, move) == "gun-1"
    assert "gun-1" in zone.run("status").stdout
    zone.floor.carry(move)
    for device in ("gun-2", "gun-1"):
        zone.confirm(move, device_id=device)
    zone.finish()
    assert zone.outcomes["R1"].boxes_stored == 1


def test_the_next_plan_starts_from_where_a_box_really_went(warehouse):
    zone = warehouse.zone("B . . . . U")
    zone.receive("R1", B=["x"])
    (move,) = zone.open_moves(1)
    assert move.to == "2"
    zone.do(move, actual_cell="3")
    zone.finish()
    zone.receive("R2", B=2)
    assert [move.to for move in zone.open_moves(2)] == ["2", "4"]
    zone.finish()


def test_a_box_put_in_another_move_s_cell_cancels_that_move(warehouse):
    zone = warehouse.zone("B . . U")
    zone.receive("R1", B=["x", "y"])
    first, second = zone.open_moves(2)
    zone.do(first, actual_cell=second.to)
    zone.wait_for(lambda: second.move_id in zone.floor.cancelled, "the cancellation")
    zone.finish()
    assert zone.floor.cells[first.to] == Box("B", second.box_id)


def test_a_box_put_among_another_brand_is_brought_home(warehouse):
    zone = warehouse.zone("B B . U U . U U")
    zone.receive("R1", B=1)
    zone.do(*zone.open_moves(1), actual_cell="6")
    assert describe(*zone.open_moves(1)) == ("RELOCATE", "B", "6", "3")
    zone.finish()


def test_a_done_in_an_unknown_cell_leaves_the_move_open(warehouse):
    zone = warehouse.zone("B .")
    zone.receive("R1", B=1)
    (move,) = zone.open_moves(1)
    zone.confirm(move, actual_cell="nowhere")
    assert '"nowhere"' in zone.refusals(1)[0].cause
    zone.wait_for(lambda: zone.floor.open[move.move_id].refused_ms, "the refusal")
    zone.finish(dead_letters=1)


def test_a_box_missing_from_the_shelf_leaves_its_cell_free(warehouse):
    zone = warehouse.zone("B B U U .")
    zone.receive("R1", B=1)
    (relocation,) = zone.open_moves(1)
    zone.floor.pick(source_of(relocation))
    zone.confirm(relocation, "BOX_MISSING")
    zone.finish()
    assert zone.floor.done == {"PUTAWAY": 1}


def test_the_erp_is_told_of_a_box_missing_from_the_dock(warehouse):
    zone = warehouse.zone("B . .")
    zone.receive("R1", B=2)
    there, missing = zone.open_moves(2)
    zone.do(there)
    zone.floor.withdraw("R1")
    zone.confirm(missing, "BOX_MISSING")
    outcome = zone.outcome("R1", "STORED")
    assert (outcome.boxes_stored, outcome.reason) == (1, "1 of 2 boxes went missing")
    zone.open_moves(0)
    zone.finish()


def test_a_blocked_cell_is_planned_around(warehouse):
    zone = warehouse.zone("B . . U")
    zone.receive("R1", B=1)
    (move,) = zone.open_moves(1)
    zone.floor.blocked.add(move.to)
    zone.floor.close(move)
    zone.confirm(move, "CELL_BLOCKED")
    zone.finish()
    assert zone.floor.cancelled == {move.move_id}
    assert zone.floor.cells == shelves.sketch("B . B U")


def test_status_tells_of_a_box_that_is_stranded_on_the_cart(warehouse):
    zone = warehouse.zone("B U B U")
    zone.run("shelf", "tidy")
    for _ in ("LIFT", "RELOCATE"):
        zone.do(*zone.open_moves(1))
    (drop,) = zone.open_moves(1)
    zone.floor.close(drop)
    zone.confirm(drop, "CELL_BLOCKED")
    zone.wait_for(lambda: zone.status()["cart_boxes"] == 1, "the box to have no cell")
    assert "1 box waits on the cart for a cell" in zone.run("status").stdout
    zone.run("shelf", "unblock", drop.to)
    zone.do(*zone.open_moves(1))
    zone.finish()


def test_a_late_done_for_a_cancelled_move_is_still_a_fact(warehouse):
    zone = warehouse.zone("B . .")
    zone.receive("R1", B=["x"])
    (move,) = zone.open_moves(1)
    zone.floor.carry(move)
    zone.run("cancel", "--id", "R1")
    zone.wait_for(lambda: move.move_id in zone.floor.cancelled, "the cancellation")
    assert zone.differences() == {move.to}
    zone.confirm(move)
    zone.finish()


def test_a_drop_is_published_only_after_its_lift(warehouse):
    zone = warehouse.zone("B:b1 U:u1 B:b2 U:u2")
    zone.run("shelf", "tidy")
    for action in (Move.LIFT, Move.RELOCATE, Move.DROP):
        (move,) = zone.open_moves(1)
        zone.settle()
        assert [each.action for each in zone.floor.open.values()] == [action]
        zone.do(move)
    zone.finish()
    assert shelves.is_grouped(zone.floor.cells)
