"""reslot scanner on real Kafka. Most tests play the executor themselves."""

import os
import pty
import select
import subprocess
import time

import pytest

from harness.messages import Confirmation, Move, Outcome
from harness.program import PROGRAM
from harness.waiting import wait_for


def putaway(number, **more):
    return Move(
        move_id=f"m{number}", zone="A", action="PUTAWAY", brand="가람", to=f"C{number}", **more
    )


def announce(reslot, *moves, wire="protobuf"):
    writer = reslot.writer()
    for move in moves:
        writer.send("moves", move, wire)


def confirmed(reslot, count):
    found = reslot.reader("confirmations", Confirmation).wait_for(count=count)
    return [(c.move_id, Confirmation.Result.Name(c.result), c.actual_cell) for c in found]


class Terminal:
    def __init__(self, reslot, *flags):
        self._keys, screen = pty.openpty()
        command = [PROGRAM, "scanner", "--zone", "A", *flags]
        self.process = subprocess.Popen(
            command, stdin=screen, stdout=screen, env=reslot.environment
        )
        self._screen = screen
        self._unread = b""

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        os.close(self._keys)
        os.close(self._screen)

    def scan(self, text):
        os.write(self._keys, text.encode() + b"\r")

    def expect(self, text):
        def is_shown():
            if select.select([self._keys], [], [], 0)[0]:
                self._unread += os.read(self._keys, 4096)
            return text.encode() in self._unread

        wait_for(is_shown, f"{text!r} on the screen")
        self._unread = self._unread.partition(text.encode())[2]


@pytest.mark.parametrize("wire", ["protobuf", "json"])
def test_piped_scans_are_checked_and_a_restart_resumes(reslot, wire):
    announce(reslot, putaway(1, box_id="007"), *map(putaway, range(2, 5)), wire=wire)
    scanner = ("scanner", "--zone", "A", "--wire", wire)
    first = reslot.run(*scanner, stdin="7\r\n007\tC2\nC1\n/blocked").stdout
    assert "Wrong box: 7" in first and "Wrong cell: C2" in first
    announce(reslot, putaway(1, box_id="007", revision=2))
    second = reslot.run(*scanner, stdin="/other\nC9\n/missing\n").stdout
    assert "Open moves: 2." in second
    assert confirmed(reslot, 4) == [
        ("m1", "DONE", ""),
        ("m2", "CELL_BLOCKED", ""),
        ("m3", "DONE", "C9"),
        ("m4", "BOX_MISSING", ""),
    ]


def test_scans_that_no_move_asked_for_are_a_failure(reslot):
    assert "Waiting for a move" in reslot.run("scanner", "--zone", "A").stdout
    result = reslot.run("scanner", "--zone", "A", "--exit-idle", 0, stdin="C1\n", expect=1)
    assert "no move came" in result.stderr


def test_a_terminal_follows_claims_and_cancellations(reslot):
    claims = reslot.reader("confirmations", Confirmation)
    with Terminal(reslot, "--device", "me") as terminal:
        terminal.expect("Waiting for a move")
        terminal.scan("/missing")
        terminal.expect("No move is shown: /missing\a")
        announce(reslot, putaway(1), putaway(2))
        claims.wait_for(lambda c: c.move_id == "m1" and c.device_id == "me")
        announce(reslot, putaway(1, assignee="you", revision=2))
        claims.wait_for(lambda c: c.move_id == "m2")
        announce(reslot, putaway(2, assignee="me", revision=2))
        terminal.expect("Scan cell C2")
        announce(reslot, putaway(2, cancelled=True, revision=3))
        terminal.expect("STOP: this move is cancelled")
        terminal.scan("C2")
        terminal.expect("Done.")
        terminal.process.terminate()
        assert terminal.process.wait(30) == 0
    assert confirmed(reslot, 3) == [
        ("m1", "CLAIMED", ""),
        ("m2", "CLAIMED", ""),
        ("m2", "DONE", ""),
    ]


