"""Workbooks and lists of cells reach a live zone. tests/cli has the finer points."""

import openpyxl

from harness.messages import Receipt


def test_one_workbook_loads_counts_and_sends(reslot, tmp_path):
    sheets = {
        "Bins": [["Location", "x", "y"], ["A-1", 0, 0.6], ["A-10", 0, 6], ["A-2", 0, 1.2]],
        "Stock": [["Location", "Vendor", "Size"], ["A-2", "Oak", "S"], ["A-2", "Oak", "M"]],
        "Count": [["Location", "Vendor"], ["A-10", "Elm"]],
        "Delivery": [["Vendor", "Carton ID"], ["Oak", "007"], ["Oak", "007"]],
    }
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    path = tmp_path / "book.xlsx"
    book.save(path)

    def shelf(*words):
        reslot.run("shelf", *words, "--zone", "A", "--cells", path)
        return reslot.run("shelf", "export", "--zone", "A").stdout.splitlines()[1:]

    assert shelf("load", "--sheet", "Bins") == ["A-1,,0,0.6", "A-10,,0,6", "A-2,,0,1.2"]
    loaded = shelf("load", path, "--sheet", "Stock", "--order", "natural", "--replace")
    assert loaded == ["A-1,,0,0.6", "A-2,Oak,0,1.2", "A-10,,0,6"]
    counted = shelf("count", path, "--sheet", "Count")
    assert counted == ["A-1,,0,0.6", "A-2,,0,1.2", "A-10,Elm,0,6"]

    reslot.run("send", "--zone", "A", "--id", "R1", path)
    assert reslot.reader("receipts", Receipt).wait_for() == [
        Receipt(receipt_id="R1", zone="A", lines=[{"brand": "Oak", "boxes": 1, "box_ids": ["007"]}])
    ]
