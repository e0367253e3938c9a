"""status, find and the shelf commands on live zones."""

import json
import re

import pytest

from warehouse import shelves
from warehouse.floor import describe
from warehouse.shelves import Box

AWKWARD_SHELF = (
    "cell,brand,box_id,blocked\n"
    "007,노을공방,000701,\n"
    '1e3,"Ash, ""Oak""",=1+1,\n'
    "-3,,,yes\n"
    "@4,=cmd(),+82,yes\n"
    "3/4,,,\n"
)


def rows_of(result):
    return [re.split(r" {2,}", line.strip()) for line in result.stdout.splitlines()]


def test_load_never_silently_replaces_a_zone(warehouse):
    zone = warehouse.zone("B . U")
    refusal = zone.run("shelf", "load", "-", stdin="cell,brand\n1,V\n", expect=1)
    assert "already has a shelf" in refusal.stderr and "--replace" in refusal.stderr
    assert not zone.differences()


def test_a_bad_file_leaves_the_zone_as_it_was(warehouse):
    zone = warehouse.zone("B . U")
    for command in (("load", "--replace"), ("count",)):
        refusal = zone.run("shelf", *command, "-", stdin="cell,brand\n1,V\n1,W\n", expect=1)
        assert "standard input, line 3" in refusal.stderr
    refusal = zone.run("shelf", "count", "-", stdin="cell,brand\n1,V\n9,W\n", expect=1)
    assert f'standard input, line 3: zone "{zone.name}" has no cell "9"' in refusal.stderr
    assert not zone.differences()


def test_replacing_cancels_what_was_unfinished(warehouse):
    zone = warehouse.zone("B . . U")
    zone.receive("R1", B=2)
    moves = zone.open_moves(2)
    assert "Cancelled 2 open moves and 1 unfinished receipt." in zone.load("--replace").stdout
    assert "loaded anew" in zone.outcome("R1", "CANCELLED").reason
    zone.open_moves(0)
    zone.floor.withdraw("R1")
    zone.receive("R2", B=2)
    zone.confirm(moves[0])
    zone.finish(dead_letters=1)
    assert zone.floor.cancelled == {move.move_id for move in moves}


@pytest.mark.parametrize("flags", [(), ("--bom",)])
def test_an_export_loads_back_unchanged_and_holds_no_formula(warehouse, flags):
    first, second = (warehouse.zone({}, load=False) for _ in range(2))
    first.run("shelf", "load", "-", stdin=AWKWARD_SHELF)
    exported = first.run("shelf", "export", *flags).stdout
    assert exported.startswith("\ufeff") == bool(flags)
    assert not re.search(r'(^|,)"?[=+@](?!")', exported, re.MULTILINE)
    second.run("shelf", "load", "-", stdin=exported)
    assert second.run("shelf", "export", *flags).stdout == exported
    assert "Corrected 0 of the 5 cells" in first.run("shelf", "count", "-", stdin=exported).stdout
    assert rows_of(second.run("find", "=1+1"))[1][1:] == ['Ash, "Oak"', "=1+1", "1", "1e3"]


def test_an_export_that_needs_a_byte_order_mark_has_one_and_never_two(warehouse):
    zone = warehouse.zone({}, load=False)
    shelf = "\ufeffcell,brand\n1,éé\n"
    zone.run("shelf", "load", "-", stdin=shelf)
    assert zone.run("shelf", "export").stdout == shelf
    assert zone.run("shelf", "export", "--bom").stdout == shelf


def test_show_draws_a_zone_as_it_draws_its_file(warehouse):
    zone = warehouse.zone("B B . U . U B", blocked=["3"])
    text = shelves.to_csv(zone.floor.cells, zone.floor.blocked)
    drawing = zone.run("shelf", "show").stdout
    assert drawing == warehouse.reslot.run("shelf", "show", "-", stdin=text).stdout
    assert "7 cells: 5 boxes of 2 brands, 1 free, 1 blocked" in drawing


def test_status_lists_a_zone_s_receipts_and_moves(warehouse):
    zone = warehouse.zone("B B U U .")
    zone.receive("R1", B=1)
    zone.receive("R2", U=4)
    zone.outcome("R2", "WAITING")
    (move,) = zone.open_moves(1)
    rows = rows_of(zone.run("status"))
    assert [zone.name, "5", "1", "1", "1", "0", "1", "0"] in rows
    assert ["R1", "PLANNED", "1", "0"] in rows and ["R2", "WAITING", "4", "0"] in rows
    assert [move.move_id, "RELOCATE", "U", "3", "5"] in rows
    listed = json.loads(warehouse.reslot.run("status", "--format", "json").stdout)["zones"]
    (brief,) = (each for each in listed if each["zone"] == zone.name)
    assert brief.items() < zone.status().items()


