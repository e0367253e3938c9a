"""Runs a command with RESLOT_TEST_KAFKA naming a Kafka, which is stopped afterwards."""

import os
import signal
import subprocess
import sys

from harness.kafka_server import SHARED_KAFKA, shared_kafka

if __name__ == "__main__":
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    with shared_kafka() as address:
        sys.exit(subprocess.call(sys.argv[1:], env=os.environ | {SHARED_KAFKA: address}))
