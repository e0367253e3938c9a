"""What send, pick and cancel publish."""

import json

from harness.messages import Pick, Receipt
from harness.process import free_port


def test_send_carries_box_ids_and_cancel_follows_it(reslot):
    file = reslot.write("r.csv", "Brand;Boxes;box_ids\nAlder;2;007 008\nBirch;1;\nbirch;2,0;\n")
    assert "5 boxes" in reslot.run("send", "--zone", "A", "--id", "0042", file).stdout
    reslot.run("cancel", "--zone", "A", "--id", "0042", "--wire", "json")
    sent, cancelled = reslot.reader("receipts").wait_for(count=2)
    assert sent.key() == cancelled.key() == b"A"
    assert Receipt.FromString(sent.value()) == Receipt(
        receipt_id="0042",
        zone="A",
        lines=[
            {"brand": "Alder", "boxes": 2, "box_ids": ["007", "008"]},
            {"brand": "Birch", "boxes": 3},
        ],
    )
    assert json.loads(cancelled.value()) == {"receipt_id": "0042", "zone": "A", "cancelled": True}


def test_pick_needs_a_cell_or_a_box(reslot):
    reslot.run("pick", "--zone", "A", "--id", "P1", expect=2)
    reslot.run("pick", "--zone", "A", "--id", "P1", "--box", "007")
    assert reslot.reader("picks", Pick).wait_for() == [Pick(pick_id="P1", zone="A", box_id="007")]


def test_send_refuses_what_ingest_would(reslot):
    def cause(receipt_id, text):
        return reslot.run(
            "send", "--zone", "A", "--id", receipt_id, "-", stdin=text, expect=1
        ).stderr

    assert "line 2" in cause("R1", "brand,boxes\nB,1.5\n")
    assert "receipt_id is missing" in cause(" ", "brand,boxes\nB,1\n")
    many = "brand,box_id\n" + "".join(f"B,{number:040}\n" for number in range(10000))
    assert "the limit is 400000" in cause("R1", many)


def test_without_kafka_the_commands_fail_and_name_the_broker(reslot):
    nowhere = f"127.0.0.1:{free_port()}"
    for command in (("cancel", "--zone", "A", "--id", "R1"), ("dead-letters", "list")):
        result = reslot.run(*command, "--brokers", nowhere, "--timeout", 300, expect=1)
        assert nowhere in result.stderr
        assert result.stdout == ""
