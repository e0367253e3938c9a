#!/usr/bin/env python3
"""Run `reslot simulate` and rewrite one of the tables in docs/using/savings.md."""

import argparse
import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

sys.path.append(str(Path(__file__).resolve().parents[1]))

from figures import processor, replace_sections, table

PAGE = Path(__file__).parents[3] / "docs/using/savings.md"
RULES = {"grouped": [], "packed": ["--packed"]}
WAYS = {"assignment": "Assignment", "exact": "Fewest moves", "time": "Least time"}
HANDLING_S = 20
RECORDED_MS = 250  # the planner's default
INVENTED_MS = 50


def simulate(program: str, *flags: object) -> Any:
    command = [program, "simulate", "--format", "json", *map(str, flags)]
    return json.loads(subprocess.check_output(command))


def with_change(value: float, base: float) -> str:
    change = f" ({value / base - 1:+.0%})".replace("-", "−") if value != base else ""
    return f"{value:,.0f}{change}"


def recorded_rows(program: str, histories: list[Path], cart: int) -> Iterator[list[str]]:
    flags = "--cart", cart, "--time-limit", RECORDED_MS
    scores = [simulate(program, "--history", history, *flags)[0] for history in histories]
    unavoidable = sum(score["incoming"] for score in scores) * HANDLING_S / 3600

    def total(way: str, figure: str) -> float:
        return float(sum(score[way][figure] for score in scores))

    for way, name in WAYS.items():
        yield [
            str(cart),
            name,
            with_change(total(way, "relocations"), total("assignment", "relocations")),
            f"{total(way, 'km'):,.0f}",
            *(f"{score[way]['hours']:,.0f}" for score in scores),
            with_change(total(way, "hours"), total("assignment", "hours")),
            with_change(
                total(way, "hours") - unavoidable, total("assignment", "hours") - unavoidable
            ),
        ]


def recorded(program: str, folder: Path) -> str:
    histories = sorted(folder.glob("*.csv"))
    each = [f"Hours, {history.stem}" for history in histories]
    header = ["Cart", "Plans", "Relocations", "km", *each, "Hours in all", "Avoidable"]
    return table(
        header, [row for cart in (1, 4) for row in recorded_rows(program, histories, cart)], 2
    )


def invented_rows(program: str, brands: int, rule: str) -> Iterator[list[str]]:
    for score in simulate(program, "--brands", brands, "--time-limit", INVENTED_MS, *RULES[rule]):
        base = score["assignment"]
        yield [
            rule,
            str(brands),
            f"{score['percent_full']:.0f}%",
            *(
                with_change(score[way]["relocations"], base["relocations"])
                for way in ("assignment", "exact")
            ),
            *(with_change(score[way]["hours"], base["hours"]) for way in WAYS),
        ]


def invented(program: str) -> str:
    header = ["Rule", "Brands", "Full", "Relocations, assignment", "Relocations, fewest moves"]
    header += [f"Hours, {name.lower()}" for name in WAYS.values()]
    shops = [("grouped", 60), ("grouped", 300), ("packed", 60)]
    return table(
        header, [row for rule, brands in shops for row in invented_rows(program, brands, rule)], 1
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the built reslot")
    parser.add_argument(
        "--histories", type=Path, help="a folder of them; without it, invented trade"
    )
    given = parser.parse_args()
    if given.histories is None:
        name, limit_ms, text = "invented", INVENTED_MS, invented(given.program)
    else:
        name, limit_ms, text = "recorded", RECORDED_MS, recorded(given.program, given.histories)
    text += "\nChanges are against the assignment. "
    text += f"Each plan had {limit_ms} ms on one core of {processor()}.\n"
    replace_sections(PAGE, {name: text})
    print(text, end="")


if __name__ == "__main__":
    main()
