"""A scanner for reslot: claims a move, asks for its cell and confirms it.

Usage: scanner.py BROKERS ZONE DEVICE [PREFIX]
"""

import math
import sys
from typing import TypeVar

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
from reslot_pb2 import Confirmation, Move

Message = TypeVar("Message", Move, Confirmation)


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


class Scanner:
    def __init__(self, brokers: str, zone: str, device: str, prefix: str = "reslot") -> None:
        self.zone, self.device = zone, device
        self.moves, self.confirmations = f"{prefix}.moves", f"{prefix}.confirmations"
        self.open: dict[str, Move] = {}
        self.closed_ms: dict[str, float] = {}
        kafka = {"bootstrap.servers": brokers}
        self.producer = Producer(
            {**kafka, "enable.idempotence": True, "partitioner": "murmur2_random"}
        )
        # Every scanner sees every move, so it takes all partitions and never joins the group.
        self.consumer = Consumer(
            {**kafka, "group.id": device, "enable.auto.commit": False, "enable.partition.eof": True}
        )
        partitions = [
            TopicPartition(topic, number, OFFSET_BEGINNING)
            for topic in (self.moves, self.confirmations)
            for number in self.consumer.list_topics(topic, 30).topics[topic].partitions
        ]
        if not partitions:
            sys.exit(f"{self.moves} does not exist; run 'reslot setup'")
        self.consumer.assign(partitions)
        self.behind: set[object] = {(p.topic, p.partition) for p in partitions}

    def read(self, timeout: float) -> bool:
        """Takes one record into account. False if none came."""
        record = self.consumer.poll(timeout)
        if record is None:
            return False
        if error := record.error():
            if error.code() != KafkaError._PARTITION_EOF:
                raise KafkaException(error)
            self.behind.discard((record.topic(), record.partition()))
        elif record.topic() == self.moves:
            move = decode(record.value() or b"", Move())
            if move.zone == self.zone:
                self.take_move(move)
        else:
            seen = decode(record.value() or b"", Confirmation())
            if seen.zone == self.zone and seen.result != Confirmation.CLAIMED:
                self.close(seen.move_id, record.timestamp()[1])
        return True

    def take_move(self, move: Move) -> None:
        if move.revision >= self.open.get(move.move_id, move).revision:
            self.open[move.move_id] = move
        self.close(move.move_id, math.inf if move.cancelled else 0)

    def close(self, move_id: str, time_ms: float) -> None:
        """A move stays open while all its confirmations have been refused."""
        self.closed_ms[move_id] = max(time_ms, self.closed_ms.get(move_id, 0))
        if move_id in self.open and self.closed_ms[move_id] > self.open[move_id].refused_ms:
            del self.open[move_id]

    def confirm(self, move: Move, result: Confirmation.Result) -> None:
        message = Confirmation(
            move_id=move.move_id, zone=self.zone, result=result, device_id=self.device
        )
        errors = []
        self.producer.produce(
            self.confirmations,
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
            while self.read(0.1 if self.behind else 0) or self.behind:
                pass
            for move in self.open.values():
                if move.assignee == self.device:
                    return move
            free = next((move for move in self.open.values() if not move.assignee), None)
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
        self.close(move.move_id, move.refused_ms + 1)


if __name__ == "__main__":
    if len(sys.argv) not in (4, 5):
        sys.exit(__doc__)
    scanner = Scanner(*sys.argv[1:])
    try:
        while True:
            scanner.carry_out(scanner.next_move())
    except (EOFError, KeyboardInterrupt):
        scanner.consumer.close()
