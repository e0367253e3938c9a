"""Racks are added, dropped and relabelled, and zones replaced and removed, while they run."""

from harness.messages import Receipt
from warehouse import shelves


def update(zone, labels, *flags, was=None, **options):
    """Sends the list, and makes the floor match unless it is refused or only tried."""
    was = was or {}
    text = "cell,was\n" + "".join(f"{label},{was.get(label, '')}\n" for label in labels)
    result = zone.run("shelf", "update", "-", *flags, stdin=text, **options)
    if result.returncode == 0 and not flags:
        zone.floor.cells = {label: zone.floor.cells.get(was.get(label, label)) for label in labels}
    return result


def test_a_new_rack_takes_the_receipt_that_waited_and_undoes_no_pick(warehouse):
    zone = warehouse.zone("B B U U .")
    export = zone.run("shelf", "export").stdout
    zone.receive("planned", U=1)
    (standing,) = zone.open_moves(1)
    zone.receive("waits", U=3)
    zone.pick("1")
    zone.settle()
    zone.outcome("waits", "WAITING")

    longer = export + "6,B\n7,\n8,\n"
    trial = zone.run("shelf", "update", "-", "--dry-run", stdin=longer).stdout
    assert f"Would update zone {zone.name} to 8 cells: 3 added." in trial
    assert zone.status()["cells"] == 5

    zone.floor.cells |= dict.fromkeys("678")
    said = zone.run("shelf", "update", "-", stdin=longer).stdout
    assert "1 waiting receipt gets another try." in said and "differ from the zone's in 2" in said
    zone.outcome("waits", "PLANNED")
    assert standing.move_id in zone.floor.open
    zone.finish()
    assert zone.outcome("waits", "STORED") and not zone.floor.cancelled
    assert "has these cells already" in update(zone, "12345678").stdout


def test_relabelling_keeps_the_boxes_and_reissues_only_the_moves_concerned(warehouse):
    zone = warehouse.zone("B:b1 . . U")
    zone.receive("R1", B=1, U=1)
    renamed, standing = zone.open_moves(2)
    was = {"X": "1", "Y": "2"}
    zone.floor.cells["Y"] = None  # the label is up before its move is published
    assert "2 relabelled" in update(zone, "XY34", was=was).stdout
    zone.wait_for(lambda: renamed.move_id in zone.floor.cancelled, "the cancellation")
    assert standing.move_id in zone.floor.open
    zone.finish()
    assert zone.floor.cells["X"].id == "b1"
    assert "relabelled" in zone.run("history", "--cell", "X").stdout
    again = zone.run("shelf", "update", "-", stdin="cell,was\nX,1\nY,2\n3,\n4,\n")
    assert "has these cells already" in again.stdout


def test_a_new_order_that_separates_a_brand_is_announced_and_mended(warehouse):
    zone = warehouse.zone("B B U U . .")
    assert "separates boxes of one brand" in update(zone, "13245", "--dry-run").stdout
    assert "1 dropped, in a new walking order" in update(zone, "13245").stdout
    zone.open_moves(1)
    zone.finish()
    assert shelves.is_grouped(zone.floor.cells)


def test_a_list_that_would_lose_a_box_or_is_ambiguous_is_refused(warehouse):
    zone = warehouse.zone("B . U")
    for labels, was, cause in [
        ("12", {}, 'standard input: cell "3" is not listed, but holds a box of U'),
        ("XY3", {"X": "1", "Y": "1"}, 'line 3: cell "1" cannot become both "X" and "Y"'),
        ("123X", {"X": "9"}, f'line 5: zone "{zone.name}" has no cell "9" to relabel'),
    ]:
        assert cause in update(zone, labels, was=was, expect=1).stderr
    assert not zone.differences()


def test_a_live_zone_gets_x_and_y_and_keeps_them(warehouse):
    zone = warehouse.zone("B .")
    zone.run("shelf", "update", "-", stdin="cell,x,y\n1,0,0\n2,3,0.6\n")
    assert "needs them too" in update(zone, "123", expect=1).stderr
    update(zone, "21")
    assert zone.run("shelf", "export").stdout.split()[1] == "2,,3,0.6"
    zone.receive("R1", B=1)
    (move,) = zone.open_moves(1)
    assert (move.put.x_cm, move.put.y_cm) == (300, 60)


def test_replacing_says_what_it_discards(warehouse):
    zone = warehouse.zone("B B . U")
    export = zone.run("shelf", "export").stdout
    zone.pick("1")
    zone.receive("R1", U=1)
    zone.settle()
    zone.open_moves(1)
    refusal = zone.run("shelf", "load", "-", stdin=export, expect=1).stderr
    trial = zone.run("shelf", "load", "-", "--replace", "--dry-run", stdin=export).stdout
    assert zone.status()["open_moves"] == 1 and not zone.differences()
    done = zone.run("shelf", "load", "-", "--replace", stdin=export).stdout
    for said in (refusal, trial, done):
        assert "1 open move\n  1 unfinished receipt: R1\n" in said
        assert "1 pick or move that emptied a cell which the file fills: 1" in said


def test_a_zone_in_use_is_only_removed_by_force_and_raises_no_alarm(warehouse):
    empty, zone = warehouse.zone(". ."), warehouse.zone("B .")
    zone.receive("R1", B=1)
    zone.open_moves(1)
    assert empty.run("shelf", "remove").stdout == f"Removed zone {empty.name}.\n"
    refusal = zone.run("shelf", "remove", expect=1).stderr
    assert "is in use" in refusal and "1 box in a cell: 1" in refusal
    zone.run("shelf", "remove", "--force")
    assert "the zone was removed" in zone.outcome("R1", "CANCELLED").reason
    zone.open_moves(0)
    assert not {empty.name, zone.name} & {each["zone"] for each in warehouse.reslot.zones()}
    assert "unknown zone" in zone.run("shelf", "remove", expect=1).stderr

    warehouse.send(Receipt(receipt_id="R2", zone=zone.name, lines=[{"brand": "B", "boxes": 1}]))
    assert "unknown zone" in zone.outcome("R2", "REJECTED").reason
    zone.floor.withdraw("R1")
    zone.load()
    zone.receive("R3", B=1)
    zone.finish(dead_letters=1)
    assert not [each for each in warehouse.reslot.processes if " error " in each.log()]
