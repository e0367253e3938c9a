"""The Kafka client that serves all zones of a test."""

import random
import time
from typing import NamedTuple

from harness.messages import Confirmation, Move, Outcome, Pick, Receipt
from harness.waiting import PATIENCE_SECONDS, wait_for
from warehouse import shelves
from warehouse.floor import Floor
from warehouse.zone import Zone

POLL_SECONDS = 0.005
TOPICS = {Receipt: "receipts", Pick: "picks", Confirmation: "confirmations"}


class DeadLetter(NamedTuple):
    zone: str
    cause: str
    origin: tuple
    key: bytes
    value: bytes


def read_dead_letter(message):
    headers = {name: value.decode() for name, value in message.headers()}
    origin = tuple(headers[f"origin-{part}"] for part in ("topic", "partition", "offset"))
    return DeadLetter(
        headers.get("zone", ""), headers["cause"], origin, message.key(), message.value()
    )


class Warehouse:
    """Sends `json_share` of its messages as JSON, and `repeat_share` of them again later on."""

    def __init__(self, reslot, seed=1, json_share=0.5, repeat_share=0.0):
        self.reslot = reslot
        self.random = random.Random(seed)
        self.json_share = json_share
        self.repeat_share = repeat_share
        self.zones = {}
        self.dead_letters = []  # of no zone in `zones`
        self.repeats_sent = 0
        self._repeats = []
        self.writer = reslot.writer(message_timeout_ms=0, linger_ms=1)
        self._readers = []
        self.read_topics()

    def read_topics(self):
        """From the start, and with the partitions that they have now."""
        self._readers = [
            (self.reslot.reader("moves", Move), self._take_move),
            (self.reslot.reader("outcomes", Outcome), self._take_outcome),
            (self.reslot.reader("dead-letters"), self._take_dead_letter),
        ]

    def zone(self, cells, name=None, blocked=(), load=True):
        """`cells` is a shelf, or a sketch of one."""
        name = name or f"Z{len(self.zones) + 1}"
        floor = Floor(shelves.sketch(cells) if isinstance(cells, str) else cells, blocked)
        zone = self.zones[name] = Zone(self, name, floor)
        if load:
            zone.load()
        return zone

    def send(self, message, wire=None, repeats=True):
        wire = wire or ("json" if self.random.random() < self.json_share else "protobuf")
        self.writer.send(TOPICS[type(message)], message, wire, flush=False)
        if repeats and self.random.random() < self.repeat_share:
            self._repeats.append(message)
        return message

    def send_repeats(self, share=1.0):
        self.random.shuffle(self._repeats)
        for _ in range(int(len(self._repeats) * share)):
            self.send(self._repeats.pop(), repeats=False)
            self.repeats_sent += 1

    def poll(self):
        """Takes in what reslot has published."""
        for reader, take in self._readers:
            for message in reader.poll(0):
                take(message)
            reader.seen.clear()

    def wait_for(self, condition, what, timeout=PATIENCE_SECONDS):
        """Never slows down, since the condition may be doing the scanners' work."""

        def holds():
            self.poll()
            return condition() or time.sleep(POLL_SECONDS)

        return wait_for(holds, what, timeout, interval=0)

    def _take_move(self, move):
        self.zones[move.zone].floor.announce(move)

    def _take_outcome(self, outcome):
        if outcome.zone in self.zones:
            self.zones[outcome.zone].take_outcome(outcome)

    def _take_dead_letter(self, message):
        letter = read_dead_letter(message)
        if letter.zone in self.zones:
            self.zones[letter.zone].take_dead_letter(letter)
        else:
            self.dead_letters.append(letter)
