"""Receipts and picks that keep zones about as full as they began, and scanners that keep up."""

from harness.messages import Outcome
from harness.waiting import PATIENCE_SECONDS
from warehouse import shelves
from warehouse.floor import source_of

FULL = 0.95
NEW_BRANDS = 3
MOST_BOXES = 3
SEASON_RECEIPTS = 1000
SEASON_SHARE = 0.7  # of receipts are of the brand in season, which soon needs others to make room
AWKWARD_SHARE = 0.05  # of picks take a box that is about to be moved, if there is one


class Trade:
    """Every other zone has box ids and is picked by them; the rest are picked by cell."""

    def __init__(self, warehouse, zones, cells, brands):
        self.warehouse = warehouse
        self.receipts = 0
        self.picks = 0
        self._random = warehouse.random
        self._brands = [f"Brand {n}" for n in range(brands + NEW_BRANDS)]
        self.zones = [
            warehouse.zone(shelves.invent(self._random, cells, brands, FULL, with_ids=n % 2 == 0))
            for n in range(zones)
        ]
        self._with_ids = set(self.zones[::2])
        self._labels = list(self.zones[0].floor.cells)

    def unfinished(self):
        return sum(len(zone.unfinished) for zone in self.zones)

    def receive(self):
        """One receipt, and as many picks. Returns its zone and its id."""
        self.receipts += 1
        receipt_id = f"R{self.receipts}"
        zone = self._random.choice(self.zones)
        boxes = self._random.randint(1, MOST_BOXES)
        has_ids = zone in self._with_ids
        line = [f"{receipt_id}/{n}" for n in range(boxes)] if has_ids else boxes
        zone.receive(receipt_id, **{self._choose_brand(): line})
        for _ in range(boxes):
            zone.pick(self._choose_cell(zone.floor), by_id=has_ids)
            self.picks += 1
        return zone, receipt_id

    def work(self):
        self.warehouse.poll()
        for zone in self.zones:
            zone.do_some()
        self.warehouse.send_repeats(share=0.1)

    def run(self, receipts):
        """Sends so many more, and returns while the last few are unfinished."""
        goal = self.receipts + receipts

        def is_nearly_done():
            self.work()
            while self.receipts < goal and self.unfinished() < 5 * len(self.zones):
                self.receive()
            return self.receipts == goal

        self.warehouse.wait_for(is_nearly_done, f"{goal} receipts")

    def drain(self, timeout=PATIENCE_SECONDS):
        self.warehouse.wait_for(
            lambda: self.work() or not self.unfinished(), "all to be stored", timeout
        )
        self.warehouse.send_repeats()

    def finish(self):
        self.drain()
        for zone in self.zones:
            zone.finish()
        assert not self.miscounted()

    def miscounted(self):
        """Outcomes that do not say that every box of their receipt is stored."""
        outcomes = (outcome for zone in self.zones for outcome in zone.outcomes.values())
        return [o for o in outcomes if (o.status, o.boxes_stored) != (Outcome.STORED, o.boxes)]

    def _choose_brand(self):
        if self._random.random() < SEASON_SHARE:
            return self._brands[self.receipts // SEASON_RECEIPTS % len(self._brands)]
        return self._random.choice(self._brands)

    def _choose_cell(self, floor):
        cell = None
        if self._random.random() < AWKWARD_SHARE:
            cell = next(filter(None, map(source_of, floor.open.values())), None)
        while not floor.cells.get(cell):
            cell = self._random.choice(self._labels)
        return cell
