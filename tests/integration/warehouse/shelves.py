"""Shelves as dictionaries from a cell's label to its box, or to None, in walking order."""

import csv
import io
import itertools
from typing import NamedTuple


class Box(NamedTuple):
    brand: str
    id: str = ""


def sketch(text):
    """From "B B:b2 . U", with cells named from 1. A box id follows a colon."""
    words = enumerate(text.split(), 1)
    return {str(n): None if word == "." else Box(*word.split(":")) for n, word in words}


def invent(random, cells, brands, full, with_ids=False):
    """Packed brands of uneven sizes, with the free cells scattered between them."""
    boxes = round(cells * full)
    ends = [0, *sorted(random.sample(range(1, boxes), brands - 1)), boxes]
    gaps = random.choices(range(brands), k=cells - boxes)
    line = []
    for brand, (start, end) in enumerate(itertools.pairwise(ends)):
        line += [Box(f"Brand {brand}", f"old-{n}" if with_ids else "") for n in range(start, end)]
        line += [None] * gaps.count(brand)
    return {f"{n // 100:02}-{n % 100:02}": box for n, box in enumerate(line)}


def to_csv(cells, blocked=()):
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["cell", "brand", "box_id", "blocked"])
    for label, box in cells.items():
        writer.writerow([label, *(box or ("", "")), "yes" if label in blocked else ""])
    return text.getvalue()


def from_csv(text):
    """The cells, and the labels of the blocked ones."""
    rows = list(csv.DictReader(io.StringIO(text)))
    cells = {
        row["cell"]: Box(row["brand"], row.get("box_id", "")) if row["brand"] else None
        for row in rows
    }
    return cells, {row["cell"] for row in rows if row.get("blocked")}


def is_grouped(cells, blocked=()):
    brands = (box.brand for label, box in cells.items() if box and label not in blocked)
    runs = [brand for brand, _ in itertools.groupby(brands)]
    return len(runs) == len(set(runs))
