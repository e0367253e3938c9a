"""Files as ERPs export them: a list of cells beside the stock, a row for each size, other headers,
and rows sorted as text."""

import json

import pytest

LABELS = [f"A-{number}" for number in range(1, 13)]
TIDY = dict(zip(LABELS, "AAAABBBBCCCC", strict=True))


def table(reslot, name, *rows):
    return reslot.write(name, "\n".join(rows) + "\n")


def shelf_in_order(reslot, labels):
    return table(reslot, "shelf.csv", "cell,brand", *(f"{at},{TIDY.get(at, '')}" for at in labels))


def test_a_list_of_cells_completes_the_stock(reslot):
    cells = table(reslot, "cells.csv", "Bin;Use;blocked", "1;pick;", "2;pick;", "3;bulk;x", "4;;")
    stock = table(reslot, "stock.csv", "Location,Vendor", "2,Elm", "1,Oak")
    plan = reslot.plan_json(stock, reslot.receipt(Elm=1), "--cells", cells)
    assert plan["moves"] == [{"action": "PUTAWAY", "brand": "Elm", "to": "4"}]
    assert "4 cells" in reslot.run("shelf", "show", stock, "--cells", cells)


def test_simulate_takes_a_list_with_a_shelf_and_a_number_without(reslot):
    cells = table(reslot, "cells.csv", "cell", *LABELS)
    stock = table(reslot, "stock.csv", "cell,brand", "A-1,A")
    history = table(reslot, "history.csv", "event,brand,boxes", "receipt,A,11")
    words = "simulate", "--shelf", stock, "--history", history
    assert "room for 0" in reslot.run(*words, code=1)
    assert reslot.run(*words, "--cells", cells)
    assert "--cells takes a whole number" in reslot.run("simulate", "--cells", cells, code=2)


def test_stock_outside_the_list_is_refused(reslot):
    cells = table(reslot, "cells.csv", "cell", "1")
    stock = table(reslot, "stock.csv", "cell,brand", "1,A", "01,A")
    message = reslot.run("shelf", "show", stock, "--cells", cells, code=1)
    assert "stock.csv, line 3: cell '01' is not in the list of cells, cells.csv" in message


@pytest.mark.parametrize(
    "flags",
    [
        ["--shelf", "cells.csv"],
        ["--cells", "cells.csv"],
        ["--cells", "cells.csv", "--shelf", "stock.csv"],
    ],
)
def test_a_list_alone_is_an_empty_shelf(reslot, flags):
    table(reslot, "cells.csv", "Location,Aisle", "Dock 1,0", "A-1,1")
    table(reslot, "stock.csv", "Location,Vendor")
    plan = reslot.run("plan", *flags, "--receipt", reslot.receipt(A=2), "--format", "json")
    assert [move["to"] for move in json.loads(plan)["moves"]] == ["Dock 1", "A-1"]


def test_a_column_that_may_hold_brands_is_not_taken_for_an_empty_shelf(reslot):
    shelf = table(reslot, "shelf.csv", "Location,Maker", "1,Oak")
    message = reslot.run("shelf", "show", shelf, code=1)
    assert "there is no column 'brand'" in message
    assert "--cells" in message


def test_a_footer_of_a_list_is_no_cell(reslot):
    cells = table(reslot, "cells.csv", "Location,Aisle", "A-1,1", "1 row selected")
    assert "line 3: '1 row selected'" in reslot.run("shelf", "show", "--cells", cells, code=1)


def test_a_count_never_takes_a_list_for_empty_cells(reslot):
    cells = table(reslot, "cells.csv", "cell", "1")
    assert "no column 'brand'" in reslot.run("shelf", "count", "--zone", "A", cells, code=1)


def test_rows_for_each_size_are_one_box(reslot):
    shelf = table(
        reslot, "shelf.csv", "cell,brand,box_id,size", "1,Oak,a,S", "2,,,", "1,OAK,a,M", "3,,,"
    )
    receipt = table(reslot, "receipt.csv", "brand,Carton ID,boxes", "Oak,b,1", "Oak,c,", "Oak,b,1")
    moves = reslot.plan_json(shelf, receipt)["moves"]
    assert [(move["to"], move["box_id"]) for move in moves] == [("2", "b"), ("3", "c")]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("1,Elm,a,,0,0", "where the brand is 'Oak', not 'Elm'"),
        ("1,,,,0,0", "where the brand is 'Oak', not ''"),
        ("1,Oak,b,,0,0", "where the box is 'a', not 'b'"),
        ("1,Oak,a,yes,0,0", "where blocked is 'no', not 'yes'"),
        ("1,Oak,a,,0,1", "with another x or y"),
    ],
)
def test_rows_that_disagree_name_both_lines(reslot, row, cause):
    shelf = table(reslot, "s.csv", "cell,brand,box_id,blocked,x,y", "1,Oak,a,,0,0", "2,,,,0,1", row)
    message = reslot.run("shelf", "show", shelf, code=1)
    assert f"s.csv, line 4: cell '1' is already on line 2, {cause}" in message


@pytest.mark.parametrize(
    ("rows", "flags"),
    [
        (["Location,Vendor", "1,Oak"], []),
        (["Bin,Vendor Name", "1,Oak"], []),
        (["로케이션,브랜드", "1,Oak"], []),
        (["Location,Bin,Vendor", "Seoul,1,Oak"], []),
        (["Bin,Vendor,cell,brand", "9,Acme,1,Oak"], []),
        (["Location,Vendor", "Seoul,All", "cell,brand", "1,Oak"], []),
        (["Location,Slot,Vendor", "Seoul,1,Oak"], ["--cell-column", "2"]),
    ],
)
def test_other_headers_count_unless_a_column_has_the_usual_name(reslot, rows, flags):
    drawing = reslot.run("shelf", "show", table(reslot, "shelf.csv", *rows), *flags)
    assert drawing == reslot.run("shelf", "show", table(reslot, "plain.csv", "cell,brand", "1,Oak"))


