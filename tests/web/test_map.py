"""The live page, as a visitor uses it."""

import re
from urllib.parse import urlencode

from playwright.sync_api import expect

from browser import PHONE, fits_its_window, settle
from harness.process import free_port
from server import Copy, Web
from shelves import HOSTILE, KOREAN, label_of, receipt_file, shelf_file, shop, sketched

# Counts what canvases are asked to fill, and keeps the texts.
WATCH_CANVASES = """() => {
    window.painted = { boxes: 0, texts: [] };
    const pen = CanvasRenderingContext2D.prototype;
    const { fillRect, fillText } = pen;
    pen.fillRect = function (...all) { painted.boxes++; fillRect.apply(this, all); };
    pen.fillText = function (...all) { painted.texts.push(all[0]); fillText.apply(this, all); };
}"""

# Each picture of the legend, as which of its pixels are dark.
LEGEND_WITHOUT_COLOUR = """(canvases) => canvases.map((canvas) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return Array.from({ length: data.length / 4 }, (_, at) => data.slice(4 * at, 4 * at + 4))
        .map(([red, green, blue, alpha]) => alpha > 127 && red + green + blue < 384);
})"""


def zone_url(web, zone="A"):
    return f"{web.url}/#{urlencode({'zone': zone})}"


def figure(page, name):
    return page.locator(".figures:visible > div", has_text=name).locator("b")


def search(page, text):
    page.get_by_role("searchbox", name="Search").fill(text)
    return page.locator("#tools output")


def painted_by_key(page, key):
    page.locator("#map").wait_for()
    page.locator("#map").focus()
    settle(page)
    page.evaluate(WATCH_CANVASES)
    page.keyboard.press(key)
    settle(page)
    return page.evaluate("painted")


def test_from_all_zones_to_one(web, load, visit):
    page = visit(web.url)
    expect(page.get_by_text("No zones yet")).to_be_visible()
    load("창고 2", sketched("KKK.#"))
    load(HOSTILE, sketched("HHHHHHHHHHKKKKKKKKKKKKKKKKKKKK.."))
    expect(page.get_by_role("row", name="창고 2")).to_contain_text("75%")
    page.get_by_label("Filter zones").fill("SCRIPT")
    expect(page.locator("#zone-rows a")).to_have_text([HOSTILE])

    page.get_by_role("link", name=HOSTILE).click()
    expect(page.get_by_role("heading", level=1)).to_have_text(f"Zone {HOSTILE}")
    expect(figure(page, "Full")).to_have_text("93%")
    texts = painted_by_key(page, "Home")["texts"]
    assert {KOREAN, "한", "A-01"} <= set(texts)
    expect(page.locator("#details")).to_have_text(f"A-01-1 · {HOSTILE} · box BX0")
    page.go_back()
    expect(page.get_by_role("link", name=HOSTILE)).to_be_visible()


def test_search_and_keyboard(web, load, visit):
    load("A", sketched("AAAAAK.KKKHH.A#"))
    page = visit(zone_url(web))
    details = page.locator("#details")
    for typed, count, found in [
        ("한빛", "1 of 4 matches", f"A-02-1 · {KOREAN} · box BX5"),
        ("<script>", "1 of 2 matches", f"A-03-1 · {HOSTILE} · box BX10"),
        ("ｂｘ1", "1 of 1 match", "A-01-2 · A · box BX1"),
        ("bx13", "1 of 1 match", "A-03-4 · A · box BX13 · a stray, away from its brand"),
        ("(", "0 matches", "Choose a cell to see what it holds."),
        (" a-03-5", "1 of 1 match", "A-03-5 · blocked"),
    ]:
        expect(search(page, typed)).to_have_text(count)
        expect(details).to_have_text(found)

    page.locator("#map").focus()
    for key, found in [
        ("ArrowRight", "A-03-5 · blocked"),
        ("ArrowDown", "A-03-4"),
        ("ArrowDown", "A-03-3 · free: a gap"),
        ("ArrowLeft", "A-02-3"),
        ("ArrowDown", "A-02-2 · free: a hole"),
        ("Home", "A-01-1"),
    ]:
        page.keyboard.press(key)
        expect(details).to_contain_text(found)
    page.keyboard.type("/" + KOREAN)
    page.keyboard.press("Shift+Enter")
    expect(details).to_contain_text("A-02-5")


def test_marks_differ_without_colour(web, load, visit):
    load("A", sketched("A"))
    pictures = visit(zone_url(web)).locator("#legend canvas").evaluate_all(LEGEND_WITHOUT_COLOUR)
    assert len(pictures) == 8
    for at, one in enumerate(pictures):
        for other in pictures[:at]:
            assert sum(a != b for a, b in zip(one, other, strict=True)) >= 8


