"""Apache Kafka, as deploy/kafka runs it."""

import contextlib
import logging
import os
import tempfile
from pathlib import Path

from confluent_kafka import KafkaException
from confluent_kafka.admin import AdminClient

from harness.process import ROOT, Process, free_port, is_listening

SHARED_KAFKA = "RESLOT_TEST_KAFKA"


def client_settings(brokers, **more):
    """For confluent-kafka's clients: quick to reconnect, and quiet while Kafka is down."""
    return {
        "bootstrap.servers": brokers,
        "socket.nagle.disable": True,
        "reconnect.backoff.max.ms": 500,
        "log_level": logging.NOTSET,
    } | {key.replace("_", "."): value for key, value in more.items()}


class KafkaServer(Process):
    """It keeps its ports and its data over restarts. `settings` are the broker's."""

    def __init__(self, folder, settings=None, heap="384m"):
        self.port = free_port()
        self.controller_port = free_port()
        self.address = f"127.0.0.1:{self.port}"
        command = [ROOT / "deploy/kafka", "--data", folder, "--heap", heap]
        command += ["--port", self.port, "--controller-port", self.controller_port]
        super().__init__(command, Path(folder) / "kafka.log")
        self.configure(settings or {})

    def configure(self, settings):
        """Takes effect at the next start."""
        for key, value in settings.items():
            self.command += ["--set", f"{key}={value}"]

    def is_ready(self):
        if not is_listening(self.port):
            return False
        try:
            return bool(AdminClient(client_settings(self.address)).list_topics(timeout=2).brokers)
        except KafkaException:
            return False


@contextlib.contextmanager
def shared_kafka():
    """The address in RESLOT_TEST_KAFKA, or else that of a Kafka started for the occasion."""
    if address := os.environ.get(SHARED_KAFKA):
        yield address
        return
    with (
        tempfile.TemporaryDirectory(prefix="reslot-kafka-") as folder,
        KafkaServer(folder, heap="512m") as server,
    ):
        yield server.address