def test_rows_sorted_as_text_draw_a_warning_and_natural_order_mends_them(reslot):
    shelf = shelf_in_order(reslot, sorted(LABELS))
    warning = reslot.run("shelf", "tidy", shelf, warns=True)
    assert "shelf.csv, line 6: 'A-2' comes after 'A-12'" in warning
    assert "--order natural" in warning
    assert "Nothing has to move" in reslot.run("shelf", "tidy", shelf, "--order", "natural")
    assert "Nothing has to move" not in reslot.run("shelf", "tidy", shelf, "--order", "file")


def test_the_order_of_a_list_is_checked_and_that_of_the_stock_is_not(reslot):
    stock = shelf_in_order(reslot, sorted(LABELS))
    cells = table(reslot, "cells.csv", "cell", *LABELS)
    assert "Nothing has to move" in reslot.run("shelf", "tidy", stock, "--cells", cells)
    table(reslot, "cells.csv", "cell", *sorted(LABELS))
    assert "cells.csv, line 6" in reslot.run("shelf", "tidy", stock, "--cells", cells, warns=True)


BAYS = [f"{aisle}-{bay}-{level}" for aisle in "BA" for bay in range(1, 13) for level in (1, 2)]


@pytest.mark.parametrize(
    ("labels", "is_suspect"),
    [
        (sorted(BAYS), True),
        (sorted(BAYS, key=lambda label: label.replace("-", "")), True),
        ([*sorted(BAYS), "A-0-1"], True),
        (BAYS, False),
        (BAYS[::-1], False),
        (BAYS[24:] + BAYS[23::-1], False),
    ],
)
def test_a_real_walk_draws_no_warning(reslot, labels, is_suspect):
    warning = reslot.run("shelf", "show", shelf_in_order(reslot, labels), warns=True)
    assert ("sorted as text" in warning) == is_suspect


def test_natural_order_takes_numbers_of_any_length_and_keeps_each_cells_values(reslot):
    labels = ["1", "02", "2", "10", "9" * 30, "1" + "0" * 30, "a2", "A10", "A10-1", "b1"]
    rows = [f"{label},A,box{at},0,{at}" for at, label in enumerate(labels)]
    shelf = table(reslot, "shelf.csv", "cell,brand,box_id,x,y", *rows[::-1])
    assert reslot.read_back(shelf, "--order", "natural")[1:] == rows


@pytest.mark.parametrize("value", ["#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NV", "Err:502", "####"])
def test_an_error_value_is_no_brand(reslot, value):
    cause = f"line 3: brand is '{value}', a spreadsheet's error value"
    shelf = table(reslot, "s.csv", "cell,brand", "1,#1 Denim", f"2,{value}")
    assert cause in reslot.run("shelf", "show", shelf, code=1)
    assert cause in reslot.plan(reslot.shelf("..."), reslot.receipt(A=1, **{value: 1}), code=1)


@pytest.mark.parametrize("value", ["3.40123E+17", "3,40123E+17", "3E+17", "3.40123E17"])
@pytest.mark.parametrize(
    "rows",
    [
        "cell;brand;box_id\n1;A;{}",
        "cell;brand\n{};A",
        "brand;box_id\nA;{}",
        "brand;box_ids\nA;x {}",
    ],
)
def test_a_rounded_id_is_refused(reslot, rows, value):
    name = reslot.write("f.csv", rows.format(value))
    files = (name, reslot.receipt()) if rows.startswith("cell") else (reslot.shelf("..."), name)
    message = reslot.plan(*files, code=1)
    assert "f.csv, line 2: " in message
    assert "is a long number that a spreadsheet has rounded" in message


@pytest.mark.parametrize("value", ["-", "NULL", "0"])
def test_a_placeholder_as_a_brand_draws_one_warning(reslot, value):
    shelf = table(reslot, "s.csv", "cell,brand", "1,Oak", f"2,{value}", f"3,{value}")
    (warning,) = reslot.run("shelf", "show", shelf, warns=True).splitlines()
    assert f"s.csv, line 3: '{value}' is taken for the name of a brand" in warning


@pytest.mark.parametrize(
    "name", ["李宁", "美邦", "安踏", "百丽", "七匹狼", "红豆", "匹克", "一些", "森"]
)
def test_a_chinese_name_does_not_become_korean(reslot, name):
    files = reslot.shelf("."), reslot.write("r.csv", f"brand,boxes\n{name},1\n".encode("gbk"))
    message = reslot.plan(*files, code=1)
    assert "r.csv, line 2: the encoding is ambiguous" in message
    assert f"--encoding GBK           reads '{name}'" in message
    assert reslot.plan_json(*files, "--encoding", "gbk")["moves"][0]["brand"] == name


def test_a_name_that_is_fair_in_both_languages_draws_a_warning(reslot):
    receipt = reslot.write("r.csv", "brand,boxes\n海澜,1\n".encode("gbk"))
    warning = reslot.plan(reslot.shelf("."), receipt, warns=True)
    assert "ambiguous, and is taken for Korean" in warning
    assert "reads '海澜'" in warning


@pytest.mark.parametrize("name", ["나이키", "탑텐", "휠라", "노을", "하늘", "지오다노", "한섬"])
def test_a_korean_name_needs_no_flag(reslot, name):
    receipt = reslot.write("r.csv", f"brand,boxes\n{name},1\n".encode("cp949"))
    assert reslot.plan_json(reslot.shelf("."), receipt)["moves"][0]["brand"] == name
