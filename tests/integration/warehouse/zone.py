"""What the ERP, the scanners and an operator do in one zone."""

import itertools
import json

from harness.messages import Confirmation, Outcome, Pick, Receipt
from warehouse import shelves
from warehouse.floor import describe

MARKER = "marker-"
MORE_THAN_ANY_ZONE = 100_000  # boxes, in the zones that are settled
UNFINISHED = ("unfinished_receipts", "open_moves", "queued_moves", "held_inputs")

_numbers = itertools.count(1)


def lines_of(boxes):
    """From a brand to its number of boxes, or to the list of their ids."""
    return [
        {"brand": brand, "boxes": each}
        if isinstance(each, int)
        else {"brand": brand, "boxes": len(each), "box_ids": each}
        for brand, each in boxes.items()
    ]


class Zone:
    def __init__(self, warehouse, name, floor):
        self.warehouse = warehouse
        self.name = name
        self.floor = floor
        self.outcomes = {}  # the current one of each receipt
        self.unfinished = set()  # receipts on the floor that are neither stored nor cancelled
        self.dead_letters = []
        self._markers = set()

    # What arrives from the topics.

    def take_outcome(self, outcome):
        if outcome.receipt_id.startswith(MARKER):
            return
        current = self.outcomes.get(outcome.receipt_id)
        if current is None or outcome.revision >= current.revision:
            self.outcomes[outcome.receipt_id] = outcome
            if outcome.status in (Outcome.STORED, Outcome.CANCELLED):
                self.unfinished.discard(outcome.receipt_id)

    def take_dead_letter(self, letter):
        if MARKER.encode() in letter.value:
            self._markers.add(letter.value)
        elif letter not in self.dead_letters:
            self.dead_letters.append(letter)

    # The ERP and the scanners.

    def receipt(self, receipt_id, **boxes):
        return Receipt(receipt_id=receipt_id, zone=self.name, lines=lines_of(boxes))

    def expect(self, receipt):
        """The boxes come to the dock, and reslot is not told."""
        self.floor.receive(receipt)
        self.unfinished.add(receipt.receipt_id)
        return receipt

    def receive(self, receipt_id, **boxes):
        return self.warehouse.send(self.expect(self.receipt(receipt_id, **boxes)))

    def pick(self, cell, by_id=False):
        box = self.floor.pick(cell)
        place = {"box_id": box.id} if by_id else {"cell": cell}
        return self.warehouse.send(Pick(pick_id=f"P{next(_numbers)}", zone=self.name, **place))

    def confirm(self, move, result="DONE", **more):
        return self.warehouse.send(
            Confirmation(move_id=move.move_id, zone=self.name, result=result, **more)
        )

    def do(self, move, actual_cell=""):
        if self.floor.carry(move, actual_cell):
            self.confirm(move, actual_cell=actual_cell)

    def do_some(self):
        """About half of the open moves, chosen and ordered at random."""
        moves = list(self.floor.open.values())
        for move in self.warehouse.random.sample(moves, (len(moves) + 1) // 2):
            self.do(move)

    # An operator.

    def run(self, *arguments, **options):
        return self.warehouse.reslot.run(*arguments, "--zone", self.name, **options)

    def load(self, *flags, **options):
        """Loads what is on the floor."""
        text = shelves.to_csv(self.floor.cells, self.floor.blocked)
        return self.run("shelf", "load", "-", *flags, stdin=text, **options)

    def count(self, *cells, flags=()):
        """Tells reslot what these cells hold on the floor."""
        text = shelves.to_csv({cell: self.floor.cells[cell] for cell in cells})
        return self.run("shelf", "count", "-", *flags, stdin=text)

    def status(self):
        return json.loads(self.run("status", "--format", "json").stdout)["zones"][0]

    def differences(self):
        """The cells in which Redis and the floor differ."""
        cells, blocked = shelves.from_csv(self.run("shelf", "export").stdout)
        assert list(cells) == list(self.floor.cells)
        differing = {cell for cell, box in cells.items() if box != self.floor.cells[cell]}
        return differing | (blocked ^ self.floor.blocked)

    # Waiting.

    def wait_for(self, condition, what):
        def holds():
            assert not self.floor.impossible + self.floor.doubled
            return condition()

        return self.warehouse.wait_for(holds, f"zone {self.name}: {what}")

    def outcome(self, receipt_id, status):
        def has_come():
            outcome = self.outcomes.get(receipt_id)
            return outcome if outcome and Outcome.Status.Name(outcome.status) == status else None

        return self.wait_for(has_come, f"{receipt_id} to be {status}")

    def open_moves(self, count):
        """Once exactly so many are open, in the order of their actions, brands and cells."""
        self.wait_for(lambda: len(self.floor.open) == count, f"{count} open moves")
        return sorted(self.floor.open.values(), key=describe)

    def refusals(self, count):
        self.wait_for(lambda: len(self.dead_letters) >= count, f"{count} dead letters")
        assert len(self.dead_letters) == count, self.dead_letters
        return self.dead_letters

    def settle(self):
        """Until all that was sent has had its effect."""
        self.pass_markers(Confirmation)
        self.pass_markers(Receipt, Pick)
        self.pass_markers(Confirmation)

        def knows_the_open_moves():
            stored = {move["move_id"] for move in self.status()["moves"]}
            return self.floor.open.keys() <= stored and all(map(self.floor.has_seen, stored))

        self.wait_for(knows_the_open_moves, "the open moves")

    def finish(self, dead_letters=0):
        """Does all moves, and checks that Redis then equals the floor."""

        def has_stored_all():
            self.do_some()
            return not (self.unfinished or self.floor.open or self.floor.in_vain)

        while True:
            self.wait_for(has_stored_all, "its receipts to be stored")
            self.settle()
            if not self.floor.open:
                break
        status = self.status()
        assert [status[figure] for figure in UNFINISHED] == [0] * len(UNFINISHED), status
        assert not self.floor.dock and not self.floor.cart
        assert not self.differences()
        self.refusals(dead_letters)

    def pass_markers(self, *kinds):
        """A message that must be refused follows the others of its kind, and its dead letter shows
        that they are through."""
        name = f"{MARKER}{next(_numbers)}-"
        fields = {
            Receipt: {"receipt_id": name, "lines": lines_of({"B": MORE_THAN_ANY_ZONE})},
            Pick: {"pick_id": name, "cell": name},
            Confirmation: {"move_id": name, "result": "DONE"},
        }
        markers = [kind(zone=self.name, **fields[kind]) for kind in kinds]
        for marker in markers:
            self.warehouse.send(marker, wire="protobuf", repeats=False)
        values = {marker.SerializeToString() for marker in markers}
        self.wait_for(lambda: values <= self._markers, "the services to catch up")
