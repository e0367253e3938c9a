"""The floor model notices each broken promise, so that its silence elsewhere means something."""

import pytest

from harness.messages import Move, Receipt
from warehouse import shelves
from warehouse.floor import Floor


def move(move_id, action, brand, source="", to="", **more):
    return Move(move_id=move_id, action=action, brand=brand, to=to, **{"from": source}, **more)


def putaway(move_id, to):
    return move(move_id, "PUTAWAY", "B", to=to, receipt_id="R1")


@pytest.fixture
def floor():
    floor = Floor(shelves.sketch("B U . . ."), blocked=["5"])
    floor.receive(Receipt(receipt_id="R1", lines=[{"brand": "B", "boxes": 1}]))
    return floor


@pytest.mark.parametrize(
    "moves",
    [
        [putaway("1", "2")],
        [putaway("1", "5")],
        [move("1", "RELOCATE", "B", "2", "3")],
        [move("1", "RELOCATE", "B", "3", "4")],
        [move("1", "RELOCATE", "U", "2", "3"), putaway("2", "3")],
        [move("1", "RELOCATE", "U", "2", "3"), putaway("2", "2")],
        [putaway("1", "3"), putaway("1", "4")],
    ],
)
def test_an_impossible_move_is_noticed(floor, moves):
    for each in moves:
        floor.announce(each)
    assert len(floor.impossible) == 1


def test_a_box_put_away_twice_is_noticed(floor):
    twins = [putaway("1", "3"), putaway("2", "4")]
    for each in twins:
        floor.announce(each)
    assert [floor.carry(each) for each in twins] == [True, False]
    assert len(floor.doubled) == 1


def test_the_move_of_a_picked_box_is_excused_and_awaits_its_cancellation(floor):
    floor.pick("2")
    floor.announce(move("1", "RELOCATE", "U", "2", "3"))
    assert (floor.impossible, list(floor.open), list(floor.in_vain)) == ([], [], ["1"])
    floor.announce(move("1", "RELOCATE", "U", "2", "3", cancelled=True))
    assert not floor.in_vain
