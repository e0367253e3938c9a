"""Measure a scanner's start and waiting handhelds, on a Kafka and a Redis of their own."""

import argparse
import os
import tempfile
from pathlib import Path

import handhelds
import scanner_start
from figures import processor, replace_sections
from harness.kafka_server import KafkaServer
from harness.process import ROOT
from harness.program import Reslot
from harness.redis_server import RedisServer

MEASURES = {
    "handhelds": (handhelds.measure, ROOT / "docs/integrating/gateway.md"),
    "start": (scanner_start.measure, ROOT / "docs/integrating/clients.md"),
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="tests/bench/gateway/run", description=__doc__)
    parser.add_argument("--only", choices=MEASURES, help="take just this measure")
    parser.add_argument("--write", action="store_true", help="put the tables in their pages")
    arguments = parser.parse_args()
    with (
        tempfile.TemporaryDirectory(prefix="reslot-bench-") as folder,
        KafkaServer(Path(folder) / "kafka", heap="768m") as kafka,
        RedisServer(Path(folder) / "redis") as redis,
    ):
        for name in [arguments.only] if arguments.only else MEASURES:
            measure, page = MEASURES[name]
            with Reslot(folder, kafka.address, redis.url) as reslot:
                reslot.run("setup")
                text = measure(reslot)
            text += (
                f"\nEverything ran on one machine with {os.cpu_count()} cores ({processor()}).\n"
            )
            print(text, flush=True)
            if arguments.write:
                replace_sections(page, {name: text})


if __name__ == "__main__":
    main()
