#!/usr/bin/env python3
"""Run `reslot simulate` and rewrite the table in docs/using/savings.md."""

import argparse
import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1]))

from figures import processor, replace_sections

PAGE = Path(__file__).parents[3] / "docs/using/savings.md"
HEADER = (
    "| Brands | Rule | Full | Boxes in | Assignment | Exact | Relocations saved | Plans proved |\n"
    "|---:|---|---:|---:|---:|---:|---:|---:|\n"
)
RULES = {"grouped": [], "packed": ["--packed"]}


def rows(program: str, brands: int, rule: str) -> Iterator[str]:
    command = [program, "simulate", "--format", "json", "--brands", str(brands), *RULES[rule]]
    for score in json.loads(subprocess.check_output(command)):
        assignment, exact = score["assignment"], score["exact"]
        saved = assignment["relocations"] - exact["relocations"]
        yield (
            f"| {brands} | {rule} | {score['percent_full']:.0f}% | {score['incoming']:,} "
            f"| {assignment['per_box']:.3f} | {exact['per_box']:.3f} "
            f"| {saved:,} ({saved / max(assignment['relocations'], 1):.0%}) "
            f"| {exact['proved'] / score['receipts']:.0%} |\n"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the built reslot")
    program = parser.parse_args().program
    body = "".join(
        row for brands in (60, 300) for rule in RULES for row in rows(program, brands, rule)
    )
    table = f"{HEADER}{body}\nMeasured on one core of: {processor()}.\n"
    replace_sections(PAGE, {"table": table})
    print(table, end="")


if __name__ == "__main__":
    main()
