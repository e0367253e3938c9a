"""Shelves and receipts as files."""

import csv
import io
import itertools
import random

KOREAN = "한빛의류"
HOSTILE = "</script><script>window.hacked=1</script><!--{{steps}}&amp;"
LEVELS, BAYS = 5, 20
NAMES = [
    start + end
    for start, end in zip(
        itertools.cycle(["Alder", "Bram", "Corv", "Dun", "Elm", "Fenn", "Gale", "Holl", "Ister"]),
        ["ick", "mere", "ora", "wyn", "stead", "ley", "ano"] * 9,
    )
]


def as_csv(header, rows):
    text = io.StringIO()
    csv.writer(text).writerows([header, *rows])
    return text.getvalue()


def label_of(cell):
    aisle = cell // (LEVELS * BAYS)
    hall = aisle // 26 + 1 if aisle >= 26 else ""
    return f"{hall}{chr(ord('A') + aisle % 26)}-{cell // LEVELS % BAYS + 1:02}-{cell % LEVELS + 1}"


def shelf_file(contents):
    """A content is a brand, "" or "#" for a blocked cell. The box in cell 7 is BX7."""
    rows = (
        (label_of(cell), "", "", "yes" if content else "")
        if content in ("", "#")
        else (label_of(cell), content, f"BX{cell}", "")
        for cell, content in enumerate(contents)
    )
    return as_csv(("cell", "brand", "box_id", "blocked"), rows)


def receipt_file(boxes):
    return as_csv(("brand", "boxes"), boxes.items())


def sketched(sketch):
    """K is the Korean brand, H the hostile one, "." a free cell; other letters are brands."""
    return shelf_file({"K": KOREAN, "H": HOSTILE, ".": ""}.get(sign, sign) for sign in sketch)


def shop(cells, seed=1):
    """The contents of a shelf in use: brands of many sizes, gaps, holes and blocked cells."""
    chance = random.Random(seed)
    names = [*NAMES[:2], KOREAN, *NAMES[2:7], "바람결", *NAMES[7:]]
    contents = []
    for turn in itertools.count(1):
        for name in names:
            brand = name if turn == 1 else f"{name} {turn}"
            size = chance.choice([12, 18, 25, 40, 60, 95])
            contents += chance.choices([brand, "", "#"], [140, 2, 1], k=size)
            contents += [""] * chance.choice([0, 0, 0, 4, 9, 16])
            if len(contents) >= cells:
                return contents[:cells]
