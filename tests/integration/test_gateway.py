"""reslot gateway on real Kafka and Redis. Every answer is held against openapi.json."""

import base64
import hashlib
import hmac
import json
import re
import socket
import ssl
import subprocess
from concurrent.futures import ThreadPoolExecutor

import jsonschema
import pytest

from harness import messages
from harness.gateway import Gateway
from harness.kafka_server import KafkaServer
from harness.messages import Confirmation, Outcome
from harness.process import ROOT
from harness.program import Reslot
from harness.waiting import wait_for

API = json.loads((ROOT / "services/gateway/openapi.json").read_text())
OPERATIONS = {
    (method.upper(), path): operation
    for path, methods in API["paths"].items()
    for method, operation in methods.items()
}
TOKENS = {"device": "device-0123456789", "erp": "erp-0123456789abc"}
SECRET = "a secret, of any 글자"
SHELF = "cell,brand,box_id\n1,Alder,007\n2,,\n3,,\n4,,\n5,,\n"


def resolve(item):
    if "$ref" not in item:
        return item
    _, _, kind, name = item["$ref"].split("/")
    return API["components"][kind][name]


def hold_against_the_description(method, path, answer):
    if (method, path) not in OPERATIONS:
        assert answer.status in (404, 405)
        return
    responses = OPERATIONS[method, path]["responses"]
    assert str(answer.status) in responses, answer
    content = resolve(responses[str(answer.status)])["content"][answer.headers.get_content_type()]
    if "schema" in content:
        jsonschema.validate(answer.json, content["schema"] | {"components": API["components"]})
        assert int(answer.headers["Reslot-Time"] or 0) > 0 or answer.status == 413


def start(reslot, *flags, **more):
    return Gateway(reslot, *flags, observe=hold_against_the_description, **more)


@pytest.fixture(scope="module")
def reslot(warehouse):
    return warehouse.reslot


@pytest.fixture(scope="module")
def gateway(reslot):
    started = start(reslot)
    yield started
    assert started.process.stop() == 0


@pytest.fixture(scope="module")
def guarded(reslot):
    flags = [f"--{role}-token-file={reslot.write(role, token)}" for role, token in TOKENS.items()]
    return start(reslot, *flags, "--webhook-secret-file", reslot.write("secret", SECRET + "\n"))


@pytest.fixture
def zone(reslot, request):
    name = "창고/ " + request.node.name
    reslot.run("shelf", "load", "--zone", name, "-", stdin=SHELF)
    return name


def receipt(zone, boxes=1, receipt_id="R1"):
    return {"receipt_id": receipt_id, "zone": zone, "lines": [{"brand": "Alder", "boxes": boxes}]}


def confirmation(move, result="DONE", **more):
    return {"move_id": move["move_id"], "zone": move["zone"], "result": result} | more


def follow(gateway, zone, holds):
    """Waits as a handheld does."""
    answer = {"cursor": ""}

    def look():
        answer.update(gateway.get("/api/moves", zone=zone, cursor=answer["cursor"], wait=5))
        return holds(answer) and answer

    return wait_for(look, "the moves", interval=0)


def open_moves(gateway, zone, count):
    gateway.post("/api/receipts", receipt(zone, count))
    return follow(gateway, zone, lambda answer: answer["open"] == count)["moves"]


def outcome(gateway, zone, status, receipt_id="R1", **more):
    def look():
        answer = gateway.request("GET", "/api/receipts", zone=zone, id=receipt_id, **more).json
        return answer.get("status") == status and answer

    return wait_for(look, status)


def test_the_description_has_every_route_and_every_field():
    source = (ROOT / "services/gateway/api.c").read_text()
    routes = set(re.findall(r'\{"(GET|POST)", "(/api/\w+)"', source))
    assert routes == {(method, path) for method, path in OPERATIONS if path.startswith("/api/")}
    schemas = API["components"]["schemas"]
    kinds = [messages.Receipt, messages.Pick, messages.Move, Confirmation, Outcome]
    for described in (kind.DESCRIPTOR for kind in kinds):
        for each in (described, *described.nested_types):
            properties = schemas[each.name]["properties"]
            assert set(properties) == set(each.fields_by_name), each.name
            for field in (field for field in each.fields if field.enum_type):
                assert (
                    properties[field.name]["enum"]
                    == [value.name for value in field.enum_type.values][1:]
                )


