"""The exact method against HiGHS, on shelves with too many brands for brute force.

The model shares nothing with the method: each brand takes one interval, and each cell lies in at
most one. For packed shelves that is Song and Ahn's (1)-(4).
"""

import os
from collections import Counter
from itertools import accumulate, combinations
from pathlib import Path

import highspy
import pytest

from shapes import Shape, draw, plan

PROGRAM = os.environ.get("RESLOT", Path(__file__).parents[2] / "build/reslot")
SEEDS = int(os.environ.get("RESLOT_TEST_SEEDS", "5"))
SHAPES = {
    "roomy": Shape(200, 20, 85, 16, receivers=3, skewed=False),
    "many brands": Shape(160, 35, 88, 14, receivers=3, new_brands=1),
    "full afterwards": Shape(120, 16, 80, 120, receivers=4, new_brands=2),
    "holes": Shape(140, 16, 82, 20, receivers=3, new_brands=1, picks=14),
    "strays": Shape(110, 15, 85, 14, receivers=3, picks=8, swaps=5),
    "strays, packed": Shape(120, 15, 85, 14, receivers=3, picks=8, swaps=5, packed=True),
    "shuffled": Shape(60, 14, 85, 5, receivers=2, swaps=200),
}


def intervals(case, brand, size):
    """Start, end and boxes kept. One that is longer than it must be ends on boxes it keeps."""
    before = [0, *accumulate(owner == brand for owner in case.shelf)]
    ends = [(start, start + size) for start in range(len(case.shelf) - size + 1)]
    if not case.packed:
        boxes = [cell for cell, owner in enumerate(case.shelf) if owner == brand]
        ends += [
            (first, last + 1) for first, last in combinations(boxes, 2) if last - first >= size
        ]
    return [(start, end, before[end] - before[start]) for start, end in ends]


def fewest_relocations(case):
    stock = Counter(filter(None, case.shelf))
    solver = highspy.Highs()
    solver.silent()
    solver.setOptionValue("mip_rel_gap", 0)
    solver.setOptionValue("presolve", "off")
    for _ in case.shelf:
        solver.addRow(0, 1, 0, [], [])
    for brand, size in (stock + case.receipt).items():
        brand_row = solver.getNumRow()
        solver.addRow(1, 1, 0, [], [])
        for start, end, kept in intervals(case, brand, size):
            rows = [*range(start, end), brand_row]
            solver.addCol(stock[brand] - kept, 0, 1, len(rows), rows, [1] * len(rows))
            solver.changeColIntegrality(solver.getNumCol() - 1, highspy.HighsVarType.kInteger)
    solver.run()
    assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return round(solver.getObjectiveValue())


@pytest.mark.parametrize("seed", range(SEEDS))
@pytest.mark.parametrize("shape", SHAPES)
def test_the_proved_optimum_is_the_one_highs_finds(shape, seed):
    case = draw(SHAPES[shape], seed)
    answer = plan(PROGRAM, case, "--time-limit", "30000")
    assert answer["optimal"]
    assert answer["relocations"] == answer["lower_bound"] == fewest_relocations(case)
