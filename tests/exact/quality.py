#!/usr/bin/env python3
"""Measures the exact method on many kinds of shelf, for the tables of docs/internals/exact.md."""

import argparse
import os
import re
import statistics
import subprocess
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "bench"))

import figures
from shapes import Shape, draw, plan, plan_command

ROOT = Path(__file__).resolve().parents[2]
ALL = 10**9
PLANNER_LIMIT = ("--time-limit", "250")
RUNS = 5
SHAPE_HEADER = ["Shelf", "Cells", "Brands", "Full"]
USUAL = [
    ("Even sizes", 40, Shape(7000, 60, 90, 60, skewed=False)),
    ("Even sizes", 3, Shape(100_000, 850, 90, 850, receivers=100, skewed=False)),
    ("Even sizes", 1, Shape(1_000_000, 8500, 90, 8500, receivers=1000, skewed=False)),
    ("Shop", 40, Shape(7000, 60, 90, 84, new_brands=1)),
    ("Shop", 40, Shape(7000, 300, 90, 84, new_brands=1)),
    ("Shop", 20, Shape(7000, 300, 97, 84, new_brands=1)),
    ("300 holes, 50 strays", 40, Shape(7000, 60, 86, 84, picks=300, swaps=25)),
    ("300 holes, 50 strays", 20, Shape(7000, 300, 86, 84, picks=300, swaps=25)),
    ("The same, `--packed`", 20, Shape(7000, 300, 86, 84, picks=300, swaps=25, packed=True)),
    ("Filled to the last cell", 20, Shape(7000, 60, 98, ALL)),
    ("Filled to the last cell", 10, Shape(7000, 300, 98, ALL)),
]
HARDEST = [
    ("Shuffled", Shape(7000, 60, 90, 84, swaps=30_000)),
    ("Shuffled", Shape(7000, 300, 90, 84, swaps=30_000)),
    ("Shop", Shape(100_000, 2000, 97, 850, receivers=60, new_brands=3)),
    ("Even sizes, filled", Shape(100_000, 850, 98, ALL, receivers=100, skewed=False)),
]
LARGEST = Shape(1_000_000, 8500, 90, 8500, receivers=1000, skewed=False, swaps=2_000_000)


def shape_columns(name, shape):
    return [name, f"{shape.cells:,}", f"{shape.brands:,}", f"{shape.percent_full}%"]


def mean_of(plans, field):
    return f"{statistics.mean(answer[field] for answer in plans):,.1f}"


def plan_at_both_limits(program, shape, seeds):
    """The clock never steers the search, so a proof within the shorter limit holds for both."""
    hurried, plans = [], []
    for seed in range(seeds):
        case = draw(shape, seed)
        hurried.append(plan(program, case, *PLANNER_LIMIT))
        plans.append(hurried[-1] if hurried[-1]["optimal"] else plan(program, case))
    return hurried, plans


def usual_table(program):
    rows = []
    for name, seeds, shape in USUAL:
        hurried, plans = plan_at_both_limits(program, shape, seeds)
        seconds = [answer["solve_us"] / 1e6 for answer in plans]
        rows.append(
            shape_columns(name, shape)
            + [mean_of(plans, field) for field in ("assignment_relocations", "relocations")]
            + [f"{sum(one['optimal'] for one in each)} of {seeds}" for each in (hurried, plans)]
            + [figures.duration(statistics.median(seconds)), figures.duration(max(seconds))]
        )
    header = ["Assignment", "Exact", "Proved in 250 ms", "In 1,000 ms", "Median time", "Longest"]
    return figures.table(SHAPE_HEADER + header, rows, 1)


def gaps(plans):
    shares = [1 - answer["lower_bound"] / answer["relocations"] for answer in plans]
    return figures.spread(shares, "{:.1%}".format)


def hardest_table(program):
    rows = []
    for name, shape in HARDEST:
        hurried, plans = plan_at_both_limits(program, shape, RUNS)
        fields = ("assignment_relocations", "relocations", "lower_bound")
        means = [mean_of(plans, field) for field in fields]
        rows.append([*shape_columns(name, shape), *means, gaps(hurried), gaps(plans)])
    header = ["Assignment", "Exact", "Bound", "Gap at 250 ms", "Gap at 1,000 ms"]
    return figures.table(SHAPE_HEADER + header, rows, 1)


def largest_sentence(program):
    """Python takes long over so many moves, so only the figures are read."""
    runs = []
    with plan_command(program, draw(LARGEST, 0)) as command:
        for _ in range(RUNS):
            output = subprocess.check_output(command, text=True)
            fields = ("solve_us", "route_us", "relocations", "lower_bound")
            runs.append({f: float(re.search(f'"{f}": ([0-9.]+)', output)[1]) for f in fields})
    times = [(run["solve_us"] + run["route_us"]) / 1000 for run in runs]
    return (
        f"A shuffled shelf of {LARGEST.cells:,} cells and {LARGEST.brands:,} brands is planned and"
        f" routed in {figures.spread(times, '{:,.0f}'.format)} ms,\nwith a gap of {gaps(runs)}.\n"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the built reslot")
    parser.add_argument("--write", action="store_true", help="also update docs/internals/exact.md")
    arguments = parser.parse_args()
    sections = {
        "machine": f"Measured on {os.cpu_count()} cores of {figures.processor()}.\n",
        "quality": usual_table(arguments.program),
        "hardest": hardest_table(arguments.program),
        "largest": largest_sentence(arguments.program),
    }
    print(*sections.values(), sep="\n", end="")
    if arguments.write:
        figures.replace_sections(ROOT / "docs/internals/exact.md", sections)


if __name__ == "__main__":
    main()