def test_each_example_of_the_description_works_for_its_roles_only(reslot, guarded):
    reslot.run("shelf", "load", "--zone", "A", "-", stdin=SHELF)
    assert guarded.wait_until_ready().get("/openapi.json") == API
    for (method, path), operation in OPERATIONS.items():
        parameters = map(resolve, operation.get("parameters", []))
        query = {each["name"]: each["example"] for each in parameters if each.get("required")}
        body = operation.get("requestBody", {}).get("content", {}).get("application/json", {})
        roles = {role for way in operation.get("security", []) for role in way}
        if operation["operationId"] == "getOutcome":
            outcome(guarded, "A", "PLANNED", token=TOKENS["erp"])
        for role, token in (*TOKENS.items(), ("nobody", None), ("nobody", "wrong" * 4)):
            status = guarded.request(method, path, body.get("example"), token, **query).status
            refusal = 401 if role == "nobody" else 403
            success = int(min(operation["responses"]))
            assert status == (success if role in roles or not roles else refusal), (path, role)


def test_a_receipt_is_put_away_while_gateways_are_killed(reslot, gateway, zone):
    other = start(reslot)
    empty = other.get("/api/moves", zone=zone)
    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(gateway.get, "/api/moves", zone=zone, cursor=empty["cursor"], wait=25)
        wait_for(lambda: gateway.metric("waiting_devices") == 1, "the handheld to wait")
        first, second = open_moves(other, zone, 2)
        assert waiting.result()["moves"]
    assert {"zone": zone, "open_moves": 2, "stopped": None} in other.get("/api/zones")["zones"]

    other.post("/api/confirmations", confirmation(second, "CLAIMED", device_id="gun"))
    held = follow(other, zone, lambda answer: "assignee" in answer["moves"][1])["moves"][1]
    assert other.get("/api/moves", zone=zone, limit=0)["moves"] == [held]
    assert other.get("/api/moves", zone=zone, find=first["to"])["moves"] == [first]

    other.post("/api/confirmations", confirmation(first))
    assert other.get("/api/moves", zone=zone)["moves"] == [held]
    other.process.kill()
    fresh = start(reslot)
    assert fresh.get("/api/moves", zone=zone)["moves"] == [held]
    assert fresh.get("/api/receipts", zone=zone, id="R1")["status"] == "PLANNED"
    for move in (first, second, second):
        fresh.post("/api/confirmations", confirmation(move))
    assert outcome(gateway, zone, "STORED")["boxes_stored"] == 2
    assert gateway.get("/api/labels", zone=zone, **{"from": 3}) == {
        "labels": ["4", "5"],
        "cells": 5,
    }
    assert gateway.get("/api/cells", zone=zone, around="1", span=1)["cells"] == [
        {"label": "1", "brand": "Alder", "box_id": "007"},
        {"label": "2", "brand": "Alder"},
    ]


def test_a_clean_stop_answers_those_who_wait(reslot, zone):
    gateway = start(reslot)
    before = gateway.get("/api/moves", zone=zone)
    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(
            gateway.get, "/api/moves", zone=zone, cursor=before["cursor"], wait=25
        )
        wait_for(lambda: gateway.metric("waiting_devices") == 1, "the handheld to wait")
        assert gateway.process.stop() == 0
        assert waiting.result() == before


def test_a_handheld_hears_of_refusals_and_cancellations(gateway, zone):
    first, second = open_moves(gateway, zone, 2)
    sent = gateway.post("/api/confirmations", confirmation(first, actual_cell="X", device_id="gun"))
    back = follow(gateway, zone, lambda answer: answer["refused"] and answer["open"] == 2)
    (refusal,) = back["refused"]
    assert '"X"' in refusal.pop("cause")
    assert refusal == {"move_id": first["move_id"], "device_id": "gun"} | sent

    # However long it waited on the device, it must count as later than the refused one.
    assert (
        gateway.post("/api/confirmations", confirmation(first), age_ms=60000)["sent_ms"]
        > sent["sent_ms"]
    )
    gateway.post("/api/picks", {"pick_id": "P1", "zone": zone, "cell": "X"})
    assert (
        follow(gateway, zone, lambda answer: answer["refused"][1:])["refused"][1]["pick_id"] == "P1"
    )
    gateway.post("/api/receipts", {"receipt_id": "R1", "zone": zone, "cancelled": True})
    last = follow(gateway, zone, lambda answer: second["move_id"] in answer["cancelled"])
    assert last["moves"] == []


def test_what_waited_on_a_device_is_dated_back(reslot, gateway):
    picks = reslot.reader("picks")
    answer = gateway.request(
        "POST", "/api/picks", {"pick_id": "late", "zone": "Z", "cell": "1"}, age_ms=3600000
    )
    (message,) = picks.wait_for(lambda message: b"late" in message.value())
    assert (message.key(), message.timestamp()[1]) == (b"Z", answer.json["sent_ms"])
    assert 3600000 <= int(answer.headers["Reslot-Time"]) - answer.json["sent_ms"] < 3660000


