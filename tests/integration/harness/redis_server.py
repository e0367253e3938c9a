"""redis-server, alone or as a cluster."""

import contextlib
from pathlib import Path

from redis.backoff import NoBackoff
from redis.retry import Retry

import redis
from harness.process import Process, free_port
from harness.waiting import wait_for

SLOT_COUNT = 16384
EPOCH_COLUMN = 6  # of CLUSTER NODES
DURABLE = {"appendonly": "yes", "appendfsync": "always", "save": ""}


class RedisServer(Process):
    """Durable unless `settings` say otherwise. It keeps its port and its data over restarts."""

    def __init__(self, folder, settings=None):
        self.folder = Path(folder)
        self.port = free_port()
        self.url = f"redis://127.0.0.1:{self.port}"
        settings = DURABLE | {"repl-diskless-sync-delay": 0} | (settings or {})
        self.peer_port = settings.get("tls-port", self.port)  # by which other servers know it
        command = ["redis-server", "--bind", "127.0.0.1", "--port", self.port, "--dir", folder]
        for key, value in settings.items():
            command += [f"--{key}", value]
        super().__init__(command, self.folder / "redis.log")
        self.client = redis.Redis(
            "127.0.0.1",
            self.port,
            password=settings.get("requirepass"),
            protocol=2,
            retry=Retry(NoBackoff(), 1),
        )

    def is_ready(self):
        try:
            return self.client.ping()
        except redis.ConnectionError:
            return False

    def cluster(self, *words):
        """A CLUSTER command, with the reply as Redis gives it."""
        return self.client.execute_command("CLUSTER", *words)


class RedisCluster:
    """Primaries without replicas, which share the slots evenly. A context, like a Process."""

    def __init__(self, folder, primaries=3, settings=dict):
        """`settings` is called for each node."""
        self._bus_ports = [free_port() for _ in range(primaries)]
        self.nodes = [
            RedisServer(
                Path(folder) / f"redis-{port}",
                {"cluster-enabled": "yes", "cluster-port": port} | settings(),
            )
            for port in self._bus_ports
        ]
        self.url = self.nodes[0].url
        self._owners = [self.nodes[slot * primaries // SLOT_COUNT] for slot in range(SLOT_COUNT)]

    def __enter__(self):
        for epoch, node in enumerate(self.nodes, 1):
            slots = [slot for slot, owner in enumerate(self._owners) if owner is node]
            node.start()
            node.cluster("SET-CONFIG-EPOCH", epoch)
            node.cluster("ADDSLOTSRANGE", slots[0], slots[-1])
        for index, node in enumerate(self.nodes):
            for earlier in self.nodes[:index]:
                earlier.cluster("MEET", "127.0.0.1", node.peer_port, self._bus_ports[index])
        self.wait_until_whole()
        return self

    def __exit__(self, *_):
        for node in self.nodes:
            node.kill()

    def wait_until_whole(self):
        wait_for(
            lambda: all(b"cluster_state:ok" in node.cluster("INFO") for node in self.nodes),
            "the cluster to form",
        )

    def _agrees_on_epochs(self):
        views = set()
        for node in self.nodes:
            rows = [line.split() for line in node.cluster("NODES").splitlines()]
            views.add(frozenset((row[0], row[EPOCH_COLUMN]) for row in rows))
        return len(views) == 1

    def slot_of(self, key):
        return self.nodes[0].cluster("KEYSLOT", key)

    def owner_of(self, key):
        return self._owners[self.slot_of(key)]

    @contextlib.contextmanager
    def migrating(self, key):
        """Gives the key's slot to the next primary. Inside, the keys have gone but not the slot."""
        # A target that has not heard of the highest epoch takes too low a one, and gossip then
        # gives the slot back to the source.
        wait_for(self._agrees_on_epochs, "the nodes to agree on their epochs")
        slot = self.slot_of(key)
        source = self._owners[slot]
        target = self.nodes[(self.nodes.index(source) + 1) % len(self.nodes)]
        target_id = target.cluster("MYID")
        target.cluster("SETSLOT", slot, "IMPORTING", source.cluster("MYID"))
        source.cluster("SETSLOT", slot, "MIGRATING", target_id)
        while keys := source.cluster("GETKEYSINSLOT", slot, 1):
            source.client.migrate("127.0.0.1", target.port, keys, 0, 10000)
        yield
        for node in sorted(self.nodes, key=lambda node: node is not target):
            node.cluster("SETSLOT", slot, "NODE", target_id)
        self._owners[slot] = target

    def move_slot(self, key):
        with self.migrating(key):
            pass