@pytest.mark.parametrize(
    "command",
    [("status",), ("find", "B"), ("shelf", "export"), ("shelf", "tidy"), ("shelf", "block", "1")],
)
def test_an_unknown_zone_is_refused(warehouse, command):
    refusal = warehouse.reslot.run(*command, "--zone", "nowhere", expect=1)
    assert 'unknown zone "nowhere"' in refusal.stderr and not refusal.stdout


def test_blocking_a_move_s_cell_plans_its_box_again(warehouse):
    zone = warehouse.zone("B . . U")
    zone.receive("R1", B=1)
    (move,) = zone.open_moves(1)
    zone.floor.blocked.add("2")
    assert zone.run("shelf", "block", "2", "2").stdout == f"Blocked 1 cell of zone {zone.name}.\n"
    zone.wait_for(lambda: move.move_id in zone.floor.cancelled, "the cancellation")
    zone.finish()
    assert zone.floor.cells["3"] == Box("B")
    again = zone.run("shelf", "block", "1", "2").stdout
    assert "1 was blocked already" in again and "1 box stays there" in again


def test_blocking_is_all_or_nothing(warehouse):
    zone = warehouse.zone("B . .")
    assert 'has no cell "9"' in zone.run("shelf", "block", "2", "9", expect=1).stderr
    assert not zone.differences()


def test_unblocking_wakes_a_waiting_receipt(warehouse):
    zone = warehouse.zone("B . U", blocked=["2"])
    zone.receive("R1", B=1)
    zone.outcome("R1", "WAITING")
    zone.floor.blocked.clear()
    zone.run("shelf", "unblock", "2")
    zone.finish()


def test_a_count_may_take_a_box_out_of_a_full_zone(warehouse):
    zone = warehouse.zone("B B U")
    zone.receive("R1", U=1)
    zone.outcome("R1", "WAITING")
    zone.floor.pick("2")
    assert ["2", "B", "(free)"] in rows_of(zone.count("1", "2", flags=["--dry-run"]))
    assert zone.differences() == {"2"}
    assert "Corrected 1 of the 2 cells" in zone.count("1", "2").stdout
    zone.finish()


def test_a_count_that_finds_a_box_in_a_move_s_cell_cancels_the_move(warehouse):
    zone = warehouse.zone("B . . U")
    zone.receive("R1", B=1)
    (move,) = zone.open_moves(1)
    zone.floor.cells[move.to] = Box("V", "found")
    zone.count(move.to)
    zone.wait_for(lambda: move.move_id in zone.floor.cancelled, "the cancellation")
    zone.finish()
    assert shelves.is_grouped(zone.floor.cells)


def test_a_count_stands_in_for_a_confirmation_that_never_came(warehouse):
    zone = warehouse.zone("B .")
    zone.receive("R1", B=1)
    (move,) = zone.open_moves(1)
    zone.floor.carry(move)
    zone.count(move.to)
    zone.finish()


def test_tidy_brings_strays_home_and_closes_holes_only_if_asked(warehouse):
    zone = warehouse.zone("B . . B U U B .")
    zone.run("shelf", "tidy")
    assert describe(*zone.open_moves(1))[:3] == ("RELOCATE", "B", "7")
    zone.finish()
    zone.run("shelf", "tidy")
    zone.finish()
    assert zone.floor.done.total() == 1
    zone.run("shelf", "tidy", "--packed")
    zone.open_moves(1)
    zone.finish()
    assert "BBB" in "".join(box.brand if box else "." for box in zone.floor.cells.values())


def test_tidy_refuses_a_flag_that_the_planner_would_ignore(warehouse):
    refusal = warehouse.zone("B").run("shelf", "tidy", "--method", "assignment", expect=2)
    assert "the planner's own settings apply" in refusal.stderr


def test_find_follows_a_box_from_the_dock_to_its_cell(warehouse):
    zone = warehouse.zone("Ash:a1 Ash:a2 Oak:o1 Oak:o2 .")
    zone.receive("R1", Ash=["a3"])
    zone.open_moves(1)
    assert rows_of(zone.run("find", "a3"))[1] == [zone.name, "Ash", "a3", "1", "the dock", "3"]
    assert rows_of(zone.run("find", "o1"))[1] == [zone.name, "Oak", "o1", "1", "3", "5"]
    zone.finish()
    assert rows_of(zone.run("find", "a3"))[1] == [zone.name, "Ash", "a3", "1", "3"]
    zone.pick("3")
    zone.finish()
    assert "found no box or brand" in zone.run("find", "a3", expect=1).stderr


def test_find_tells_where_a_brand_is_in_every_zone(warehouse):
    one = warehouse.zone("Élan . Élan Oak Élan")
    other = warehouse.zone("Oak ÉLAN")
    expected = [
        [one.name, "Élan", "2", "1 to 3"],
        [one.name, "Élan", "1", "5"],
        [other.name, "ÉLAN", "1", "2"],
    ]
    run = warehouse.reslot.run
    assert rows_of(run("find", "élan"))[1:] == expected
    assert "--part" in run("find", "LAN", expect=1).stderr
    assert rows_of(run("find", "LAN", "--part"))[1:] == expected
