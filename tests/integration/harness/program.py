"""The reslot program, pointed at one Kafka, one Redis and one prefix."""

import json
import os
import subprocess
import urllib.error
import urllib.request
import uuid
from pathlib import Path

from prometheus_client.parser import text_string_to_metric_families

from harness.admin import Admin
from harness.process import ROOT, Process, free_port
from harness.topics import Reader, Writer
from harness.waiting import PATIENCE_SECONDS

PROGRAM = Path(os.environ.get("RESLOT", ROOT / "build/reslot")).resolve()
SERVICES = ("ingest", "planner", "executor")

_direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def plain_environment():
    return {key: value for key, value in os.environ.items() if not key.startswith("RESLOT_")}


def http_get(url):
    """The status and the body; (None, "") if nothing listens."""
    try:
        with _direct.open(url, timeout=PATIENCE_SECONDS) as response:
            return response.status, response.read().decode()
    except urllib.error.HTTPError as refusal:
        return refusal.code, refusal.read().decode()
    except OSError:
        return None, ""


class Service(Process):
    """start() waits until /readyz answers 200."""

    def __init__(self, command, log_path, environment):
        self.address = f"127.0.0.1:{free_port()}"
        super().__init__([*command, "--listen", self.address], log_path, environment)

    def get(self, path):
        return http_get(f"http://{self.address}{path}")

    def is_ready(self):
        return self.get("/readyz")[0] == 200

    def metrics(self):
        """Values by name, without the histogram's buckets."""
        families = text_string_to_metric_families(self.get("/metrics")[1])
        samples = (sample for family in families for sample in family.samples)
        return {sample.name: sample.value for sample in samples if "le" not in sample.labels}


class Reslot:
    """As a context, it ends the processes and the clients that were started through it."""

    def __init__(self, folder, brokers, redis_url, prefix=None):
        self.folder = Path(folder)
        self.program = PROGRAM
        self.brokers = brokers
        self.prefix = prefix or f"test-{uuid.uuid4().hex[:10]}"
        self.environment = plain_environment() | {
            "RESLOT_BROKERS": brokers,
            "RESLOT_REDIS": redis_url,
            "RESLOT_PREFIX": self.prefix,
        }
        self.processes = []
        self._readers = []

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self.processes:
            process.kill()
        for reader in self._readers:
            reader.close()

    def run(self, *arguments, expect=0, stdin="", timeout=PATIENCE_SECONDS):
        """Runs a command to its end and checks the exit code, unless `expect` is None."""
        result = subprocess.run(
            [self.program, *map(str, arguments)],
            input=stdin,
            capture_output=True,
            text=True,
            env=self.environment,
            timeout=timeout,
            check=False,
        )
        assert expect in (None, result.returncode), (
            f"{arguments} exited with {result.returncode}:\n{result.stdout}{result.stderr}"
        )
        return result

    def setup(self, partitions=2):
        self.run("setup", "--partitions", partitions)

    def zones(self):
        """As `reslot status` lists them."""
        return json.loads(self.run("status", "--format", "json").stdout)["zones"]

    def write(self, name, text):
        path = self.folder / name
        path.write_text(text)
        return path

    def spawn(self, *arguments):
        """Starts any command in the background."""
        return self._add(Process, arguments).start()

    def service(self, name, *arguments, wait=True):
        return self._add(Service, (name, *arguments)).start(wait)

    def start_services(self, *arguments, **own):
        """One of each service, by name. `own` has further flags for some of them."""
        return {
            name: self.service(name, *arguments, *own.get(name, ()), wait=False)
            for name in SERVICES
        }

    def pipeline(self, *arguments):
        """The same, once all are ready."""
        services = self.start_services(*arguments)
        for service in services.values():
            service.wait_for(service.is_ready, "/readyz")
        return services

    def admin(self):
        return Admin(self.brokers, self.prefix)

    def writer(self, **settings):
        return Writer(self.brokers, self.prefix, **settings)

    def reader(self, topic, kind=None):
        self._readers.append(Reader(self.brokers, f"{self.prefix}.{topic}", kind))
        return self._readers[-1]

    def _add(self, kind, arguments):
        log_path = self.folder / f"{self.prefix}-{arguments[0]}-{len(self.processes)}.log"
        self.processes.append(kind([self.program, *arguments], log_path, self.environment))
        return self.processes[-1]
