#!/usr/bin/env python3
"""Measures the exact method on many kinds of shelf, and prints the table of docs/internals/exact.md."""

import argparse
import statistics
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "bench"))

import figures
from shapes import Shape, draw, plan

ROOT = Path(__file__).resolve().parents[2]
ALL = 10**9
HEADER = ["Shelf", "Cells", "Brands", "Full", "Assignment", "Exact", "Bound", "Proved"]
HEADER += ["Median time", "Longest"]
ROWS = [
    ("Even sizes", 40, Shape(7000, 60, 90, 60, skewed=False)),
    ("Even sizes", 3, Shape(100_000, 850, 90, 850, receivers=100, skewed=False)),
    ("Even sizes", 1, Shape(1_000_000, 8500, 90, 8500, receivers=1000, skewed=False)),
    ("Shop", 40, Shape(7000, 60, 90, 84, new_brands=1)),
    ("Shop", 40, Shape(7000, 300, 90, 84, new_brands=1)),
    ("Shop", 20, Shape(7000, 300, 97, 84, new_brands=1)),
    ("Shop", 3, Shape(100_000, 2000, 97, 850, receivers=60, new_brands=3)),
    ("300 holes, 50 strays", 40, Shape(7000, 60, 86, 84, picks=300, swaps=25)),
    ("300 holes, 50 strays", 20, Shape(7000, 300, 86, 84, picks=300, swaps=25)),
    ("The same, `--packed`", 20, Shape(7000, 300, 86, 84, picks=300, swaps=25, packed=True)),
    ("Filled to the last cell", 20, Shape(7000, 60, 98, ALL)),
    ("Filled to the last cell", 10, Shape(7000, 300, 98, ALL)),
    ("Even sizes, filled", 2, Shape(100_000, 850, 98, ALL, receivers=100, skewed=False)),
    ("Shuffled", 5, Shape(7000, 60, 90, 84, swaps=30_000)),
    ("Shuffled", 5, Shape(7000, 300, 90, 84, swaps=30_000)),
]


def mean_of(plans, field):
    return f"{statistics.mean(answer[field] for answer in plans):,.1f}"


def measure(program, name, seeds, shape):
    cases = [draw(shape, seed) for seed in range(seeds)]
    assigned = [plan(program, case, "--method", "assignment") for case in cases]
    plans = [plan(program, case) for case in cases]
    seconds = [answer["solve_us"] / 1e6 for answer in plans]
    return [
        name,
        f"{shape.cells:,}",
        f"{shape.brands:,}",
        f"{shape.percent_full}%",
        mean_of(assigned, "relocations"),
        mean_of(plans, "relocations"),
        mean_of(plans, "lower_bound"),
        f"{sum(answer['optimal'] for answer in plans)} of {seeds}",
        figures.duration(statistics.median(seconds)),
        figures.duration(max(seconds)),
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the built reslot")
    parser.add_argument("--write", action="store_true", help="also update docs/internals/exact.md")
    arguments = parser.parse_args()
    table = figures.table(HEADER, [measure(arguments.program, *row) for row in ROWS], 1)
    print(table, end="")
    if arguments.write:
        figures.replace_sections(ROOT / "docs/internals/exact.md", {"quality": table})


if __name__ == "__main__":
    main()
