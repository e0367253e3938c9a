"""The handheld page at phone size, through the gateway, real Kafka and Redis."""

import pytest
from playwright.sync_api import expect

from browser import fits_its_window
from handheld import HANDHELD, Warehouse, Worker
from harness.messages import Confirmation, Outcome
from harness.process import ROOT, Process
from harness.program import PROGRAM, plain_environment
from harness.waiting import wait_for
from warehouse.shelves import Box

SSCC = "340123450000000017"
TOKEN = "a-token-of-sixteen"
HOSTILE = "<img/src=x/onerror=window.hacked=1>"
PLAIN_HTTP = {"service_workers": "block"}  # as on any address but localhost


@pytest.fixture
def hire(visit):
    def open_page(warehouse, browser=(), **settings):
        return Worker(warehouse, visit(warehouse.url(**settings), HANDHELD | dict(browser)))

    return open_page


def reports(reslot, count):
    """The first `count` confirmations that devices sent, but for claims."""
    reader = reslot.reader("confirmations", Confirmation)
    found = reader.wait_for(lambda c: c.result != Confirmation.CLAIMED and not c.echo, count)
    return [(Confirmation.Result.Name(each.result), each.actual_cell) for each in found]


def work_until_stored(reslot, *workers):
    outcomes = reslot.reader("outcomes", Outcome)
    stored = []

    def is_stored():
        for worker in workers:
            worker.obey()
        stored.extend(each for each in outcomes.poll() if each.status == Outcome.STORED)
        return stored

    wait_for(is_stored, "the receipt to be stored")


def test_a_receipt_is_put_away_offline_and_across_reloads_beside_a_second_device(reslot, hire):
    house = Warehouse(reslot, "A:a1 A:a2 B:b1 B:b2 B:b3 . C C C C . . . . . D D D E E E E . . .")
    house.receive("A:a3 C:c1 C:c2 C:c3 C:c4 D D E:e1 E:e2")
    first = hire(house, device="first")
    first.await_instruction()
    second = hire(house, device="second", cart=2)
    second.await_instruction()
    wait_for(lambda: first.page.evaluate("!!navigator.serviceWorker.controller"), "its copy")

    first.page.context.set_offline(True)
    first.sees("Offline", "#status")
    first.do_stops(4)
    first.sees("2 unsent", "#status")
    first.page.reload()
    first.sees("Offline 2 unsent", "#status")
    first.page.locator("#status").tap()
    expect(first.page.locator("#unsent li")).to_have_count(2)
    first.press("Back")
    first.do_stops(1)
    first.page.context.set_offline(False)
    first.sees("Online", "#status")

    second.page.reload()
    work_until_stored(reslot, first, second)
    assert house.dock == first.carried == second.carried == []
    house.assert_redis_is_the_floor()
    first.sees("All done")
    second.sees("All done")


def test_over_plain_http_it_opens_again_without_the_gateway(reslot, hire):
    house = Warehouse(reslot, "A . . .")
    house.receive("A A")
    worker = hire(house, PLAIN_HTTP)
    worker.await_instruction()
    house.gateway.process.pause()
    worker.page.context.set_offline(True)
    worker.sees("Offline", "#status")
    worker.do_stops(1)
    warnings = []
    worker.page.on("dialog", lambda asked: (warnings.append(asked.type), asked.accept()))
    worker.page.goto("about:blank")
    assert warnings == ["beforeunload"]
    worker.page.goto(f"{house.gateway.url}/")
    worker.do_stops(1)
    worker.sees("2 unsent", "#status")
    house.gateway.process.resume()
    worker.page.context.set_offline(False)
    house.assert_redis_is_the_floor()


