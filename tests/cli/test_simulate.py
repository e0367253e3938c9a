"""`reslot simulate`, on histories small enough to work out by hand and on short seeded trade."""

import json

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
    assert simulate(reslot, *flags, "--time-limit", 10000) == [
        {
            "percent_full": 91.7,
            "receipts": 2,
            "incoming": 3,
            "picked": 0,
            "assignment": {"relocations": 2, "per_box": 0.666667},
            "exact": {"relocations": 1, "per_box": 0.333333, "proved": 2},
        }
    ]
    row = reslot.run("simulate", *flags, "--time-limit", 10000).splitlines()[1]
    assert row.split() == ["92%", "2", "3", "0.667", "0.333", "1", "(50%)", "2"]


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


@pytest.mark.parametrize(
    "flags", ["--history h", "--shelf s --cells 9", "--shelf s --history h --full 90"]
)
def test_flags_that_would_be_ignored_are_refused(reslot, flags):
    assert "--" in reslot.run("simulate", *flags.split(), code=2).splitlines()[0]
