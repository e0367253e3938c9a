"""The JSON API, and who may use it."""

import json

import pytest

from server import Copy, Web
from shelves import HOSTILE, KOREAN, shelf_file, shop, sketched

TOKEN = "0123456789abcdef-not-a-secret"


def test_zones_are_those_of_status(reslot, web, load):
    assert web.get("/api/zones") == {"zones": []}
    load("A", sketched("AA.#"))
    load("창고/2", sketched("K"))
    answer = web.get("/api/zones")
    assert [(zone["zone"], zone["free_cells"]) for zone in answer["zones"]] == [
        ("A", 1),
        ("창고/2", 0),
    ]
    assert answer == json.loads(reslot.run("status", "--format", "json").stdout)


def test_every_kind_of_cell(web, load):
    load(HOSTILE, sketched("K.KH.K#"))
    assert list(Copy(web, HOSTILE).catch_up().cells.values()) == [
        ("A-01-1", "home", KOREAN, "BX0"),
        ("A-01-2", "hole", None, None),
        ("A-01-3", "home", KOREAN, "BX2"),
        ("A-01-4", "home", HOSTILE, "BX3"),
        ("A-01-5", "gap", None, None),
        ("A-02-1", "stray", KOREAN, "BX5"),
        ("A-02-2", "blocked", None, None),
    ]


def test_traffic_follows_the_change(reslot, web, load, redis_server):
    load("A", shelf_file(shop(50_000)))
    copy = Copy(web, "A").catch_up()
    assert len(copy.cells) == 50_000
    assert copy.ask()["cells"] == []

    reslot.run("shelf", "block", "--zone", "A", copy.cells[45_000][0])
    sent_before = redis_server.client.info("stats")["total_net_output_bytes"]
    answer = copy.ask()
    assert [(row[0], row[2]) for row in answer["cells"]] == [(45_000, "blocked")]
    assert len(json.dumps(answer)) < 1000
    assert redis_server.client.info("stats")["total_net_output_bytes"] - sent_before < 5000


def test_changes_on_both_sides_of_an_unfinished_pass_arrive(reslot, web, load):
    load("A", shelf_file(["B"] * 25_000))
    copy = Copy(web, "A")
    assert copy.ask()["more"]
    whole = Copy(web, "A").catch_up()
    reslot.run("shelf", "block", "--zone", "A", whole.cells[3][0], whole.cells[24_000][0])
    copy.catch_up().catch_up()
    assert [cell for cell, row in copy.cells.items() if row[1] == "blocked"] == [3, 24_000]
    assert copy.cells == whole.catch_up().cells


def test_a_cursor_that_no_longer_holds_starts_afresh(reslot, web, load):
    reslot.setup(partitions=1)
    load("A", sketched("AAA"))
    load("B", sketched("B"))
    copy = Copy(web, "A").catch_up()
    epoch = copy.cursor.partition(".")[0]
    for cursor in ("rubbish", "1.2.3.4", f"{epoch}.ff.0.0", f"{epoch}.0.1.ff", copy.cursor + "."):
        answer = web.get("/api/shelf", zone="A", cursor=cursor)
        assert (answer["reset"], len(answer["cells"])) == (True, 3)
    assert web.get("/api/shelf", zone="B", cursor=copy.cursor)["reset"]
    assert Web(reslot).get("/api/shelf", zone="A", cursor=copy.cursor)["reset"]

    load("A", sketched("C"), "--replace")
    assert copy.catch_up().cells == {0: ("A-01-1", "home", "C", "BX0")}


def test_only_the_latest_zones_are_kept(web, load):
    copies = []
    for number in range(65):
        load(f"Z{number}", sketched("A."))
        copies.append(Copy(web, f"Z{number}").catch_up())
    assert not copies[1].ask()["reset"]
    assert copies[0].ask()["reset"]
    assert len(copies[0].cells) == 2


def test_refusals_name_their_cause(web, load, redis_server):
    assert "name the zone" in web.get("/api/shelf", 400)["error"]
    assert "UTF-8" in web.get("/api/shelf", 400, zone=b"\xff")["error"]
    assert "256" in web.get("/api/shelf", 400, zone="Z" * 300)["error"]
    assert 'unknown zone "Q"' in web.get("/api/shelf", 404, zone="Q")["error"]
    assert "/api/zones" in web.get("/api/other", 404)["error"]
    assert web.request("/api/zones", "POST").status == 405

    load("A", sketched("A"))
    redis_server.kill()
    assert str(redis_server.port) in web.get("/api/zones", 503)["error"]
    assert str(redis_server.port) in web.get("/api/shelf", 503, zone="A")["error"]
    assert web.process.stop() == 0


def test_a_foreign_host_is_refused(web):
    for path in ("/", "/live.js", "/api/zones"):
        assert web.request(path, Host="shop.example").status == 403
        response = web.request(path, Host="localhost:8080")
        assert response.status == 200
        assert "default-src 'none'" in response.headers["Content-Security-Policy"]
        assert "unsafe" not in response.headers["Content-Security-Policy"]


def test_an_address_not_known_as_loopback_needs_a_token(reslot):
    # 127.1 leads to loopback, so nothing would be exposed if the guard failed.
    refused = reslot.run("web", "--listen", "127.1:0", expect=1)
    assert "needs a token" in refused.stderr
    assert refused.stdout == ""
    reslot.environment["RESLOT_WEB_TOKEN"] = TOKEN
    assert Web(reslot, listen="127.1:0").request("/api/zones").status == 401


@pytest.mark.parametrize("source", ["utf-8-sig", "utf-16", "environment"])
def test_a_token_guards_the_data_and_is_never_shown(reslot, load, source):
    load("A", sketched("A"))
    if source == "environment":
        reslot.environment["RESLOT_WEB_TOKEN"] = TOKEN
        web = Web(reslot)
    else:
        (reslot.folder / "token").write_bytes(f"{TOKEN}\r\n".encode(source))
        web = Web(reslot, "--token-file", reslot.folder / "token")
    for path in ("/", "/api/zones", "/api/shelf?zone=A"):
        assert web.request(path).status == 401
        assert web.request(path, Authorization=f"Bearer {TOKEN[:-1]}").status == 401
        assert web.request(path, Authorization=f"Bearer {TOKEN}").status == 200
    assert web.process.stop() == 0
    assert TOKEN[:-1] not in web.process.log()


def test_a_weak_token_is_refused_unquoted(reslot):
    token = reslot.write("token", "hunter2")
    refused = reslot.run("web", "--listen", "127.0.0.1:0", "--token-file", token, expect=1)
    assert "16 to 256" in refused.stderr
    assert "hunter2" not in refused.stderr
