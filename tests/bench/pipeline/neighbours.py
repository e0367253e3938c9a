"""How long a quiet zone waits for its answer while another has a great deal to do."""

import json
import statistics
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count

from harness.kafka_server import KafkaServer
from harness.messages import Outcome, Receipt
from harness.program import Reslot
from harness.waiting import wait_for
from trial import site

BOXES = 100_000
CELLS = 2_000_000
BRANDS = 60
ANSWERS_ALONE = 5
ANSWERS_AFTER = 5  # what a disturbance sets off may outlast it

# Prepares, and returns what starts the disturbance and what tells from `status` that it is over.
Disturbance = Callable[[Reslot], tuple[Callable[[], object], Callable[[dict], bool]]]


@dataclass
class AnswerTimes:
    """In seconds: the median before the disturbance, and the slowest from its start on."""

    alone: float
    slowest: float


def write_shelf(reslot: Reslot, name: str, cells: int, boxes: int) -> str:
    """Each brand's boxes are followed by its share of the free cells."""
    rows = (
        f"c{cell},{f'B{cell * BRANDS // cells}' if cell * BRANDS % cells < boxes else ''}\n"
        for cell in range(cells)
    )
    return str(reslot.write(f"{name}.csv", "cell,brand\n" + "".join(rows)))


def load(reslot: Reslot, zone: str, cells: int, boxes: int) -> None:
    reslot.run("shelf", "load", "--zone", zone, write_shelf(reslot, zone, cells, boxes))


def receipt_of_many_boxes(reslot: Reslot):
    load(reslot, "busy", 2 * BOXES, BOXES // 2)
    lines = [{"brand": f"B{brand}", "boxes": BOXES // 50} for brand in range(50)]
    receipt = Receipt(receipt_id="large", zone="busy", lines=lines)
    writer = reslot.writer()
    return (
        lambda: writer.send("receipts", receipt),
        lambda busy: busy["open_moves"] + busy["queued_moves"] >= BOXES,
    )


def many_picks(reslot: Reslot):
    load(reslot, "busy", BOXES, BOXES)
    picks = ({"pick_id": f"P{cell}", "zone": "busy", "cell": f"c{cell}"} for cell in range(BOXES))
    path = reslot.write("picks", "".join(f"{json.dumps(pick)}\n" for pick in picks))
    command = ["kcat", "-P", "-b", reslot.brokers, "-t", f"{reslot.prefix}.picks", "-k", "busy"]
    command += ["-X", "partitioner=murmur2_random", "-l", str(path)]
    return lambda: subprocess.Popen(command), lambda busy: busy["free_cells"] == BOXES


def large_load(reslot: Reslot):
    path = write_shelf(reslot, "busy", CELLS, CELLS * 9 // 10)
    return (
        lambda: reslot.spawn("shelf", "load", "--zone", "busy", path),
        lambda busy: busy["cells"] == CELLS,
    )


DISTURBANCES: dict[str, Disturbance] = {
    "Takes a receipt of 100,000 boxes": receipt_of_many_boxes,
    "Takes 100,000 picks at once": many_picks,
    "Is loaded with 2,000,000 cells": large_load,
}


def answer_times(kafka: KafkaServer, disturbance: Disturbance) -> AnswerTimes:
    """An answer is the PLANNED of a receipt of one box, with the services' default flags."""
    with site(kafka) as (reslot, _):
        load(reslot, "quiet", 7000, 3500)
        start, is_over = disturbance(reslot)
        reslot.pipeline()
        writer, outcomes, numbers = reslot.writer(), reslot.reader("outcomes", Outcome), count()

        def answer() -> float:
            name = f"R{next(numbers)}"
            began = time.monotonic()
            lines = [{"brand": "B0", "boxes": 1}]
            writer.send("receipts", Receipt(receipt_id=name, zone="quiet", lines=lines))
            wait_for(
                lambda: any(each.receipt_id == name for each in outcomes.poll()), name, interval=0
            )
            return time.monotonic() - began

        def has_ended() -> bool:
            zones = json.loads(reslot.run("status", "--format", "json").stdout)["zones"]
            return any(zone["zone"] == "busy" and is_over(zone) for zone in zones)

        answer()
        alone = statistics.median(answer() for _ in range(ANSWERS_ALONE))
        start()
        times = [answer()]
        while not has_ended():
            times.append(answer())
        return AnswerTimes(alone, max(times + [answer() for _ in range(ANSWERS_AFTER)]))
