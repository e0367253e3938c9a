"""Measure the pipeline on real Kafka and Redis, beside a bare relay."""

import argparse
import os
from dataclasses import replace

from figures import processor, replace_sections
from harness.kafka_server import shared_kafka
from harness.process import ROOT
from measures import BUSY, LIGHT, MEASURES
from trial import run

PAGE = ROOT / "docs/internals/pipeline-speed.md"
HEADER = "| Measure | Target | Assignment | Exact |\n|---|---|---|---|\n"


def warm_kafka(brokers: str) -> None:
    """Java is slow until it has compiled what it runs, which would favour whoever comes second."""
    run(brokers, replace(BUSY, receipts=200000), relay_moves=4)
    run(brokers, replace(LIGHT, receipts=4000, pause_ms=0), relay_moves=4)


def main() -> None:
    parser = argparse.ArgumentParser(prog="tests/bench/pipeline/run", description=__doc__)
    parser.add_argument("--only", choices=MEASURES, help="take just this measure")
    parser.add_argument("--write", action="store_true", help=f"put the table in {PAGE.name}")
    arguments = parser.parse_args()
    if arguments.only and arguments.write:
        parser.error("--write needs every measure")

    os.environ.setdefault("JAVA_OPTIONS", "")  # peak speed rather than a quick start
    table = HEADER
    print(HEADER, end="", flush=True)
    with shared_kafka() as brokers:
        warm_kafka(brokers)
        for name in [arguments.only] if arguments.only else MEASURES:
            for label, target, figures in MEASURES[name](brokers):
                row = f"| {' | '.join([label, target, *figures])} |\n"
                print(row, end="", flush=True)
                table += row
    if arguments.write:
        table += f"\nEverything ran on one machine with {os.cpu_count()} cores ({processor()}).\n"
        replace_sections(PAGE, {"table": table})


if __name__ == "__main__":
    main()
