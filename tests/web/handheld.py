"""A warehouse behind a gateway, and a worker who knows only what the handheld page shows."""

import re
from urllib.parse import urlencode

from playwright.sync_api import expect

from harness.gateway import Gateway
from harness.waiting import wait_until_equal
from shelves import label_of
from warehouse.shelves import Box, from_csv, sketch, to_csv

HANDHELD = {"viewport": {"width": 360, "height": 640}, "is_mobile": True, "has_touch": True}
READ_SCREEN = """({tone: document.body.dataset.tone, ...Object.fromEntries(
    ["lead", "main", "brand", "box"].map((id) => [id, byId(id).textContent]))})"""


class Warehouse:
    """Zone A as it really is. Its cells are A-01-1, A-01-2 and so on, five to a bay."""

    def __init__(self, reslot, shelf, gateway_flags=(), cart=1):
        self.reslot = reslot
        self.cells = {label_of(cell): box for cell, box in enumerate(sketch(shelf).values())}
        self.dock = []
        reslot.setup()
        reslot.run("shelf", "load", "--zone", "A", "-", stdin=to_csv(self.cells))
        self.gateway = Gateway(reslot, *gateway_flags)
        reslot.start_services(planner=("--cart", cart))

    def url(self, **settings):
        return f"{self.gateway.url}/#{urlencode({'zone': 'A', 'device': 'me'} | settings)}"

    def receive(self, boxes, receipt_id="R1"):
        """`boxes` is a sketch."""
        boxes = list(sketch(boxes).values())
        self.dock += boxes
        rows = "".join(f"{box.brand},1,{box.id}\n" for box in boxes)
        send = ("send", "--zone", "A", "--id", receipt_id, "-")
        self.reslot.run(*send, stdin=f"brand,boxes,box_id\n{rows}")

    def moves(self):
        return self.gateway.get("/api/moves", zone="A")["moves"]

    def stored(self):
        return from_csv(self.reslot.run("shelf", "export", "--zone", "A").stdout)

    def assert_redis_is_the_floor(self, blocked=frozenset()):
        wait_until_equal(self.stored, (self.cells, blocked), "Redis to equal the floor")


class Worker:
    def __init__(self, warehouse, page):
        self.warehouse, self.page = warehouse, page
        self.carried = []
        self._last_scan = None

    def scan(self, text):
        """As key events. A label that comes twice in a row is held back, as a person's would be."""
        if text == self._last_scan:
            self.page.wait_for_function("(then) => Date.now() > then", arg=self._scanned_ms + 300)
        self.page.keyboard.type(f"{text}\n")
        self._last_scan, self._scanned_ms = text, self.page.evaluate("Date.now()")

    def sees(self, text, where="main"):
        expect(self.page.locator(where).first).to_contain_text(text)

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).tap()

    def await_instruction(self):
        expect(self.page.locator("body")).to_have_attribute("data-tone", re.compile("take|put"))

    def obey(self):
        """Does what the screen says, on the floor and with the reader. False if it says nothing."""
        screen = self.page.evaluate(READ_SCREEN)
        lead, main, cells = screen["lead"], screen["main"], self.warehouse.cells
        if screen["tone"] not in ("take", "put"):
            return False
        box = Box(
            screen["brand"], screen["box"] or (main if lead == "Take from the pallet" else "")
        )
        if "pallet" in lead:
            self.warehouse.dock.remove(box)
            self.carried.append(box)
        elif lead in ("Take the box from", "Onto the cart from"):
            assert cells[main] == box
            cells[main] = None
            self.carried.append(box)
        if screen["tone"] == "put":
            assert cells[main] is None
            self.carried.remove(box)
            cells[main] = box
        self.scan(box.id if screen["tone"] == "take" and box.id else main)
        return True

    def do_stops(self, count):
        for _ in range(count):
            self.await_instruction()
            assert self.obey()
