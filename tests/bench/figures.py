"""Figures and tables as the docs show them."""

import os
import re
import statistics
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path


def figure(value: float) -> str:
    """Two significant digits, without an exponent."""
    rounded = float(f"{value:.2g}")
    return f"{rounded:,.0f}" if rounded >= 10 else f"{rounded:g}"


def duration(seconds: float) -> str:
    for unit, scale in (("s", 1), ("ms", 1e-3)):
        if seconds >= scale:
            return f"{figure(seconds / scale)} {unit}"
    return f"{figure(seconds * 1e6)} µs"


def spread(values: Sequence[float], show: Callable[[float], str]) -> str:
    """The median, with the least and the greatest in brackets."""
    return f"{show(statistics.median(values))} ({show(min(values))} to {show(max(values))})"


def table(header: Sequence[str], rows: Iterable[Sequence[object]], text_columns: int = 0) -> str:
    rule = ["---" if column < text_columns else "---:" for column in range(len(header))]
    return "".join(f"| {' | '.join(map(str, row))} |\n" for row in [header, rule, *rows])


def processor() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return model[1] if model else os.uname().machine


def replace_sections(page: Path, sections: dict[str, str]) -> None:
    """A section lies between <!-- NAME --> and <!-- end of NAME -->."""
    text = page.read_text("utf-8")
    for name, content in sections.items():
        found = re.search(f"<!-- {name} -->\n(.*)<!-- end of {name} -->", text, re.DOTALL)
        if found is None:
            raise SystemExit(f"{page} has no section {name}")
        text = text[: found.start(1)] + content + text[found.end(1) :]
    page.write_text(text, "utf-8")
