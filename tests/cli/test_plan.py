"""`reslot plan`: its plans, carried out on paper, and its three formats."""

import csv
import io
import itertools
import random
import unicodedata

import pytest

METHODS = ["exact", "assignment"]
SAMPLE = ("samples/shelf.csv", "samples/receipt.csv")


def carry_out(shelf_file, moves):
    """The (brand, box id) or None in each usable cell afterwards."""
    with open(shelf_file, encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if not row.get("blocked")]
    cells = {r["cell"]: (r["brand"], r.get("box_id") or None) if r["brand"] else None for r in rows}
    cart = []
    for move in moves:
        box = (move["brand"], move.get("box_id"))
        if "from" in move:
            assert cells[move["from"]] == box
            cells[move["from"]] = None
        if move["action"] == "DROP":
            cart.remove(box)
        if move["action"] == "LIFT":
            cart.append(box)
        else:
            assert cells[move["to"]] is None
            cells[move["to"]] = box
    assert not cart
    return list(cells.values())


def is_grouped(cells):
    runs = [brand for brand, _ in itertools.groupby(box[0] for box in cells if box)]
    return len(runs) == len(set(runs))


def test_json_for_the_papers_fourth_figure(reslot):
    shelf = reslot.write("shelf.csv", "cell,brand\n1,B\n2,U\n3,U\n4,\n5,\n6,\n")
    plan = reslot.plan_json(shelf, reslot.receipt(B=2))
    assert plan.pop("solve_us") > 0
    assert plan.pop("route_us") > 0
    assert len(plan.pop("route")) == 4
    assert carry_out(reslot.folder / shelf, plan.pop("moves"))[3:] == [("B", None)] * 3
    assert plan == {
        "method": "exact",
        "incoming": 2,
        "relocations": 1,
        "cost": 3,
        "lower_bound": 1,
        "optimal": True,
        "assignment_objective": 2,
        "assignment_relocations": 2,
        "saved": 1,
        "objective": "moves",
        "cart": 1,
        "walk_m": 3,
        "seconds": 63,
    }


def test_the_table_tells_the_saving_and_the_proof(reslot):
    files = reslot.shelf("BUU..."), reslot.receipt(B=2)
    assert reslot.plan(*files).endswith(
        "2 incoming boxes, 1 relocation: cost 3.\n"
        "Saved 1 relocation against the assignment's 2.\n"
        "Proved optimal: no plan has fewer relocations.\n"
    )
    assert "Not proved" in reslot.plan(*files, "--method", "assignment")


def test_the_table_names_brands_that_are_new(reslot):
    table = reslot.plan(reslot.shelf("AB..."), reslot.receipt(b=1, C=1, D=1))
    assert "\nNew on this shelf: C, D\n" in table


def test_korean_names_line_up(reslot):
    rows = reslot.plan(*SAMPLE).split("\n\n")[0].splitlines()
    assert any("노을공방" in row for row in rows)
    starts = {
        sum(1 + (unicodedata.east_asian_width(sign) == "W") for sign in row.rpartition(" ")[0])
        for row in rows
    }
    assert len(starts) == 1


def test_csv_holds_the_moves_of_json(reslot):
    rows = csv.DictReader(io.StringIO(reslot.plan(*SAMPLE, "--format", "csv")))
    moves = [{name: value for name, value in row.items() if value} for row in rows]
    assert moves == reslot.plan_json(*SAMPLE)["moves"]
    assert reslot.plan(*SAMPLE, "--format", "csv", "--bom").startswith("\ufeffaction,")


def test_a_formula_is_guarded_in_csv_and_untouched_in_json(reslot):
    shelf = reslot.write("shelf.csv", "cell,brand\n-1,\n")
    receipt = reslot.write("receipt.csv", "brand,box_id\n=1+1,@a\n")
    assert reslot.plan(shelf, receipt, "--format", "csv").endswith("PUTAWAY,'=1+1,,'-1,'@a\n")
    assert reslot.plan_json(shelf, receipt)["moves"] == [
        {"action": "PUTAWAY", "brand": "=1+1", "to": "-1", "box_id": "@a"}
    ]


@pytest.mark.parametrize("method", METHODS)
def test_box_ids_travel_through_every_kind_of_move(reslot, method):
    draw = random.Random(1)
    actions = set()
    for _ in range(30):
        sketch = "".join(draw.choices("AABBCC.#", k=9)) + "A"
        new_ids = [f"new{number}" for number in range(sketch.count("."))]
        rows = "".join(f"{draw.choice('ABD')},{box_id}\n" for box_id in new_ids)
        receipt = reslot.write("receipt.csv", "brand,box_id\n" + rows)
        moves = reslot.plan_json(reslot.shelf(sketch), receipt, "--method", method)["moves"]
        after = carry_out(reslot.folder / "shelf.csv", moves)
        old_ids = [f"{sign}{cell}" for cell, sign in enumerate(sketch, 1) if sign.isalpha()]
        assert sorted(box_id for _, box_id in after) == sorted(old_ids + new_ids)
        assert is_grouped(after)
        actions |= {move["action"] for move in moves}
    assert actions == {"PUTAWAY", "RELOCATE", "LIFT", "DROP"}


@pytest.mark.parametrize("method", METHODS)
def test_a_blocked_cell_keeps_its_box(reslot, method):
    shelf = reslot.write("shelf.csv", "cell,brand,blocked\n1,A,\n2,B,yes\n3,,\n4,B,\n")
    plan = reslot.plan_json(shelf, reslot.receipt(A=1), "--method", method)
    assert plan["moves"] == [{"action": "PUTAWAY", "brand": "A", "to": "3"}]


@pytest.mark.parametrize("method", METHODS)
def test_only_packed_closes_a_hole(reslot, method):
    files = reslot.shelf("AA.AB."), reslot.receipt(B=1)
    assert reslot.plan_json(*files, "--method", method)["relocations"] == 0
    assert reslot.plan_json(*files, "--method", method, "--packed")["relocations"] == 1


def test_the_sample_in_use_is_put_in_order_even_with_no_time(reslot):
    shelf = "samples/shelf-in-use.csv"
    plan = reslot.plan_json(shelf, "samples/receipt-with-ids.csv", "--time-limit", 0)
    assert is_grouped(carry_out(reslot.folder / shelf, plan["moves"]))
    assert plan["lower_bound"] <= plan["relocations"] <= plan["assignment_relocations"]


def test_a_receipt_that_does_not_fit_is_refused_with_both_numbers(reslot):
    message = reslot.plan(reslot.shelf("A.#."), reslot.receipt(A=2, B=1), code=1)
    assert "it brings 3 boxes, and the shelf has 2 free cells" in message


@pytest.mark.parametrize("flags", [["--format", "xml"], ["--time-limit", "-1"], ["--fast"], ["x"]])
def test_wrong_usage(reslot, flags):
    assert flags[0] in reslot.plan(*SAMPLE, *flags, code=2)


def test_a_tidy_shelf_is_not_told_of_savings(reslot):
    said = reslot.run("shelf", "tidy", reslot.shelf("AA.B"))
    assert "Nothing has to move." in said
    assert "Saved" not in said
