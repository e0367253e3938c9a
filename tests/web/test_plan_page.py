"""The page of `reslot plan --format html`, opened as a file."""

import json
import subprocess

import pytest
from playwright.sync_api import expect

from browser import DESKTOP, PHONE, fits_its_window
from harness.program import PROGRAM
from shelves import HOSTILE, KOREAN, label_of, receipt_file, shelf_file, shop, sketched

ACTIONS = {"PUTAWAY": "Put away", "RELOCATE": "Relocate", "LIFT": "Lift", "DROP": "Drop"}


@pytest.fixture
def plan(tmp_path):
    """The page's URL and the same plan's moves; with no boxes, those of `shelf tidy`."""

    def make(shelf, boxes=None):
        (tmp_path / "shelf.csv").write_text(shelf)
        words = ["shelf", "tidy", "shelf.csv"]
        if boxes:
            (tmp_path / "receipt.csv").write_text(receipt_file(boxes))
            words = ["plan", "--shelf", "shelf.csv", "--receipt", "receipt.csv"]
        page, document = (
            subprocess.check_output([PROGRAM, *words, "--format", form], cwd=tmp_path)
            for form in ("html", "json")
        )
        (tmp_path / "plan.html").write_bytes(page)
        return (tmp_path / "plan.html").as_uri(), json.loads(document)["moves"]

    return make


def checklist(page):
    return [row.locator("td").all_text_contents()[1:] for row in page.locator("#steps tr").all()]


def rows_of(moves):
    def row(step, move):
        outside = "(dock)" if move["action"] == "PUTAWAY" else "(cart)"
        route = [move.get("from", outside), move.get("to", outside)]
        return [str(step), ACTIONS[move["action"]], move["brand"], *route, move.get("box_id", "")]

    return [row(step, move) for step, move in enumerate(moves, 1)]


def test_before_after_and_checklist(plan, visit):
    url, moves = plan(sketched("HKK..."), {HOSTILE: 2})
    page = visit(url)
    assert checklist(page) == rows_of(moves)
    expect(page.locator(".figures b")).to_have_text(["3", "2", "1", "1"])
    expect(page.locator("#notes")).to_contain_text("Proved optimal")

    page.get_by_role("row", name="Relocate").get_by_role("button").click()
    expect(page.locator("#before-details")).to_contain_text(f"A-01-1 · {HOSTILE} · box BX0")
    expect(page.locator("#after-details")).to_have_text("A-01-1 · free: a gap")
    target = next(move["to"] for move in moves if move["action"] == "RELOCATE")
    page.get_by_role("searchbox").fill(target)
    expect(page.locator("#before-details")).to_have_text(f"{target} · free: a gap")
    expect(page.locator("#after-details")).to_contain_text(f"{target} · {HOSTILE} · box BX0")


def test_tidying_a_full_shelf_goes_through_the_cart(plan, visit):
    url, moves = plan(sketched("KHKH"))
    assert {"LIFT", "DROP"} <= {move["action"] for move in moves}
    page = visit(url)
    assert checklist(page) == rows_of(moves)
    for cell in range(4):
        page.get_by_role("searchbox").fill(label_of(cell))
        expect(page.locator("#after-details")).to_contain_text(f"{label_of(cell)} · ")
        expect(page.locator("#after-details p").first).to_contain_text("box BX")
        expect(page.locator("#after-details")).not_to_contain_text("stray")


def test_a_run_is_one_row_and_later_rows_show_their_own_cells(plan, visit):
    url, moves = plan(sketched("K.....H."), {KOREAN: 5, HOSTILE: 1})
    page = visit(url)
    run = f"5 boxes of {KOREAN} into {moves[0]['to']} to {moves[4]['to']}"
    assert checklist(page) == [["1-5", "Put away", run], rows_of(moves)[5]]
    page.locator("#steps button").last.click()
    expect(page.locator("#after-details")).to_contain_text(f"{moves[5]['to']} · {HOSTILE}")


def test_a_plan_with_no_moves(plan, visit):
    page = visit(plan(sketched("KK."))[0])
    expect(page.get_by_text("Nothing has to move.")).to_be_visible()


def test_the_checklist_needs_no_script(plan, browser):
    url, moves = plan(sketched("KK..."), {HOSTILE: 1, KOREAN: 1})
    with browser.new_context(java_script_enabled=False) as context:
        page = context.new_page()
        page.goto(url)
        assert checklist(page) == rows_of(moves)
        expect(page.locator("#notes")).to_contain_text(f"New on this shelf: {HOSTILE}")


def test_on_a_phone_and_on_paper(plan, visit):
    url, _ = plan(shelf_file(shop(300)), {HOSTILE: 3})
    assert fits_its_window(visit(url, PHONE))
    page = visit(url, {"viewport": {"width": 690, "height": 900}})
    page.emulate_media(media="print")
    expect(page.locator("#shelves")).to_be_hidden()
    expect(page.get_by_role("checkbox").last).to_be_visible()
    assert fits_its_window(page)


def test_the_sides_of_a_large_shelf_scroll_together(plan, visit):
    url, moves = plan(shelf_file(["A"] * 45_000 + [KOREAN, ""]), {KOREAN: 1})
    page = visit(url, DESKTOP)
    expect(page.locator("#after-details")).to_contain_text(f"{moves[0]['to']} · {KOREAN}")
    page.locator("#before").evaluate("(map) => { map.scrollTop = 5000; }")
    expect(page.locator("#after")).to_have_js_property("scrollTop", 5000)
