"""Measure the solver, and print the tables of docs/internals/solver-speed.md."""

import argparse
import os
from importlib.metadata import version
from pathlib import Path

import plot
import speed
import tables
from figures import processor, replace_sections
from ours import Reslot

PAGE = Path(__file__).parents[3] / "docs/internals/solver-speed.md"
PEERS = {"SciPy": "scipy", "lapx": "lapx", "OR-Tools": "ortools", "HiGHS": "highspy"}


def machine() -> str:
    peers = ", ".join(f"{name} {version(package)}" for name, package in PEERS.items())
    return f"Measured on {os.cpu_count()} cores of {processor()}, with {peers}.\n"


def main() -> None:
    parser = argparse.ArgumentParser(prog="tests/bench/solver/run", description=__doc__)
    parser.add_argument(
        "part",
        nargs="?",
        choices=["proof", "speed", "tables"],
        help="only the exact method against others, the assignment, or the paper's Tables 1 and 2",
    )
    parser.add_argument("--write", action="store_true", help="also update the page and its plot")
    parser.add_argument("--build", type=Path, required=True, help=argparse.SUPPRESS)
    arguments = parser.parse_args()

    reslot = Reslot(arguments.build)
    sections = {"machine": machine()}
    if arguments.part in (None, "proof"):
        sections["proof"] = speed.proof_table(reslot)
    if arguments.part in (None, "speed"):
        results = speed.measure(reslot)
        sections["peers"] = speed.comparison_table(results)
        sections["scaling"] = speed.scaling_table(results)
        if arguments.write:
            plot.draw(results, PAGE.with_suffix(".svg"))
    if arguments.part in (None, "tables"):
        sections["table 1"] = tables.table_1(reslot)
        sections["table 2"] = tables.table_2(reslot)
    print(*sections.values(), sep="\n")
    if arguments.write:
        replace_sections(PAGE, sections)


if __name__ == "__main__":
    main()
