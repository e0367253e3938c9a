"""Seeded shelves of any shape, and `reslot plan` run on them with its moves checked."""

import json
import random
import subprocess
import tempfile
from collections import Counter
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

FREE = ""


@dataclass(frozen=True)
class Shape:
    cells: int
    brands: int
    percent_full: float
    incoming: int  # boxes, or as many as fit
    receivers: int = 8
    new_brands: int = 0
    skewed: bool = True  # a few large brands and many small ones, or else uniform sizes
    picks: int = 0
    swaps: int = 0  # of two cells' content: each makes two strays
    packed: bool = False


@dataclass(frozen=True)
class Case:
    shelf: list[str]
    receipt: Counter
    packed: bool  # every brand must end with no hole


def share_out(rng, total, weights, least=0):
    shares = [least] * len(weights)
    for index in rng.choices(range(len(weights)), weights, k=total - sum(shares)):
        shares[index] += 1
    return shares


def draw_shelf(rng, shape):
    """Half of the boundaries have a gap."""
    boxes = round(shape.cells * shape.percent_full / 100) + shape.picks
    weights = [
        rng.lognormvariate(0, 1.4) if shape.skewed else rng.random() for _ in range(shape.brands)
    ]
    gap_weights = [rng.expovariate(1) * rng.randrange(2) + 1e-9 for _ in range(shape.brands + 1)]
    gaps = share_out(rng, shape.cells - boxes, gap_weights)
    shelf = [FREE] * gaps.pop()
    for brand, size in enumerate(share_out(rng, boxes, weights, least=1)):
        shelf += [f"B{brand}"] * size + [FREE] * gaps.pop()
    for cell in rng.sample([cell for cell, brand in enumerate(shelf) if brand], shape.picks):
        shelf[cell] = FREE
    for _ in range(shape.swaps):
        one, other = rng.randrange(shape.cells), rng.randrange(shape.cells)
        shelf[one], shelf[other] = shelf[other], shelf[one]
    return shelf


def is_together(shelf, packed):
    runs = [brand for brand, _ in groupby(shelf if packed else filter(None, shelf)) if brand]
    return len(runs) == len(set(runs))


def draw(shape, seed):
    rng = random.Random(seed)
    shelf = draw_shelf(rng, shape)
    receivers = [f"B{brand}" for brand in rng.sample(range(shape.brands), shape.receivers)]
    receivers += [f"N{brand}" for brand in range(shape.new_brands)]
    weights = [rng.random() for _ in receivers]
    boxes = share_out(rng, min(shape.incoming, shelf.count(FREE)), weights, least=1)
    receipt = Counter(dict(zip(receivers, boxes, strict=True)))
    return Case(shelf, receipt, shape.packed or is_together(shelf, packed=True))


def check_moves(case, plan):
    shelf = list(case.shelf)
    taken = 0
    for move in plan["moves"]:
        if "from" in move:
            assert shelf[int(move["from"])] == move["brand"]
            shelf[int(move["from"])] = FREE
            taken += 1
        if "to" in move:
            assert shelf[int(move["to"])] == FREE
            shelf[int(move["to"])] = move["brand"]
    assert Counter(filter(None, shelf)) == Counter(filter(None, case.shelf)) + case.receipt
    assert is_together(shelf, case.packed)
    assert plan["relocations"] == taken


@contextmanager
def plan_command(program, case):
    """The words of `reslot plan --format json`, while the case's files exist."""
    with tempfile.TemporaryDirectory() as folder:
        shelf, receipt = Path(folder, "shelf.csv"), Path(folder, "receipt.csv")
        for path, header, rows in (
            (shelf, "cell,brand", enumerate(case.shelf)),
            (receipt, "brand,boxes", case.receipt.items()),
        ):
            path.write_text("\n".join([header, *(f"{key},{value}" for key, value in rows)]))
        command = [program, "plan", "--shelf", shelf, "--receipt", receipt, "--format", "json"]
        yield [*command, "--packed"] if case.packed else command


def plan(program, case, *flags):
    with plan_command(program, case) as command:
        answer = json.loads(subprocess.check_output([*command, *flags]))
    check_moves(case, answer)
    return answer
