"""`reslot simulate`, on histories small enough to work out by hand and on short seeded trade."""

import json
import os
import pty
import re
import subprocess

import pytest

SMALL = ["--cells", 200, "--brands", 8, "--days", 73, "--turns", 10]


def simulate(reslot, *flags):
    return json.loads(reslot.run("simulate", "--format", "json", *flags))


def given(reslot, sketch, rows):
    history = reslot.write("history.csv", "event,brand,boxes,date\n" + "\n".join(rows.split()))
    return "--shelf", reslot.shelf(sketch), "--history", history


def test_each_method_lives_with_its_own_shelf(reslot):
    # The assignment leaves BBBUU. and exact .UUBBB, where the next U needs no room made either.
    flags = given(reslot, "BUU...", "receipt,B,2,mon receipt,U,1,tue")
    scores = simulate(reslot, *flags, "--time-limit", 10000)
    assert scores[0].pop("time")["hours"] <= scores[0]["exact"]["hours"]
    for method, boxes in ("assignment", 5), ("exact", 4):
        work = scores[0][method]
        assert 3600 * work.pop("hours") == pytest.approx(
            20 * boxes + 1000 * work.pop("km"), abs=0.3
        )
    assert scores == [
        {
            "percent_full": 91.7,
            "receipts": 2,
            "incoming": 3,
            "picked": 0,
            "assignment": {"relocations": 2, "per_box": 0.666667},
            "exact": {"relocations": 1, "per_box": 0.333333, "proved": 2},
        }
    ]
    rows = reslot.run("simulate", *flags, "--time-limit", 10000).splitlines()
    assert rows[1].split() == ["92%", "2", "3", "0.667", "0.333", "1", "(50%)", "2"]
    assert rows[7].split() == ["92%", "Assignment", "2", "0.01", "0.03"]


def test_picks_free_the_cells_that_boxes_were_moved_to(reslot):
    flags = given(reslot, "AB.", "receipt,A,1 pick,B,1 receipt,A,1 pick,A,3 receipt,C,3")
    [score] = simulate(reslot, *flags)
    assert (score["receipts"], score["incoming"], score["picked"]) == (3, 5, 4)
    assert score["assignment"]["relocations"] == score["exact"]["relocations"] == 1


def test_neighbouring_rows_of_a_date_are_one_receipt(reslot):
    [score] = simulate(reslot, *given(reslot, "....", "in,A,1,mon IN,B,1,mon in,A,1,tue"))
    assert score["receipts"] == 2


def test_putting_the_first_shelf_in_order_is_not_counted(reslot):
    [score] = simulate(reslot, *given(reslot, "ABAB.", "pick,A,2 pick,B,2 receipt,A,1"))
    assert score["assignment"]["relocations"] == score["exact"]["relocations"] == 0


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("receipt,A,1 pick,a,3", "line 3: the pick takes 3 of 'a', and by then the shelf has 2"),
        ("receipt,B,2", "line 2: the row brings 2 of 'B', and by then the shelf has room for 1"),
        ("return,A,1", "line 2: event is 'return'"),
        ("pick,A,1", "there is no receipt"),
    ],
)
def test_an_impossible_history_is_refused(reslot, rows, cause):
    assert cause in reslot.run("simulate", *given(reslot, "A.#", rows), code=1)


def test_seeded_trade_holds_each_level_and_turns_the_stock(reslot):
    scores = simulate(reslot, *SMALL, "--time-limit", 0)
    assert [score["percent_full"] for score in scores] == [80, 90, 97]
    assert [score["incoming"] for score in scores] == [320, 360, 388]
    assert all(score["picked"] == score["incoming"] for score in scores)


def test_the_seed_decides_the_year(reslot):
    first, again, other = (
        simulate(reslot, *SMALL, "--time-limit", 0, "--seed", seed) for seed in (5, 5, 6)
    )
    assert first == again != other


def test_exact_saves_where_the_shelf_is_kept_packed(reslot):
    [score] = simulate(reslot, *SMALL, "--full", 97, "--packed")
    assert 0 < score["exact"]["relocations"] < score["assignment"]["relocations"]


def test_a_given_shelf_is_brought_to_the_level(reslot):
    for level in (50, 100):
        [score] = simulate(reslot, "--shelf", "samples/shelf.csv", "--full", level, "--days", 90)
        assert score["percent_full"] == level
    assert "no box to trade" in reslot.run("simulate", "--shelf", reslot.shelf("..."), code=1)


def test_the_sample_history_fits_the_sample_shelf(reslot):
    [score] = simulate(reslot, "--shelf", "samples/shelf.csv", "--history", "samples/history.csv")
    assert score["receipts"] == 5


