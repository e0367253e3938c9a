"""What ERPs send, through the ingest service."""

import json

from confluent_kafka.schema_registry import SchemaRegistryClient, header_schema_id_serializer
from confluent_kafka.schema_registry.protobuf import ProtobufSerializer
from confluent_kafka.serialization import MessageField, SerializationContext

from harness.messages import Outcome, Pick, Receipt, internal_pb2
from harness.process import ROOT
from harness.waiting import wait_for
from warehouse import shelves

PURCHASE_RECEIPT = json.loads((ROOT / "tests/unit/erp/purchase_receipt.json").read_text())


def receipt(name):
    return Receipt(receipt_id=name, zone="A", lines=[{"brand": "가람", "boxes": 2}])


def framed(message, settings=None):
    """By Confluent's own serializer, on its in-memory registry."""
    registry = SchemaRegistryClient.new_client({"url": "mock://"})
    context = SerializationContext("topic", MessageField.VALUE, [])
    return ProtobufSerializer(type(message), registry, settings or {})(message, context)


def load_zones(reslot, *zones):
    for zone in zones:
        reslot.run("shelf", "load", "--zone", zone, "-", stdin="cell,brand\n4,B\n")


def send_json(writer, document):
    writer.send("receipts", json.dumps(document).encode(), key="A")


def test_confluent_framing_connect_envelopes_and_tombstones(reslot):
    load_zones(reslot, "A")
    reslot.service("ingest")
    writer = reslot.writer()
    pick = Pick(pick_id="P1", zone="A", cell="4")
    assert framed(pick)[:1] + framed(pick)[5:7] == b"\x00\x02\x02"
    writer.send("picks", framed(pick))
    writer.send("receipts", None, key="A")
    send_json(writer, {"schema": None, "payload": None})
    writer.send("receipts", framed(receipt("prefix")), key="A")
    in_header = {"schema.id.serializer": header_schema_id_serializer}
    writer.send("receipts", framed(receipt("header"), in_header), key="A")
    payload = {"receiptId": "connect", "zone": "A", "lines": [{"brand": "가람", "boxes": "2"}]}
    send_json(writer, {"schema": {"type": "struct"}, "payload": payload})
    writer.send("receipts", b"the end", key="A")

    events = reslot.reader("events", internal_pb2.Event).wait_for(count=4)
    assert [e.pick for e in events if e.HasField("pick")] == [pick]
    assert [e.receipt for e in events if e.HasField("receipt")] == [
        receipt(name) for name in ("prefix", "header", "connect")
    ]
    assert [letter.value() for letter in reslot.reader("dead-letters").wait_for()] == [b"the end"]


def test_mapped_documents_become_receipts_and_a_return_is_rejected(reslot):
    load_zones(reslot, "A", "Stores - EX", "Annex - EX")
    reslot.service("ingest", "--mapping", ROOT / "deploy/mappings/delivery.json")
    writer = reslot.writer()
    returned = PURCHASE_RECEIPT | {"name": "RET-1", "is_return": 1}
    send_json(writer, returned)
    send_json(writer, PURCHASE_RECEIPT)
    header = {"number": 7, "site": "Seoul 1F"}
    send_json(
        writer,
        {"type": "delivery", "header": header, "positions": [{"sku": "TEE-001", "pieces": 41}]},
    )

    events = reslot.reader("events", internal_pb2.Event).wait_for(count=3)
    assert {e.zone: [(line.brand, line.boxes) for line in e.receipt.lines] for e in events} == {
        "Stores - EX": [("Alder", 5)],
        "Annex - EX": [("가람", 4)],
        "A": [("Alder", 3)],
    }
    [letter] = reslot.reader("dead-letters").wait_for()
    assert json.loads(letter.value()) == returned
    assert b"it is a return" in dict(letter.headers())["cause"]
    outcomes = reslot.reader("outcomes", Outcome).wait_for(count=2)
    assert sorted((each.zone, each.receipt_id, each.status) for each in outcomes) == [
        ("Annex - EX", "RET-1", Outcome.REJECTED),
        ("Stores - EX", "RET-1", Outcome.REJECTED),
    ]


def test_a_wrong_mapping_stops_the_service(reslot):
    mapping = reslot.write("mine.json", '{"extends": "erpnext", "qty": "stock_qty"}')
    result = reslot.run("ingest", "--mapping", mapping, expect=1)
    assert "mine.json: 'qty' is not a setting" in result.stderr


def test_a_mapped_shipment_picks_its_boxes_and_its_cancellation_puts_them_back(reslot):
    shelf = "cell,brand,box_id\n1,B,x\n2,B,y\n3,B,z\n"
    reslot.run("shelf", "load", "--zone", "A", "-", stdin=shelf)
    reslot.service("ingest", "--mapping", ROOT / "deploy/mappings/shipment.json", wait=False)
    reslot.service("planner", wait=False)
    positions = [{"bin": "none"}, {"bin": 1}, {"carton": "z"}]
    shipment = {"type": "shipment", "number": 9, "site": "Seoul 1F", "positions": positions}

    def boxes():
        cells, _ = shelves.from_csv(reslot.run("shelf", "export", "--zone", "A").stdout)
        return [box.id for box in cells.values() if box]

    writer = reslot.writer()
    writer.send("picks", json.dumps(shipment).encode(), key="A")
    wait_for(lambda: boxes() == ["y"], "the picks")
    [letter] = reslot.reader("dead-letters").wait_for()
    assert json.loads(letter.value()) == shipment
    writer.send("picks", json.dumps(shipment | {"state": "void"}).encode(), key="A")
    wait_for(lambda: boxes() == ["x", "y", "z"], "the boxes to be back")


def test_early_picks_of_a_large_document_keep_a_bounded_number_of_its_copies(reslot):
    shelf = "cell,brand\n" + "".join(f"{cell},\n" for cell in range(30))
    reslot.run("shelf", "load", "--zone", "A", "-", stdin=shelf)
    reslot.start_services(ingest=("--mapping", ROOT / "deploy/mappings/shipment.json"))
    writer = reslot.writer()
    writer.send("receipts", Receipt(receipt_id="R", zone="A", lines=[{"brand": "B", "boxes": 30}]))
    reslot.reader("moves").wait_for(count=30)
    positions = [{"bin": cell} for cell in range(30)]
    shipment = {"type": "shipment", "number": 9, "site": "A", "positions": positions}
    value = json.dumps(shipment | {"remarks": "x" * 900_000}).encode()
    writer.send("picks", value, key="A")

    assert [letter.value() for letter in reslot.reader("dead-letters").wait_for()] == [value]
    assert reslot.zones()[0]["held_inputs"] == 19
