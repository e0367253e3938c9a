"""How long a scanner and a gateway take to know the open moves, before and after other zones have
put a million boxes away."""

import json
import statistics
import subprocess
import time
from collections.abc import Callable

from figures import duration, figure, table
from harness.gateway import Gateway
from harness.program import PROGRAM, Reslot
from harness.waiting import wait_for

RUNS = 7
OPEN_MOVES = 30
OTHER_ZONES = 10
BOXES = 100000
PATIENCE_SECONDS = 1200


def count_open(reslot: Reslot, zone: str) -> int | None:
    """None while Redis is too busy to say."""
    said = reslot.run("status", "--format", "json", expect=None).stdout
    zones = json.loads(said)["zones"] if said else []
    return next((each["open_moves"] for each in zones if each["zone"] == zone), None)


def receive(reslot: Reslot, zone: str, boxes: int) -> None:
    shelf = "cell,brand\n" + "".join(f"{zone}-{cell},\n" for cell in range(boxes))
    reslot.run("shelf", "load", "--zone", zone, "-", stdin=shelf)
    reslot.run("send", "--zone", zone, "--id", "R1", "-", stdin=f"brand,boxes\nAlder,{boxes}\n")
    wait_for(lambda: count_open(reslot, zone) == boxes, "the moves", PATIENCE_SECONDS, interval=0.5)


def finish(reslot: Reslot, zone: str) -> None:
    reslot.run("scanner", "--zone", zone, "--auto", "--count", BOXES, timeout=PATIENCE_SECONDS)
    wait_for(lambda: count_open(reslot, zone) == 0, "the executor", PATIENCE_SECONDS, interval=0.5)


def start_scanner(reslot: Reslot, zone: str, open_moves: int) -> float:
    began = time.monotonic()
    with subprocess.Popen(
        [PROGRAM, "scanner", "--zone", zone],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        text=True,
        env=reslot.environment,
    ) as scanner:
        assert scanner.stdout and f"Open moves: {open_moves}." in scanner.stdout.readline()
        seconds = time.monotonic() - began
        scanner.kill()
    return seconds


def start_gateway(reslot: Reslot) -> float:
    began = time.monotonic()
    gateway = Gateway(reslot)
    while (answer := gateway.request("GET", "/api/moves", zone="A")).status == 503:
        pass
    seconds = time.monotonic() - began
    assert answer.json["open"] == OPEN_MOVES
    gateway.process.kill()
    return seconds


def repeat(start: Callable[[], float]) -> list[float]:
    return sorted([start() for _ in range(1 + RUNS)][1:])  # the first warms Kafka


def spread(seconds: list[float]) -> str:
    least, median, most = map(duration, (seconds[0], statistics.median(seconds), seconds[-1]))
    return f"{median} ({least} to {most})"


def measure(reslot: Reslot) -> str:
    reslot.pipeline()
    receive(reslot, "A", OPEN_MOVES)
    starts = {
        f"A scanner of a zone with {OPEN_MOVES} open moves": lambda: start_scanner(
            reslot, "A", OPEN_MOVES
        ),
        "A gateway, which reads every zone": lambda: start_gateway(reslot),
    }
    before = [repeat(start) for start in starts.values()]
    for zone in (f"Z{number}" for number in range(OTHER_ZONES)):
        receive(reslot, zone, BOXES)
        finish(reslot, zone)
    after = [repeat(start) for start in starts.values()]
    rows = [
        [
            name,
            spread(none),
            spread(many),
            figure(statistics.median(many) / statistics.median(none)),
        ]
        for name, none, many in zip(starts, before, after, strict=True)
    ]
    receive(reslot, "B", BOXES)
    large = repeat(lambda: start_scanner(reslot, "B", BOXES))
    rows.append([f"A scanner of a zone with {BOXES:,} open moves", "", spread(large), ""])
    return table(
        ["Start of", "No finished move", f"{OTHER_ZONES * BOXES:,} finished moves", "Ratio"],
        rows,
        1,
    )