def test_least_time_saves_hours_and_a_cart_saves_walking(reslot):
    flags = "--cells", 1000, "--brands", 30, "--days", 20, "--turns", 20, "--full", 95
    [by_hand], [by_cart] = (
        simulate(reslot, *flags, "--time-limit", 10000, "--cart", cart) for cart in (1, 4)
    )
    assert by_hand["time"]["hours"] < by_hand["assignment"]["hours"]
    assert by_cart["time"]["km"] < by_hand["time"]["km"]
    table = reslot.run("simulate", *flags, "--time-limit", 10000)
    time = by_hand["time"]
    assert re.search(
        rf"Least time +{time['relocations']} +{time['km']:.1f} +{time['hours']:.1f} ", table
    )


def dated(reslot, rows):
    return "--history", reslot.write(
        "history.csv", "day,event,brand,boxes\n" + "\n".join(rows.split())
    )


@pytest.mark.parametrize(
    "rows",
    [
        "-1,receipt,A,6 -1,receipt,B,3 0,receipt,A,2 0,pick,B,1 4,receipt,C,3",
        "0,stock,A,6 0,stock,B,3 0,receipt,A,2 0,pick,B,1 4,receipt,C,3",
        ",stock,A,6 ,stock,B,3 2025-03-01,receipt,A,2 2025-03-01,pick,B,1 2025-03-05,receipt,C,3",
        "28/02,receipt,A,6 28/02,receipt,B,3 01/03,pick,B,1 01/03,receipt,A,2 05/03,receipt,C,3",
    ],
)
def test_a_history_with_a_first_stock_needs_no_shelf(reslot, rows):
    [score] = simulate(reslot, *dated(reslot, rows))
    assert (score["receipts"], score["incoming"], score["picked"]) == (2, 5, 1)
    assert score["percent_full"] == 76.7  # 10 and then 13 boxes, in 15 cells


def test_a_days_picks_come_first_and_may_take_boxes_off_the_dock(reslot):
    [score] = simulate(reslot, *dated(reslot, "0,stock,A,1 1,receipt,A,3 1,pick,A,2 1,receipt,B,1"))
    assert (score["receipts"], score["incoming"], score["picked"]) == (1, 3, 2)


def test_a_first_stock_may_fill_a_given_floor(reslot):
    [score] = simulate(reslot, *given(reslot, "....", "stock,A,2 stock,B,1 receipt,B,1"))
    assert (score["incoming"], score["percent_full"]) == (1, 100)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("0,stock,A,1 1,receipt,A,1 1,stock,B,1", "line 4: the first stock must come before"),
        ("0,stock,A,1 2,receipt,A,1 1,receipt,A,1", "line 4: '1' comes after '2'"),
        ("0,receipt,A,1 1,pick,A,1", "no receipt after the first stock"),
        ("0,stock,A,9 1,receipt,A,2", "--cells is 10, but at its peak the history holds 11"),
    ],
)
def test_an_impossible_history_without_a_shelf_is_refused(reslot, rows, cause):
    assert cause in reslot.run("simulate", *dated(reslot, rows), "--cells", 10, code=1)


def test_the_page_stands_alone_and_plots_the_hours_by_date(reslot):
    rows = ",stock,A,6 2025-01-01,receipt,A,9 2025-01-02,receipt,A,9 2025-01-10<b>,receipt,A,162"
    page = reslot.run("simulate", *dated(reslot, rows), "--format", "html", "--handling", 40)
    assert "takes 40&nbsp;s" in page
    assert "takes 2 of these hours under any plan" in page
    assert 'points="0,1000 100.0,960.0 200.0,920.0 1000.0,200.0 1000,1000"' in page
    assert page.count("<polyline") == 3
    assert "2025-01-10&#60;b&#62;" in page
    assert not re.search(r"<script|src=|href=|url\(", page)


def test_a_long_run_shows_its_progress_on_a_terminal(reslot):
    ours, theirs = pty.openpty()
    command = [reslot.path, "simulate", "--days", "3650", "--cells", "50000", "--full", "97"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=theirs) as run:
        os.close(theirs)
        try:
            assert re.match(rb"\rSimulating: \d+%", os.read(ours, 100))
        finally:
            run.kill()
            os.close(ours)


@pytest.mark.parametrize(
    "flags", ["--history h --brands 9", "--shelf s --cells 9", "--shelf s --history h --full 90"]
)
def test_flags_that_would_be_ignored_are_refused(reslot, flags):
    assert "--" in reslot.run("simulate", *flags.split(), code=2).splitlines()[0]
