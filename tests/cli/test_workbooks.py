"""Workbooks: as openpyxl and LibreOffice write them, and with the habits that ECMA-376 allows Excel
and others."""

import datetime
import json
import shutil
import zipfile
from pathlib import Path

import openpyxl
import pytest

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
SHELF = [["cell", "brand"], ["01", "A"], ["02"], ["03"]]


def save(reslot, name="book.xlsx", change=None, **sheets):
    """By openpyxl. A tuple is a value and its number format."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for line, row in enumerate(rows, 1):
            for column, value in enumerate(row, 1):
                value, form = value if isinstance(value, tuple) else (value, None)
                cell = sheet.cell(line, column, value)
                cell.number_format = form or cell.number_format
    if change:
        change(book)
    book.save(reslot.folder / name)
    return name


def assemble(reslot, sheet, strings="", main=MAIN, relationships=RELATIONSHIPS):
    """From the XML of its one sheet, and that of its shared strings."""

    def links(**targets):
        items = "".join(
            f'<Relationship Id="{kind}" Type="{relationships}/{kind}" Target="{target}"/>'
            for kind, target in targets.items()
        )
        return f"<Relationships>{items}</Relationships>"

    parts = {
        "_rels/.rels": links(officeDocument="/xl/book.xml"),
        "xl/book.xml": f'<workbook xmlns="{main}" xmlns:r="{relationships}"><sheets>'
        '<sheet name="S" sheetId="7" r:id="worksheet"/></sheets></workbook>',
        "xl/_rels/book.xml.rels": links(worksheet="sheets/a.xml", sharedStrings="strings.xml"),
        "xl/sheets/A.xml": sheet,
        "xl/strings.xml": f'<sst xmlns="{main}">{strings}</sst>',
    }
    with zipfile.ZipFile(
        reslot.folder / "book.xlsx", "w", zipfile.ZIP_DEFLATED, True, 1
    ) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return "book.xlsx"


def inline(*texts):
    return "".join(f'<c t="inlineStr"><is><t>{text}</t></is></c>' for text in texts)


def sheet_of(*rows):
    rows = "".join(f"<row>{row}</row>" for row in [inline("cell", "brand"), *rows])
    return f'<worksheet xmlns="{MAIN}"><sheetData>{rows}</sheetData></worksheet>'


def label_read(reslot, value):
    shelf = save(reslot, S=[["cell", "brand"], [value]])
    return reslot.plan_json(shelf, reslot.receipt(A=1))["moves"][0]["to"]


def test_the_plan_is_that_of_the_csv_files(reslot):
    def rows(name):
        return [row.split(",") for row in reslot.rows(f"samples/{name}.csv")]

    shelf = save(reslot, "shelf.xlsx", S=[["Stock on 3 March"], [], *rows("shelf")])
    head, *lines = rows("receipt")
    receipt = save(reslot, "receipt.bin", S=[head, *([name, int(n)] for name, n in lines)])
    assert reslot.plan(shelf, receipt) == reslot.plan("samples/shelf.csv", "samples/receipt.csv")


def test_a_history_has_dates_and_counts_with_a_unit(reslot):
    rows = [["date", "event", "brand", "boxes"]]
    rows += [[datetime.date(2026, 1, day), "receipt", "A", (1, '0" boxes"')] for day in (5, 5, 6)]
    text = "date,event,brand,boxes\n" + "".join(f"{day},receipt,A,1\n" for day in (5, 5, 6))
    words = "simulate", "--format", "json", "--shelf", reslot.shelf("A...."), "--history"
    receipts = [
        reslot.run(*words, name).split('"receipts":')[1].split(",")[0]
        for name in (save(reslot, S=rows), reslot.write("history.csv", text))
    ]
    assert [int(count) for count in receipts] == [2, 2]


def test_a_list_of_items_is_a_workbook_too(reslot):
    save(reslot, "items.xlsx", S=[["SKU", "Vendor", "units_per_box"], [(417, "00000"), "Oak", 12]])
    mapping = {"extends": "erpnext", "brand": None, "item_table": "items.xlsx"}
    row = {"item_code": "00417", "qty": 24, "warehouse": "A"}
    message = {"doctype": "Purchase Receipt", "docstatus": 1, "name": "R1", "items": [row]}
    flags = "--mapping", reslot.write("mapping.json", json.dumps(mapping))
    shown = reslot.run("ingest", *flags, "--check", reslot.write("m.json", json.dumps(message)))
    assert "2 boxes of Oak" in shown


def test_libreoffice(reslot):
    book = shutil.copy(Path(__file__).with_name("workbooks") / "libreoffice.xlsx", reslot.folder)
    flags = "--sheet", "delivery", "--shelf-after", "after.csv"
    assert reslot.plan_json(book, book, *flags)["relocations"] == 0
    assert reslot.rows("after.csv") == [
        "Location,Vendor,Box ID",
        "001,Alder,000701",
        "002,Alder,000702",
        "003,노을공방,340123450000017",
        "004,노을공방,",
        "005,노을공방,",
    ]
    message = reslot.plan(book, book, "--sheet", "Broken", code=1)
    assert "sheet 'Broken', line 2: brand is '#N/A'" in message


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        ("007", "007"),
        (7, "7"),
        ((7, "000"), "007"),
        ((1234, "00"), "1234"),
        ((10203, r"00\-00\-00"), "01-02-03"),
        ((5, '"A-"00'), "A-05"),
        ((1.1, "0.00"), "1.10"),
        ((1.25, "0.0"), "1.25"),
        ((1200, "#,##0"), "1200"),
        ((7, "[Red]000_);@"), "007"),
        (0.1 + 0.2, "0.3"),
        ((880123456789012, "0.00E+00"), "880123456789012"),
        ("'=1", "'=1"),
    ],
)
def test_a_label_is_what_the_sheet_shows(reslot, value, shown):
    assert label_read(reslot, value) == shown


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (["1", "#N/A"], "brand is '#N/A', a spreadsheet's error value"),
        (["1", "=Z1"], "brand is a formula that was saved without its value"),
        (["=Z1"], "cell is a formula that was saved without its value"),
        ([datetime.date(2026, 1, 2)], "cell is the date or time 2026-01-02"),
        ([(46024, "mmm-yy")], "cell is the date or time 2026-01-02"),
        (["1", "A", 340123450000000017], "box_id '3.4012345E+17' is a long number"),
        (["1", "A", (1234567890123450, "0")], "box_id '1.23456789012345E+15' is a long number"),
    ],
)
def test_what_a_spreadsheet_has_spoilt_is_refused_with_its_row(reslot, row, cause):
    book = save(reslot, S=[["cell", "brand", "box_id", "sum"], ["0", "A", "", "=Z1"], [], row])
    assert f"book.xlsx, line 4: {cause}" in reslot.run("shelf", "show", book, code=1)


def test_merged_rows_share_a_name_but_not_a_count(reslot):
    def merge(*ranges):
        return lambda book: [book.active.merge_cells(cells) for cells in ranges]

    rows = [["cell", "brand"], [], ["1", "A"], ["2"], ["3"]]
    book = save(reslot, change=merge("A1:A2", "B3:B4"), S=rows)
    assert reslot.read_back(book) == ["cell,brand", "1,A", "2,A", "3,"]
    rows = [["brand", "boxes", "size"], ["A", 1, "S"], [None, None, "M"]]
    receipt = save(reslot, change=merge("A2:A3", "B2:B3"), S=rows)
    assert "line 3: the number of boxes is missing" in reslot.plan("back.csv", receipt, code=1)


def test_the_sheet_is_found_or_named(reslot):
    def hide(book):
        book["Old"].sheet_state = "hidden"

    other = [["cell", "brand"], ["9", "B"]]
    book = save(reslot, change=hide, Notes=[["Hello"]], Old=other, Stock=SHELF)
    assert reslot.read_back(book)[1] == "01,A"
    assert reslot.read_back(book, "--sheet", "old")[1] == "9,B"
    assert reslot.read_back(book, "--sheet", "2")[1] == "9,B"
    show = "shelf", "show", book, "--sheet"
    assert "are 'Notes', 'Old', 'Stock'" in reslot.run(*show, "Stok", code=1)
    assert "sheet 'Notes', line 1: there is no column 'cell'" in reslot.run(*show, "Notes", code=1)
    assert "no workbook" in reslot.run("shelf", "show", "back.csv", "--sheet", "Old", code=1)


def test_no_sheet_is_passed_over_in_silence(reslot):
    book = save(reslot, A=SHELF, B=SHELF)
    assert "sheet 'A' is read, and 'B' is not" in reslot.run("shelf", "show", book, warns=True)


def test_one_workbook_holds_every_file(reslot):
    book = save(
        reslot,
        Bins=[["bin"], ["1"], ["2"]],
        Stock=[["bin", "brand", "box_id"], ["1", "A", "a"]],
        Delivery=[["brand", "box_id"], ["A", "b"]],
    )
    assert reslot.plan_json(book, book, "--cells", book)["moves"] == [
        {"action": "PUTAWAY", "brand": "A", "to": "2", "box_id": "b"}
    ]


def test_the_habits_of_excel(reslot):
    strings = (
        '<si><r><t xml:space="preserve"> Al</t></r><r><rPr><b/></rPr><t>der </t></r></si>'
        '<si><t>東</t><rPh sb="0" eb="1"><t>ヒガシ</t></rPh><phoneticPr fontId="1"/></si>'
        "<si><t>a_x005F_x0041__x0042__x000D_</t></si><si><t/></si>"
    )
    sheet = sheet_of(
        '<c r="A2"><v>1.1000000000000001</v></c><c r="B2" t="s"><v>0</v></c>',
        '<c r="A3"><f>A2+1</f><v>2.1</v></c><c r="B3" t="str"><f>B2</f><v>Alder</v></c>',
        '<c r="A4"><v>3</v></c><c r="B4" t="s"><v>1</v></c>',
        '<c r="A5"><v>4E+2</v></c><c r="B5" t="s"><v>2</v></c>',
        '<c r="A6" t="b"><v>1</v></c><c r="B6" t="str"><f>""</f><v></v></c>',
        '<c r="A7"><v>6</v></c><c r="B7" t="s"><v>3</v></c><c r="XFD7" s="4"/>',
    )
    assert reslot.read_back(assemble(reslot, sheet, strings))[1:] == [
        *("1.1,Alder", "2.1,Alder", "3,東", "400,a_x0041_B", "TRUE,", "6,")
    ]


def test_the_strict_format_with_prefixes_and_utf16(reslot):
    strict = "http://purl.oclc.org/ooxml"
    sheet = sheet_of(inline("1", "노을")).replace("<", "<x:").replace("<x:/", "</x:")
    sheet = sheet.replace(f'xmlns="{MAIN}"', f'xmlns:x="{strict}/spreadsheetml/main"')
    relationships = f"{strict}/officeDocument/relationships"
    book = assemble(reslot, sheet.encode("utf-16"), relationships=relationships)
    assert reslot.read_back(book) == ["cell,brand", "1,노을"]


@pytest.mark.parametrize(
    ("sheet", "strings", "cause"),
    [
        (sheet_of()[:-9], "", "its part 'xl/sheets/a.xml' is damaged"),
        (sheet_of('<c t="s"><v>0</v></c>'), "", "damaged near row 2"),
        (sheet_of('<c r="XFE2"><v>0</v></c>'), "", "damaged near row 2"),
        ('<!DOCTYPE a [<!ENTITY b "c">]>' + sheet_of(), "", "document type declaration"),
        ("<a>" * 99, "", "nested deeper than the limit of 32"),
        (sheet_of(inline("x" * 2**21)), "", "longer than the limit of 1048576 bytes"),
        (sheet_of(*['<c r="XFD2"><v>1</v></c><c r="A2"><v>1</v></c>'] * 9000), "", "256 MiB"),
        (sheet_of('<c t="s"><v>0</v></c>' * 9000), f"<si><t>{'x' * 32000}</t></si>", "256 MiB"),
    ],
    ids=["cut", "string", "column", "entity", "depth", "value", "gaps", "repeats"],
)
def test_damage_and_excess_are_refused(reslot, sheet, strings, cause):
    message = reslot.run("shelf", "show", assemble(reslot, sheet, strings), code=1)
    assert "book.xlsx: " in message
    assert cause in message


def test_a_small_file_that_unpacks_past_the_limit_is_refused(reslot):
    book = assemble(reslot, b" " * (256 * 2**20 + 1))
    assert "larger than the limit of 256 MiB" in reslot.run("shelf", "show", book, code=1)


def test_a_file_cut_short_or_of_another_kind_is_told_what_to_do(reslot):
    whole = (reslot.folder / save(reslot, S=SHELF)).read_bytes()
    cut = reslot.write("cut.xlsx", whole[:-200])
    assert "damaged or cut short" in reslot.run("shelf", "show", cut, code=1)
    with zipfile.ZipFile(reslot.folder / "book.ods", "w") as archive:
        archive.writestr("content.xml", "<a/>")
    assert "it is no .xlsx; open it" in reslot.run("shelf", "show", "book.ods", code=1)


def test_the_shelf_after_replaces_a_plain_workbook(reslot):
    rows = [["Bin", "Vendor", "level"], [(1, "00"), "A<&_x005F_x0041_", 0], ["1-2", None, 1.5]]
    book = save(reslot, **{"재고 & more": rows})
    reslot.plan(book, reslot.receipt(**{"=B": 1}), "--shelf-after", book)
    sheet = openpyxl.load_workbook(reslot.folder / book)["재고 & more"]
    assert [[cell.value for cell in row] for row in sheet][2] == ["1-2", "=B", 1.5]
    assert sheet["B3"].data_type == "s"
    assert reslot.read_back(book) == ["Bin,Vendor,level", "01,A<&_x0041_,0", "1-2,'=B,1.5"]


@pytest.mark.parametrize(
    ("sheets", "loss"),
    [
        ({"S": SHELF, "Notes": [["Hello"]]}, "its other sheets"),
        ({"S": [[*SHELF[0], "=1+1"], *SHELF[1:]]}, "its formulas"),
    ],
)
def test_the_shelf_after_spares_any_other_workbook(reslot, sheets, loss):
    book = save(reslot, **sheets)
    saved = (reslot.folder / book).read_bytes()
    assert loss in reslot.plan(book, reslot.receipt(A=1), "--shelf-after", book, code=1)
    assert (reslot.folder / book).read_bytes() == saved
