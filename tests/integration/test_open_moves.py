"""A scanner knows a zone's open moves from their state, whatever Kafka has dropped."""

import re
import time
from pathlib import Path

import pytest

from harness.dumps import opened
from harness.gateway import Gateway
from harness.messages import Confirmation, Move, reslot_pb2
from harness.waiting import wait_for

DUMP = Path(__file__).with_name("dumps") / "format-1.rdb"


def receive(reslot, boxes, *flags):
    """Returns the services, and the moves once all are announced."""
    shelf = "cell,brand\n" + "".join(f"C{cell},\n" for cell in range(boxes))
    reslot.run("shelf", "load", "--zone", "A", "-", stdin=shelf)
    services = reslot.pipeline(*flags)
    reslot.run("send", "--zone", "A", "--id", "R1", "-", stdin=f"brand,boxes\nAlder,{boxes}\n")
    return services, reslot.reader("moves", Move).wait_for(count=boxes)


def confirm(reslot, moves, result="DONE", timestamp_ms=0):
    writer = reslot.writer()
    for move in moves:
        sent = Confirmation(move_id=move.move_id, zone="A", result=result, device_id="gun")
        writer.send("confirmations", sent, flush=False, timestamp_ms=timestamp_ms)
    writer.flush()


def wait_until_open(reslot, count):
    wait_for(lambda: reslot.zones()[0]["open_moves"] == count, f"{count} open moves in Redis")


def count_on_a_new_scanner(reslot, zone="A"):
    return int(re.search(r"Open moves: (\d+)", reslot.run("scanner", "--zone", zone).stdout)[1])


@pytest.mark.parametrize("wire", ["protobuf", "json"])
def test_a_scanner_is_right_whatever_has_expired(reslot, wire):
    services, moves = receive(reslot, 30, "--wire", wire)
    confirm(reslot, moves[:26])
    wait_until_open(reslot, 4)
    assert [service.stop() for service in services.values()] == [0, 0, 0]
    reslot.admin().expire("confirmations")
    assert count_on_a_new_scanner(reslot) == 4
    reslot.admin().expire("moves")
    confirm(reslot, moves[26:27])  # which no executor has seen
    done = reslot.run("scanner", "--zone", "A", "--auto", "--exit-idle", 0).stdout
    assert re.findall(r"\[(.*)\]", done) == [move.move_id for move in moves[27:]]


def test_a_claim_on_a_finished_move_is_answered(reslot):
    """With a DONE, which closes the move for a client that knows nothing of the state."""
    _, moves = receive(reslot, 2)
    confirm(reslot, moves)
    wait_until_open(reslot, 0)
    answers = reslot.reader("confirmations", Confirmation)
    confirm(reslot, moves[:1], "CLAIMED")
    answers.wait_for(lambda each: each.echo)
    reslot.run("shelf", "load", "--zone", "A", "--replace", "-", stdin="cell,brand\n1,\n")
    confirm(reslot, moves[1:], "CLAIMED")
    answers.wait_for(lambda each: each.echo and each.move_id == moves[1].move_id)
    assert {(each.move_id, each.result) for each in answers.seen if each.echo} == {
        (move.move_id, Confirmation.DONE) for move in moves
    }


def test_a_large_zone_whose_state_lags_is_read_with_what_came_since(reslot):
    services, moves = receive(reslot, 20000)
    states = reslot.reader("zones", reslot_pb2.ZoneState)
    assert states.wait_for(lambda state: state.parts > 1)
    long_ago_ms = int(time.time() - 600) * 1000  # as after a backlog
    confirm(reslot, moves[:2000], timestamp_ms=long_ago_ms)
    states.wait_for(lambda state: state.changed_ms == long_ago_ms)
    services["executor"].kill()
    assert count_on_a_new_scanner(reslot) == 18000
    answer = Gateway(reslot).wait_until_ready().get("/api/moves", zone="A", limit=1)
    assert (answer["open"], answer["moves"][0]["move_id"]) == (18000, moves[2000].move_id)


def test_the_open_moves_of_the_first_release_appear_after_an_upgrade(tmp_path, brokers):
    with opened(DUMP, tmp_path, brokers) as (reslot, scene):
        reslot.service("executor")
        states = reslot.reader("zones", reslot_pb2.ZoneState)
        zones = [zone for zone in scene["zones"] if zone["open"]]
        assert zones
        for zone in zones:
            states.wait_for(lambda state, name=zone["name"]: state.zone == name)
        reslot.admin().expire("moves")
        gateway = Gateway(reslot)
        for zone in zones:
            listed = gateway.get("/api/moves", zone=zone["name"])["moves"]
            assert {move["move_id"] for _, move in zone["open"]} <= {
                move["move_id"] for move in listed
            }
