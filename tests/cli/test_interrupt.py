"""A long search on a terminal: its line of progress, and Ctrl-C."""

import fcntl
import json
import os
import pty
import random
import re
import select
import signal
import subprocess
import termios
import time
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path

import pytest

PROGRESS = re.compile(
    rb"\r(\d+) s: (?:[^\r]* of work, )?(\d+) relocations, at least (\d+)\. Ctrl-C"
)
NOTICE = b"reslot: interrupted; this is the best plan so far"


@pytest.fixture
def shelf(reslot):
    """Never in order, so that no proof ends the search."""
    rng = random.Random(1)
    cells = [f"B{rng.randrange(300)}" if rng.random() < 0.9 else "" for _ in range(7000)]
    reslot.write("shelf.csv", "cell,brand\n" + "".join(f"{i},{b}\n" for i, b in enumerate(cells)))
    reslot.receipt(B1=3)
    return cells


@contextmanager
def planning(reslot, *flags, screen=None):
    def prepare():
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        if screen is not None:
            fcntl.ioctl(screen, termios.TIOCSCTTY, 0)

    words = ["plan", "--shelf", "shelf.csv", "--receipt", "receipt.csv", "--format", "json"]
    with subprocess.Popen(
        [reslot.path, *words, *flags],
        cwd=reslot.folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE if screen is None else screen,
        start_new_session=True,
        preexec_fn=prepare,
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def read_until(keys, pattern):
    shown = b""
    while not re.search(pattern, shown):
        assert select.select([keys], [], [], 40)[0], shown
        shown += os.read(keys, 4096)
    return shown


def assert_groups_every_brand(cells, plan):
    for move in plan["moves"]:
        if "from" in move:
            assert cells[int(move["from"])] == move["brand"]
            cells[int(move["from"])] = ""
        if "to" in move:
            assert cells[int(move["to"])] == ""
            cells[int(move["to"])] = move["brand"]
    assert len(list(groupby(filter(None, cells)))) == 300


@pytest.mark.parametrize("objective", ["moves", "time"])
def test_a_terminal_shows_the_search_and_ctrl_c_prints_the_best_plan(reslot, shelf, objective):
    keys, screen = pty.openpty()
    flags = ["--time-limit", "3600000", "--objective", objective]
    with planning(reslot, *flags, screen=screen) as process:
        shown = read_until(keys, PROGRESS)
        os.write(keys, b"\x03")
        plan = json.loads(process.communicate(timeout=40)[0])
        shown += read_until(keys, NOTICE)
    os.close(keys)
    os.close(screen)
    assert process.returncode == 0
    seconds, relocations, bound = map(int, PROGRESS.search(shown).groups())
    assert seconds >= 2
    assert bound <= plan["lower_bound"] < plan["relocations"]
    assert objective == "time" or plan["relocations"] <= relocations
    assert re.search(rb"\r +\r" + NOTICE, shown), "the line is wiped"
    assert_groups_every_brand(shelf, plan)


def catches_sigint(process):
    status = Path(f"/proc/{process.pid}/status").read_text()
    return int(re.search(r"SigCgt:\s+(\w+)", status)[1], 16) >> (signal.SIGINT - 1) & 1


def test_sigint_gives_a_plan_without_a_terminal_too(reslot, shelf):
    with planning(reslot, "--time-limit", "3600000") as process:
        while not catches_sigint(process):
            assert process.poll() is None
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
        output, errors = process.communicate(timeout=40)
    assert (process.returncode, errors) == (0, NOTICE + b"\n")
    assert_groups_every_brand(shelf, json.loads(output))


def test_no_progress_goes_into_a_pipe(reslot, shelf):
    with planning(reslot, "--time-limit", "2500") as process:
        output, errors = process.communicate(timeout=40)
    assert errors == b""
    assert_groups_every_brand(shelf, json.loads(output))
