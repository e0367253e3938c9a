"""Apache Kafka, as deploy/kafka runs it."""

import contextlib
import logging
import os
import secrets
import tempfile
from pathlib import Path

from confluent_kafka import KafkaException
from confluent_kafka.admin import AdminClient

from harness.process import ROOT, Process, free_port, is_listening
from harness.proxy import Proxy
from harness.waiting import PATIENCE_SECONDS, wait_for

SHARED_KAFKA = "RESLOT_TEST_KAFKA"
QUICK_TO_FAIL_OVER = {
    "socket.timeout.ms": 4000,
    "api.version.request.timeout.ms": 2000,
    "topic.metadata.refresh.interval.ms": 1000,
    "metadata.max.age.ms": 900000,
}


def client_settings(brokers, **more):
    """For confluent-kafka's clients: quick to reconnect, and quiet while Kafka is down."""
    return (
        {
            "bootstrap.servers": brokers,
            "socket.nagle.disable": True,
            "reconnect.backoff.max.ms": 500,
            "log_level": logging.NOTSET,
        }
        | (QUICK_TO_FAIL_OVER if "," in brokers else {})
        | {key.replace("_", "."): value for key, value in more.items()}
    )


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

    @contextlib.contextmanager
    def losing(self, topic):
        """Ends with a kill that loses what the topic's one partition has got meanwhile."""
        (segment,) = self.log_path.parent.glob(f"log/*.{topic}-0/*.log")
        kept = segment.read_bytes()
        yield
        self.kill()
        segment.write_bytes(kept)

    def is_ready(self):
        return is_listening(self.port) and self.count_brokers() > 0

    def metadata(self):
        """None if it does not answer."""
        try:
            return AdminClient(client_settings(self.address)).list_topics(timeout=2)
        except KafkaException:
            return None

    def count_brokers(self):
        metadata = self.metadata()
        return len(metadata.brokers) if metadata else 0


class KafkaCluster:
    """Three nodes, each a broker and a controller. A context, like a Process.

    With `proxied`, clients that start from `proxied_address` reach each broker through its link,
    while the brokers and the clients that start from `address` reach each other directly.
    """

    def __init__(self, folder, settings=None, environment=None, proxied=False):
        self.brokers = [KafkaServer(Path(folder) / f"kafka-{n}", heap="320m") for n in (1, 2, 3)]
        self.address = ",".join(broker.address for broker in self.brokers)
        self.links = {}
        numbered = list(enumerate(self.brokers, 1))
        voters = ",".join(f"{n}@127.0.0.1:{broker.controller_port}" for n, broker in numbered)
        shared = {"controller.quorum.voters": voters, "offsets.topic.replication.factor": 3}
        cluster_id = secrets.token_hex(11)
        for number, broker in numbered:
            broker.environment = environment
            broker.command += ["--cluster-id", cluster_id]
            broker.configure(shared | {"node.id": number} | (settings or {}))
            if proxied:
                self._add_link(broker)
        self.proxied_address = ",".join(link.address for link in self.links.values())

    def __enter__(self):
        for process in (*self.brokers, *self.links.values()):
            process.start(wait=False)
        self.wait_until_whole()
        return self

    def __exit__(self, *_):
        for process in (*self.brokers, *self.links.values()):
            process.kill()

    def wait_until_whole(self):
        """Until every broker knows that all are up, and that every copy is in sync."""

        def is_whole(broker):
            assert broker.is_running(), broker.log()[-3000:]
            metadata = is_listening(broker.port) and broker.metadata()
            if not metadata or len(metadata.brokers) < len(self.brokers):
                return False
            partitions = (each for t in metadata.topics.values() for each in t.partitions.values())
            return all(len(each.isrs) == len(each.replicas) for each in partitions)

        wait_for(lambda: all(map(is_whole, self.brokers)), "all brokers", 4 * PATIENCE_SECONDS)

    def coordinator_of(self, group):
        admin = AdminClient(client_settings(self.address))
        return self.brokers[
            admin.describe_consumer_groups([group])[group].result().coordinator.id - 1
        ]

    def _add_link(self, broker):
        port = free_port()
        link = self.links[broker] = Proxy(broker.log_path.parent, port)
        direct = f"PLAINTEXT://{broker.address},CONTROLLER://127.0.0.1:{broker.controller_port}"
        broker.configure(
            {
                "listeners": f"{direct},PROXIED://127.0.0.1:{port}",
                "advertised.listeners": f"{direct},PROXIED://{link.address}",
                "listener.security.protocol.map": "PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,"
                "PROXIED:PLAINTEXT",
            }
        )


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