def test_auto_confirms_each_move_of_its_zone_once(reslot):
    elsewhere = Move(move_id="b", zone="B", action="PUTAWAY", to="1")
    announce(reslot, elsewhere, *map(putaway, range(10)), putaway(9, cancelled=True))
    auto = ("scanner", "--zone", "A", "--auto")
    assert len(reslot.run(*auto, "--count", 3, "--pace", 10).stdout.splitlines()) == 3
    assert len(reslot.run(*auto, "--exit-idle", 0).stdout.splitlines()) == 6
    assert confirmed(reslot, 9) == [(f"m{number}", "DONE", "") for number in range(9)]


def test_a_move_comes_back_when_the_executor_refuses_its_confirmation(reslot):
    reslot.run("shelf", "load", "--zone", "A", reslot.write("shelf.csv", "cell,brand\n1,B\n2,\n"))
    reslot.pipeline()
    reslot.run("send", "--zone", "A", "--id", "R1", "-", stdin="brand,box_id\nB,007\n")
    with Terminal(reslot, "--device", "me") as terminal:
        terminal.expect("Scan box 007")
        for text in ("007", "/other", "nowhere"):
            terminal.scan(text)
        terminal.expect("confirmation was refused")
        terminal.scan("007")
        terminal.scan("2")
        reslot.reader("outcomes", Outcome).wait_for(lambda o: o.status == Outcome.STORED)
    assert "Open moves: 0." in reslot.run("scanner", "--zone", "A").stdout


def test_an_automatic_scanner_says_when_no_move_came(reslot):
    result = reslot.run("scanner", "--zone", "typo", "--auto", "--exit-idle", 0)
    assert "No move came for zone typo." in result.stderr


def relocation(number, **more):
    ends = {"from": f"F{number}", "take": {"y_cm": 100 * number}, "put": {"y_cm": 9000 + number}}
    return Move(
        move_id=f"m{number}",
        zone="A",
        action="RELOCATE",
        brand="B",
        to=f"T{number}",
        **ends,
        **more,
    )


def test_a_cart_outlives_a_restart_during_which_a_move_is_cancelled(reslot, tmp_path):
    reslot.environment["XDG_STATE_HOME"] = str(tmp_path)
    announce(reslot, *map(relocation, (1, 2, 3)))
    scanner = ("scanner", "--zone", "A", "--cart", 2)
    reslot.run(*scanner, stdin="F1\nF2\n")
    announce(reslot, relocation(2, cancelled=True, revision=2))
    screen = reslot.run(*scanner, stdin="F2\nF3\nT1\nT3\n").stdout
    assert "On the cart, 2 of 2: B from F1, B from F2" in screen
    assert confirmed(reslot, 3) == [("m2", "DONE", "F2"), ("m1", "DONE", ""), ("m3", "DONE", "")]
    assert list((tmp_path / "reslot").iterdir()) == []


def test_a_command_that_is_read_twice_counts_once(reslot):
    announce(reslot, *map(putaway, range(1, 5)))
    reslot.run("scanner", "--zone", "A", stdin="/missing\n/missing\nC2\n")
    with Terminal(reslot) as terminal:
        terminal.expect("Scan cell C3")
        terminal.scan("/missing\r/missing")
        terminal.expect("Read twice")
        terminal.scan("C4")
        terminal.expect("Done.")
    assert [result for _, result, _ in confirmed(reslot, 4)] == ["BOX_MISSING", "DONE"] * 2


def test_a_time_that_kafka_refuses_is_blamed_on_the_clock(reslot):
    # A confirmation is stamped after its move's refusal, which stands in for a clock that is ahead.
    announce(reslot, putaway(1, refused_ms=int(1000 * (time.time() + 5 * 3600))))
    result = reslot.run("scanner", "--zone", "A", stdin="C1\n", expect=1)
    assert "clock" in result.stderr and "Done." not in result.stdout
