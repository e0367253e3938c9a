"""A live zone that is worked by the scanner's own choices, against the routes of its plans."""

import random
import re

import pytest

from harness.messages import Move, Outcome, Plan
from warehouse.shelves import invent

LEVELS, BAYS, BAY_M, AISLE_M = 5, 20, 0.6, 3
AISLE_END_M = (BAYS - 1) * BAY_M
BRANDS = 25


def place(cell):
    aisle, bay = divmod(cell // LEVELS, BAYS)
    return aisle * AISLE_M, round((BAYS - 1 - bay if aisle % 2 else bay) * BAY_M, 1)


def metres(one, other):
    (x, y), (to_x, to_y) = one, other
    return abs(y - to_y) if x == to_x else abs(x - to_x) + min(y + to_y, 2 * AISLE_END_M - y - to_y)


def first_cell(moves, plan):
    def is_first(move):
        return move.plan_id == plan.plan_id and 1 in (move.take.rank, move.put.rank)

    move = moves.wait_for(is_first)[0]
    return getattr(move, "from") or move.to


@pytest.mark.parametrize(("objective", "cart"), [("moves", 1), ("time", 1), ("time", 4)])
def test_the_scanner_walks_at_most_a_tenth_more_than_the_routes(reslot, objective, cart):
    chance = random.Random(7)
    cells = invent(chance, 1000, BRANDS, 0.88)
    places = {label: place(number) for number, label in enumerate(cells)}
    rows = "".join(
        f"{label},{box.brand if box else ''},{x},{y}\n"
        for (label, (x, y)), box in zip(places.items(), cells.values(), strict=True)
    )
    reslot.run("shelf", "load", "--zone", "A", "-", stdin=f"cell,brand,x,y\n{rows}")
    reslot.start_services(planner=("--objective", objective, "--cart", cart))
    scanner = reslot.spawn("scanner", "--zone", "A", "--device", "me", "--auto", "--cart", cart)
    outcomes = reslot.reader("outcomes", Outcome)
    for number in range(1, 4):
        lines = "".join(
            f"Brand {brand},{chance.randint(2, 8)}\n" for brand in chance.sample(range(BRANDS), 5)
        )
        reslot.run("send", "--zone", "A", "--id", f"R{number}", "-", stdin=f"brand,boxes\n{lines}")
        outcomes.wait_for(lambda outcome: outcome.status == Outcome.STORED, count=number)

    plans = reslot.reader("plans", Plan).wait_for(lambda plan: plan.plan_id, count=3)
    stops = [place(0), *(places[label] for label in re.findall(r"Scan cell (\S+)", scanner.log()))]
    walked, planned = sum(map(metres, stops, stops[1:])), sum(plan.walk_m for plan in plans)

    # A route is measured from the zone's first cell, and the worker is where the last one ended.
    moves = reslot.reader("moves", Move)
    made, to_the_starts = 0, 0
    for plan in plans:
        start = places[first_cell(moves, plan)]
        to_the_starts += metres(stops[made], start) - metres(place(0), start)
        made += plan.incoming + 2 * plan.relocations
    print(f"walked {walked:.0f} m; routes {planned:.0f} m, and {to_the_starts:.0f} m to get there")
    assert made == len(stops) - 1
    assert walked <= 1.1 * (planned + to_the_starts)
