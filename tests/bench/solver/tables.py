"""Song and Ahn's Tables 1 and 2 on our own shelves, beside their figures."""

from statistics import mean, median

from figures import duration, table
from ours import Reslot, Timing
from shelves import Shape, generate

SHELVES = 20

# The shape, then the integer program's seconds and cost.
TABLE_1 = [
    (Shape(500, 4, 2, 1), 0, 2),
    (Shape(1000, 9, 9, 1), 2, 15),
    (Shape(1500, 13, 10, 2), 4, 15),
    (Shape(2000, 17, 16, 2), 7, 22),
    (Shape(2500, 21, 17, 3), 10, 26),
    (Shape(3000, 25, 26, 3), 15, 32),
    (Shape(3500, 30, 26, 4), 47, 34),
    (Shape(4000, 34, 31, 5), 72, 43),
    (Shape(4500, 39, 39, 5), 62, 58),
    (Shape(5000, 43, 37, 6), 237, 42),
    (Shape(5500, 47, 45, 6), None, None),
    (Shape(6000, 52, 51, 7), None, None),
    (Shape(6500, 56, 55, 7), None, None),
    (Shape(7000, 60, 60, 8), None, None),
]

# The shape, the integer program's seconds and cost, the assignment's, and their ratio in percent.
TABLE_2 = [
    (Shape(2000, 17, 16.4, 2), 7.1, 23.5, 0.35, 24.5, 104.30),
    (Shape(2500, 21, 20.75, 3), 10.55, 35.7, 0.25, 37.7, 105.27),
    (Shape(3000, 25, 24.65, 3), 14.65, 37.2, 0.65, 40.6, 109.20),
    (Shape(3500, 30, 29.8, 4), 20.4, 45.4, 0.95, 50.2, 110.07),
    (Shape(4000, 34, 31, 5), 66.15, 44.55, 1.6, 46.2, 103.40),
]


def solve(reslot: Reslot, method: str, shape: Shape) -> list[Timing]:
    return [reslot.cold(method, generate(shape, seed), runs=1) for seed in range(SHELVES)]


def shape_columns(shape: Shape) -> list[object]:
    return [f"{shape.cells:,}", shape.brands, shape.incoming]


def table_1(reslot: Reslot) -> str:
    rows = []
    for shape, seconds, cost in TABLE_1:
        plans = solve(reslot, "exact", shape)
        rows.append(
            [
                *shape_columns(shape),
                "unsolved" if seconds is None else f"{seconds} s",
                cost or "",
                duration(median(plan.seconds for plan in plans)),
                duration(max(plan.seconds for plan in plans)),
                f"{shape.incoming + mean(plan.relocations for plan in plans):.1f}",
                f"{sum(plan.relocations == plan.lower_bound for plan in plans)} of {SHELVES}",
            ]
        )
    header = ["Cells", "Brands", "Incoming", "Paper: time", "Paper: cost"]
    return table([*header, "Median time", "Longest", "Mean cost", "Proved"], rows)


def table_2(reslot: Reslot) -> str:
    rows = []
    for shape, exact_seconds, exact_cost, assignment_seconds, assignment_cost, ratio in TABLE_2:
        exact, assignment = solve(reslot, "exact", shape), solve(reslot, "assignment", shape)
        optimum = shape.incoming + mean(plan.relocations for plan in exact)
        objective = shape.incoming + mean(plan.objective for plan in assignment)
        rows.append(
            [
                *shape_columns(shape),
                f"{duration(mean(plan.seconds for plan in exact))} ({exact_seconds} s)",
                f"{optimum:.2f} ({exact_cost})",
                f"{duration(mean(plan.seconds for plan in assignment))} ({assignment_seconds} s)",
                f"{objective:.2f} ({assignment_cost})",
                f"{objective / optimum:.1%} ({ratio:.1f}%)",
            ]
        )
    header = ["Cells", "Brands", "Incoming", "Exact: time", "Exact: cost"]
    return table([*header, "Assignment: time", "Assignment: cost", "Ratio of costs"], rows)
