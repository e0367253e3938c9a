"""`reslot web`, and a client of its API."""

import http.client
import json
from urllib.parse import urlencode, urlsplit


class Web:
    def __init__(self, reslot, *flags, listen="127.0.0.1:0"):
        self.process = reslot.spawn("web", "--listen", listen, *flags)
        self.url = self.process.wait_for_log(r"\A(http://\S+)\n")[1]
        self.address = urlsplit(self.url).netloc

    def request(self, path, method="GET", **headers):
        """The response, with its `body` read."""
        connection = http.client.HTTPConnection(self.address, timeout=60)
        connection.request(method, path, headers=headers)
        response = connection.getresponse()
        response.body = response.read()
        connection.close()
        return response

    def get(self, path, status=200, **query):
        response = self.request(f"{path}?{urlencode(query)}")
        assert response.status == status, response.body
        return json.loads(response.body)


class Copy:
    """A zone, kept up to date as docs/using/web.md says."""

    def __init__(self, web, zone):
        self.web, self.zone = web, zone
        self.cursor = ""
        self.cells = {}  # by number: label, role, brand, box id
        self.moves = {}  # by cell

    def ask(self):
        answer = self.web.get("/api/shelf", zone=self.zone, cursor=self.cursor)
        if answer["reset"]:
            self.cells, self.moves = {}, {}
        for number, label, role, brand, box_id in answer["cells"]:
            name = None if brand is None else answer["brands"][brand]
            self.cells[number] = (label, role, name, box_id)
            self.moves.pop(number, None)
        for move in answer["moves"].values():
            self.moves |= {move[end]: move for end in ("from_cell", "to_cell") if end in move}
        self.cursor = answer["cursor"]
        return answer

    def catch_up(self):
        while self.ask()["more"]:
            pass
        return self
