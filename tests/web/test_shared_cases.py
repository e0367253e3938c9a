"""The handheld page's rules, on the cases that tests/unit/scanner runs against the terminal's."""

import json

import pytest

from harness.process import ROOT

CASES = ROOT / "tests/unit/scanner"
SCANS = json.loads((CASES / "scans.json").read_text())

JUDGE_LABEL = """({scan, due, others = [], lookalikes = false}) => {
    const barcode = new Barcode(scan);
    return [barcode.names(due, () => others, lookalikes), barcode.fault(due)];
}"""
CHOOSE = """({moves, closed = [], aboard = [], skipped = [], cart = 1, last}) => {
    const trip = {device: "me", cart, skipped,
                  last: last && {move: last, act: last.take ? "TAKE" : "PUT"},
                  aboard: [...moves, ...closed].filter((move) => aboard.includes(move.move_id))};
    const visit = nextStop(moves, trip);
    return [visit && `${visit.act} ${visit.move.move_id}`, nextStopIsMissing(moves, trip)];
}"""


@pytest.fixture(scope="module")
def rules(browser):
    page = browser.new_page()
    for name in ("barcode.js", "next_stop.js"):
        page.add_script_tag(path=ROOT / "services/gateway/page" / name)
    yield page
    page.close()


def test_labels(rules):
    for case in SCANS["labels"]:
        assert rules.evaluate(JUDGE_LABEL, case) == [case["accepted"], case.get("fault")], case


def test_repeats(rules):
    for case in SCANS["repeats"]:
        judge = "({last, scan, apart_ms}) => isRepeat(last, scan, apart_ms)"
        assert rules.evaluate(judge, case) == case["repeat"], case


def test_next_stops(rules):
    for case in json.loads((CASES / "stops.json").read_text()):
        expected = [case["next"], case.get("missing", False)]
        assert rules.evaluate(CHOOSE, case) == expected, case["name"]
