"""What the executor does when nothing happens for too long."""

from harness.messages import Pick
from warehouse.floor import describe
from warehouse.shelves import Box

EXECUTOR_FLAGS = ("--overdue-after", 700, "--claim-for", 500, "--hold-for", 300)


def test_an_overdue_move_is_announced_again_and_shows_in_status(warehouse):
    zone = warehouse.zone("B .")
    zone.receive("R1", B=1)
    (move,) = zone.open_moves(1)
    zone.wait_for(lambda: zone.floor.open[move.move_id].revision > move.revision, "a reminder")
    assert describe(zone.floor.open[move.move_id]) == describe(move)
    assert zone.status()["overdue_moves"] == 1
    (row,) = (line for line in zone.run("status").stdout.splitlines() if move.move_id in line)
    assert "overdue" in row
    executor = warehouse.reslot.processes[2]
    executor.wait_for(lambda: executor.metrics()["reslot_overdue_moves"] == 1, "the gauge")
    zone.finish()
    assert zone.status()["overdue_moves"] == 0


def test_timers_run_again_when_a_zone_comes_back_to_its_executor(warehouse):
    zone = warehouse.zone("B .")
    zone.receive("R1", B=1)
    (move,) = zone.open_moves(1)
    second = warehouse.reslot.service("executor", *EXECUTOR_FLAGS)
    second.wait_for_log("joined the group")
    assert second.stop() == 0
    zone.settle()
    revision = zone.floor.open[move.move_id].revision
    zone.wait_for(lambda: zone.floor.open[move.move_id].revision > revision + 1, "two reminders")
    zone.finish()


def test_a_claim_lapses_and_another_device_may_take_the_move(warehouse):
    zone = warehouse.zone("B .")
    zone.receive("R1", B=1)
    (move,) = zone.open_moves(1)
    moves = warehouse.reslot.reader("moves", type(move))

    def announced(assignee, after):
        return moves.wait_for(
            lambda each: (
                (each.zone, each.assignee) == (zone.name, assignee)
                and each.revision > after.revision
            )
        )[0]

    zone.confirm(move, "CLAIMED", device_id="gun-1")
    lapsed = announced("", after=announced("gun-1", after=move))
    zone.confirm(move, "CLAIMED", device_id="gun-2")
    announced("gun-2", after=lapsed)
    zone.finish()


def test_a_pick_that_overtook_nothing_ends_as_a_dead_letter(warehouse):
    zone = warehouse.zone("B . . .")
    zone.receive("R1", B=1)
    zone.open_moves(1)
    warehouse.send(Pick(pick_id="P1", zone=zone.name, cell="4"))
    assert zone.refusals(1)[0].cause == 'cell "4" holds no box to pick'
    zone.finish(dead_letters=1)


def test_a_done_into_a_taken_cell_asks_for_a_count_which_mends_it(warehouse):
    zone = warehouse.zone("B B .")
    zone.receive("R1", B=["x"])
    (move,) = zone.open_moves(1)
    zone.floor.pick("2")
    zone.do(move, actual_cell="2")
    assert 'cell "2", which holds another box; count that cell' in zone.refusals(1)[0].cause
    zone.count("2")
    zone.finish(dead_letters=1)
    assert zone.floor.cells["2"] == Box("B", "x")
