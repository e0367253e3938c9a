"""A scanner for reslot: claims a move, asks for its cell and confirms it.

Usage: scanner.py BROKERS ZONE DEVICE [PREFIX]
"""

import math
import sys
from typing import TypeAlias

from confluent_kafka import (
    OFFSET_BEGINNING,
    Consumer,
    KafkaError,
    KafkaException,
    Producer,
    TopicPartition,
)
from google.protobuf import json_format
from google.protobuf.message import DecodeError
from reslot_pb2 import Confirmation, Move, ZoneState
from reslot_pb2 import OpenMoves as Part

Message: TypeAlias = Move | Confirmation | ZoneState | Part
KINDS: dict[str, type[Message]] = {
    "moves": Move,
    "confirmations": Confirmation,
    "zones": ZoneState,
    "open-moves": Part,
}
RECENT_MESSAGES = 500  # of each partition: they hold the confirmations that are not applied yet


def decode(value: bytes, message: Message) -> Message:
    """Reads protobuf or JSON. Anything else gives an empty message, which is of no zone."""
    try:
        if value.startswith(b"{"):
            json_format.Parse(value, message, ignore_unknown_fields=True)
        else:
            message.ParseFromString(value)
    except (DecodeError, json_format.ParseError, UnicodeError):
        message.Clear()
    return message


class OpenMoves:
    """A zone's open moves, by the rules of docs/integrating/messages.md. Order does not matter."""

    def __init__(self) -> None:
        self.state = ZoneState()  # the highest
        self.whole = 0  # the highest revision of which all parts have come
        self.parts: dict[int, set[int]] = {}
        self.moves: dict[str, Move] = {}
        self.after: dict[str, int] = {}  # the latest revision that a move was in, or came after
        self.closed_ms: dict[str, float] = {}

    def listed(self) -> list[Move]:
        """A move stays open while all its confirmations have been refused."""
        moves = self.moves.values()
        return [move for move in moves if self.closed_ms.get(move.move_id, 0) <= move.refused_ms]

    def take_state(self, state: ZoneState) -> None:
        known = self.state
        goes_further_back = 0 < state.changed_ms < (known.changed_ms or state.changed_ms + 1)
        if (state.revision, goes_further_back) > (known.revision, False):
            self.state = state
        if state.parts == 0:
            self.complete(state.revision)

    def take_part(self, part: Part) -> None:
        for move in part.moves:
            self.take_move(move, part.revision)
        self.parts.setdefault(part.revision, set()).add(part.part)
        if len(self.parts[part.revision]) == part.parts:
            self.complete(part.revision)

    def complete(self, revision: int) -> None:
        self.whole = max(self.whole, revision)
        self.parts = {later: got for later, got in self.parts.items() if later > self.whole}
        for move_id in [key for key, after in self.after.items() if after < self.whole]:
            del self.moves[move_id], self.after[move_id]
            self.closed_ms.pop(move_id, None)

    def take_move(self, move: Move, after: int) -> None:
        if after < self.whole:
            return
        self.after[move.move_id] = max(after, self.after.get(move.move_id, 0))
        if move.revision >= self.moves.get(move.move_id, move).revision:
            self.moves[move.move_id] = move
        if move.cancelled:
            self.close(move.move_id, math.inf)

    def close(self, move_id: str, time_ms: float) -> None:
        self.closed_ms[move_id] = max(time_ms, self.closed_ms.get(move_id, 0))


