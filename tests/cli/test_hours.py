"""Distance, routes and `--objective time`: each route is walked on paper, box ids and all."""

import csv
import io
import itertools
import random
import re

import pytest


def write_floor(reslot, sketch, bays=3):
    """Aisles 3 m apart, of bays 0.5 m wide with two cells each. Box ids are brand+cell."""
    rows = ["cell,brand,box_id,blocked,x,y"]
    places = {}
    for cell, sign in enumerate(sketch, 1):
        aisle, bay = divmod((cell - 1) // 2, bays)
        x, y = places[str(cell)] = 3 * aisle, 1 + 0.5 * (bays - 1 - bay if aisle % 2 else bay)
        content = {".": ",,", "#": ",,yes"}.get(sign, f"{sign},{sign}{cell},")
        rows.append(f"{cell},{content},{x},{y}")
    return reslot.write("shelf.csv", "\n".join(rows)), places


def walk(sketch, places, plan, cart):
    """The route's metres. Every brand ends together, and every box keeps its id."""
    ends = min(y for _, y in places.values()), max(y for _, y in places.values())
    cells = {str(at): sign for at, sign in enumerate(sketch, 1) if sign != "#"}
    here, metres, aboard = places["1"], 0, set()
    for stop in plan["route"]:
        move = plan["moves"][stop["move"]]
        cell = move["from" if stop["act"] == "TAKE" else "to"]
        if stop["act"] == "TAKE":
            assert move["box_id"] == cells[cell] + cell
            cells[cell] = "."
            aboard |= {stop["move"]} if move["action"] == "RELOCATE" else set()
        else:
            assert cells[cell] == "."
            assert move["action"] != "RELOCATE" or stop["move"] in aboard
            cells[cell] = move["brand"]
            aboard.discard(stop["move"])
        assert len(aboard) <= cart
        (x, y), (to_x, to_y) = here, places[cell]
        round_an_end = min(abs(y - end) + abs(to_y - end) for end in ends)
        metres += abs(y - to_y) if x == to_x else abs(x - to_x) + round_an_end
        here = places[cell]
    runs = [brand for brand, _ in itertools.groupby(b for b in cells.values() if b != ".")]
    assert len(runs) == len(set(runs))
    assert not aboard
    return metres


@pytest.mark.parametrize("cart", [1, 3])
def test_every_route_can_be_walked_and_least_time_is_never_slower(reslot, cart):
    draw = random.Random(cart)
    for _ in range(12):
        sketch = draw.choices("ABCD.#", [4, 4, 4, 2, 2, 1], k=24)
        sketch = "".join(sorted(sketch) if draw.random() < 0.5 else sketch) + "."
        shelf, places = write_floor(reslot, sketch)
        receipt = reslot.receipt(**{draw.choice("ABE"): sketch.count(".")})
        seconds = []
        for flags in (["--objective", "time"], [], ["--method", "assignment"]):
            pace = "--cart", cart, "--handling", 12.5, "--walk-speed", 0.5
            plan = reslot.plan_json(shelf, receipt, *flags, *pace, "--time-limit", 20000)
            assert plan["walk_m"] == pytest.approx(walk(sketch, places, plan, cart))
            assert plan["seconds"] == pytest.approx(12.5 * plan["cost"] + 2 * plan["walk_m"])
            seconds.append(plan["seconds"])
        assert seconds[0] == min(seconds)


def test_least_time_claims_no_proof_of_time(reslot):
    files = reslot.shelf("ABBBBB.." + "C" * 60 + "..."), reslot.receipt(A=2)
    plan = reslot.plan_json(*files, "--objective", "time", "--time-limit", 20000)
    assert (plan["relocations"], plan["lower_bound"], plan["optimal"]) == (2, 1, False)
    assert plan["seconds"] <= plan["assignment_seconds"]
    assert plan["seconds"] < reslot.plan_json(*files)["seconds"]
    table = reslot.plan(*files, "--objective", "time")
    assert "not proved quickest" in table
    assert "optimal" not in table


def test_without_x_and_y_the_walk_runs_along_the_line(reslot):
    files = reslot.shelf("BB##A."), reslot.receipt(A=1)
    assert reslot.plan_json(*files)["walk_m"] == 3
    assert reslot.plan_json(*files, "--cell-width", "1,5")["walk_m"] == 7.5
    for form in ("table", "html"):
        assert (
            "23 s of work, with 3 m of walking (20 s a box, 1 m/s, 0.6 m a cell)."
            in reslot.plan(*files, "--format", form)
        )


def test_the_rows_of_csv_add_up_to_the_plan(reslot):
    files = write_floor(reslot, "AAABBBBBBCC....")[0], reslot.receipt(A=3)
    plan = reslot.plan_json(*files, "--cart", 2)
    rows = list(csv.DictReader(io.StringIO(reslot.plan(*files, "--cart", 2, "--format", "csv"))))
    for name in ("walk_m", "seconds"):
        assert sum(float(row[name]) for row in rows) == pytest.approx(plan[name])
    for number, stop in enumerate(plan["route"], 1):
        assert rows[stop["move"]][stop["act"].lower() + "_stop"] == str(number)
    assert [row["take_stop"] for row in rows if row["action"] == "PUTAWAY"] == [""] * 3


def test_the_checklist_follows_the_route(reslot):
    files = reslot.shelf("AAAABBBBBBBB..."), reslot.receipt(A=3), "--cart", 3
    plan = reslot.plan_json(*files)
    cells = [
        plan["moves"][s["move"]]["from" if s["act"] == "TAKE" else "to"] for s in plan["route"]
    ]
    lines = [line.split() for line in reslot.plan(*files).split("\n\n")[0].splitlines()[1:]]
    assert [cell for line in lines for cell in line[3:5] if cell.isdigit()] == cells
    assert [line[1] for line in lines[:2]] == ["TAKE", "TAKE"]
    page = reslot.plan(*files, "--format", "html")
    assert re.findall(r"<bdi>(\d+)</bdi>", page) == cells


@pytest.mark.parametrize(
    "flag",
    ["--cart 0", "--walk-speed 0", "--handling nan", "--cell-width 11", "--objective hours"],
)
def test_a_setting_out_of_range_is_refused(reslot, flag):
    refusal = reslot.plan("samples/shelf.csv", "samples/receipt.csv", *flag.split(), code=2)
    assert flag.split()[0] + ": takes" in refusal
