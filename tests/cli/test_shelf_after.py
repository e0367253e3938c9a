"""`--shelf-after`: a shop with no server goes on from day to day."""

import csv
import os
import random
import resource
import signal
import subprocess

import pytest


def plan_over(reslot, **options):
    """Plans over shelf.csv, in a process that is meant to fail, and sees that nothing changes."""
    before = {path: path.read_bytes() for path in reslot.folder.glob("*.*")}
    words = [
        "plan",
        "--shelf",
        "shelf.csv",
        "--receipt",
        "receipt.csv",
        "--shelf-after",
        "shelf.csv",
    ]
    done = subprocess.run(
        [reslot.path, *words], cwd=reslot.folder, stderr=subprocess.PIPE, check=False, **options
    )
    assert done.returncode == 1
    assert {path: path.read_bytes() for path in reslot.folder.glob("*.*")} == before
    return done


@pytest.mark.parametrize("seed", range(4))
def test_day_after_day_the_file_is_the_floor(reslot, seed):
    chance = random.Random(seed)
    brands = [chance.choice("ABC..") for _ in range(20)] + ["."] * 10
    floor = {
        f"{at:02}": ("", "", "") if brand == "." else (brand, f"00{at}", f"lot{at}")
        for at, brand in enumerate(brands)
    }
    rows = [f"{cell},{','.join(box)},door {cell},-1.5,{cell}" for cell, box in floor.items()]
    shelf = reslot.write("shelf.csv", "\n".join(["Bin,Vendor,box_id,Lot,Near,x,y", *rows]))
    for day in range(4):
        receipt = reslot.write("r.csv", f"brand,box_ids\n{chance.choice('ABCD')},a{day} b{day}\n")
        for move in reslot.plan_json(shelf, receipt, "--shelf-after", shelf)["moves"]:
            box = (move["brand"], move["box_id"], "")
            if "from" in move:
                box, floor[move["from"]] = floor[move["from"]], ("", "", "")
            floor[move["to"]] = box
        assert list(csv.reader(reslot.rows(shelf)))[1:] == [
            [cell, *box, f"door {cell}", "-1.5", cell] for cell, box in floor.items()
        ]


def test_a_box_on_the_cart_keeps_its_id_and_its_rows(reslot):
    rows = [f"{at},{brand},{brand}{at},{size}," for at, brand in enumerate("ABAB") for size in "SM"]
    shelf = reslot.write("s.csv", "\n".join(["cell,brand,box_id,size,blocked", *rows, "4,C,c,L,x"]))
    assert "LIFT" in reslot.run("shelf", "tidy", shelf, "--shelf-after", shelf)
    after = [row.partition(",")[2] for row in reslot.rows(shelf)[1:]]
    assert sorted(after) == sorted([*(row.partition(",")[2] for row in rows), "C,c,L,x"])
    assert "Nothing has to move" in reslot.run("shelf", "tidy", shelf)


def test_the_same_flags_read_it_tomorrow(reslot):
    text = "Stock\r\nSlot;Maker;x;y\r\n1;노을공방;0,5;1\r\n2;;0,5;2\r\n3;;0,5;3\r\n"
    shelf = reslot.write("s.csv", text.encode("cp949"))
    flags = "--cell-column", "Slot", "--brand-column", "2", "--encoding", "cp949"
    for box_id in "ab":
        receipt = reslot.write("r.csv", f"brand,box_id\n노을공방,{box_id}\n")
        reslot.plan(shelf, receipt, *flags, "--shelf-after", shelf)
    assert (reslot.folder / shelf).read_text().splitlines() == [
        "\ufeffSlot;Maker;x;y;box_id",
        '1;노을공방;"0,5";1;',
        '2;노을공방;"0,5";2;a',
        '3;노을공방;"0,5";3;b',
    ]


def test_a_list_and_a_stock_become_one_shelf(reslot):
    cells = reslot.write("cells.csv", "Bin,Use,blocked\n1,pick,\n2,pick,\n3,bulk,1\n4,bulk,\n")
    stock = reslot.write("stock.csv", "Location,Vendor,Size\n1,A,S\n2,B,S\n2,B,M\n")
    reslot.plan(stock, reslot.receipt(A=1), "--cells", cells, "--shelf-after", stock)
    head, *rows = reslot.rows(stock)
    assert head == "Location,Vendor,Size,Use,blocked"
    assert rows in (
        ["1,A,S,pick,", "2,A,,pick,", "3,,,bulk,yes", "4,B,S,bulk,", "4,B,M,bulk,"],
        ["1,B,S,pick,", "1,B,M,pick,", "2,A,S,pick,", "3,,,bulk,yes", "4,A,,bulk,"],
    )
    assert reslot.read_back(stock, "--cells", cells) == [head, *rows]


def test_a_link_and_the_permissions_stay(reslot):
    real = reslot.folder / reslot.shelf("A.")
    real.chmod(0o640)
    (reslot.folder / "link.csv").symlink_to(real)
    reslot.plan("link.csv", reslot.receipt(A=1), "--shelf-after", "link.csv")
    assert (reslot.folder / "link.csv").is_symlink()
    assert real.stat().st_mode & 0o777 == 0o640
    assert reslot.rows(real.name)[2] == "2,A,,"


def test_a_receipt_that_does_not_fit_changes_nothing(reslot):
    reslot.shelf("A."), reslot.receipt(A=2)
    assert b"does not fit" in plan_over(reslot).stderr


def test_a_full_disk_leaves_the_old_shelf_and_prints_no_plan(reslot):
    def limit_files():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (20, 20))

    reslot.shelf("A."), reslot.receipt(A=1)
    done = plan_over(reslot, preexec_fn=limit_files, stdout=subprocess.PIPE)
    assert b"cannot write shelf.csv" in done.stderr
    assert done.stdout == b""


def test_a_plan_that_nobody_gets_leaves_the_old_shelf(reslot):
    reslot.shelf("A."), reslot.receipt(A=1)
    reader, writer = os.pipe()
    os.close(reader)
    assert b"is left as it was" in plan_over(reslot, stdout=writer).stderr
    os.close(writer)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("./receipt.csv", "would lose the receipt"),
        ("-", "needs a file"),
        ("shelf.ods", "writes CSV or .xlsx"),
        ("absent/shelf.csv", "No such file or directory"),
        ("samples", "Is a directory"),
    ],
)
def test_a_wrong_place_is_refused(reslot, name, cause):
    files = reslot.shelf("A."), reslot.receipt(A=1)
    assert cause in reslot.plan(*files, "--shelf-after", name, code=1)
