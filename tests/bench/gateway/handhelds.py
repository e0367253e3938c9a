"""How soon each of 500 waiting handhelds hears of a new move, and what their waiting costs."""

import asyncio
import json
import os
import re
import statistics
import time
from pathlib import Path

from figures import duration, figure, table
from harness.gateway import Gateway
from harness.messages import Move
from harness.program import Reslot

HANDHELDS = 500
RECEIPTS = 40
PAUSE_SECONDS = 0.5
IDLE_SECONDS = 50


class Handheld:
    """Asks as the page does, on one connection, and notes when it first sees each move."""

    def __init__(self, zone: str) -> None:
        self.zone = zone
        self.heard: dict[str, float] = {}

    async def run(self, port: int) -> None:
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        cursor = ""
        try:
            while True:
                path = f"/api/moves?zone={self.zone}&limit=2000&wait=25&cursor={cursor}"
                writer.write(f"GET {path} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
                head = await reader.readuntil(b"\r\n\r\n")
                length = re.search(rb"Content-Length: (\d+)", head)
                assert length and head.startswith(b"HTTP/1.1 200"), head
                answer = json.loads(await reader.readexactly(int(length[1])))
                cursor = answer["cursor"]
                for move in answer["moves"]:
                    self.heard.setdefault(move["move_id"], time.time())
        finally:
            writer.close()


def cpu_seconds(gateway: Gateway) -> float:
    fields = Path(f"/proc/{gateway.process.pid}/stat").read_text().split()
    return (int(fields[13]) + int(fields[14])) / os.sysconf("SC_CLK_TCK")


async def trade(gateway: Gateway, zones: list[str], handhelds: list[Handheld]) -> list[str]:
    """Returns the figures of the time in which nothing happens."""
    tasks = [asyncio.create_task(handheld.run(gateway.port)) for handheld in handhelds]
    while await asyncio.to_thread(gateway.metric, "waiting_devices") < HANDHELDS:
        pass
    requests, cpu = gateway.metric("requests_total"), cpu_seconds(gateway)
    await asyncio.sleep(IDLE_SECONDS)
    idle = [
        figure((gateway.metric("requests_total") - requests) / HANDHELDS / IDLE_SECONDS * 60),
        f"{figure(100 * (cpu_seconds(gateway) - cpu) / IDLE_SECONDS)}%",
    ]
    for number in range(RECEIPTS):
        line = {"brand": "Alder", "boxes": 1}
        receipt = {"receipt_id": f"R{number}", "zone": zones[number % len(zones)], "lines": [line]}
        await asyncio.to_thread(gateway.post, "/api/receipts", receipt)
        await asyncio.sleep(PAUSE_SECONDS)
    while any(len(handheld.heard) < RECEIPTS // len(zones) for handheld in handhelds):
        for task in filter(asyncio.Task.done, tasks):
            task.result()
        await asyncio.sleep(PAUSE_SECONDS)
    return [*idle, f"{figure(gateway.process.resident_bytes() / 1e6)} MB"]


def measure_zones(reslot: Reslot, count: int) -> list[str]:
    zones = [f"Z{count}-{number}" for number in range(count)]
    shelf = "cell,brand\n" + "".join(f"{cell},\n" for cell in range(RECEIPTS))
    for zone in zones:
        reslot.run("shelf", "load", "--zone", zone, "-", stdin=shelf)
    gateway = Gateway(reslot).wait_until_ready()
    handhelds = [Handheld(zones[number % count]) for number in range(HANDHELDS)]
    costs = asyncio.run(trade(gateway, zones, handhelds))
    gateway.process.stop()

    announcements = reslot.reader("moves").wait_for(
        lambda each: each.key().decode() in zones, RECEIPTS
    )
    published = {
        Move.FromString(each.value()).move_id: each.timestamp()[1] / 1000 for each in announcements
    }
    delays = [at - published[move] for handheld in handhelds for move, at in handheld.heard.items()]
    return [str(count), duration(statistics.median(delays)), duration(max(delays)), *costs]


def measure(reslot: Reslot) -> str:
    reslot.pipeline()
    header = [
        "Zones",
        "Median delay",
        "Longest delay",
        "Idle: requests a minute, each",
        "Idle: share of a core",
        "Memory",
    ]
    return table(header, [measure_zones(reslot, count) for count in (20, 1)])
