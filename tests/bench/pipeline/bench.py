"""Measure the pipeline on real Kafka and Redis, beside a bare relay."""

import argparse
import os
import tempfile

from figures import processor, replace_sections
from harness.kafka_server import KafkaServer
from harness.process import ROOT
from measures import MEASURES, warm_up

PAGE = ROOT / "docs/internals/pipeline-speed.md"


def main() -> None:
    parser = argparse.ArgumentParser(prog="tests/bench/pipeline/run", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=MEASURES, help="take just these measures")
    parser.add_argument("--write", action="store_true", help=f"put the tables in {PAGE.name}")
    arguments = parser.parse_args()

    os.environ.setdefault("JAVA_OPTIONS", "")  # peak speed rather than a quick start
    machine = f"Everything ran on one machine with {os.cpu_count()} cores ({processor()}).\n"
    with (
        tempfile.TemporaryDirectory(prefix="reslot-kafka-") as folder,
        KafkaServer(folder, heap="512m") as kafka,
    ):
        warm_up(kafka)
        for name in arguments.only or MEASURES:
            section = MEASURES[name](kafka)
            print(section, flush=True)
            if arguments.write:
                replace_sections(PAGE, {name: section, "machine": machine})


if __name__ == "__main__":
    main()
