"""A link between two ports of loopback that can be cut, made one-way or slowed.

It is a process of its own, so that a busy test does not slow it. What a link does not carry is
held and not dropped, as TCP would go on sending it: it arrives late once the link is mended.
"""

import contextlib
import json
import math
import socket
import socketserver
import sys
import threading
import time
from pathlib import Path

from harness.process import Process, free_port, is_listening

LOOPBACK = "127.0.0.1"
NEVER = math.inf


class Proxy(Process):
    """kill() resets the connections and refuses new ones, until start()."""

    def __init__(self, folder, target_port):
        self.port = free_port()
        self.address = f"{LOOPBACK}:{self.port}"
        self._control_port = free_port()
        command = [sys.executable, "-B", "-m", __name__, self.port, target_port, self._control_port]
        super().__init__(command, Path(folder) / f"proxy-{target_port}.log")

    def is_ready(self):
        return is_listening(self._control_port)

    @contextlib.contextmanager
    def impaired(self, requests=0.0, replies=0.0):
        """Delays each direction by so many seconds, or with NEVER stops it."""
        self._order(requests=requests, replies=replies)
        try:
            yield
        finally:
            self._order(requests=0, replies=0)

    def _order(self, **delays):
        with socket.create_connection((LOOPBACK, self._control_port)) as control:
            control.sendall(json.dumps(delays).encode() + b"\n")
            control.recv(1)


def serve(port, target_port, control_port):
    delays = {"requests": 0.0, "replies": 0.0}

    def carry(source, sink, direction):
        with contextlib.suppress(OSError):
            sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while data := source.recv(1 << 18):
                came = time.monotonic()
                while delays[direction] > time.monotonic() - came:
                    time.sleep(0.01)
                sink.sendall(data)
        with contextlib.suppress(OSError):
            sink.shutdown(socket.SHUT_RDWR)

    class Link(socketserver.BaseRequestHandler):
        def handle(self):
            with contextlib.suppress(OSError), socket.socket() as target:
                target.connect((LOOPBACK, target_port))
                back = threading.Thread(target=carry, args=(target, self.request, "replies"))
                back.start()
                carry(self.request, target, "requests")
                back.join()

    class Control(socketserver.StreamRequestHandler):
        def handle(self):
            delays.update(json.loads(self.rfile.readline() or "{}"))

    class Server(socketserver.ThreadingTCPServer):
        allow_reuse_address = True
        daemon_threads = True
        request_queue_size = 128

    threading.Thread(target=Server((LOOPBACK, port), Link).serve_forever, daemon=True).start()
    Server((LOOPBACK, control_port), Control).serve_forever()


if __name__ == "__main__":
    serve(*map(int, sys.argv[1:]))