def test_scans_are_taken_as_readers_send_them_whatever_the_clock_says(reslot, hire):
    house = Warehouse(reslot, f"{HOSTILE} . . . . . . .")
    house.receive(" ".join(f"{HOSTILE}:{box}" for box in ("B1", "B2", "B3", "B4", SSCC)))
    wait_for(lambda: len(house.moves()) == 5, "the moves")
    cell_of = {move["box_id"]: move["to"] for move in house.moves()}
    worker = hire(house)
    page = worker.page
    page.clock.set_system_time(page.evaluate("Date.now()") / 1000 + 5 * 3600)
    worker.sees(HOSTILE, "#brand")
    expect(page.locator("#rack .target")).to_have_count(1)
    page.locator("#card").tap()

    page.keyboard.type("stalled")  # the first scan of all, so the reader's habits are unknown
    page.wait_for_function("(then) => Date.now() > then", arg=page.evaluate("Date.now()") + 500)
    page.keyboard.type("-midway\n")
    worker.sees("Wrong box: stalled-midway")
    expect(page.locator("body")).to_have_attribute("data-signal", "wrong")
    worker.scan("nothing")
    worker.sees("Wrong box: nothing")
    ends_by_silence = "localStorage.getItem('reslot reader ends by silence')"
    assert page.evaluate(ends_by_silence) == "false"
    page.keyboard.insert_text(f"]C1\x1d00{SSCC}")
    worker.sees(cell_of[SSCC], "#main")
    assert fits_its_window(page)
    page.keyboard.insert_text(cell_of[SSCC].replace("A", "ㅁ") + "\n")
    expect(page.locator("body")).to_have_attribute("data-signal", "done")
    page.keyboard.type("B3\t")
    page.evaluate("""(text) => [...text].forEach((sign) =>
        document.execCommand("insertText", false, sign))""", f"]C0{cell_of['B3']}")  # fmt: skip
    worker.sees("2 done · 3 to do", "#count")
    assert page.evaluate(ends_by_silence) == "true"

    worker.await_instruction()
    page.keyboard.insert_text("/missing\n/missing\n")
    worker.await_instruction()
    worker.sees("3 done · 2 to do", "#count")
    assert reports(reslot, 3) == [("DONE", ""), ("DONE", ""), ("BOX_MISSING", "")]
    for box in (SSCC, "B3"):
        house.cells[cell_of[box]] = Box(HOSTILE, box)
    house.assert_redis_is_the_floor()


def test_the_buttons_report_and_picks_are_sent(reslot, hire):
    house = Warehouse(reslot, "A:a1 A:a2 . . . . . .")
    house.receive("A A A")
    worker = hire(house)
    worker.sees("A-01-3", "#main")
    worker.press("Skip")
    worker.sees("A-01-4", "#main")
    worker.press("Other cell")
    worker.scan("nowhere")
    worker.sees("Wrong cell: nowhere")
    worker.scan("A-02-1")
    house.cells["A-02-1"] = Box("A")
    worker.await_instruction()
    worker.press("Missing")
    worker.press("Back")
    blocked = worker.page.locator("#main").text_content()
    worker.press("Blocked")
    worker.press("Report it")
    assert reports(reslot, 2) == [("DONE", "A-02-1"), ("CELL_BLOCKED", "")]

    worker.press("Picks")
    for label in ("a1", "A-01-2", "unheard-of"):
        worker.scan(label)
    house.cells["A-01-1"] = house.cells["A-01-2"] = None
    house.assert_redis_is_the_floor({blocked})
    worker.page.locator("#picked li", has_text="A-01-2").get_by_role("button").tap()
    worker.sees("1 refused", "#status")
    worker.page.reload()
    worker.page.locator("#status").tap()
    worker.sees("Picked box unheard-of", "#refused")
    worker.sees("has no box", "#refused")
    wait_for(lambda: Box("A", "a2") in house.stored()[0].values(), "the undone pick")


