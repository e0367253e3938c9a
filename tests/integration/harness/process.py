"""A child process that can be stopped, killed, paused and started again."""

import atexit
import contextlib
import os
import random
import re
import signal
import socket
import subprocess
from pathlib import Path

from harness.waiting import PATIENCE_SECONDS, wait_for

ROOT = Path(__file__).resolve().parents[3]

PORTS = range(12000, 32000)  # below the kernel's own, so no client takes one that a server has left
PORTS_A_BLOCK = 50


def _claim_ports():
    """A port lies unbound while its server starts or is down, and a test that runs beside this one
    would find it free. So a process claims whole blocks, each by the name of an abstract socket."""
    blocks = PORTS[::PORTS_A_BLOCK]
    with contextlib.ExitStack() as claims:
        for first in random.SystemRandom().sample(blocks, len(blocks)):
            claim = claims.enter_context(socket.socket(socket.AF_UNIX))
            if _binds(claim, f"\0reslot-test-ports-{first}"):
                yield from range(first, first + PORTS_A_BLOCK)


def _binds(endpoint, address):
    try:
        endpoint.bind(address)
    except OSError:
        return False
    return True


_own_ports = _claim_ports()


def free_port():
    for port in _own_ports:
        with socket.socket() as probe:
            if _binds(probe, ("127.0.0.1", port)):
                return port
    raise OSError(f"no port is left in {PORTS}")


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Process:
    """Both output streams of every run go to one log. As a context, it starts and is killed."""

    started = []

    def __init__(self, command, log_path, environment=None):
        self.command = [str(word) for word in command]
        self.log_path = Path(log_path)
        self.environment = environment
        self._child = None
        self._log_start = 0

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.kill()

    @property
    def pid(self):
        return self._child.pid

    def is_running(self):
        return self._child is not None and self._child.poll() is None

    def is_ready(self):
        """What start() waits for. Servers override it."""
        return True

    def start(self, wait=True):
        assert not self.is_running(), f"{self.log_path.stem} is running already"
        self.log_path.parent.mkdir(parents=True, exist_ok=True)
        with self.log_path.open("ab") as log:
            self._log_start = log.tell()
            self._child = subprocess.Popen(
                self.command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, env=self.environment
            )
        if self not in Process.started:
            Process.started.append(self)
        if wait:
            self.wait_for(self.is_ready, "its start", timeout=3 * PATIENCE_SECONDS)
        return self

    def stop(self):
        """SIGTERM; returns the exit code."""
        self._child.terminate()
        self.resume()
        return self.wait()

    def kill(self):
        if self.is_running():
            self._child.kill()
            self._child.wait()

    def restart(self):
        """SIGKILL, then a new start."""
        self.kill()
        return self.start()

    def pause(self):
        self._child.send_signal(signal.SIGSTOP)

    def resume(self):
        self._child.send_signal(signal.SIGCONT)

    def wait(self, timeout=PATIENCE_SECONDS):
        return self._child.wait(timeout)

    def wait_for(self, condition, what, timeout=PATIENCE_SECONDS):
        """As waiting.wait_for, but it fails at once if the process ends."""

        def holds():
            was_running = self.is_running()
            result = condition()
            assert result or was_running, f"{self.log_path.stem} ended:\n{self.log()[-3000:]}"
            return result

        return wait_for(holds, f"{self.log_path.stem}: {what}", timeout)

    def log(self, since_start=False):
        data = self.log_path.read_bytes()
        return data[self._log_start if since_start else 0 :].decode(errors="replace")

    def wait_for_log(self, pattern, timeout=PATIENCE_SECONDS):
        """The first match of a regular expression since the last start."""
        return self.wait_for(lambda: re.search(pattern, self.log(True)), pattern, timeout)

    def resident_bytes(self):
        pages = Path(f"/proc/{self.pid}/statm").read_text().split()[1]
        return int(pages) * os.sysconf("SC_PAGESIZE")


@atexit.register
def _kill_all():
    for process in Process.started:
        process.kill()
