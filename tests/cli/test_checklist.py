"""The checklist of `reslot plan` folds a run of like moves into one line."""

import re

import pytest


def shelf_of(reslot, sketch):
    """Without box ids, and with labels from A-01-1 to A-01-5, then A-02-1."""
    rows = [
        f"A-{at // 5 + 1:02}-{at % 5 + 1}," + {".": ",", "#": ",yes"}.get(sign, f"{sign},")
        for at, sign in enumerate(sketch)
    ]
    return reslot.write("shelf.csv", "\n".join(["cell,brand,blocked", *rows]))


def unfold(table, labels):
    """The moves that a worker reads out of the table: brand, from, to."""

    def between(first, last):
        start, end = labels.index(first), labels.index(last)
        return labels[start : end + 1] if start < end else labels[end : start + 1][::-1]

    moves = []
    for line in table.split("\n\n")[0].splitlines()[1:]:
        run = re.search(
            r"(\d+) boxes of (\S+)(?: out of (\S+) to (\S+))? into (\S+) to (\S+)$", line
        )
        if run is None:
            moves.append(tuple(line.split()[2:5]))
            continue
        sources = between(run[3], run[4]) if run[3] else ["(dock)"] * int(run[1])
        moves += [(run[2], *pair) for pair in zip(sources, between(run[5], run[6]), strict=True)]
    return moves


@pytest.mark.parametrize("form", ["table", "html"])
def test_a_run_is_one_line(reslot, form):
    text = reslot.plan(shelf_of(reslot, "." * 30), reslot.receipt(Alder=30), "--format", form)
    assert text.count("30 boxes of Alder into A-01-1 to A-06-5") == 1
    assert "(dock)" not in text.partition("<script")[0]


@pytest.mark.parametrize("method", ["exact", "assignment"])
@pytest.mark.parametrize(
    "sketch",
    ["AAA....BBBB.CC........DD......", "A.....#......B#..........", "." * 18 + "BBBBBBCCCCCA"],
)
def test_the_folded_lines_tell_every_move(reslot, sketch, method):
    files = shelf_of(reslot, sketch), reslot.receipt(A=7, C=4, E=5), "--method", method
    labels = [row[:6] for row in (reslot.folder / files[0]).read_text().splitlines()[1:]]
    moves = reslot.plan_json(*files)["moves"]
    table = reslot.plan(*files)
    assert " boxes of " in table
    assert unfold(table, labels) == [(m["brand"], m.get("from", "(dock)"), m["to"]) for m in moves]


def test_a_box_with_an_id_keeps_its_line(reslot):
    receipt = reslot.write("receipt.csv", "brand,box_ids\nA,b1 b2 b3 b4 b5\n")
    table = reslot.plan(shelf_of(reslot, "....."), receipt)
    assert re.findall(r"(A-01-\d) +b(\d)", table) == [(f"A-01-{n}", str(n)) for n in range(1, 6)]
