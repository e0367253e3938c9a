"""Takes the README's picture of the shelf map from a running pipeline.

PYTHONPATH=tests/integration "$(tests/venv)/bin/python" -B tests/web/screenshot.py
"""

import contextlib
import tempfile
from pathlib import Path

from playwright.sync_api import expect

from browser import DESKTOP, chromium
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
def busy_warehouse():
    """The program and its map, once zone A has moves open."""
    with (
        tempfile.TemporaryDirectory() as folder,
        shared_kafka() as brokers,
        RedisServer(Path(folder) / "redis") as redis,
        Reslot(folder, brokers, redis.url) as reslot,
    ):
        reslot.setup()
        reslot.run("shelf", "load", "--zone", "A", "-", stdin=shelf_file(shop(2400, seed=20)))
        reslot.pipeline()
        web = Web(reslot)
        for receipt_id, boxes in RECEIPTS.items():
            reslot.run("send", "--zone", "A", "--id", receipt_id, "-", stdin=receipt_file(boxes))
        reslot.run("scanner", "--zone", "A", "--auto", "--count", 6)
        yield reslot, web


def main():
    with busy_warehouse() as (_, web), chromium() as browser:
        page = browser.new_page(**DESKTOP)
        page.goto(f"{web.url}/#zone=A")
        expect(page.locator("#receipts").get_by_text("Planned")).to_have_count(2, timeout=30000)
        page.locator("#moves button", has_text="Relocate").first.click()
        page.mouse.move(0, 0)
        page.screenshot(path=ROOT / "docs/using/shelf-map.png")


if __name__ == "__main__":
    main()
