"""Where a zone's boxes really are. It judges every move when it is published and when it is done.

Open moves that are each possible and share no cell can be done in any order. The one excuse for
an impossible move is that its box was picked while it was on its way: it must then be cancelled.
"""

from collections import Counter

from harness.messages import Move
from warehouse.shelves import Box


def cells_of(move):
    return [cell for cell in (source_of(move), move.to) if cell]


def source_of(move):
    return getattr(move, "from")


def box_of(move):
    return Box(move.brand, move.box_id)


def describe(move):
    return (Move.Action.Name(move.action), move.brand, source_of(move), move.to)


class Floor:
    def __init__(self, cells, blocked=()):
        self.cells = dict(cells)
        self.blocked = set(blocked)
        self.dock = Counter()  # of (receipt id, box)
        self.cart = Counter()
        self.open = {}
        self.in_vain = {}  # open moves whose box was picked
        self.cancelled = set()
        self.impossible = []
        self.doubled = []
        self.done = Counter()  # of actions
        self._announced = {}
        self._reserved = {}  # each open move's cells
        self._picked_from = {}  # cells that no box has entered since a pick
        self._picked_ids = set()

    def receive(self, receipt):
        for line in receipt.lines:
            for box_id in line.box_ids or [""] * line.boxes:
                self.dock[receipt.receipt_id, Box(line.brand, box_id)] += 1
                self._picked_ids.discard(box_id)

    def withdraw(self, receipt_id):
        """Takes what is left of a receipt off the dock."""
        self.dock = Counter({key: n for key, n in self.dock.items() if key[0] != receipt_id})

    def pick(self, cell):
        box, self.cells[cell] = self.cells[cell], None
        self._picked_from[cell] = box
        if box.id:
            self._picked_ids.add(box.id)
        if move := self.open.get(self._reserved.get(cell)):
            self.close(move)
            self.in_vain[move.move_id] = move
        return box

    def announce(self, move):
        known = self._announced.get(move.move_id)
        self._announced[move.move_id] = known or hash(describe(move))
        if known not in (None, hash(describe(move))):
            self.impossible.append(f"{move.move_id} changed to {describe(move)}")
        elif move.cancelled:
            self.cancelled.add(move.move_id)
            self.close(move)
        elif known is None:
            self._open(move)
        elif move.move_id in self.open and move.revision > self.open[move.move_id].revision:
            self.open[move.move_id] = move

    def remember(self, move):
        """A move that was dealt with before this model was made."""
        self._announced[move.move_id] = hash(describe(move))

    def has_seen(self, move_id):
        return move_id in self._announced

    def close(self, move):
        self.in_vain.pop(move.move_id, None)
        if self.open.pop(move.move_id, None):
            for cell in cells_of(move):
                del self._reserved[cell]

    def carry(self, move, actual_cell=""):
        """False, with the breach noted, if it cannot be done."""
        self.close(move)
        target = actual_cell or move.to
        if not self._check(move, target):
            return False
        box = box_of(move)
        if source_of(move):
            self.cells[source_of(move)] = None
        else:
            pile, key = self._pile_of(move)
            pile[key] -= 1
            if pile[key] == 0:
                del pile[key]
        if target:
            self.cells[target] = box
            self._picked_from.pop(target, None)
        else:
            self.cart[box] += 1
        self.done[Move.Action.Name(move.action)] += 1
        return True

    def _open(self, move):
        rivals = [self._reserved[cell] for cell in cells_of(move) if cell in self._reserved]
        if move.box_id in self._picked_ids or self._picked_from.get(source_of(move)) == box_of(
            move
        ):
            self.in_vain[move.move_id] = move
        elif rivals:
            self.impossible.append(f"{move.move_id} {describe(move)} shares a cell with {rivals}")
        elif self._check(move, move.to):
            self.open[move.move_id] = move
            self._reserved.update(dict.fromkeys(cells_of(move), move.move_id))

    def _pile_of(self, move):
        if move.action == Move.PUTAWAY:
            return self.dock, (move.receipt_id, box_of(move))
        return self.cart, box_of(move)

    def _check(self, move, target):
        source = source_of(move)
        pile, key = self._pile_of(move)
        if not source and key not in pile:
            breaches, cause = self.doubled, "no such box is waiting"
        elif source and self.cells[source] != box_of(move):
            breaches, cause = self.impossible, f"{source} holds {self.cells[source]}"
        elif target and self.cells[target]:
            breaches, cause = self.impossible, f"{target} holds {self.cells[target]}"
        elif self.blocked & {source, target}:
            breaches, cause = self.impossible, "a cell is blocked"
        else:
            return True
        breaches.append(f"{move.move_id} {describe(move)}: {cause}")
        return False