def test_a_cart_outlives_a_reload_and_a_cancelled_box_goes_back(reslot, hire):
    house = Warehouse(reslot, "A A A A A B:b1 B:b2 B:b3 B:b4 B:b5 . . .", cart=2)
    house.receive("A A")
    worker = hire(house, cart=2)
    worker.do_stops(2)
    worker.sees("Cart 2/2", "#cart")
    worker.page.reload()
    worker.sees("Cart 2/2", "#cart")
    worker.await_instruction()
    target = worker.page.locator("#main").text_content()
    reslot.run("shelf", "block", "--zone", "A", target)
    worker.sees("STOP", "#main")
    returned = []
    while worker.page.locator("#main").text_content() == "STOP":
        home = worker.page.locator("#note").text_content().split()[-1].rstrip(".")
        box = Box(*(worker.page.locator(part).text_content() for part in ("#brand", "#box")))
        worker.carried.remove(box)
        house.cells[home] = box
        worker.scan(home)
        returned.append(("DONE", home))
    assert reports(reslot, len(returned)) == returned
    work_until_stored(reslot, worker)
    house.assert_redis_is_the_floor({target})


def test_it_asks_for_its_settings_and_stops_with_its_zone(reslot, visit):
    token = reslot.write("token", TOKEN)
    house = Warehouse(reslot, "A . .", ["--device-token-file", token])
    house.receive("A")
    page = visit(f"{house.gateway.url}/", HANDHELD | PLAIN_HTTP | {"locale": "ko-KR"})
    worker = Worker(house, page)
    page.get_by_label("구역").fill("A")
    worker.press("시작")
    worker.sees("토큰 필요")
    worker.press("설정")
    page.get_by_label("토큰").fill(TOKEN)
    worker.press("시작")
    worker.sees("팔레트 박스를 넣으세요")

    newer = page.context.new_page()
    newer.goto(house.gateway.url)
    worker.sees("다른 탭")
    worker.press("여기서 작업")
    reslot.run("cancel", "--zone", "A", "--id", "R1")
    worker.sees("이 작업은 취소되었습니다")
    worker.press("확인")
    worker.sees("작업 없음")

    stopped = house.gateway.get("/api/moves", zone="A", token=TOKEN) | {"stopped": "the cause"}
    page.context.route("**/api/moves*", lambda asked: asked.fulfill(json=stopped))
    page.reload()
    worker.sees("정지", "#main")
    worker.sees("the cause", "#hint")


def test_the_demo_leaves_moves_to_tap_and_its_map_follows(tmp_path, visit):
    samples = ROOT / "deploy/samples"
    files = ["--shelf", samples / "shelf.csv", "--receipt", samples / "receipt.csv"]
    command = [PROGRAM, "demo", "--keep", *files]
    with Process(command, tmp_path / "demo.log", plain_environment()) as demo:
        handheld = visit(demo.wait_for_log(r"handheld page:\n  (\S+)\n")[1], HANDHELD)
        shelf_map = visit(demo.wait_for_log(r"shelf follow:\n  (\S+)\n")[1])
        expect(shelf_map.locator("#receipts")).to_contain_text("0 of 6")

        def tap_until_stored():
            if handheld.locator("#go").is_visible():
                handheld.locator("#go").dispatch_event("click")
            return "Your receipt PALLET-2 is STORED" in demo.log()

        wait_for(tap_until_stored, "the visitor's receipt")
        expect(shelf_map.locator("#receipts")).not_to_contain_text("PALLET-2")


def test_a_box_beyond_the_listed_moves_is_found_and_a_removed_zone_stops_it(reslot, hire):
    house = Warehouse(reslot, "A" + " ." * 2100)
    house.receive(" ".join(f"A:b{number}" for number in range(2100)))
    last = wait_for(lambda: house.moves()[2099:], "the moves")[0]
    worker = hire(house)
    worker.sees("2100 to do", "#count")
    worker.await_instruction()
    worker.scan(last["box_id"])
    worker.sees(last["to"], "#main")
    reslot.run("shelf", "remove", "--zone", "A", "--force")
    worker.sees("STOP", "#main")
