"""reslot ingest --check, which needs no server."""

import json
import re
import subprocess

import pytest

from conftest import ROOT

MAPPINGS = ROOT / "deploy/mappings"
SHIPMENT = {"type": "shipment", "number": 9, "site": "A"}
EXAMPLES = re.findall(
    r"--mapping (\S+) --check -\n\n```json\n(.*?)```\n\n```text\n(.*?)```",
    (ROOT / "docs/integrating/mappings.md").read_text(),
    re.DOTALL,
)


def check(reslot, message, *flags, **options):
    return reslot.run("ingest", *flags, "--check", reslot.write("m.json", message), **options)


@pytest.mark.parametrize("number", range(2))
def test_the_manual_s_examples_print_what_it_says(reslot, number):
    mapping, message, printed = EXAMPLES[number]
    assert (
        reslot.run("ingest", "--mapping", ROOT / mapping, "--check", "-", stdin=message) == printed
    )


def test_an_erpnext_document_shows_a_receipt_for_each_zone(reslot):
    document = json.loads((ROOT / "tests/unit/erp/purchase_receipt.json").read_text())
    history = "replaces P, created 2026-03-02 09:14:07.482113"
    assert check(reslot, json.dumps(document | {"name": "P-1", "amended_from": "P"})) == (
        f"Receipt P-1 in zone Stores - EX, {history}\n  5 boxes of Alder\n"
        f"Receipt P-1 in zone Annex - EX, {history}\n  4 boxes of 가람\n"
    )


def test_picks_are_told_from_receipts(reslot):
    assert check(reslot, b"\x0a\x02P1\x12\x01A\x1a\x014") == "Pick P1 in zone A, cell 4\n"
    undone = '{"pick_id": "P1", "zone": "A", "cancelled": true}'
    assert check(reslot, undone) == "Cancellation of pick P1 in zone A\n"
    by_brand = json.dumps(SHIPMENT | {"positions": [{"brand": "Alder"}]})
    cause = check(reslot, by_brand, "--mapping", MAPPINGS / "shipment.json", code=1)
    assert "m.json would be a dead letter: Shipment 9: positions[1] names only the brand" in cause


def test_a_refusal_gives_the_cause_and_the_outcomes(reslot):
    assert "no mapping matches" in check(reslot, json.dumps(SHIPMENT), code=1)
    assert "absent.json" in reslot.run("ingest", "--check", "absent.json", code=1)
    assert "tombstone" in check(reslot, "")
    done = subprocess.run(
        [reslot.path, "ingest", "--check", "-"],
        input='{"receipt_id": "R1", "zone": "A"}',
        capture_output=True,
        text=True,
        check=False,
    )
    assert (done.returncode, done.stdout) == (1, "Receipt R1 in zone A would be REJECTED.\n")
    assert "the receipt has no lines" in done.stderr