def test_an_outcome_outlives_its_topic(reslot, gateway, zone):
    (move,) = open_moves(gateway, zone, 1)
    done = messages.encode(Confirmation(move_id=move["move_id"], zone=zone, result="DONE"))
    gateway.post("/api/confirmations", done)
    stored = outcome(gateway, zone, "STORED")
    gateway.post("/api/receipts", receipt("nowhere"))
    assert "unknown zone" in outcome(gateway, "nowhere", "REJECTED")["reason"]
    reslot.admin().expire("outcomes")
    fresh = start(reslot)
    assert fresh.get("/api/receipts", zone=zone, id="R1") == stored
    assert "no outcome" in fresh.get("/api/receipts", 404, zone=zone, id="R2")["error"]


@pytest.mark.parametrize(
    ("path", "body", "status", "cause"),
    [
        ("confirmations", b"", 400, "empty"),
        ("confirmations", b'{"zone": "A"', 400, "JSON"),
        ("confirmations", {"zone": "A", "result": "DONE"}, 400, "move_id"),
        ("confirmations", {"move_id": "m", "zone": "A", "result": "CLAIMED"}, 400, "device_id"),
        (
            "confirmations",
            {"move_id": "m", "zone": "A", "result": "DONE", "echo": True},
            400,
            "echo",
        ),
        ("picks", {"pick_id": "P", "zone": "A"}, 400, "cell"),
        ("receipts", b"", 400, "no receipt"),
        ("receipts", {}, 400, "receipt_id"),
        ("receipts", receipt("A", 1.5), 400, "whole number"),
        ("receipts", b" " * 3000000, 413, "980000 bytes"),
        ("receipts", iter([b" " * 600000] * 2), 413, "980000 bytes"),
        ("moves", {}, 405, "GET"),
        ("shelf", {}, 404, "openapi.json"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_wrong_post_is_refused_with_its_cause(gateway, path, body, status, cause):
    written = gateway.metric("messages_written_total")
    assert cause in gateway.post(f"/api/{path}", body, status)["error"]
    assert gateway.metric("messages_written_total") == written


def test_a_wrong_question_is_refused_with_its_cause(gateway, zone):
    assert "name the zone" in gateway.get("/api/moves", 400)["error"]
    assert "control" in gateway.get("/api/moves", 400, zone="A\0B")["error"]
    assert "wait must be" in gateway.get("/api/moves", 400, zone=zone, wait=-1)["error"]
    assert "unknown zone" in gateway.get("/api/moves", 404, zone="typo")["error"]
    assert '"9"' in gateway.get("/api/cells", 404, zone=zone, around="9")["error"]
    assert gateway.get("/api/moves", zone=zone, cursor="rubbish", wait=25)["moves"] == []


def signed(body, secret=SECRET):
    digest = hmac.new(secret.encode(), body, hashlib.sha256).digest()
    return {"X-Frappe-Webhook-Signature": base64.b64encode(digest).decode()}


def test_frappes_webhook_is_taken_by_its_signature(reslot, guarded, zone):
    """Frappe sends no Content-Type unless it is told to."""
    row = {"item_code": "T", "brand": "Alder", "qty": 2.0, "warehouse": zone, "pad": "x" * 900000}
    document = {"doctype": "Purchase Receipt", "name": "PR-1", "docstatus": 1, "items": [row]}
    body = json.dumps(document).encode()
    for headers in (signed(body + b" "), signed(body, "another"), signed(b"")):
        assert (
            "does not match" in guarded.post("/api/receipts", body, 401, headers=headers)["error"]
        )
    guarded.post("/api/confirmations", body, 401, headers=signed(body))
    guarded.get("/api/receipts", 401, zone=zone, id="PR-1", headers=signed(b""))
    guarded.post("/api/receipts", body, headers=signed(body))
    assert outcome(guarded, zone, "PLANNED", "PR-1", token=TOKENS["erp"])["boxes"] == 2
    reslot.reader("receipts").wait_for(lambda message: message.value() == body)


def test_a_mapping_of_ones_own_is_read(reslot, gateway):
    document = (ROOT / "tests/fuzz/seeds/delivery.json").read_bytes()
    assert "no mapping" in gateway.post("/api/receipts", document, 400)["error"]
    start(reslot, "--mapping", ROOT / "deploy/mappings/delivery.json").post(
        "/api/receipts", document
    )


def test_another_site_can_neither_post_nor_read(gateway):
    pick = {"pick_id": "P", "zone": "Z", "cell": "1"}
    for headers in ({"Origin": "https://shop.example"}, {"Sec-Fetch-Site": "cross-site"}):
        assert "another site" in gateway.post("/api/picks", pick, 403, headers=headers)["error"]
    rebound = {"Host": "shop.example", "Origin": "http://shop.example"}
    gateway.post("/api/picks", pick, 403, headers=rebound)
    gateway.get("/api/zones", 403, headers=rebound)
    assert "Access-Control-Allow-Origin" not in gateway.request("OPTIONS", "/api/picks").headers
    gateway.post("/api/picks", pick, headers={"Origin": gateway.url})


def test_it_refuses_to_start_unguarded(reslot):
    token = reslot.write("one", TOKENS["erp"])
    for flags, cause in (
        (("--listen", ":0"), "needs a token"),
        (("--device-token-file", token, "--erp-token-file", token), "must differ"),
        (("--webhook-secret-file", reslot.write("short", "abc")), "16 characters"),
        (("--listen", "127.0.0.1:0", "--tls-cert", token, "--tls-key", token), "must be PEM"),
    ):
        result = reslot.run("gateway", *flags, expect=1)
        assert cause in result.stderr and TOKENS["erp"] not in result.stderr


def test_it_serves_tls(reslot):
    certificate, key = reslot.folder / "cert.pem", reslot.folder / "key.pem"
    command = (
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost"
    )
    subprocess.run(
        [*command.split(), "-out", certificate, "-keyout", key], check=True, capture_output=True
    )
    trusting = ssl.create_default_context(cafile=certificate)
    gateway = start(reslot, "--tls-cert", certificate, "--tls-key", key, tls=trusting)
    assert gateway.url.startswith("https://")
    gateway.post("/api/picks", {"pick_id": "P", "zone": "Z", "cell": "1"})


def test_too_many_requests_are_refused_but_never_a_probe(reslot):
    gateway = start(reslot, "--rate", 1).wait_until_ready()
    wait_for(lambda: gateway.request("GET", "/api/zones").status == 429, "a refusal", interval=0)
    assert gateway.metric("requests_total") > 5 and gateway.metric("requests_refused_total") == 1


def test_without_kafka_nothing_is_accepted_and_without_redis_the_floor_works(reslot, gateway, zone):
    (move,) = open_moves(gateway, zone, 1)
    with socket.socket() as deaf, ThreadPoolExecutor() as pool:
        deaf.bind(("127.0.0.1", 0))
        nowhere = f"127.0.0.1:{deaf.getsockname()[1]}"
        cut_off = start(reslot, "--brokers", nowhere)
        looking = pool.submit(cut_off.get, "/api/moves", 503, zone=zone)
        sending = pool.submit(cut_off.post, "/api/confirmations", confirmation(move), 503)

        alone = start(reslot, "--redis", f"redis://{nowhere}")
        assert alone.get("/api/moves", zone=zone)["moves"] == [move]
        alone.get("/api/labels", 503, zone=zone)
        alone.post("/api/confirmations", confirmation(move))
        outcome(alone, zone, "STORED")

        assert "Kafka" in looking.result()["error"] and "again" in sending.result()["error"]
        assert [cut_off.request("GET", path).status for path in ("/healthz", "/readyz")] == [
            200,
            503,
        ]


def test_it_outlasts_an_outage_after_which_it_reads_old_moves_again(tmp_path, redis_server):
    with (
        KafkaServer(tmp_path / "kafka") as kafka,
        Reslot(tmp_path, kafka.address, redis_server.url) as reslot,
    ):
        reslot.setup(partitions=1)
        reslot.run("shelf", "load", "--zone", "A", "-", stdin=SHELF)
        reslot.pipeline()
        gateway = start(reslot)
        done, left = open_moves(gateway, "A", 2)
        gateway.post("/api/confirmations", confirmation(done))
        gateway.post("/api/confirmations", confirmation(left, "CLAIMED", device_id="gun"))
        follow(gateway, "A", lambda answer: "assignee" in answer["moves"][0])

        # Moves that Kafka then loses leave the gateway past the end, so librdkafka starts over.
        with kafka.losing("moves"):
            writer = reslot.writer()
            for number in range(1, 11):
                lost = messages.Move(
                    move_id=f"x-{number}", zone="B", action="PUTAWAY", to=str(number)
                )
                writer.send("moves", lost)
            follow(gateway, "B", lambda answer: answer["open"] == 10)
        gateway.post("/api/receipts", receipt("A", receipt_id="R2"), 503)

        kafka.start()
        gateway.process.wait_for_log(r"moves \[0\]: offset reset")
        second = receipt("A", receipt_id="R2")
        wait_for(lambda: gateway.request("POST", "/api/receipts", second).status == 202, "a 202")
        moves = follow(gateway, "A", lambda answer: answer["moves"][-1]["receipt_id"] == "R2")[
            "moves"
        ]
        assert len(moves) == 2 and moves[0]["move_id"] == left["move_id"]
        for move in moves:
            gateway.post("/api/confirmations", confirmation(move))
        assert outcome(gateway, "A", "STORED")["boxes_stored"] == 2
        assert outcome(gateway, "A", "STORED", "R2")["boxes_stored"] == 1
