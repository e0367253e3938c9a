"""Takes the README's pictures of the shelf map and the handheld page from a running pipeline.

PYTHONPATH=tests/integration "$(tests/venv)/bin/python" -B tests/web/screenshot.py
"""

import base64
import contextlib
import tempfile
from pathlib import Path

from playwright.sync_api import expect

from browser import DESKTOP, chromium
from handheld import HANDHELD, Warehouse, Worker
from harness.kafka_server import shared_kafka
from harness.process import ROOT
from harness.program import Reslot
from harness.redis_server import RedisServer
from server import Web
from shelves import KOREAN, NAMES, receipt_file, shelf_file, shop

RECEIPTS = {
    "PO-2041": {NAMES[0]: 7, KOREAN: 9, NAMES[3]: 5},
    "PO-2042": {NAMES[1]: 4, NAMES[5]: 8, "Juniper Row": 6},
}


@contextlib.contextmanager
def program():
    with (
        tempfile.TemporaryDirectory() as folder,
        shared_kafka() as brokers,
        RedisServer(Path(folder) / "redis") as redis,
        Reslot(folder, brokers, redis.url) as reslot,
    ):
        yield reslot


def picture_map(browser, reslot):
    reslot.setup()
    reslot.run("shelf", "load", "--zone", "A", "-", stdin=shelf_file(shop(2400, seed=20)))
    reslot.pipeline()
    web = Web(reslot)
    for receipt_id, boxes in RECEIPTS.items():
        reslot.run("send", "--zone", "A", "--id", receipt_id, "-", stdin=receipt_file(boxes))
    reslot.run("scanner", "--zone", "A", "--auto", "--count", 6)
    page = browser.new_page(**DESKTOP)
    page.goto(f"{web.url}/#zone=A")
    expect(page.locator("#receipts").get_by_text("Planned")).to_have_count(2)
    page.locator("#moves button", has_text="Relocate").first.click()
    page.mouse.move(0, 0)
    page.screenshot(path=ROOT / "docs/using/shelf-map.png")


def picture_handheld(browser, reslot):
    stock = [NAMES[0]] * 7 + [f"{NAMES[1]}:BX-{number}" for number in range(410, 422)]
    house = Warehouse(reslot, " ".join(stock + ["."] * 11), cart=3)
    house.receive(" ".join(f"{NAMES[0]}:BX-{number}" for number in range(901, 904)))
    page = browser.new_page(**HANDHELD)
    page.goto(house.url(device="gun-1", cart=3))
    worker = Worker(house, page)
    shots = []
    for stops in (0, 4):
        worker.do_stops(stops)
        worker.await_instruction()
        expect(page.locator("#message")).to_be_hidden()
        shots.append(page.screenshot())
    page.evaluate("location.hash = 'lang=ko'")
    worker.sees("온라인", "#status")
    page.context.set_offline(True)
    worker.do_stops(1)
    worker.scan("A-09-1")
    shots.append(page.screenshot())
    sheet = browser.new_page(viewport={"width": 3 * 378 + 16, "height": 674})
    style = "margin: 16px 0 0 16px; border: 1px solid #9aa1ad; border-radius: 12px; float: left"
    sources = (f"data:image/png;base64,{base64.b64encode(shot).decode()}" for shot in shots)
    sheet.set_content(
        "<body style='margin: 0'>"
        + "".join(f"<img style='{style}' src='{source}'>" for source in sources)
    )
    sheet.screenshot(path=ROOT / "docs/using/handheld.png")


def main():
    expect.set_options(timeout=60000)
    with chromium() as browser:
        for picture in (picture_map, picture_handheld):
            with program() as reslot:
                picture(browser, reslot)


if __name__ == "__main__":
    main()
