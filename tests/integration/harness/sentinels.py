"""A primary and its replica, watched by three Sentinels."""

import contextlib
import shutil
from pathlib import Path

import redis
from harness.proxy import Proxy
from harness.redis_server import RedisServer
from harness.waiting import wait_for

NAME = "shelves"
QUORUM = 2
QUICK_TIMERS = ("info-period", 500, "publish-period", 500, "ping-period", 300, "tilt-period", 2000)


class Sentinel(RedisServer):
    def __init__(self, folder, settings, primary_port, down_after_ms):
        super().__init__(folder, settings)
        lines = [
            f"bind 127.0.0.1\nport {self.port}\ndir {self.folder}",
            *(f"{key} {value}" for key, value in settings.items()),
            f"sentinel monitor {NAME} 127.0.0.1 {primary_port} {QUORUM}",
            f"sentinel down-after-milliseconds {NAME} {down_after_ms}",
            f"sentinel failover-timeout {NAME} 3000\n",
        ]
        self.folder.mkdir(parents=True)
        path = self.folder / "sentinel.conf"
        path.write_text("\n".join(lines))
        self.command = ["redis-server", str(path), "--sentinel"]

    def start(self, wait=True):
        super().start()
        self.client.execute_command("SENTINEL", "DEBUG", *QUICK_TIMERS)
        return self

    def view(self):
        return self.client.sentinel_master(NAME)


class WatchedRedis:
    """A context, like a Process. `settings` is called for each server, Sentinels too.
    `proxied` puts a link in front of each Redis, for all comers."""

    def __init__(self, folder, settings=dict, proxied=False, down_after_ms=1500):
        folder = Path(folder)
        self.nodes = [RedisServer(folder / f"redis-{n}", settings()) for n in range(2)]
        self.links = {node: Proxy(node.folder, node.port) for node in self.nodes if proxied}
        for node, link in self.links.items():
            node.command += ["--replica-announce-port", str(link.port)]
        port = self._public_port(self.nodes[0])
        self.sentinels = [
            Sentinel(folder / f"sentinel-{n}", settings(), port, down_after_ms) for n in range(3)
        ]
        self.addresses = ",".join(f"127.0.0.1:{sentinel.peer_port}" for sentinel in self.sentinels)
        self.url = f"redis+sentinel://{self.addresses}/{NAME}"
        self.primary, self.replica = self.nodes

    def __enter__(self):
        for process in (*self.nodes, *self.links.values()):
            process.start()
        for sentinel in self.sentinels:
            sentinel.start()
        self.wait_until_whole()
        return self

    def __exit__(self, *_):
        for process in (*self.sentinels, *self.nodes, *self.links.values()):
            process.kill()

    def wait_until_whole(self):
        """Until the Sentinels agree, and could fail over. Sets `primary` and `replica`."""
        wait_for(self._is_whole, "a primary, its replica and their Sentinels", timeout=180)

    def fail_over(self):
        """As planned: the old primary runs on, and takes writes until it is told."""

        def is_begun():
            with contextlib.suppress(redis.ResponseError):
                return self.sentinels[0].client.execute_command("SENTINEL", "FAILOVER", NAME)

        wait_for(is_begun, "a Sentinel to fail over")
        self.wait_for_promotion()

    def wait_for_promotion(self):
        port = self._public_port(self.replica)
        wait_for(
            lambda: all(
                each.view()["port"] == port for each in self.sentinels if each.is_running()
            ),
            "the Sentinels to promote the replica",
            timeout=180,
        )

    def starve_replica(self):
        """It gets no more writes, until wait_until_whole()."""
        self.replica.client.config_set("masterauth", "not the password")
        self.primary.client.client_kill_filter(_type="replica")

    def wipe(self):
        """Both die, and come back without their files."""
        for node in self.nodes:
            node.kill()
            shutil.rmtree(node.folder / "appendonlydir")
            (node.folder / "dump.rdb").unlink(missing_ok=True)
        for node in self.nodes:
            node.start()

    def _public_port(self, node):
        return self.links[node].port if self.links else node.peer_port

    def _is_whole(self):
        views = [sentinel.view() for sentinel in self.sentinels]
        port = views[0]["port"]
        if any((view["port"], view["flags"]) != (port, "master") for view in views):
            return False
        self.primary, self.replica = sorted(self.nodes, key=lambda n: self._public_port(n) != port)
        try:
            return self._is_replicated(port) and all(map(self._is_prepared, self.sentinels))
        except redis.ConnectionError:
            return False

    def _is_replicated(self, port):
        """Does itself what the Sentinels would do after some seconds."""
        if self.primary.client.info("replication")["role"] != "master":
            return False
        for node in self.nodes:
            node.client.config_set("masterauth", "")
        self.replica.client.replicaof("127.0.0.1", port)
        return self.replica.client.info("replication").get("master_link_status") == "up"

    def _is_prepared(self, sentinel):
        replicas = sentinel.client.sentinel_slaves(NAME)
        states = [(each["flags"], each["master-link-status"]) for each in replicas]
        return sentinel.view()["num-other-sentinels"] == 2 and ("slave", "ok") in states