def test_moves_come_and_go(reslot, web, load, visit):
    reslot.setup(partitions=1)
    load("A", shelf_file(["Z"] * 3000 + [HOSTILE, KOREAN, KOREAN, "", "", ""]))
    reslot.start_services(executor=("--overdue-after", 1000))
    page = visit(zone_url(web))
    copy = Copy(web, "A").catch_up()
    expect(page.get_by_text("No move is open")).to_be_visible()

    for receipt_id, boxes in [("입고-1", 2), ("too-many", 50)]:
        receipt = receipt_file({HOSTILE: boxes})
        reslot.run("send", "--zone", "A", "--id", receipt_id, "-", stdin=receipt)
    relocation = page.locator("#moves button", has_text="Relocate")
    expect(relocation).to_contain_text(re.compile(f"{re.escape(HOSTILE)}.*Overdue"))
    expect(figure(page, "Overdue moves")).to_have_text("3")
    expect(figure(page, "Waiting receipts")).to_have_text("1")
    expect(figure(page, "Relocations saved")).to_have_text("1")
    expect(page.locator(".figures:visible > div", has_text="Latest plan")).to_contain_text(
        re.compile(r"32 min1,80\d m to walk")
    )
    assert page.locator("#map").evaluate("(map) => map.scrollTop") > 0, "it follows the moves"
    assert sorted(copy.catch_up().moves) == [3000, 3003, 3004, 3005]
    relocation.click()
    expect(page.locator("#details")).to_contain_text(f"{label_of(3000)} → ")
    expect(page.get_by_label("Follow the moves")).not_to_be_checked()

    reslot.run("scanner", "--zone", "A", "--auto", "--count", 3)
    expect(page.get_by_text("No move is open")).to_be_visible()
    expect(page.locator("#receipts b")).to_have_text(["too-many"])
    expect(page.locator("#details")).to_have_text(f"{label_of(3000)} · free: a gap")
    expect(search(page, HOSTILE)).to_have_text("1 of 3 matches")
    assert copy.catch_up().moves == {}
    assert copy.cells == Copy(web, "A").catch_up().cells


def test_a_frame_of_100000_cells_paints_no_more_than_one_of_2000(web, load, visit):
    load("small", shelf_file(shop(2000)))
    load("large", shelf_file(shop(99_999) + [HOSTILE]))
    small = painted_by_key(visit(zone_url(web, "small")), "End")
    page = visit(zone_url(web, "large"))
    large = painted_by_key(page, "End")
    assert 100 < large["boxes"] < 1.5 * small["boxes"]
    assert label_of(99_900)[:-2] in large["texts"]
    expect(search(page, "BX99999")).to_have_text("1 of 1 match")
    expect(page.locator("#details")).to_contain_text(f"{label_of(99_999)} · {HOSTILE}")


def test_on_a_phone(web, load, visit):
    load("Z" * 200, shelf_file([HOSTILE, *shop(500)]))
    page = visit(web.url, PHONE)
    expect(page.locator("#zone-rows a")).to_be_visible()
    assert fits_its_window(page)
    page.locator("#zone-rows a").tap()
    page.locator("#map canvas").tap(position={"x": 25, "y": 130})
    expect(page.locator("#details")).to_contain_text(f"A-01-1 · {HOSTILE}")
    assert fits_its_window(page)


def test_it_says_what_cannot_be_reached_and_recovers(reslot, load, redis_server, visit):
    web = Web(reslot, listen=f"127.0.0.1:{free_port()}")
    page = visit(zone_url(web))
    trouble, state = page.locator("#trouble"), page.locator("#link-state")
    expect(trouble).to_contain_text('unknown zone "A"')
    load("A", sketched("AB.."))
    expect(figure(page, "Full")).to_have_text("50%")

    redis_server.kill()
    expect(trouble).to_contain_text(re.compile("Redis cannot be read.*how it was at"))
    expect(state).to_have_text("Not live")
    web.process.kill()
    expect(trouble).to_contain_text("The server cannot be reached")

    redis_server.start()
    reslot.run("shelf", "block", "--zone", "A", "A-01-4")
    web.process.start()
    expect(figure(page, "Full")).to_have_text("66%")
    expect(state).to_have_text("Live")
    expect(trouble).to_be_hidden()


def test_a_stopped_zone_comes_first_with_its_cause(reslot, web, load, redis_server, visit):
    load("A", sketched("A"))
    load("B", sketched("B"))
    redis_server.client.hset(f"{reslot.prefix}:{{B}}:head", "stopped", "Redis has lost writes")
    page = visit(web.url)
    expect(page.locator("#zone-rows th")).to_have_text(["B StoppedRedis has lost writes", "A"])
    page.get_by_role("link", name="B", exact=True).click()
    expect(page.locator("#stopped")).to_contain_text("out of date: Redis has lost writes")


def test_signing_in(reslot, load, visit):
    load("A", sketched("A."))
    reslot.environment["RESLOT_WEB_TOKEN"] = "sixteen-letters!"
    page = visit(zone_url(Web(reslot)))
    page.get_by_label("token").fill("a-guess")
    page.keyboard.press("Enter")
    expect(page.get_by_text("That is not the token")).to_be_visible()
    page.get_by_label("token").fill("sixteen-letters!")
    page.keyboard.press("Enter")
    expect(figure(page, "Full")).to_have_text("50%")
    page.reload()
    expect(figure(page, "Full")).to_have_text("50%")
    assert "sixteen" not in page.url
