"""Empties Redis under 64 zones of 7,000 cells, and times how soon every zone answers a receipt."""

import argparse
import statistics
import sys
import tempfile
import time
from pathlib import Path

import figures
from harness.kafka_server import shared_kafka
from harness.process import ROOT
from harness.program import Reslot
from harness.redis_server import RedisServer
from warehouse.client import Warehouse
from warehouse.trade import Trade

ZONES = 64
CELLS = 7000
RECEIPTS = 5000
RUNS = 5
LIMIT_SECONDS = 10


def time_to_answer(trade, name, began):
    """From `began` until each zone has planned a receipt that is sent now."""
    for zone in trade.zones:
        zone.receive(name, **{"Brand 0": 1})
    trade.warehouse.wait_for(lambda: all(name in z.outcomes for z in trade.zones), "the plans")
    seconds = time.monotonic() - began
    trade.drain()
    return seconds


def measure(reslot, redis):
    services = reslot.pipeline().values()
    trade = Trade(Warehouse(reslot), zones=ZONES, cells=CELLS, brands=60)
    for _ in range(RECEIPTS // 250):
        trade.run(receipts=250)
    trade.drain()
    usual, emptied, restarted = [], [], []
    for run in range(RUNS):
        usual.append(time_to_answer(trade, f"usual-{run}", time.monotonic()))
        for times in (emptied, restarted):
            for service in services if times is restarted else ():
                service.stop()
            redis.kill()
            redis.start()
            began = time.monotonic()
            for service in services if times is restarted else ():
                service.start(wait=False)
            times.append(time_to_answer(trade, f"lost-{len(emptied + restarted)}", began))
    assert not any(zone.differences() or zone.dead_letters for zone in trade.zones)
    return {
        "Nothing was lost": usual,
        "Redis comes back empty": emptied,
        "Redis comes back empty, and the services start with it": restarted,
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true", help="put the table into its page")
    writes = parser.parse_args().write
    with (
        tempfile.TemporaryDirectory() as folder,
        shared_kafka() as brokers,
        RedisServer(Path(folder) / "redis", {"appendonly": "no"}) as redis,
        Reslot(folder, brokers, redis.url) as reslot,
    ):
        reslot.setup(partitions=12)
        results = measure(reslot, redis)
    rows = [
        (case, *map(figures.duration, (statistics.median(times), min(times), max(times))))
        for case, times in results.items()
    ]
    text = figures.table(("Case", "Median", "Least", "Most"), rows, text_columns=1)
    text += f"\nMeasured on {figures.processor()}, with every process on the same machine.\n"
    print(text)
    if writes:
        figures.replace_sections(ROOT / "docs/internals/journal.md", {"rebuild": text})
    return int(max(map(max, results.values())) > LIMIT_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