class Scanner:
    def __init__(self, brokers: str, zone: str, device: str, prefix: str = "reslot") -> None:
        self.zone, self.device, self.prefix = zone, device, prefix
        self.open = OpenMoves()
        kafka = {"bootstrap.servers": brokers}
        self.producer = Producer(
            {**kafka, "enable.idempotence": True, "partitioner": "murmur2_random"}
        )
        # Every scanner sees every move, so it takes all partitions and never joins the group.
        settings = {"enable.auto.commit": False, "auto.offset.reset": "earliest"}
        self.consumer = Consumer(
            {**kafka, **settings, "group.id": device, "enable.partition.eof": True}
        )
        recent = self.partitions("moves", "confirmations")
        for partition in recent:
            first, end = self.consumer.get_watermark_offsets(partition, 30)
            partition.offset = max(first, end - RECENT_MESSAGES)
        self.catch_up(self.partitions("zones", "open-moves"))
        state = self.open.state
        if state.changed_ms or not 0 < state.revision <= self.open.whole:
            since_ms = state.changed_ms - 2000 if state.changed_ms else 0
            asked = [TopicPartition(each.topic, each.partition, since_ms) for each in recent]
            for partition, since in zip(
                recent, self.consumer.offsets_for_times(asked, 30), strict=True
            ):
                if since.offset >= 0:
                    partition.offset = min(partition.offset, since.offset)
        self.catch_up(recent)

    def partitions(self, *suffixes: str) -> list[TopicPartition]:
        found = []
        for topic in (f"{self.prefix}.{suffix}" for suffix in suffixes):
            numbers = self.consumer.list_topics(topic, 30).topics[topic].partitions
            if not numbers:
                sys.exit(f"{topic} does not exist; run 'reslot setup'")
            found += [TopicPartition(topic, number, OFFSET_BEGINNING) for number in numbers]
        return found

    def catch_up(self, partitions: list[TopicPartition]) -> None:
        """Reads these too from now on, and returns at their ends."""
        self.consumer.incremental_assign(partitions)
        self.behind: set[object] = {(each.topic, each.partition) for each in partitions}
        while self.behind:
            self.read(0.1)

    def read(self, timeout: float) -> bool:
        """Takes one record into account. False if none came."""
        record = self.consumer.poll(timeout)
        if record is None:
            return False
        if error := record.error():
            if error.code() != KafkaError._PARTITION_EOF:
                raise KafkaException(error)
            self.behind.discard((record.topic(), record.partition()))
            return True
        kind = KINDS[str(record.topic()).rpartition(".")[2]]
        message, time_ms = decode(record.value() or b"", kind()), record.timestamp()[1]
        if message.zone != self.zone:
            return True
        if isinstance(message, ZoneState):
            self.open.take_state(message)
        elif isinstance(message, Part):
            self.open.take_part(message)
        elif isinstance(message, Move):
            self.open.take_move(message, message.state_revision or time_ms)
        elif message.result != Confirmation.CLAIMED:
            self.open.close(message.move_id, time_ms)
        return True

    def confirm(self, move: Move, result: Confirmation.Result) -> None:
        message = Confirmation(
            move_id=move.move_id, zone=self.zone, result=result, device_id=self.device
        )
        errors = []
        self.producer.produce(
            f"{self.prefix}.confirmations",
            message.SerializeToString(),
            self.zone,
            on_delivery=lambda error, _: errors.append(error),
        )
        self.producer.flush()
        if errors != [None]:
            raise KafkaException(*errors)

    def next_move(self) -> Move:
        """Claims free moves until one is announced as this device's."""
        claimed = None
        while True:
            self.read(0.1)
            while self.read(0):
                pass
            moves = self.open.listed()
            for move in moves:
                if move.assignee == self.device:
                    return move
            free = next((move for move in moves if not move.assignee), None)
            if free is not None and free != claimed:
                self.confirm(free, Confirmation.CLAIMED)
                claimed = free

    def carry_out(self, move: Move) -> None:
        source = getattr(move, "from")  # a keyword in Python
        cell = move.to or source  # a LIFT ends on the cart
        print(Move.Action.Name(move.action), move.brand, move.box_id, source, "->", move.to)
        while input(f"Scan cell {cell}\n").strip() != cell:
            print("Wrong cell")
        self.confirm(move, Confirmation.DONE)
        self.open.close(move.move_id, move.refused_ms + 1)


if __name__ == "__main__":
    if len(sys.argv) not in (4, 5):
        sys.exit(__doc__)
    scanner = Scanner(*sys.argv[1:])
    try:
        while True:
            scanner.carry_out(scanner.next_move())
    except (EOFError, KeyboardInterrupt):
        scanner.consumer.close()
