"""A running `reslot gateway`, and an HTTP client of it."""

import http.client
import json
from dataclasses import dataclass
from urllib.parse import urlencode, urlsplit

from harness.waiting import PATIENCE_SECONDS


@dataclass
class Answer:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)


class Gateway:
    """`tls` is the client's ssl context. `observe` is given the method, path and answer of each
    request."""

    def __init__(self, reslot, *flags, tls=None, observe=lambda *_: None):
        self.process = reslot.spawn("gateway", "--listen", "127.0.0.1:0", *flags)
        self.url = self.process.wait_for_log(r"(?m)^https?://127\.0\.0\.1:\d+$")[0]
        self.port = urlsplit(self.url).port
        self._tls = tls
        self._observe = observe

    def connect(self):
        if self._tls:
            return http.client.HTTPSConnection(
                "localhost", self.port, timeout=PATIENCE_SECONDS, context=self._tls
            )
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE_SECONDS)

    def request(self, method, path, body=None, token=None, headers=None, **query):
        """`body` is bytes, or a value to be sent as JSON."""
        headers = dict(headers or {}) | ({"Authorization": f"Bearer {token}"} if token else {})
        if isinstance(body, dict | list):
            body = json.dumps(body).encode()
        connection = self.connect()
        try:
            connection.request(method, f"{path}?{urlencode(query)}", body, headers)
            response = connection.getresponse()
            answer = Answer(response.status, response.headers, response.read())
        finally:
            connection.close()
        self._observe(method, path, answer)
        return answer

    def get(self, path, expect=200, **more):
        return self._checked(self.request("GET", path, **more), expect)

    def post(self, path, body, expect=202, **more):
        return self._checked(self.request("POST", path, body, **more), expect)

    def metric(self, name):
        lines = self.request("GET", "/metrics").body.decode().splitlines()
        return next(int(line.split()[-1]) for line in lines if line.startswith(f"reslot_{name}{{"))

    def wait_until_ready(self):
        self.process.wait_for(lambda: self.request("GET", "/readyz").status == 200, "/readyz")
        return self

    @staticmethod
    def _checked(answer, expect):
        assert answer.status == expect, answer
        assert answer.body.endswith(b"\n"), answer
        return answer.json
